//! The command line's host: files on disk, threads and a progress bar.

use super::threads::Threads;
use futures::future::LocalBoxFuture;
use indicatif::{ProgressBar, ProgressStyle};
use motifold::Error;
use motifold::internal::input::Files;
use motifold::internal::sites::Spread;
#[cfg(feature = "gpu")]
use motifold::internal::tasks::Backend;
use motifold::internal::tasks::{
    Host, Priority, Progress, ShowsProgress, Spool, Stage, write_failed,
};
use motifold::internal::{ReadAt, Source};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::rc::Rc;

const STEPS: f64 = 1000.0;
/// The limit on a library of motifs.
const FOLDER_BYTES: u64 = 100_000_000;

pub struct Machine {
    threads: Threads,
    progress: ProgressBar,
    /// A pipe can be opened only once.
    opened: RefCell<BTreeMap<String, Source>>,
}

struct OnDisk(File);

impl ReadAt for OnDisk {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (&self.0).seek(SeekFrom::Start(offset))?;
        (&self.0).read_exact(buffer)
    }
}

fn source(name: &str, file: File) -> io::Result<Source> {
    Ok(Source::new(name, file.metadata()?.len(), OnDisk(file)))
}

pub fn read_back(spool: Box<dyn Spool>) -> Result<Source, Error> {
    source("sites", spool.into_inner()).map_err(write_failed)
}

/// A folder is read as an archive of its files.
fn packed_folder(name: &str) -> io::Result<File> {
    let (mut archive, mut folders, mut bytes) =
        (tar::Builder::new(tempfile::tempfile()?), vec![PathBuf::new()], 0);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(Path::new(name).join(&folder))? {
            let entry = entry?;
            let inner = folder.join(entry.file_name());
            if entry.file_type()?.is_dir() {
                folders.push(inner);
            } else if entry.path().is_file() {
                bytes += entry.path().metadata()?.len() + 512;
                if bytes > FOLDER_BYTES {
                    return Err(io::Error::other("it is a folder of over 100 MB"));
                }
                archive.append_path_with_name(entry.path(), inner)?;
            }
        }
    }
    archive.into_inner()
}

/// Readers jump about, so what comes through a pipe is copied to a file first.
fn open_seekable(name: &str) -> io::Result<Source> {
    let mut stream: Box<dyn Read> = match name {
        "-" => Box::new(io::stdin()),
        _ if Path::new(name).is_file() => return source(name, File::open(name)?),
        _ if Path::new(name).is_dir() => return source(name, packed_folder(name)?),
        _ => Box::new(File::open(name)?),
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut stream, &mut copy)?;
    source(name, copy)
}

impl Machine {
    pub fn new(workers: Option<usize>) -> Result<Self, Error> {
        let threads = Threads::new(workers)?;
        let style = ProgressStyle::with_template("{bar:30} {msg}").expect("the template is valid");
        Ok(Self {
            threads,
            progress: ProgressBar::new(STEPS as u64).with_style(style),
            opened: RefCell::default(),
        })
    }

    pub fn clear_progress(&self) {
        self.progress.finish_and_clear();
    }

    pub fn into_spread(self) -> Spread {
        Box::new(move |pieces, each| self.threads.in_order(pieces, each))
    }

    pub fn has_read(&self, path: &Path) -> bool {
        let is_same = |path: &Path, name: &str| {
            Path::new(name).canonicalize().is_ok_and(|opened| opened == path)
        };
        path.canonicalize()
            .is_ok_and(|path| self.opened.borrow().keys().any(|name| is_same(&path, name)))
    }
}

impl Files for Machine {
    fn open(&self, name: &str) -> Result<Source, Error> {
        if let Some(source) = self.opened.borrow().get(name) {
            return Ok(source.clone());
        }
        let unreadable = |error| {
            Error::refused(
                format!("the file cannot be opened ({error})"),
                "Check its name and folder",
            )
        };
        let source = open_seekable(name).map_err(|error| unreadable(error).in_file(name))?;
        self.opened.borrow_mut().insert(name.into(), source.clone());
        Ok(source)
    }
}

impl ShowsProgress for Machine {
    fn progress(&self) -> Progress {
        let bar = self.progress.clone();
        Rc::new(move |stage, done| {
            bar.set_message(stage.to_owned());
            bar.set_position((done * STEPS) as u64);
        })
    }
}

impl Host for Machine {
    fn spool(&self) -> Result<Box<dyn Spool>, Error> {
        Ok(Box::new(tempfile::tempfile().map_err(write_failed)?))
    }

    fn workers(&self) -> usize {
        self.threads.count()
    }

    fn announce(&self, notice: &str) {
        self.progress.suspend(|| eprintln!("note: {notice}"));
    }

    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<(), Error>> {
        Box::pin(self.threads.run(stage))
    }

    fn is_outranked(&self, priority: Priority) -> bool {
        self.threads.is_outranked(priority)
    }

    /// Opening a device takes longer than most jobs, so `auto` keeps to the CPU.
    #[cfg(feature = "gpu")]
    fn choose_gpu(&self, wanted: Backend, _: f64) -> LocalBoxFuture<'_, Result<bool, Error>> {
        Box::pin(async move {
            if wanted == Backend::Gpu && !self.is_on_gpu() {
                self.announce(&format!("The GPU is {}.", super::gpu::open()?));
            }
            Ok(self.is_on_gpu())
        })
    }

    #[cfg(feature = "gpu")]
    fn is_on_gpu(&self) -> bool {
        super::gpu::with_device(|device| device.is_some())
    }
}
