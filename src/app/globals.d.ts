/** What wasm-bindgen's glue defines: it loads the module, and then holds the exports of api.rs. */
declare const wasm_bindgen: {
  (options: { module_or_path: string | WebAssembly.Module }): Promise<unknown>;
  announce_update(): void;
  announce_online_only(): void;
  new_run(): number;
  cancel_run(id: number): void;
  run_job(
    id: number,
    job: string,
    files: File[],
    onProgress?: (stage: string, done: number) => void,
  ): Promise<Blob[]>;
  export_file(blobs: Blob[], name: string): Promise<Blob>;
};
