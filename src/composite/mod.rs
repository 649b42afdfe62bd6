//! Motif grammar: discovery and scoring of gapped motif pairs and of modules of several motifs.

pub mod apart;
pub mod beside;
pub mod dfgp;
pub mod explain;
pub mod gcmd;
pub mod model;
pub mod pattern;
pub mod placement;
pub mod refine;
pub mod regression;
pub mod scoring;
