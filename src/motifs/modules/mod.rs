//! Cis-regulatory modules of several motifs: their discovery by GCMD, their tests and their scores.

pub mod apart;
pub mod describe;
pub mod explain;
pub mod front;
pub mod gcmd;
pub mod model;
pub mod pattern;
pub mod placement;
pub mod ranking;
pub mod refine;
pub mod regression;
pub mod scoring;
pub mod singles;
