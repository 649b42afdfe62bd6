//! Readers of Hi-C contact maps: Juicer's .hic, Cooler and text.

mod bins;
mod columns;
#[cfg(any(feature = "readers", not(target_arch = "wasm32")))]
mod cool;
mod dense;
mod file;
mod juicer;
pub mod locus;
mod text;
mod triangle;
mod value_column;

pub use bins::{is_bin_table, is_vector};
pub use columns::{Columns, ROLES, chosen_roles, locus_columns};
pub use file::{Catalog, Companions, ContactFile, Grid, Pixel, Weights, merge};
pub use text::columns_in;

use super::Source;
use super::table::Head;
use crate::Result;

const HDF5_MAGIC: &[u8] = b"\x89HDF\r\n\x1A\n";

pub fn is_binary_contacts(source: &Source) -> Result<bool> {
    let head = source.head(8)?;
    Ok(head.starts_with(juicer::MAGIC) || head == HDF5_MAGIC)
}

/// Whether a table can be nothing but contacts.
pub fn is_evident(head: &Head) -> Result<bool> {
    Ok(Columns::find(head)?.is_some_and(|columns| columns.is_evident))
}

/// `lines` are the first that are no comment.
pub fn is_contacts(head: Option<&Head>, lines: &[String], is_whole_file: bool) -> bool {
    let has_rows = |head: &Head| {
        Columns::find(head).ok().flatten().is_some_and(|columns| columns.are_likely(head))
    };
    !lines.iter().any(|line| line.starts_with('>'))
        && (head.is_some_and(has_rows)
            || dense::Dense::find(lines, is_whole_file).is_some_and(|dense| dense.is_likely(lines)))
}

pub fn open(source: &Source, companions: Companions) -> Result<Box<dyn ContactFile>> {
    let head = source.head(8)?;
    let file: Box<dyn ContactFile> = if head.starts_with(juicer::MAGIC) {
        Box::new(juicer::Juicer::open(source)?)
    } else if head == HDF5_MAGIC {
        cooler(source, companions.map.as_deref()).map_err(|error| error.in_file(&source.name))?
    } else {
        Box::new(text::TextMatrix::open(source, companions)?)
    };
    match file.catalog().occupied_from.iter().any(Option::is_some) {
        true => Ok(file),
        false => Err(source.refuse("the map holds no contacts", "Check that it is the right file")),
    }
}

#[cfg(any(feature = "readers", not(target_arch = "wasm32")))]
fn cooler(source: &Source, map: Option<&str>) -> Result<Box<dyn ContactFile>> {
    Ok(Box::new(cool::Cooler::open(source, map)?))
}

#[cfg(all(not(feature = "readers"), target_arch = "wasm32"))]
fn cooler(source: &Source, _: Option<&str>) -> Result<Box<dyn ContactFile>> {
    Err(source.refuse("this build reads no HDF5", "Build it with the feature `readers`"))
}
