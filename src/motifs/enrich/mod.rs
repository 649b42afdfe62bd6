//! Enrichment of known motifs: near the summit (CENTDIST), or against a control set.

pub mod balance;
pub mod centdist;
pub mod contrast;
mod cutoffs;
pub mod room;
pub mod seeds;
pub mod stages;
mod summits;
mod test;
pub mod tilt;
pub mod window;

pub use cutoffs::{Cutoffs, site_matcher};
pub use summits::Summits;
pub use test::{EnrichmentTest, Evidence};
