//! What `boot.js` builds `window.motifold` from.

use crate::Error;
use crate::app::{engine, workspace};
use js_sys::{Array, Function};
use leptos::prelude::Set;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

fn thrown(error: Error) -> JsValue {
    let thrown = js_sys::Error::new(&error.to_string());
    if error == engine::cancelled() {
        thrown.set_name("AbortError");
    }
    thrown.into()
}

#[wasm_bindgen]
pub fn announce_update() {
    workspace::get().toast.set(Some(
        "A new version is ready. It starts once every Motifold tab has been closed.".into(),
    ));
}

#[wasm_bindgen]
pub fn announce_online_only() {
    workspace::get().toast.set(Some(
        "Motifold could not be stored for offline use. It works while this site can be reached."
            .into(),
    ));
}

#[wasm_bindgen]
pub fn new_run() -> u32 {
    engine::new_run()
}

#[wasm_bindgen]
pub fn cancel_run(id: u32) {
    engine::cancel(id);
}

/// Resolves to the result's blobs, of which the first is the report.
#[wasm_bindgen]
pub async fn run_job(
    id: u32,
    job: String,
    files: Array,
    on_progress: Option<Function>,
) -> Result<Array, JsValue> {
    let tell = move |stage: &str, done: f64| {
        // A fault in the caller's function is no reason to stop the job.
        let _ = on_progress
            .as_ref()
            .map(|call| call.call2(&JsValue::NULL, &stage.into(), &done.into()));
    };
    let given = files.iter().filter_map(|file| file.dyn_into().ok()).collect();
    let draft = workspace::draft_of(&job, None, given, &[]);
    workspace::get().run(id, job, files, draft.into(), tell).await.map_err(thrown)
}

#[wasm_bindgen]
pub async fn export_file(blobs: Array, name: String) -> Result<Blob, JsValue> {
    engine::export(&blobs, &name).await.map_err(thrown)
}
