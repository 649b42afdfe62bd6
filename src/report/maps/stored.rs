//! The tracks and pictures of contact maps that `report.json` holds.

use crate::hic::Bin;
use serde::{Deserialize, Serialize};

/// A track along one chromosome, in steps of one size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Profile {
    /// The first step begins at its start, and the last is cut at its end.
    pub place: Bin,
    /// In bp.
    pub step: u64,
    /// Nothing where the map has too little data.
    pub values: Vec<Option<f32>>,
}

/// A square on the diagonal of a map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Excerpt {
    /// The chromosome.
    pub chrom: String,
    /// 0-based.
    pub start: u64,
    /// The size of a cell, in bp.
    pub resolution: u64,
    /// Balanced contacts, each row from the diagonal on. Nothing where there is no data.
    pub rows: Vec<Vec<Option<f32>>>,
}

/// The squares of the map around some loops, laid on each other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PileUp {
    /// How many loops lie on the map.
    pub loops: usize,
    /// The mean of observed over expected contacts, with a row for each bin around the first anchor.
    /// Nothing where no loop has data.
    pub rows: Vec<Vec<Option<f64>>>,
}
