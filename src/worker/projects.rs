//! Packing saved runs into a project file, and checking one that comes from elsewhere.

use crate::formats::Source;
use crate::formats::project::{self, Entry};
use crate::job::runtime::messages::WithObject;
use crate::worker::{files, queries};
use crate::{Error, Result};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::{Blob, File};

fn refused<T>(_: T) -> Error {
    Error::failed("the browser would not hold the project", "Free some disk space")
}

pub fn pack(runs: Vec<Entry>, parts: &Array) -> Result<Blob> {
    let sources: Vec<Source> =
        parts.iter().map(|part| files::source("a saved run", part.unchecked_into())).collect();
    let header = Uint8Array::from(project::header(runs, &sources)?.as_bytes());
    Blob::new_with_blob_sequence(&Array::of1(&header).concat(parts)).map_err(refused)
}

/// Every result is laid out once here, so that one which cannot be shown is never stored.
pub fn unpack(file: File) -> Result<WithObject<Vec<Entry>, Array>> {
    let runs = project::read(&files::source(&file.name(), file.clone().into()))?;
    let parts_by_run = Array::new();
    for (entry, spans) in &runs {
        let slices = spans.iter().map(|span| {
            file.slice_with_f64_and_f64(span.start as f64, span.end as f64).map_err(refused)
        });
        let parts: Array = slices.collect::<Result<_>>()?;
        if entry.results > 0 {
            queries::view(&parts.slice(entry.files.len() as u32, parts.length()))
                .map_err(|error| error.in_file(&file.name()))?;
        }
        parts_by_run.push(&parts);
    }
    Ok(WithObject(runs.into_iter().map(|(entry, _)| entry).collect(), parts_by_run))
}
