//! The DNA alphabet, sets of sequences, their coordinates, backgrounds and shuffles.

pub mod alphabet;
mod background;
mod locus;
mod sequences;
mod shuffle;

pub use background::{Background, LocalBackground};
pub use locus::{Convention, Locus};
pub use sequences::Sequences;
pub use shuffle::shuffled;
