// IndexedDB, for src/app/saved. Each run is one record under a key of its own, and each change is
// one transaction, so neither a crash nor a second tab can leave a run half written.
(() => {
  /** @typedef {{id: string, entry: string, parts: Blob[]}} Saved */

  /**
   * Resolves once the transaction is on disk, to the result of the request that `work` returns.
   * @param {IDBTransactionMode} mode
   * @param {(runs: IDBObjectStore) => IDBRequest | void} work
   */
  function transact(mode, work) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open("motifold", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("runs", { keyPath: "id" });
      opening.onerror = () => reject(opening.error);
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("runs", mode);
        transaction.onabort = () => reject(transaction.error);
        try {
          const request = work(transaction.objectStore("runs"));
          transaction.oncomplete = () => resolve(request?.result);
        } catch (error) {
          reject(error);
          transaction.abort();
        }
        opening.result.close();
      };
    });
  }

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
  Object.assign(window, { motifoldStore });
})();
