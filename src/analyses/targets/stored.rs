//! The result of `targets` in `report.json`.

use crate::base::motif::{Matrix, Motif};
use crate::job::landscape::stored::Landscape;
use serde::{Deserialize, Serialize};

/// Predictions: the genes that the peaks reach, and the peaks that each factor binds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Targets {
    /// The peaks, the genes and their links.
    pub landscape: Landscape,
    /// In the order in which they were named.
    pub factors: Vec<Binding>,
}

/// Where one factor binds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Binding {
    /// As it was given.
    pub motif: Motif,
    /// Its matrix as the peaks have it, with four more columns on either side.
    pub learnt: Matrix,
    /// Whether the peaks hold more of its sites than their composition gives.
    pub is_enriched: bool,
    /// Whether the table of expression has it, or a part of it, as silent.
    pub is_silent: bool,
    /// Other families, each with a Z-score that is positive where its sites share peaks with this one's.
    pub partners: Vec<(String, f64)>,
    /// One for each peak.
    pub peaks: Vec<BoundPeak>,
    /// Every gene with a link from a peak that it may bind, the best first.
    pub genes: Vec<Target>,
    /// Given for the factor whose ChIP peaks came with the job.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub check: Option<ChipCheck>,
}

/// The probability that a peak is bound; then the start of its best site, whether that is on the minus strand, and its
/// score in bits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct BoundPeak(
    #[doc = "The probability."] pub f32,
    #[doc = "The site's start, from 0."] pub u64,
    #[doc = "Whether it is on the minus strand."] pub bool,
    #[doc = "Its bits."] pub f32,
);

/// A gene that a factor may control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "TargetGene"))]
#[non_exhaustive]
pub struct Target {
    /// An index into the landscape's genes.
    pub gene: usize,
    /// The expected number of peaks that the factor binds and that regulate the gene, times the gene's weight.
    pub score: f32,
    /// The peaks that add most to that, as indices, the most first.
    pub peaks: Vec<usize>,
}

/// The prediction against ChIP peaks, on the chromosomes that have any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ChipCheck {
    /// The open peaks that were judged.
    pub judged: u64,
    /// Those of them with a ChIP summit.
    pub bound: u64,
    /// Those with a probability of 0.5 or more.
    pub predicted: u64,
    /// Those that are both.
    pub agreeing: u64,
    /// The share of the ChIP peaks that lie in an open peak at all.
    pub open_share: f64,
    /// The mean precision at which the bound peaks are found.
    pub average_precision: f64,
    /// Points of recall and precision.
    pub curve: Vec<[f32; 2]>,
}

impl Targets {
    /// Whether one that was deserialised holds what this type promises.
    pub(crate) fn is_sound(&self) -> bool {
        let Landscape { peaks, genes, .. } = &self.landscape;
        let is_known = |target: &Target| {
            target.gene < genes.len() && target.peaks.iter().all(|&peak| peak < peaks.len())
        };
        self.landscape.is_sound()
            && self.factors.iter().all(|factor| {
                factor.peaks.len() == peaks.len() && factor.genes.iter().all(is_known)
            })
    }
}
