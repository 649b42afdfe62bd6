//! The web worker. Every worker runs this one program, and its requests decide its part: one leads
//! a job and owns the pool, the pool's members run tasks, one serves the page's questions, and
//! one draws in 3D.

mod benchmark;

mod files;
mod gpu;
mod hosted;
mod leader;
mod manual;
mod pool;
mod projects;
mod queries;
mod serve;
mod tables;
mod viewer;

use crate::Result;
use crate::api::requests::AnyRequest;
use crate::job::runtime::connection::request_lock;
use crate::job::runtime::messages::{self, Reply};
use futures::StreamExt;
use futures::channel::mpsc;
use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn say(reply: &Reply, attachments: &Array) {
    messages::post(&scope(), reply, attachments);
}

fn seconds() -> f64 {
    scope().performance().map_or(0.0, |clock| clock.now() / 1000.0)
}

/// WebAssembly's memory never shrinks, so this is also the most that it has been.
fn memory_bytes() -> f64 {
    let memory: js_sys::WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    js_sys::Reflect::get(&memory.buffer(), &"byteLength".into())
        .ok()
        .and_then(|size| size.as_f64())
        .unwrap_or(0.0)
}

/// Says that the worker listens, once it holds a lock that it keeps for life.
fn announce() {
    let name = format!("motifold-worker-{}", js_sys::Math::random());
    let lock = Some(name.clone());
    let hold = Closure::once_into_js(move || {
        say(&Reply::Ready { lock }, &Array::new());
        Promise::new(&mut |_, _| {})
    });
    request_lock(&name, &hold, || say(&Reply::Ready { lock: None }, &Array::new()));
}

/// A release compiles the library itself as the program, which then starts here.
#[cfg_attr(not(feature = "app"), wasm_bindgen::prelude::wasm_bindgen(start))]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        say(&Reply::Crashed(format!("a bug, {panic}")), &Array::new())
    }));
    let (sender, mut requests) = mpsc::unbounded();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let _ = sender.unbounded_send(
            messages::unwrap::<AnyRequest>(&event).expect("only the page sends requests"),
        );
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    wasm_bindgen_futures::spawn_local(async move {
        let mut worker = serve::Worker::default();
        while let Some((request, attached)) = requests.next().await {
            match request.served_by(&mut worker, &attached).await {
                Ok(answer) => say(&Reply::Done, &answer),
                Err(error) => say(&Reply::Failed(error), &Array::new()),
            }
        }
    });
    announce();
}
