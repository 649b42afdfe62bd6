//! What a job needs from where it runs: files, cores, a place to spool, and someone to tell.

use super::{Report, settings::Backend};
use crate::{
    Error, Result,
    formats::{ReadAt, Source},
    scan::{self, Hit, Matcher},
};
use serde::{Serialize, de::DeserializeOwned};
use std::{
    io::{self, Write},
    pin::Pin,
    rc::Rc,
    sync::atomic::{AtomicU64, Ordering},
};

pub enum Event<'a> {
    /// `done` is the share of the stage, from 0 to 1.
    Progress { stage: &'a str, done: f64 },
    /// The report as far as it has come.
    Partial(&'a Report),
}

pub type Listener = Rc<dyn Fn(Event)>;

/// The sites of each matcher; nothing if the device failed.
pub type DeviceScan<'a> = Pin<Box<dyn Future<Output = Option<Vec<Vec<Hit>>>> + 'a>>;

/// A graphics processor that can scan.
pub trait Device {
    fn scan<'a>(&'a self, codes: &'a [u8], matchers: &'a [Matcher]) -> DeviceScan<'a>;
}

/// Scans on the device if there is one that works, and says whether there was.
pub async fn scan_on(
    device: Option<&dyn Device>,
    codes: &[u8],
    matchers: &[Matcher],
) -> (Vec<Vec<Hit>>, bool) {
    if let Some(device) = device
        && let Some(hits) = device.scan(codes, matchers).await
    {
        return (hits, true);
    }
    (scan::scan(codes, matchers), false)
}

/// Where stages run side by side, the order in which their tasks get free workers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    First,
    Second,
    Last,
}

/// A pure task: its output depends on nothing but itself and the data set of its stage.
#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Task: Serialize + DeserializeOwned + Send + 'static {
    type Data: Serialize + DeserializeOwned + Send + Sync + 'static;
    type Output: Serialize + DeserializeOwned + Send + 'static;
    const PRIORITY: Priority = Priority::First;

    async fn run(self, data: &Self::Data, device: Option<&dyn Device>) -> Self::Output;
}

/// A data set with an id, by which a worker knows that it already has it.
pub struct Shared<T> {
    pub id: u64,
    pub data: T,
}

impl<T> Shared<T> {
    pub fn new(data: T) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), data }
    }
}

#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Host {
    /// Takes output that may be too large for memory.
    type Spool: Write;

    fn open(&self, name: &str) -> Result<Source>;

    fn spool(&self) -> Result<Self::Spool>;

    fn listener(&self) -> Listener;

    /// Runs the tasks, a bounded number at a time, and hands over their outputs in task order.
    async fn run<T: Task>(
        &self,
        data: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()>;

    /// Whether a stage with more priority is under way.
    fn is_outranked(&self, _: Priority) -> bool {
        false
    }

    /// A file under `assets/libraries`.
    async fn library(&self, name: &str) -> Result<Vec<u8>> {
        let missing =
            || Error::failed(format!("{name} is not built in"), "Give the library as a file");
        embedded_library(name).map(<[u8]>::to_vec).ok_or_else(missing)
    }

    /// Decides whether tasks get a device, for scans of so many motifs times letters.
    async fn choose_gpu(&self, wanted: Backend, _motif_letters: f64) -> Result<bool> {
        match wanted {
            Backend::Gpu => Err(Error::refused(
                "the gpu back end needs WebGPU, which only the page has",
                "Set the back end to auto or cpu; the sites are the same",
            )),
            _ => Ok(false),
        }
    }

    /// Runs a stage of tasks. Its progress is told while no other stage outranks it.
    async fn stage<T: Task>(
        &self,
        stage: &str,
        data: &Shared<T::Data>,
        tasks: Vec<T>,
    ) -> Result<Vec<T::Output>> {
        let (listener, count, mut outputs) =
            (self.listener(), tasks.len().max(1) as f64, Vec::new());
        let tell = |done: usize| {
            if !self.is_outranked(T::PRIORITY) {
                listener(Event::Progress { stage, done: done as f64 / count });
            }
        };
        tell(0);
        let collect = |output| {
            outputs.push(output);
            tell(outputs.len());
            Ok(())
        };
        self.run(data, tasks.into_iter().map(Ok), collect).await?;
        Ok(outputs)
    }

    /// Opens a file whose reading is a stage, with progress by how far into it the reader is.
    fn open_as_stage(&self, name: &str, stage: &'static str) -> Result<Source> {
        let source = self.open(name)?;
        let watched = Watched { source: source.clone(), stage, listener: self.listener() };
        Ok(Source::new(&source.name, source.size, watched))
    }
}

struct Watched {
    source: Source,
    stage: &'static str,
    listener: Listener,
}

impl ReadAt for Watched {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let done = offset as f64 / self.source.size.max(1) as f64;
        (self.listener)(Event::Progress { stage: self.stage, done });
        self.source.read_at(offset, buffer)
    }
}

/// The page fetches a library when it is wanted, so only native builds carry them.
fn embedded_library(name: &str) -> Option<&'static [u8]> {
    macro_rules! files {
        ($($file:literal)*) => {
            match name {
                $($file if cfg!(not(target_arch = "wasm32")) => {
                    Some(include_bytes!(concat!("../../assets/libraries/", $file)))
                })*
                _ => None,
            }
        };
    }
    files!(
        "jaspar-vertebrates.transfac.gz" "jaspar-plants.transfac.gz" "jaspar-insects.transfac.gz"
        "jaspar-fungi.transfac.gz" "jaspar-nematodes.transfac.gz" "jaspar-urochordates.transfac.gz"
        "jaspar-diatoms.transfac.gz"
    )
}

pub fn write_failed(error: io::Error) -> Error {
    Error::failed(
        format!("the results cannot be written ({error})"),
        "Free some disk space, or ask for fewer sites",
    )
}

pub fn not_given(name: &str) -> Error {
    Error::refused("the job names this file, but it was not given", "Add it to the files")
        .in_file(name)
}
