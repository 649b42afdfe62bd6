import js from "@eslint/js";
import globals from "globals";

const webgpu = { GPUAdapter: "readonly", GPUDevice: "readonly" };

export default [
  { ignores: ["dist", "target"] },
  js.configs.recommended,
  {
    files: ["src/**"],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ...globals.serviceworker },
    },
  },
  // Tests and benchmarks hold functions that run in the page and in its workers.
  {
    ignores: ["src/**"],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, ...globals.worker, ...webgpu },
    },
  },
];
