//! Motif grammar: patterns with flexible gaps, composite motifs, and what they score.

pub mod dfgp;
pub mod gcmd;
pub mod model;
pub mod pattern;
pub mod placement;
pub mod regression;
