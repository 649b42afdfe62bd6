//! Readers of Hi-C contact maps: Juicer's .hic, Cooler and text.

mod bins;
mod cool;
mod file;
mod juicer;
mod layout;
mod text;
mod triangle;

pub use bins::{is_bin_table, is_vector};
pub use file::{Catalog, Companions, ContactFile, Grid, Pixel, Weights, merge};
pub use layout::is_contacts;

use super::Source;
use crate::Result;

pub fn is_binary_contacts(source: &Source) -> Result<bool> {
    let head = source.head(8)?;
    Ok(head.starts_with(juicer::MAGIC) || head == cool::MAGIC)
}

pub fn open(source: &Source, companions: Companions) -> Result<Box<dyn ContactFile>> {
    let head = source.head(8)?;
    let file: Box<dyn ContactFile> = if head.starts_with(juicer::MAGIC) {
        Box::new(juicer::Juicer::open(source)?)
    } else if head == cool::MAGIC {
        let cooler = cool::Cooler::open(source, companions.map.as_deref());
        Box::new(cooler.map_err(|error| error.in_file(&source.name))?)
    } else {
        Box::new(text::TextMatrix::open(source, companions)?)
    };
    match file.catalog().occupied_from.iter().any(Option::is_some) {
        true => Ok(file),
        false => Err(source.refuse("the map holds no contacts", "Check that it is the right file")),
    }
}
