//! Enrichment of known motifs: near the summit (CENTDIST), or against a control set.

pub mod centdist;
pub mod contrast;
mod cutoffs;
mod summits;

pub use cutoffs::Cutoffs;
pub use summits::Summits;
