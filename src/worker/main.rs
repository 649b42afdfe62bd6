//! The web worker. Every worker runs this one program, and its requests decide its part: one leads
//! a job and owns the pool, the pool's members run tasks, one serves the page's questions, and
//! one draws in 3D.

mod benchmark;
mod desk;
mod easel;
mod files;
mod gpu;
mod leader;
mod pool;
mod projects;

use futures::{StreamExt, channel::mpsc};
use js_sys::{Array, Promise, Uint8Array};
use motifold::{
    Error,
    internal::{
        Job, capacity, execute,
        host::Device,
        link::{self, Reply, Request, encoded},
        teach::{self, Scene},
        view::View,
        wire,
    },
};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, File, MessageEvent};

type Result<T> = std::result::Result<T, Error>;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn say(reply: &Reply, attachments: &Array) {
    link::post(&scope(), reply, attachments);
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

#[derive(Default)]
struct Parts {
    pool: pool::Pool,
    workbench: wire::Workbench,
    desk: desk::Desk,
    easel: easel::Easel,
    gpu: gpu::Slot,
}

impl Parts {
    async fn lesson(&self, id: &str, values: &[f64], run: bool) -> Result<Scene> {
        let mut scene = teach::scene(id, values)
            .ok_or_else(|| Error::failed("there is no such lesson", "Reload the page"))?;
        if let Some(job) = scene.job.as_ref().filter(|_| run) {
            let file = |(name, text): &(String, String)| {
                File::new_with_str_sequence(&Array::of1(&text.into()), name).ok()
            };
            let host = leader::Browser::new(
                Job::from_json(job)?,
                &scene.files.iter().filter_map(file).collect(),
                &self.pool,
                &self.gpu,
            );
            self.pool.resize(Some(1))?;
            scene.sections.extend(View::of(&execute(&host.job, &host).await?.report).sections);
        }
        Ok(scene)
    }

    async fn serve(&mut self, request: Request, attached: &Array) -> Result<Array> {
        let lead = |job| leader::Browser::new(job, attached, &self.pool, &self.gpu);
        let host = |settings: &str| {
            Job::for_reading(&serde_json::from_str(settings).unwrap_or_default()).map(lead)
        };
        match request {
            Request::Warm => self.pool.resize(None).map(|()| Array::new()),
            Request::Run { job } => lead(Job::from_json(&job)?).lead().await,
            Request::Task { kind, on_gpu } => {
                let bytes = |index| {
                    attached.get(index).dyn_into::<Uint8Array>().ok().map(|bytes| bytes.to_vec())
                };
                let gpu = if on_gpu { self.gpu.get().await } else { None };
                let device = gpu.map(|gpu| gpu as &dyn Device);
                let output = self
                    .workbench
                    .serve(&kind, bytes(1), &bytes(0).unwrap_or_default(), device)
                    .await?;
                Ok(Array::of2(&Uint8Array::from(&output[..]), &memory_bytes().into()))
            }
            Request::Inspect { job, name } => desk::inspect(&host(&job)?, &name),
            Request::Export { name } => desk::export(&name, attached),
            Request::SitePage { result, query, rows } => {
                Ok(encoded(&self.desk.sites(result, attached)?.page(&query, rows)?))
            }
            Request::SiteMap { result, target, filter, width } => {
                desk::map(self.desk.sites(result, attached)?, target, &filter, width)
            }
            Request::SearchLibrary { job, name, text, rows } => {
                self.desk.search(&host(&job)?, &name, &text, rows).await
            }
            Request::ParseMotifs { job, text } => desk::parse(&host(&job)?, text),
            Request::View => Ok(encoded(&desk::view(attached)?)),
            Request::Pack { runs } => projects::pack(runs, attached),
            Request::Unpack => projects::unpack(attached.get(0).unchecked_into()),
            Request::Lesson { id, values, run } => {
                self.lesson(&id, &values, run).await.map(|scene| encoded(&scene))
            }
            Request::Forecast { job } => {
                let host = lead(Job::from_json(&job)?);
                Ok(encoded(&capacity::foresee(&host, &host.job, link::answer(attached)?).await?))
            }
            Request::Draw { canvas, shot } => self.easel.draw(canvas, &shot, attached).await,
            Request::Erase { canvas } => {
                self.easel.erase(canvas);
                Ok(Array::new())
            }
            Request::Adapter => Ok(encoded(&self.gpu.get().await.map(|gpu| &gpu.adapter))),
            Request::Time { engine, letters } => {
                benchmark::time(engine, letters, &self.gpu).await.map(|found| encoded(&found))
            }
            Request::CheckBackends => {
                benchmark::check(&self.gpu).await.map(|cases| encoded(&cases))
            }
        }
    }
}

/// Says that the worker listens, once it holds a lock that it keeps for life.
fn announce() {
    let name = format!("motifold-worker-{}", js_sys::Math::random());
    let lock = Some(name.clone());
    let hold = Closure::once_into_js(move || {
        say(&Reply::Ready { lock }, &Array::new());
        Promise::new(&mut |_, _| {})
    });
    if !link::request_lock(&name, &hold) {
        say(&Reply::Ready { lock: None }, &Array::new());
    }
}

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        say(&Reply::Crashed(format!("a bug, {panic}")), &Array::new())
    }));
    let (sender, mut requests) = mpsc::unbounded();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let _ = sender
            .unbounded_send(link::unwrap::<Request>(&event).expect("only the page sends requests"));
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    wasm_bindgen_futures::spawn_local(async move {
        let mut parts = Parts::default();
        while let Some((request, attached)) = requests.next().await {
            match parts.serve(request, &attached).await {
                Ok(answer) => say(&Reply::Done, &answer),
                Err(error) => say(&Reply::Failed(error), &Array::new()),
            }
        }
    });
    announce();
}
