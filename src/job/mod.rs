//! What an analysis is made of: its settings, its input, the `Definition` that it implements and
//! the `Run` in which it works. It knows no single analysis.

// These import only from those above them. The blank lines keep rustfmt from sorting them.
pub mod settings;

pub mod input;

pub mod runtime;

pub mod sites;

pub mod map_browser;

pub mod landscape;

pub mod common;
mod definition;
mod factors;
mod finding;
mod format;
pub mod repeats_section;
mod run;
pub mod stored;
mod study;
pub mod truth;

pub use definition::{
    About, Definition, Dropped, FollowUp, OTHER_CHIP, Proposal, SEQUENCES, SEQUENCES_OR_PROTEIN,
    StartsFrom, Suitability,
};
pub use factors::FactorList;
pub use finding::{
    A_SITE, BENJAMINI, Finding, IMAKAEV, ONE_MODEL, OutputFile, Passage, RunFiles, Step,
};
pub use format::{REPORT_FORMAT, first_format, read_report};
pub use run::{Preview, Run};
pub use study::SharedTasks;
