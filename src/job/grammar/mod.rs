//! The jobs on motif grammar: pairs, modules, and scores for either.

pub(super) mod chosen;
pub(super) mod flexible;
pub(super) mod modules;
pub(super) mod pairs;
pub mod report;
pub(super) mod score;
pub(super) mod singles;
