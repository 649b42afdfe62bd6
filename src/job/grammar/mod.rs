//! The jobs on motif grammar: pairs, modules, and scores for either.

mod chosen;
pub(super) mod modules;
pub(super) mod pairs;
pub mod report;
pub(super) mod score;
pub(super) mod singles;
