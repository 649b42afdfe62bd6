/* global wasm_bindgen */
// Starts the app, or says what the browser lacks. The script API exists from here on, and its
// calls wait for the app.
(() => {
  const BUILD = "__BUILD__";
  // The single file has set this to the worker that it carries.
  const isSingleFile = "motifoldWorker" in self;
  if (!isSingleFile) Object.assign(self, { motifoldWorker: `loader.js?build=${BUILD}` });

  // A module whose one function holds a SIMD instruction.
  const SIMD = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15,
    11,
  ];

  /** @returns {Promise<boolean>} In WebKit, a worker of a page on file:// can read no file. */
  function canWorkersRead() {
    const source = `onmessage = ({ data }) => postMessage(new FileReaderSync().readAsText(data));`;
    const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    worker.postMessage(new Blob(["read"]));
    return new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data === "read");
      worker.onerror = (event) => (event.preventDefault(), resolve(false));
    }).finally(() => worker.terminate());
  }

  async function start() {
    const newer = "Use Chrome or Edge 111, Firefox 121, Safari 16.4, or a later version.";
    if (typeof WebAssembly !== "object")
      throw new Error(`This browser has no WebAssembly. ${newer}`);
    if (!WebAssembly.validate(new Uint8Array(SIMD))) {
      throw new Error(`This browser has no WebAssembly SIMD. ${newer}`);
    }
    if (typeof Worker !== "function") throw new Error(`This browser has no web workers. ${newer}`);
    if (isSingleFile && !(await canWorkersRead())) {
      throw new Error(
        "This browser cannot run Motifold from a file. Open the file in Chrome, Edge or Firefox. " +
          "Safari runs Motifold from a web site.",
      );
    }
    try {
      await wasm_bindgen({ module_or_path: `app_bg.wasm?build=${BUILD}` });
    } catch (cause) {
      throw new Error(`Motifold could not be loaded (${cause}). Reload the page.`, { cause });
    }
    return wasm_bindgen;
  }

  /** Keeps the app for offline use, where the browser and the host allow it. */
  async function keepOffline() {
    if (isSingleFile) return;
    const registration = await navigator.serviceWorker.register("offline.js");
    const announce = () => {
      if (registration.waiting && navigator.serviceWorker.controller)
        wasm_bindgen.announce_update();
    };
    const watch = () => {
      const worker = registration.installing;
      worker?.addEventListener("statechange", () => {
        if (worker.state === "redundant" && !registration.active)
          wasm_bindgen.announce_online_only();
        announce();
      });
    };
    registration.onupdatefound = watch;
    announce();
  }

  const app = start();
  app.then(keepOffline).catch(() => {});
  app.catch((error) => {
    const message = Object.assign(document.createElement("p"), {
      className: "fault",
      role: "alert",
    });
    message.textContent = error.message;
    document.getElementById("boot")?.replaceChildren(message);
  });

  /** @type {WeakMap<object, Blob[]>} */
  const results = new WeakMap();

  const motifold = {
    /**
     * @param {object} job
     * @param {Iterable<File>} files
     * @param {{signal?: AbortSignal, onProgress?: (stage: string, done: number) => void}} options
     * @returns {Promise<object>} The content of report.json.
     */
    async run(job, files = [], { signal, onProgress } = {}) {
      const engine = await app;
      signal?.throwIfAborted();
      const id = engine.new_run();
      const cancel = () => engine.cancel_run(id);
      signal?.addEventListener("abort", cancel);
      try {
        const blobs = await engine.run_job(id, JSON.stringify(job) ?? "", [...files], onProgress);
        const report = await Reflect.get(self, "motifoldParse")((await blobs[0].text()).trimEnd());
        results.set(report, blobs);
        return report;
      } catch (error) {
        throw signal?.aborted ? signal.reason : error;
      } finally {
        signal?.removeEventListener("abort", cancel);
      }
    },

    /**
     * @param {object} report What `run` resolved to.
     * @param {string} name Such as "motifs.meme".
     * @returns {Promise<Blob>}
     */
    async file(report, name) {
      const blobs = results.get(report);
      if (!blobs) throw new Error("Give the report that motifold.run resolved to.");
      return (await app).export_file(blobs, String(name));
    },
  };
  Object.assign(window, { motifold });
})();
