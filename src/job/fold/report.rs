//! The `fold` part of `report.json`.

use super::map::Map;
use crate::hic::{Bin, Point, clustering::Clustering, sdp::Certificate};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fold {
    pub region: String,
    pub resolution: u64,
    pub balance: String,
    pub structure: Structure,
    /// Nothing while the solver is still at work.
    pub fit: Option<Fit>,
    /// One value for each bin. Positive is A only if they were oriented, by GC content.
    pub compartments: Vec<f64>,
    pub compartments_oriented: bool,
    pub tracks: Vec<Track>,
    pub versus: Option<Versus>,
}

impl Fold {
    pub(super) fn new(map: &Map, structure: Structure) -> Self {
        Self {
            region: map.region.clone(),
            resolution: map.resolution,
            balance: map.balance.clone(),
            structure,
            fit: None,
            compartments: Vec::new(),
            compartments_oriented: false,
            tracks: Vec::new(),
            versus: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Structure {
    pub bins: Vec<Bin>,
    pub points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub alpha: f64,
    /// Each alpha that was tried, with the error of its predicted contacts.
    pub alpha_curve: Vec<(f64, f64)>,
    pub consensus_index: f64,
    /// The kernel's largest, as shares of their sum.
    pub eigenvalues: Vec<f64>,
    pub certificate: Certificate,
    /// Between observed and fitted contacts.
    pub spearman: f64,
    /// Observed and fitted contacts of some pairs, as logarithms.
    pub sample: Vec<(f32, f32)>,
    pub heat_map: HeatMap,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeatMap {
    /// A character for each cell: from `!` up by the logarithm of its contacts, or a space for none.
    /// Observed contacts lie above the diagonal, and fitted ones below.
    pub rows: Vec<String>,
    /// The row of each bin.
    pub row_of: Vec<usize>,
}

impl HeatMap {
    pub const LEVELS: u8 = 64;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub name: String,
    /// What the values count.
    pub unit: String,
    /// Nothing for a bin that the track does not cover.
    pub values: Vec<Option<f64>>,
    pub clustering: Option<Clustering>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Versus {
    pub name: String,
    /// In the frame of the first structure.
    pub structure: Structure,
    pub loci: usize,
    /// As a share of the radius of gyration.
    pub rmsd: f64,
    pub spearman: f64,
}
