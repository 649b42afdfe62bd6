//! What an analysis is made of: the `Definition` that it implements, the `Run` in which it works,
//! and the settings and stages that several share. It knows no single analysis.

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
    About, Definition, Dropped, FollowUp, Proposal, SEQUENCES, SEQUENCES_OR_PROTEIN, Subject,
    Suitability,
};
pub use factors::FactorList;
pub use finding::{Finding, OutputFile, RunFiles, Step};
pub use format::{REPORT_FORMAT, first_format, read_report};
pub use run::{Preview, Run};
pub use study::SharedTasks;
