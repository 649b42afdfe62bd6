//! Pairs, modules and scores, laid out for reading.

pub mod modules;
pub mod pairs;
mod pictures;
pub mod scores;
