//! The page's host: the user's files, the pool, and the choice between CPU and GPU.

use crate::Result;
use crate::analyses::{Job, Outcome};
use crate::api::requests::{Finished, PartialReport};
use crate::api::scan_timing::Speeds;
use crate::base::tasks::{Backend, Host, Priority, Progress, ShowsProgress, Spool, Stage};
use crate::formats::Source;
use crate::job::input::{Files, not_given};
use crate::job::runtime::messages::{Reply, WithObject};
use crate::worker::files::{self, BlobWriter};
use crate::worker::pool::Pool;
use crate::worker::{benchmark, gpu, hosted, memory_bytes, say, seconds};
use futures::future::LocalBoxFuture;
use js_sys::Array;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::File;

/// Progress is told no oftener, as each message costs the page's thread.
const PROGRESS_SECONDS: f64 = 0.2;
/// Below this many motifs times letters, the CPU is done before a measurement would be.
const WORTH_MEASURING: f64 = 2e9;

thread_local! {
    /// The device is timed once. The inner value is missing if it failed then.
    static SPEEDS: Cell<Option<Option<Speeds>>> = const { Cell::new(None) };
}

pub struct Browser<'a> {
    files: Vec<File>,
    /// The latest to be opened. A file's start is read several times, and each read is slow.
    latest: RefCell<Option<Source>>,
    pool: &'a Pool,
    gpu: &'a gpu::Slot,
    on_gpu: Cell<bool>,
    progress: Progress,
}

impl<'a> Browser<'a> {
    pub fn new(attached: &Array, pool: &'a Pool, gpu: &'a gpu::Slot) -> Self {
        let last_said = RefCell::new((String::new(), 0.0));
        let progress = Rc::new(move |stage: &str, done: f64| {
            let mut last = last_said.borrow_mut();
            if stage != last.0 || seconds() > last.1 + PROGRESS_SECONDS {
                *last = (stage.into(), seconds());
                say(&Reply::Progress { stage: stage.into(), done }, &Array::new());
            }
        });
        let files = attached.iter().filter_map(|file| file.dyn_into().ok()).collect();
        Self { files, latest: RefCell::default(), pool, gpu, on_gpu: Cell::new(false), progress }
    }

    pub async fn lead(&self, job: &Job) -> Result<WithObject<Finished, Array>> {
        self.pool.resize(job.workers())?;
        let preview = |view| {
            let (reply, attachments) = PartialReport::reply(view);
            say(&reply, &attachments);
        };
        let Outcome { report, sites } = job.execute(self, self, Some(&preview)).await?;
        let mut json = BlobWriter::default();
        report.write_file("report.json", None, &mut json)?;
        let view = report.view();
        let peak_bytes = memory_bytes().max(self.pool.peak_bytes()) as u64;
        let sites = sites.into_iter().flat_map(|files| [files.index, files.sites, files.letters]);
        let sites = sites.map(|spool| spool.into_inner());
        let blobs =
            [json].into_iter().chain(sites).map(BlobWriter::finish).collect::<Result<_>>()?;
        Ok(WithObject(Finished { view, peak_bytes }, blobs))
    }

    /// Whether a hardware adapter would be done with this work before the whole pool.
    async fn is_gpu_faster(&self, motif_letters: f64) -> bool {
        if self.gpu.get().await.is_none_or(|gpu| gpu.pipeline.adapter.is_software) {
            return false;
        }
        if SPEEDS.get().is_none() {
            (self.progress)("Timing the GPU against the CPU", 0.0);
            SPEEDS.set(Some(benchmark::speeds(self.gpu).await.ok()));
        }
        SPEEDS
            .get()
            .flatten()
            .is_some_and(|speeds| speeds.is_gpu_faster(motif_letters, self.pool.size()))
    }
}

impl Files for Browser<'_> {
    fn open(&self, name: &str) -> Result<Source> {
        let mut latest = self.latest.borrow_mut();
        if let Some(source) = latest.as_ref().filter(|source| source.name == name) {
            return Ok(source.clone());
        }
        let file = self.files.iter().find(|file| file.name() == name);
        Ok(latest.insert(hosted::open(file.ok_or_else(|| not_given(name))?)?).clone())
    }

    fn library<'a>(&'a self, name: &'a str) -> LocalBoxFuture<'a, Result<Vec<u8>>> {
        Box::pin(async move { files::fetch(&format!("assets/libraries/{name}")).await })
    }
}

impl ShowsProgress for Browser<'_> {
    fn progress(&self) -> Progress {
        self.progress.clone()
    }
}

impl Host for Browser<'_> {
    fn spool(&self) -> Result<Box<dyn Spool>> {
        Ok(Box::new(BlobWriter::default()))
    }

    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<()>> {
        Box::pin(self.pool.run(stage, self.on_gpu.get()))
    }

    fn workers(&self) -> usize {
        self.pool.size()
    }

    fn announce(&self, notice: &str) {
        say(&Reply::Notice(notice.into()), &Array::new());
    }

    fn is_outranked(&self, priority: Priority) -> bool {
        self.pool.is_outranked(priority)
    }

    fn is_on_gpu(&self) -> bool {
        self.on_gpu.get()
    }

    fn choose_gpu(&self, wanted: Backend, motif_letters: f64) -> LocalBoxFuture<'_, Result<bool>> {
        Box::pin(async move {
            let on_gpu = match wanted {
                Backend::Gpu => self.gpu.require().await.map(|_| true)?,
                Backend::Auto => {
                    motif_letters >= WORTH_MEASURING && self.is_gpu_faster(motif_letters).await
                }
                Backend::Cpu => false,
            };
            self.on_gpu.set(on_gpu && motif_letters > 0.0);
            Ok(on_gpu)
        })
    }
}
