//! The page's host: the user's files, the pool, and the choice between CPU and GPU.

use crate::{
    Result, benchmark, encoded,
    files::{self, BlobWriter},
    gpu, memory_bytes,
    pool::Pool,
    say, seconds,
};
use js_sys::Array;
use motifold::internal::{
    self, Job, Source,
    host::{Event, Host, Listener, Priority, Shared, Task, not_given},
    link::{Engine, Finished, Reply},
    settings::Backend,
    view::View,
};
use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};
use wasm_bindgen::JsCast;
use web_sys::File;

const PROGRESS_SECONDS: f64 = 0.2;
/// Below this many motifs times letters, the CPU is done before a measurement would be.
const WORTH_MEASURING: f64 = 2e9;
const PROBE_LETTERS: usize = 250_000;

pub struct Browser<'a> {
    pub job: Job,
    files: Vec<File>,
    pool: &'a Pool,
    gpu: &'a gpu::Slot,
    on_gpu: Cell<bool>,
    listener: Listener,
}

impl<'a> Browser<'a> {
    pub fn new(job: Job, attached: &Array, pool: &'a Pool, gpu: &'a gpu::Slot) -> Self {
        let last_said = RefCell::new((String::new(), 0.0));
        let listener = Rc::new(move |event: Event| match event {
            Event::Partial(report) => say(&Reply::Partial, &encoded(&View::of(report))),
            Event::Progress { stage, done } => {
                let mut last = last_said.borrow_mut();
                if stage != last.0 || seconds() > last.1 + PROGRESS_SECONDS {
                    *last = (stage.into(), seconds());
                    say(&Reply::Progress { stage: stage.into(), done }, &Array::new());
                }
            }
        });
        let files = attached.iter().filter_map(|file| file.dyn_into().ok()).collect();
        Self { job, files, pool, gpu, on_gpu: Cell::new(false), listener }
    }

    pub async fn lead(&self) -> Result<Array> {
        self.pool.resize(self.job.workers())?;
        let internal::Outcome { report, sites } = internal::execute(&self.job, self).await?;
        let mut json = BlobWriter::default();
        internal::write_file("report.json", &report, None, &mut json)?;
        let view = View::of(&report);
        let answer = encoded(&Finished {
            view,
            peak_bytes: memory_bytes().max(self.pool.peak_bytes()) as u64,
        });
        let sites = sites.into_iter().flat_map(|files| [files.index, files.sites, files.letters]);
        for writer in [json].into_iter().chain(sites) {
            answer.push(&writer.finish()?.into());
        }
        Ok(answer)
    }

    /// Whether a hardware adapter outruns the whole pool on a sample of the usual work.
    async fn is_gpu_faster(&self) -> bool {
        if self.gpu.get().await.is_none_or(|gpu| gpu.adapter.is_software) {
            return false;
        }
        (self.listener)(Event::Progress { stage: "Timing the GPU against the CPU", done: 0.0 });
        let time = async |engine| {
            benchmark::time(engine, PROBE_LETTERS, self.gpu)
                .await
                .map_or(f64::MAX, |found| found.seconds)
        };
        time(Engine::Gpu).await < time(Engine::Simd).await / self.pool.size() as f64
    }
}

impl Host for Browser<'_> {
    type Spool = BlobWriter;

    fn open(&self, name: &str) -> Result<Source> {
        let file = self.files.iter().find(|file| file.name() == name);
        Ok(files::source(name, file.ok_or_else(|| not_given(name))?.clone().into()))
    }

    fn spool(&self) -> Result<BlobWriter> {
        Ok(BlobWriter::default())
    }

    fn listener(&self) -> Listener {
        self.listener.clone()
    }

    async fn run<T: Task>(
        &self,
        shared: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()> {
        self.pool.run(shared, tasks, each, self.on_gpu.get()).await
    }

    fn is_outranked(&self, priority: Priority) -> bool {
        self.pool.is_outranked(priority)
    }

    async fn library(&self, name: &str) -> Result<Vec<u8>> {
        files::fetch(&format!("assets/libraries/{name}")).await
    }

    async fn choose_gpu(&self, wanted: Backend, motif_letters: f64) -> Result<bool> {
        let on_gpu = match wanted {
            Backend::Gpu => self.gpu.require().await.map(|_| true)?,
            Backend::Auto => motif_letters >= WORTH_MEASURING && self.is_gpu_faster().await,
            Backend::Cpu => false,
        };
        self.on_gpu.set(on_gpu && motif_letters > 0.0);
        Ok(on_gpu)
    }
}
