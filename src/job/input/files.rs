//! Access to a job's files by name, wherever they are kept.

use crate::base::tasks::{Progress, ShowsProgress};
use crate::formats::{ReadAt, Source};
use crate::{Error, Result};
use futures::future::{LocalBoxFuture, ready};
use std::io;

/// The name under which the page hands a job the report on show, for what need not be worked out again.
pub const EARLIER_REPORT: &str = "<earlier report>";

pub trait Files: ShowsProgress {
    fn open(&self, name: &str) -> Result<Source>;

    /// A file under `assets/libraries`.
    fn library<'a>(&'a self, name: &'a str) -> LocalBoxFuture<'a, Result<Vec<u8>>> {
        let missing =
            || Error::failed(format!("{name} is not built in"), "Give the library as a file");
        Box::pin(ready(embedded_library(name).map(<[u8]>::to_vec).ok_or_else(missing)))
    }

    /// Opens a file whose reading is a stage, with progress by how far into it the reader is.
    fn open_as_stage(&self, name: &str, stage: &'static str) -> Result<Source> {
        let source = self.open(name)?;
        let watched = Watched { source: source.clone(), stage, progress: self.progress() };
        let mut staged = Source::new(&source.name, source.size, watched);
        (staged.choices, staged.sniffed) = (source.choices, source.sniffed);
        Ok(staged)
    }
}

struct Watched {
    source: Source,
    stage: &'static str,
    progress: Progress,
}

impl ReadAt for Watched {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let done = offset as f64 / self.source.size.max(1) as f64;
        (self.progress)(self.stage, done);
        self.source.read_at(offset, buffer)
    }
}

/// The page fetches a library when it is wanted, so only native builds carry them.
fn embedded_library(name: &str) -> Option<&'static [u8]> {
    macro_rules! files {
        ($($file:literal)*) => {
            match name {
                $($file if cfg!(not(target_arch = "wasm32")) => {
                    Some(include_bytes!(concat!("../../../assets/libraries/", $file)))
                })*
                _ => None,
            }
        };
    }
    files!(
        "jaspar-vertebrates.transfac.gz" "jaspar-plants.transfac.gz" "jaspar-insects.transfac.gz"
        "jaspar-fungi.transfac.gz" "jaspar-nematodes.transfac.gz" "jaspar-urochordates.transfac.gz"
        "jaspar-diatoms.transfac.gz" "hocomoco.transfac.gz"
    )
}

pub fn not_given(name: &str) -> Error {
    Error::refused("the job names this file, but it was not given", "Add it to the files")
        .in_file(name)
}
