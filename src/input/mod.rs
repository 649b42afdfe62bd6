//! A job's files, turned into the typed data that methods take: windows, controls, masks and maps.

pub mod assemblies;
pub mod bound;
pub mod capacity;
pub mod contacts;
mod control;
mod doubles;
mod evidence;
mod extent;
mod files;
mod genome_control;
mod inputs;
mod inspect;
pub mod library;
pub mod openness;
mod placing;
mod prepare;
pub mod proteins;
mod records;
mod repeats;
pub mod settings;
pub mod stored;
mod study;
mod windows;

pub use doubles::Doubles;
pub use evidence::evidence;
pub use extent::{Extent, Extents, Lengths};
pub use files::{Files, Progress, not_given};
pub use inputs::{INPUT, Inputs};
pub use inspect::{ContactFacts, Inspection, inspect};
pub use prepare::{Focus, Plan, RepeatSearch, prepare};
pub use records::{Loaded, Placer, Record, all_empty, open_records};
pub use repeats::{Marks, in_repeats};
pub use study::{Scope, Study};
pub use windows::{GenomeSlot, load};
