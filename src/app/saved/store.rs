//! Saved runs in the browser's storage, through `store.js`.

use crate::formats::project::Entry;
use crate::{Error, Result};
use js_sys::{Array, Object, Reflect};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = motifoldStore)]
extern "C" {
    #[wasm_bindgen(catch, js_name = all)]
    async fn stored() -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = add)]
    async fn store(records: Array) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = remove)]
    async fn unstore(id: &str) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = replace)]
    async fn change(record: Object) -> std::result::Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = rename)]
    async fn store_name(id: &str, name: &str) -> std::result::Result<JsValue, JsValue>;
}

#[derive(Clone)]
pub struct Saved {
    pub id: String,
    pub entry: Entry,
    pub parts: Array,
}

impl Saved {
    pub fn new(entry: Entry, parts: Array) -> Self {
        let id =
            format!("{}-{}", js_sys::Date::now() as u64, (js_sys::Math::random() * 1e9) as u64);
        Self { id, entry, parts }
    }
}

pub fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

fn explained(error: JsValue) -> Error {
    match field(&error, "name").as_string().as_deref() {
        Some("QuotaExceededError") => Error::failed(
            "the browser's storage is full",
            "Delete some saved runs, or save the result's files",
        ),
        // What a private window of Safari says of any file.
        Some("UnknownError" | "DataCloneError") => Error::failed(
            "the browser would not store the run's files, as in a private window",
            "Use an ordinary window, or save the result's files",
        ),
        _ => Error::failed(
            "the browser does not let this page store runs",
            "Allow site data, or save the result's files",
        ),
    }
}

/// Newest first.
pub async fn all() -> Result<Vec<Saved>> {
    let read = |record: JsValue| {
        let entry = serde_json::from_str(&field(&record, "entry").as_string()?).ok()?;
        Some(Saved {
            id: field(&record, "id").as_string()?,
            entry,
            parts: field(&record, "parts").dyn_into().ok()?,
        })
    };
    let mut runs: Vec<Saved> =
        Array::from(&stored().await.map_err(explained)?).iter().filter_map(read).collect();
    runs.sort_by(|a, b| b.entry.created.total_cmp(&a.entry.created));
    Ok(runs)
}

fn record(run: &Saved) -> Object {
    let (record, entry) = (Object::new(), serde_json::json!(run.entry).to_string());
    for (name, value) in [
        ("id", run.id.as_str().into()),
        ("entry", entry.into()),
        ("parts", JsValue::from(&run.parts)),
    ] {
        let _ = Reflect::set(&record, &name.into(), &value);
    }
    record
}

pub async fn add(runs: &[Saved]) -> Result<()> {
    store(runs.iter().map(record).collect()).await.map(drop).map_err(explained)
}

/// A run that was deleted meanwhile stays so.
pub async fn replace(run: &Saved) -> Result<()> {
    change(record(run)).await.map(drop).map_err(explained)
}

pub async fn rename(id: &str, name: &str) -> Result<()> {
    store_name(id, name).await.map(drop).map_err(explained)
}

pub async fn remove(id: &str) -> Result<()> {
    unstore(id).await.map(drop).map_err(explained)
}
