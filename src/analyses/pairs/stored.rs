//! The result of `pairs` in `report.json`.

use crate::analyses::compare::stored::Match;
use crate::analyses::modules::stored::Model;
use crate::base::motif::{Matrix, Motif};
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// The patterns of two or more boxes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Pairs {
    /// What was searched, in sentences.
    pub summary: String,
    /// How many sequences were searched.
    pub sequences: usize,
    /// The significant ones first.
    pub patterns: Vec<Pair>,
}

/// One pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Pair {
    /// Its name is the pattern, such as ATGCAAAT-CATTGT.
    pub model: Model,
    /// How many sequences hold it.
    pub quorum: u32,
    /// How many would by chance.
    pub expected: f64,
    /// How many patterns as good the search would find by chance.
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    /// Whether the E-value is below 0.05.
    pub significant: bool,
    /// One for each component of the model.
    pub boxes: Vec<PairBox>,
    /// The gaps between the first two boxes.
    pub spacing: Spacing,
    /// The commonest gaps between the boxes, in bp.
    pub mode_gaps: Vec<u32>,
    /// How many sites have those gaps.
    pub mode_sites: usize,
    /// The letters of those sites, with their flanks.
    pub mode: Matrix,
    /// A known motif that spans all the boxes at those gaps.
    pub parts_of: Option<Motif>,
    /// The name of the composite element that it is, such as "GATA::TAL1".
    #[serde(default)]
    pub composite: Option<String>,
    /// How many sites it has in all.
    pub site_count: usize,
    /// The first 5,000 of them.
    pub sites: Vec<PairSite>,
}

/// One box of a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PairBox {
    /// The letters that the pattern's sites have there.
    pub matrix: Matrix,
    /// The known motif that it is like.
    pub known: Option<Match<Motif>>,
    /// The discovered motif that it is, such as "FOX-like (motif 1)", or its part of a known composite.
    #[serde(default)]
    pub name: Option<String>,
    /// The id of the discovered motif that it is, or is a part of.
    #[serde(default)]
    pub motif: Option<String>,
}

/// One site of a pattern, in genome coordinates where its sequence has them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PairSite {
    /// The name of the chromosome or sequence.
    pub sequence: String,
    /// 0-based.
    pub start: u64,
    /// Not included.
    pub end: u64,
    /// Whether it reads along the minus strand.
    pub reverse: bool,
    /// Between its boxes, in bp.
    pub gaps: Vec<u32>,
}

/// The gaps between two boxes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Spacing {
    /// For each of the four orientations, the pattern's own first, and each gap from 0, the
    /// sequences that have it.
    pub sequences: [Vec<u32>; 4],
    /// Most significant first.
    pub preferred: Vec<PreferredGap>,
}

/// A gap that is commoner than the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PreferredGap {
    /// An index into `sequences`.
    pub orientation: usize,
    /// In bp.
    pub gap: usize,
    /// Corrected for every gap and orientation.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
}
