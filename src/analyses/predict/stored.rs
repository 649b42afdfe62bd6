//! The result of `predict` in `report.json`.

use crate::analyses::learn::stored::WordWeights;
use serde::{Deserialize, Serialize};

/// The scores of sequences by a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Prediction {
    /// In the order in which they were read.
    pub sequences: Vec<Scored>,
    /// Those that are drawn: the one that was asked for, and the highest scoring.
    pub shown: Vec<Shown>,
    /// True where sites were named on the given strand alone, as for RNA.
    pub one_strand: bool,
    /// The model.
    pub weights: WordWeights,
}

/// One sequence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "PredictedSequence"))]
#[non_exhaustive]
pub struct Scored {
    /// Its name.
    pub id: String,
    /// The sum of its words' weights.
    pub score: f64,
    /// Its letters, which in a large input only the highest scoring sequences keep.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
}

/// All of a sequence, or the highest scoring part of a long one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "PredictedStretch"))]
#[non_exhaustive]
pub struct Stretch {
    /// Where it begins in its sequence, from 0.
    pub start: usize,
    /// N stands for what is not known.
    pub letters: String,
    /// The letters before it that share a word with it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub left: String,
    /// The same after it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub right: String,
}

/// A sequence that is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "ShownSequence"))]
#[non_exhaustive]
pub struct Shown {
    /// An index into `sequences`.
    pub index: usize,
    /// From left to right.
    pub sites: Vec<NamedSite>,
}

/// A site of a known motif on which the score rests.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct NamedSite {
    /// Its first letter in the stretch, from 0.
    pub start: usize,
    /// One past its last.
    pub end: usize,
    /// The family of the motif.
    pub family: String,
}
