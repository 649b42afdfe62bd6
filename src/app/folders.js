// Dropped folders, for src/app/inputs.rs. A folder becomes a tar file without being read, since the
// workers take a library of motif files as one archive.
(() => {
  const BLOCK = 512;
  /** More than any library has, and few enough to list in a moment. */
  const MOST_FILES = 60_000;

  /**
   * @param {FileSystemEntry} entry
   * @param {File[]} found
   */
  async function gather(entry, found) {
    if (entry.name.startsWith(".")) return;
    if (found.length >= MOST_FILES) throw new Error(`The folder has over ${MOST_FILES} files.`);
    if (entry.isFile) {
      const file = /** @type {FileSystemFileEntry} */ (entry);
      /** @type {File} */
      const read = await new Promise((resolve, reject) => file.file(resolve, reject));
      // Its folder tells it from another file of its name.
      found.push(Object.assign(read, { folder: entry.fullPath.split("/").at(-2) }));
      return;
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    for (;;) {
      /** @type {FileSystemEntry[]} */
      const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (some.length === 0) return;
      for (const inner of some) await gather(inner, found);
    }
  }

  /**
   * A ustar header: the name at byte 0, the size at 124, the checksum at 148 and the mark at 257.
   * @param {File} file
   */
  function header({ name, size }) {
    const block = new Uint8Array(BLOCK);
    /** @type {(text: string, start: number, end: number) => void} */
    const write = (text, start, end) =>
      void new TextEncoder().encodeInto(text, block.subarray(start, end));
    write(name, 0, 100);
    write(size.toString(8).padStart(11, "0"), 124, 135);
    write("        0", 148, 157);
    write("ustar\u000000", 257, 265);
    const sum = block.reduce((total, byte) => total + byte, 0);
    write(`${sum.toString(8).padStart(6, "0")}\0`, 148, 155);
    return block;
  }

  /**
   * @param {DataTransfer} data
   * @returns {Promise<[File, ...File[]][]>} For each dropped file, itself. For a folder, its
   *   archive and then its files.
   */
  function dropped(data) {
    // The items are gone once the event has been handled, so they are taken before any waiting.
    const items = [...data.items].filter((item) => item.kind === "file");
    const taken = items.map((item) => ({ file: item.getAsFile(), entry: item.webkitGetAsEntry() }));
    const open = async (/** @type {(typeof taken)[0]} */ { file, entry }) => {
      if (!entry?.isDirectory) return /** @type {[File]} */ ([file]);
      /** @type {File[]} */
      const files = [];
      await gather(entry, files);
      const padding = (/** @type {File} */ { size }) => new Uint8Array(-size & (BLOCK - 1));
      const parts = files.flatMap((file) => [header(file), file, padding(file)]);
      return /** @type {[File, ...File[]]} */ ([new File(parts, entry.name), ...files]);
    };
    return Promise.all(taken.map(open));
  }

  Object.assign(globalThis, { motifoldFolders: { dropped } });
})();
