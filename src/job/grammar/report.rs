//! The parts of `report.json` on motif grammar. Fields may be added, but never change or go.

use crate::{
    composite::{dfgp::spacing::Spacing, model::Model, regression::Fit},
    motif::{Matrix, Motif, compare::Match},
    stats::Log10,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pairs {
    pub summary: String,
    pub sequences: usize,
    pub patterns: Vec<Pair>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    /// Its name is the pattern, such as ATGCAAAT-CATTGT.
    pub model: Model,
    pub quorum: u32,
    pub expected: f64,
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    pub significant: bool,
    pub boxes: Vec<PairBox>,
    pub spacing: Spacing,
    /// The commonest gaps, how many sites have them, and the letters of those sites.
    pub mode_gaps: Vec<u32>,
    pub mode_sites: usize,
    pub mode: Matrix,
    /// A known motif that spans all the boxes at those gaps.
    pub parts_of: Option<Motif>,
    pub site_count: usize,
    pub sites: Vec<PairSite>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PairBox {
    pub matrix: Matrix,
    pub known: Option<Match<Motif>>,
    /// The discovered motif that it is, such as "FOX-like (motif 1)", or its part of a known composite.
    #[serde(default)]
    pub name: Option<String>,
}

/// In genome coordinates where the sequence has them; 0-based and half-open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PairSite {
    pub sequence: String,
    pub start: u64,
    pub end: u64,
    pub reverse: bool,
    pub gaps: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Modules {
    pub summary: String,
    pub sequences: usize,
    pub singles: usize,
    /// The share of all combinations that the search never had to look at.
    pub pruned: f64,
    /// Whether the search was completed at every support.
    pub exact: bool,
    /// By falling support.
    pub front: Vec<Module>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub model: Model,
    pub support: usize,
    pub bits: f64,
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    /// The support that the components' own supports predict, and the test against it.
    pub expected_from_parts: f64,
    #[serde(rename = "log10_pvalue_given_parts")]
    pub given_parts: Log10,
    /// How many sequences of the negative set hold it.
    pub control_support: Option<usize>,
    /// For each protein component and each of its columns, the residues that its sites have there.
    pub residues: Vec<Vec<String>>,
    /// The first sequences that hold it.
    pub map: Vec<MapRow>,
    /// In each sequence, the letters between neighbouring sites.
    pub distances: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapRow {
    pub name: String,
    pub length: usize,
    /// Each site's component, start and end.
    pub sites: Vec<(usize, u32, u32)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scores {
    pub summary: String,
    pub names: Vec<String>,
    /// One for each name, if a table was given.
    pub values: Vec<Option<f64>>,
    pub logistic: bool,
    /// Best first, if there are values to explain.
    pub models: Vec<Scored>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scored {
    pub name: String,
    pub sequences: usize,
    pub fit: Option<Fit>,
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Option<Log10>,
    /// One for each name; only the leading models keep theirs.
    pub scores: Vec<f32>,
}
