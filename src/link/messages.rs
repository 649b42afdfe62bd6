//! What the page and the workers say to each other. A message is a small body and attachments:
//! files and blobs, and byte arrays and canvases, which are transferred. An answer is encoded as the
//! first of them.

use crate::{
    Error,
    formats::project::Entry,
    job::sites::{Region, SiteQuery},
    report::view::View,
};
use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::ops::Range;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, OffscreenCanvas};

/// Where a `job` is named, it is JSON, and the user's files are attached.
#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Starts the pool ahead of a job.
    Warm,
    /// Answers `Finished`, then the report as a blob, then the three site files if there are any.
    Run {
        job: String,
    },
    /// Takes the task's bytes, then those of its data set if the worker lacks it. Answers the
    /// output's bytes, then the size of the worker's memory.
    Task {
        kind: String,
        on_gpu: bool,
    },
    /// Answers an `Inspection` of the job's input.
    Inspect {
        job: String,
        name: String,
    },
    /// Takes a result's blobs, and answers with the named file as a blob.
    Export {
        name: String,
    },
    /// These two take a result's blobs, and `result` tells one result from another.
    SitePage {
        result: u32,
        query: SiteQuery,
        rows: Range<usize>,
    },
    SiteMap {
        result: u32,
        target: MapTarget,
        filter: String,
        width: f64,
    },
    /// Answers how many motifs match, and those in `rows`.
    SearchLibrary {
        job: String,
        name: String,
        text: String,
        rows: Range<usize>,
    },
    /// Answers the motifs in the text, a phrase on its format, and warnings.
    ParseMotifs {
        job: String,
        text: String,
    },
    /// Takes a result's blobs, and answers its `View`.
    View,
    /// Takes the runs' parts, and answers with the project file as a blob.
    Pack {
        runs: Vec<Entry>,
    },
    /// Takes a project file, and answers its entries, then an array of parts for each.
    Unpack,
    /// Answers a `Scene`, with the results of its job if that is to be run.
    Lesson {
        id: String,
        values: Vec<f64>,
        run: bool,
    },
    /// Takes the `Extent` of the job's input and of its control, and answers its `Excess`, if it has any.
    Forecast {
        job: String,
    },
    /// Takes a `Tube` if that has changed, and the first time the canvas itself.
    Draw {
        canvas: u32,
        shot: Shot,
    },
    Erase {
        canvas: u32,
    },
    /// Answers the `Adapter`, if there is one.
    Adapter,
    /// Answers a `Timing` of the JASPAR vertebrates on so many random letters.
    Time {
        engine: Engine,
        letters: usize,
    },
    /// Answers, for each hard case, its name, its number of sites, and the back ends that found them.
    CheckBackends,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Ready {
        lock: Option<String>,
    },
    Progress {
        stage: String,
        done: f64,
    },
    Notice(String),
    /// With a `View` attached.
    Partial,
    Done,
    Failed(Error),
    Crashed(String),
}

#[derive(Serialize, Deserialize)]
pub struct Finished {
    pub view: View,
    /// The largest memory of any worker that took part.
    pub peak_bytes: u64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum MapTarget {
    Region(Region),
    /// A sequence's name, or `name:start-end`.
    Named(String),
}

/// A chain of loci. Only as many are drawn as there are colours.
#[derive(Serialize, Deserialize)]
pub struct Tube {
    pub points: Vec<[f32; 3]>,
    pub joined: Vec<bool>,
    pub colours: Vec<[u8; 3]>,
    pub radius: f32,
}

/// One frame of a tube.
#[derive(Serialize, Deserialize)]
pub struct Shot {
    /// By columns.
    pub rotation: [[f32; 3]; 3],
    pub zoom: f32,
    /// How far the farthest locus lies from the centre.
    pub reach: f32,
    pub perspective: f32,
    pub marks: Option<[[f32; 3]; 2]>,
    /// In pixels.
    pub size: [u32; 2],
    /// Whether to answer with the frame as a blob.
    pub as_png: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Adapter {
    pub name: String,
    pub is_software: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Engine {
    Scalar,
    Simd,
    Gpu,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Timing {
    pub motif_letters: f64,
    pub seconds: f64,
}

#[wasm_bindgen]
extern "C" {
    /// A worker, or the scope inside one.
    type Port;

    #[wasm_bindgen(method, js_name = postMessage)]
    fn post_message(this: &Port, message: &Array, transfer: &Array);
}

pub fn post(port: &JsValue, body: &impl Serialize, attachments: &Array) {
    let body = serde_wasm_bindgen::to_value(body).expect("messages are plain data");
    let moved = attachments.iter().filter_map(|item| match item.dyn_into::<Uint8Array>() {
        Ok(bytes) => Some(bytes.buffer().into()),
        Err(item) => item.is_instance_of::<OffscreenCanvas>().then_some(item),
    });
    port.unchecked_ref::<Port>().post_message(&Array::of2(&body, attachments), &moved.collect());
}

pub fn unwrap<T: DeserializeOwned>(event: &MessageEvent) -> Option<(T, Array)> {
    let parts: Array = event.data().dyn_into().ok()?;
    Some((serde_wasm_bindgen::from_value(parts.get(0)).ok()?, parts.get(1).dyn_into().ok()?))
}
