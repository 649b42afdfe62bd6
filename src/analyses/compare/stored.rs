//! The result of `compare` in `report.json`.

use crate::base::motif::Motif;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// The given motifs, each with its closest known ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Comparison {
    /// In the order of the input.
    pub queries: Vec<Query>,
    /// The library's motifs that some query matches.
    pub targets: Vec<Motif>,
    /// True where no motif was turned to its other strand, as for RNA.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_strand: bool,
}

/// One of the given motifs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Query {
    /// As it was read.
    pub motif: Motif,
    /// The index of the query that leads its group of alike ones.
    pub leader: usize,
    /// Where it lies along that leader.
    pub placement: Placement,
    /// Best first. Each `target` is an index into `targets`.
    pub matches: Vec<Match<usize>>,
}

/// The best alignment of a motif with a known one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[cfg_attr(test, schemars(rename = "MatchWith_{Target}"))]
pub struct Match<Target> {
    /// The known motif, or its index.
    pub target: Target,
    /// Where the known motif lies along the other.
    pub placement: Placement,
    /// How many columns are aligned.
    pub overlap: usize,
    /// The chance of so good an alignment at any offset, on either strand.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// The p-value times the size of the library.
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    /// The false discovery rate among the library's motifs that match as well.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
}

/// Where one motif lies along another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Placement {
    /// The column of the first motif under which the second one starts; negative before it.
    pub offset: i32,
    /// Whether the second motif is reverse-complemented.
    pub reverse: bool,
}
