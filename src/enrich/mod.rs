//! Enrichment of known motifs: near the summit (CENTDIST), or against a control set.

pub mod balance;
pub mod centdist;
pub mod contrast;
mod cutoffs;
pub mod echoes;
mod subject;
mod summits;

pub use cutoffs::Cutoffs;
pub use subject::{Evidence, Subject};
pub use summits::Summits;
