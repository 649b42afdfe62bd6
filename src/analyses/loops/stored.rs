//! The result of `loops` in `report.json`.

use crate::base::stats::Log10;
use crate::hic::Bin;
pub use crate::report::maps::PileUp;
use crate::report::maps::{Excerpt, Profile};
use serde::{Deserialize, Serialize};

/// The loops and domain boundaries of a contact map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Loops {
    /// The stretch of each chromosome that was searched.
    pub regions: Vec<Bin>,
    /// The size of a bin, in bp.
    pub resolution: u64,
    /// The least and the greatest distance between the anchors of a loop that was sought, in bp.
    pub lengths: [u64; 2],
    /// Whether the loops are the user's own, and not called.
    pub are_given: bool,
    /// In the order of the genome.
    pub loops: Vec<Loop>,
    /// In the order of the genome.
    pub boundaries: Vec<Boundary>,
    /// The map around the loops, summed. Nothing if none lies on it.
    pub pile_up: Option<PileUp>,
    /// Which CTCF motifs the anchors were marked with. Nothing without a genome.
    pub marked_with: Option<Marks>,
    /// The insulation score of each chromosome, in log2. Reports of earlier releases have none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub insulation: Vec<Profile>,
    /// The map around the surest loop, or else around a boundary.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excerpt: Option<Excerpt>,
}

/// Two places that touch more often than those around them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Loop {
    /// The lower first.
    pub anchors: [Bin; 2],
    /// What the user's list calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its contacts over those that its richest neighbourhood predicts. Nothing for a given loop
    /// where the map has too little data.
    pub fold: Option<f64>,
    /// For an excess of more than a fifth, among all pixels, or among the given loops.
    pub qvalue: Option<Log10>,
    /// The CTCF motif of each anchor, where it has one whose direction is clear.
    pub motifs: [Option<AnchorMotif>; 2],
}

/// A site of JASPAR's CTCF motif, MA0139.2.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct AnchorMotif {
    /// 0-based.
    pub start: u64,
    /// Not included.
    pub end: u64,
    /// Whether it lies on the minus strand, and so points to the chromosome's start.
    pub reverse: bool,
}

/// The sites that can be an anchor's motif.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Marks {
    /// Those at the summit of one of the user's CTCF peaks.
    BoundSites,
    /// Any close match in the genome.
    StrongSites,
}

/// A place that fewer contacts cross than cross those on either side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Boundary {
    /// One bin wide, around the edge between two bins.
    pub place: Bin,
    /// How far the insulation score dips, in log2: 1 is half as many contacts.
    pub strength: f64,
    /// Among all edges between bins.
    pub qvalue: Log10,
}
