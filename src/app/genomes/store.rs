//! Kept genomes in the browser's storage, through `store.js`.

use crate::app::saved::field;
use crate::{Error, Result};
use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::File;

#[wasm_bindgen(js_namespace = motifoldGenomes)]
extern "C" {
    #[wasm_bindgen(catch, js_name = all)]
    async fn genomes() -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = put)]
    async fn put_genome(
        name: &str,
        assembly: Option<String>,
        files: Array,
    ) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = remove)]
    async fn remove_genome(name: &str) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = space)]
    async fn estimate() -> std::result::Result<JsValue, JsValue>;
    /// The browser may ask the user, and refuse.
    #[wasm_bindgen(catch)]
    pub async fn persist() -> std::result::Result<JsValue, JsValue>;
}

#[derive(Clone, PartialEq)]
pub struct Kept {
    pub name: String,
    /// The id of the common assembly that it is.
    pub assembly: Option<String>,
    /// Itself, and its indexes.
    pub files: Vec<File>,
}

impl Kept {
    pub fn bytes(&self) -> f64 {
        self.files.iter().map(|file| file.size()).sum()
    }
}

/// In bytes, for all that the app stores.
#[derive(Clone, Copy)]
pub struct Space {
    pub used: f64,
    pub allowed: f64,
    pub is_persistent: bool,
}

fn explained(error: JsValue) -> Error {
    match field(&error, "name").as_string().as_deref() {
        Some("QuotaExceededError") => Error::failed(
            "the browser's storage is full",
            "Delete a genome or some runs under Saved, or drop the file each time",
        ),
        _ => Error::failed(
            "the browser does not let this page store it",
            "Allow site data and free some disk space, or drop the file each time",
        ),
    }
}

/// By name. A store that cannot be read holds none.
pub async fn all() -> Vec<Kept> {
    let read = |record: JsValue| {
        let files: Array = field(&record, "files").dyn_into().ok()?;
        Some(Kept {
            name: field(&record, "name").as_string()?,
            assembly: field(&record, "assembly").as_string(),
            files: files.iter().filter_map(|file| file.dyn_into().ok()).collect(),
        })
    };
    genomes().await.iter().flat_map(Array::from).filter_map(read).collect()
}

/// It takes the place of any with its name.
pub async fn put(Kept { name, assembly, files }: Kept) -> Result<()> {
    put_genome(&name, assembly, files.iter().collect()).await.map(drop).map_err(explained)
}

pub async fn remove(name: &str) -> Result<()> {
    remove_genome(name).await.map(drop).map_err(explained)
}

/// Browsers only tell this to a page on HTTPS or localhost.
pub async fn space() -> Option<Space> {
    let found = estimate().await.ok()?;
    Some(Space {
        used: field(&found, "usage").as_f64()?,
        allowed: field(&found, "quota").as_f64()?,
        is_persistent: field(&found, "isPersistent").is_truthy(),
    })
}
