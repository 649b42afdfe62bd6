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
  const motifoldStore = {
    all: () => transact("readonly", (runs) => runs.getAll()),
    /** @param {Saved[]} records All are stored, or none. */
    add: (records) =>
      transact("readwrite", (runs) => records.forEach((record) => runs.add(record))),
    /** @param {string} id */
    remove: (id) => transact("readwrite", (runs) => runs.delete(id)),
    /**
     * Changes some fields of a run's entry, and adds parts. A run that was deleted stays so.
     * @param {string} id
     * @param {string} fields JSON
     * @param {Blob[]} parts
     */
    amend: (id, fields, parts) =>
      transact("readwrite", (runs) => {
        const found = runs.get(id);
        found.onsuccess = () => {
          if (!found.result) return;
          const entry = JSON.stringify({
            ...JSON.parse(found.result.entry),
            ...JSON.parse(fields),
          });
          runs.put({ id, entry, parts: [...found.result.parts, ...parts] });
        };
      }),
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
