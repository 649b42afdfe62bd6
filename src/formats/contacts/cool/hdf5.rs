//! The HDF5 container of a cooler: opening it, and saying why a part of it cannot be read.

use crate::formats::{ReadAt, Source};
use crate::{Error, Result};
use hdf5_pure::{File, FormatError};
use send_wrapper::SendWrapper;

pub const COPY_OUT: &str = "Copy the map into a file of its own, with cooler cp";

/// The HDF5 reader asks for a source that threads could share, though none does.
struct Slices(SendWrapper<Source>);

impl hdf5_pure::Source for Slices {
    fn len(&self) -> u64 {
        self.0.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> std::result::Result<(), FormatError> {
        if offset.saturating_add(buffer.len() as u64) > self.0.size {
            return Err(FormatError::Source("it ends too early".into()));
        }
        self.0.read_at(offset, buffer).map_err(|error| FormatError::Source(error.to_string()))?;
        hide_soft_links(buffer);
        Ok(())
    }
}

/// hdf5-pure passes over the soft links of a new-style group, but fails on those in a symbol table
/// node, which it reads whole. What they point to is still found under its own name.
fn hide_soft_links(node: &mut [u8]) {
    const SOFT_LINK: [u8; 4] = 2u32.to_le_bytes();
    let [b'S', b'N', b'O', b'D', 1, _, low, high, entries @ ..] = node else { return };
    let (entries, _) = entries.as_chunks_mut::<40>();
    if entries.len() == usize::from(u16::from_le_bytes([*low, *high])) {
        entries.sort_by_key(|entry| entry[16..20] == SOFT_LINK);
        let hard = entries.iter().filter(|entry| entry[16..20] != SOFT_LINK).count();
        [*low, *high] = (hard as u16).to_le_bytes();
    }
}

pub fn open(source: &Source) -> Result<File> {
    File::from_source(Slices(SendWrapper::new(source.clone())))
        .map_err(|error| explain(error).in_file(&source.name))
}

pub fn damaged(detail: impl std::fmt::Display) -> Error {
    Error::refused(
        format!("this HDF5 file is damaged ({detail})"),
        "Download it again, or check it with cooler info",
    )
}

/// A file that uses what is not read here is not called damaged.
pub fn explain(error: hdf5_pure::Error) -> Error {
    use FormatError::*;
    match error {
        hdf5_pure::Error::Format(PathNotFound(path)) => {
            Error::refused(format!("the cooler has no {path}, or keeps it behind a link"), COPY_OUT)
        }
        hdf5_pure::Error::Format(
            error @ (UnsupportedFilter(_)
            | UnsupportedFilteredHeapObject
            | UnsupportedVirtualLayout
            | UnsupportedExternalStorage
            | UnsupportedSohmReference),
        ) => Error::refused(
            format!("the cooler uses a feature of HDF5 that is not read ({error})"),
            "Write it again with gzip compression, as cooler merge does",
        ),
        hdf5_pure::Error::Format(InvalidLayoutVersion(5)) => Error::refused(
            "the cooler is in the layout of HDF5 2, which is not supported",
            "Write it again as cooler merge does, without libver set to latest",
        ),
        error => damaged(error),
    }
}
