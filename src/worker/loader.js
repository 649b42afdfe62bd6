/* global wasm_bindgen */
// Starts a worker. A rejected promise raises no error event at the worker's parent, which would
// then wait for ever, so it is thrown again.
self.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  setTimeout(() => {
    throw event.reason;
  });
});
importScripts("worker.js");
wasm_bindgen({ module_or_path: "worker_bg.wasm" });
