/* global wasm_bindgen */
// Starts a worker. A rejected promise raises no error event at the worker's parent, which would
// then wait for ever, so it is thrown again.
self.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  setTimeout(() => {
    throw event.reason;
  });
});
const BUILD = "__BUILD__";
// With no service worker, a page that was open during an update would get the new build's worker.
if (location.search && location.search !== `?build=${BUILD}`) {
  throw new Error("Motifold was updated, so reload the page");
}
importScripts(`worker.js?build=${BUILD}`);
// The first message brings the compiled program, if the parent has it.
const start = (/** @type {WebAssembly.Module | undefined} */ program) => {
  self.onmessage = self.onmessageerror = null;
  wasm_bindgen({ module_or_path: program ?? `worker_bg.wasm?build=${BUILD}` });
};
self.onmessage = ({ data }) => start(data[0]);
self.onmessageerror = () => start(undefined);
