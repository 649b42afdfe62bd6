// IndexedDB, for src/app/saved and src/app/genomes. Each run or genome is one record under a key of
// its own, and each change is one transaction, so neither a crash nor a second tab can leave one half
// written.
(() => {
  /** @typedef {{id: string, entry: string, parts: Blob[]}} Saved */

  /**
   * Gives a function that resolves once its transaction is on disk, to the result of the request
   * that `work` returns.
   * @param {string} database
   * @param {string} store
   * @param {string} keyPath
   * @returns {(mode: IDBTransactionMode, work: (records: IDBObjectStore) => IDBRequest | void) => Promise<unknown>}
   */
  function transactionsOf(database, store, keyPath) {
    return (mode, work) =>
      new Promise((resolve, reject) => {
        const opening = indexedDB.open(database, 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore(store, { keyPath });
        opening.onerror = () => reject(opening.error);
        opening.onsuccess = () => {
          const transaction = opening.result.transaction(store, mode);
          transaction.onabort = () => reject(transaction.error);
          // WebKit does not abort for a blob that it cannot store, and names the cause only here.
          transaction.onerror = ({ target }) => reject(/** @type {IDBRequest} */ (target).error);
          try {
            const request = work(transaction.objectStore(store));
            transaction.oncomplete = () => resolve(request?.result);
          } catch (error) {
            reject(error);
            transaction.abort();
          }
          opening.result.close();
        };
      });
  }

  const transact = transactionsOf("motifold", "runs", "id");
  // WebKit loses the blobs of a record that is read and put back, so a new name goes elsewhere. A
  // run that has none there keeps the name in its entry, as all runs of earlier releases do.
  const inNames = transactionsOf("motifold-names", "names", "id");
  const motifoldStore = {
    async all() {
      const runs = /** @type {Saved[]} */ (await transact("readonly", (runs) => runs.getAll()));
      const names = /** @type {{id: string, name: string}[]} */ (
        await inNames("readonly", (names) => names.getAll())
      );
      return runs.map((run) => {
        const name = names.find(({ id }) => id === run.id)?.name;
        if (name === undefined) return run;
        return { ...run, entry: JSON.stringify({ ...JSON.parse(run.entry), name }) };
      });
    },
    /** @param {Saved[]} records All are stored, or none. */
    add: (records) =>
      transact("readwrite", (runs) => records.forEach((record) => runs.add(record))),
    /** @param {string} id */
    async remove(id) {
      await transact("readwrite", (runs) => runs.delete(id));
      await inNames("readwrite", (names) => names.delete(id));
    },
    /** @param {Saved} record None of its blobs may come from the record that it replaces. */
    replace: (record) =>
      transact("readwrite", (runs) => {
        const found = runs.getKey(record.id);
        found.onsuccess = () => found.result !== undefined && runs.put(record);
      }),
    /**
     * @param {string} id
     * @param {string} name
     */
    async rename(id, name) {
      if ((await transact("readonly", (runs) => runs.getKey(id))) === undefined) return;
      await inNames("readwrite", (names) => names.put({ id, name }));
    },
  };

  // A database of their own, so that a tab of an earlier release still opens the runs.
  const inGenomes = transactionsOf("motifold-genomes", "genomes", "name");
  const motifoldGenomes = {
    all: () => inGenomes("readonly", (genomes) => genomes.getAll()),
    /**
     * @param {string} name
     * @param {string | undefined} assembly
     * @param {File[]} files
     */
    put: (name, assembly, files) =>
      inGenomes("readwrite", (genomes) => genomes.put({ name, assembly, files })),
    /** @param {string} name */
    remove: (name) => inGenomes("readwrite", (genomes) => genomes.delete(name)),
    space: async () => ({
      ...(await navigator.storage.estimate()),
      isPersistent: await navigator.storage.persisted(),
    }),
    persist: async () => navigator.storage.persist(),
  };
  Object.assign(window, { motifoldStore, motifoldGenomes });
})();
