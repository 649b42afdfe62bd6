//! The page's workers: one leads jobs, one answers questions while a job runs, and one draws in 3D.

use crate::api::requests::{Export, Finished, News, Request, Run, Warm};
use crate::job::runtime::connection::{Connection, KEPT_BYTES};
use crate::job::runtime::messages::WithObject;
use crate::{Error, Result};
use futures::lock::Mutex;
use js_sys::Array;
use wasm_bindgen::JsValue;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use web_sys::Blob;

const REHEARSED: &str = "CTCF.fa.gz";

/// A worker that is started when needed, and again if it has died.
#[derive(Default)]
struct WorkerSlot(RefCell<Option<Rc<Connection>>>);

impl WorkerSlot {
    fn connection(&self) -> Result<Rc<Connection>> {
        let living = self.0.take().filter(|connection| !connection.is_dead());
        let connection = living.map_or_else(|| spare_worker().map(Rc::new), Ok)?;
        self.0.replace(Some(connection.clone()));
        Ok(connection)
    }

    fn dismiss(&self) {
        self.0.take().inspect(|connection| connection.terminate());
    }
}

#[derive(Default)]
struct Engine {
    leader: WorkerSlot,
    queries: WorkerSlot,
    viewer: WorkerSlot,
    rehearsal: WorkerSlot,
    has_rehearsed: Cell<bool>,
    has_run: Cell<bool>,
    /// Jobs take turns.
    turn: Mutex<()>,
    last_id: Cell<u32>,
    /// The runs that are waiting or running, and the one that is running.
    wanted: RefCell<BTreeSet<u32>>,
    running: Cell<Option<u32>>,
}

thread_local!(static ENGINE: Rc<Engine> = Rc::default());

fn engine() -> Rc<Engine> {
    ENGINE.with(Rc::clone)
}

/// Starts the workers while the user is still choosing.
pub fn warm_up() {
    let engine = engine();
    leptos::task::spawn_local(async move {
        if let Some(_turn) = engine.turn.try_lock().filter(|_| engine.leader.0.borrow().is_none())
            && let Ok(leader) = engine.leader.connection()
        {
            // A worker that cannot start is reported by the job that needs it.
            let _ = Warm {}.send(&leader, &Array::new()).await;
        }
    });
}

/// A browser compiles the program as it runs, once for all workers. So a small job, whose result
/// nobody sees, does that while the user is choosing files. A real job ends it.
pub fn rehearse() {
    let engine = engine();
    if engine.has_rehearsed.replace(true) {
        return;
    }
    warm_up();
    leptos::task::spawn_local(async move {
        let example =
            crate::app::examples::fetch(REHEARSED).await.filter(|_| !engine.has_run.get());
        if let Some((file, worker)) =
            example.and_then(|file| Some((file, engine.rehearsal.connection().ok()?)))
        {
            let job = format!(r#"{{"analysis": "analyze", "input": "{REHEARSED}", "workers": 1}}"#);
            _ = Run { job }.follow(&worker, &Array::of1(&file), |_| {}).await;
        }
        engine.rehearsal.dismiss();
    });
}

/// By which a worker tells one result or table from another.
pub fn new_id() -> u32 {
    let engine = engine();
    engine.last_id.update(|id| id + 1);
    engine.last_id.get()
}

pub fn new_run() -> u32 {
    let id = new_id();
    engine().has_run.set(true);
    engine().wanted.borrow_mut().insert(id);
    id
}

pub fn cancel(id: u32) {
    let engine = engine();
    engine.wanted.borrow_mut().remove(&id);
    if engine.running.get() == Some(id) {
        engine.leader.dismiss();
    }
}

pub fn cancelled() -> Error {
    Error::failed("the job was cancelled", "Nothing was changed")
}

/// Runs a job when its turn comes. Returns its summary and its blobs.
pub async fn run(
    id: u32,
    job: String,
    files: &Array,
    mut tell: impl FnMut(News),
) -> Result<WithObject<Finished, Array>> {
    let engine = engine();
    engine.rehearsal.dismiss();
    let _turn = engine.turn.lock().await;
    let is_wanted = || engine.wanted.borrow().contains(&id);
    let mut reply = Err(cancelled());
    if is_wanted() {
        engine.running.set(Some(id));
        tell(News::Progress { stage: "Starting".into(), done: 0.0 });
        reply =
            async { Run { job }.follow(&*engine.leader.connection()?, files, tell).await }.await;
        engine.running.set(None);
    }
    if !engine.wanted.borrow_mut().remove(&id) {
        return Err(cancelled());
    }
    let WithObject(finished, blobs) = reply?;
    if finished.peak_bytes > KEPT_BYTES {
        // Giving back so much memory stalls the whole process, so the result is drawn first.
        let retired = engine.leader.0.take();
        leptos::prelude::set_timeout(move || drop(retired), Duration::from_millis(500));
    }
    Ok(WithObject(finished, blobs))
}

pub async fn ask<R: Request>(request: R, attachments: &Array) -> Result<R::Answer> {
    request.send(&*engine().queries.connection()?, attachments).await
}

pub async fn ask_viewer<R: Request>(request: R, attachments: &Array) -> Result<R::Answer> {
    request.send(&*engine().viewer.connection()?, attachments).await
}

/// A worker of its own, for long work that should keep no question waiting.
pub fn spare_worker() -> Result<Connection> {
    let address = js_sys::Reflect::get(&js_sys::global(), &"motifoldWorker".into());
    Connection::spawn(
        &address.ok().and_then(|address| address.as_string()).unwrap_or_default(),
        &JsValue::NULL,
    )
}

pub async fn export(blobs: &Array, name: &str) -> Result<Blob> {
    let WithObject((), file) = Export { name: name.into() }.send(&spare_worker()?, blobs).await?;
    Ok(file)
}
