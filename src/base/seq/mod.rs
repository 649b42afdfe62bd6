//! The DNA alphabet, sets of sequences, their coordinates, backgrounds and shuffles.

pub mod alphabet;
mod background;
mod cover;
mod directory;
mod locus;
mod sequences;
mod shuffle;
mod soft_mask;
mod strand;

pub use background::{Background, Chain, LocalBackground};
pub use cover::Cover;
pub use directory::Directory;
pub use locus::{Convention, Locus};
pub use sequences::{Sequences, central, centre};
pub use shuffle::{own_shuffles, shuffled, shuffles};
pub use soft_mask::SoftMask;
pub use strand::Strand;
