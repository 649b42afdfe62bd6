//! What every method builds on: statistics, sequences, matrices, scanning and parallel tasks.

// A module imports only from those above it. The blank lines keep rustfmt from sorting them.
pub mod error;

pub mod notice;

pub mod thresholds;

pub mod stats;

pub mod seq;

pub mod motif;

pub mod simulate;

pub mod scan;

pub mod tasks;
