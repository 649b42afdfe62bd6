//! Readers and writers of motif files. Each reader yields rows of numbers, and `values` decides
//! what they mean.

mod alphabet;
mod bundle;
mod draft;
mod file;
mod meme;
mod meme_xml;
mod plain;
mod rows;
mod transfac;
mod values;
mod words;
mod write;

pub use file::{Motifs, is_motifs, is_titled, parse, read_file};

pub use draft::{Draft, Line, Orientation, refuse};

pub use alphabet::Alphabet;
pub use bundle::holds_motifs;
pub use values::is_flat;
pub use write::{MotifFormat, write_meme};

use super::Source;
use super::archive::{self, Container};
use crate::Result;

pub fn read(source: &Source, orientation: Orientation) -> Result<Motifs> {
    match archive::container(source)? {
        Some(Container::Files) => bundle::read(source, orientation),
        _ => read_file(source, orientation),
    }
}
