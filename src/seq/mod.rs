//! The DNA alphabet, sets of sequences, their coordinates, backgrounds and shuffles.

pub mod alphabet;
mod background;
mod cover;
mod locus;
mod sequences;
mod shuffle;

pub use background::{Background, LocalBackground};
pub use cover::Cover;
pub use locus::{Convention, Locus};
pub use sequences::{Sequences, centre};
pub use shuffle::shuffled;
