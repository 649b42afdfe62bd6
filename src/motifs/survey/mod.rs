//! Quality control of ChIP-seq samples by their motifs, and the overlap of their summits.
//!
//! A ChIP has worked if the sites of its own factor gather at its summits, and are commoner there than
//! in the cell's other open chromatin. The [one model](crate::motifs::select) makes both tests.

pub mod factor;
pub mod open;
pub mod overlap;
pub mod verdict;
mod words;
