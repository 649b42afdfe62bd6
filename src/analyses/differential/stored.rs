//! The result of `differential` in `report.json`.

use crate::base::motif::Motif;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// What each known motif does in each condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Activity {
    /// What was tested, in sentences.
    pub summary: String,
    /// The names of the sequences that were tested. Other fields count them from 0.
    pub names: Vec<String>,
    /// Where the sequences are windows of peaks, each peak's own name, or else its place.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub peaks: Vec<String>,
    /// The motifs that were tested. Other fields count them from 0.
    pub motifs: Vec<Known>,
    /// The files, labels or columns.
    pub conditions: Vec<Condition>,
    /// The leading findings of all conditions, grouped by their sites.
    pub families: Vec<Family>,
    /// Whether only the given strand was read, as for RNA.
    #[serde(default)]
    pub is_one_strand: bool,
}

/// The names of a motif of the library.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Known {
    /// Such as "MA0139.2".
    pub id: String,
    /// Such as "CTCF"; it may be empty.
    pub name: String,
    /// With expression for several conditions, the protein whose expression follows its activity. It is empty where none does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub following_factor: Option<String>,
}

/// A set of sequences, or a column of values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Condition {
    /// That of its file, label or column.
    pub name: String,
    /// Whether it is a set.
    pub is_set: bool,
    /// The set's sequences, or those with the highest values, the highest first.
    pub high: Vec<u32>,
    /// The sequences with the lowest values, the lowest first; none for a set.
    pub low: Vec<u32>,
    /// One for each motif, best first.
    pub tests: Vec<Test>,
}

/// One motif in one condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Test {
    /// Its place among the motifs.
    pub motif: usize,
    /// The correlation of its scores with the condition, given the covariates.
    pub effect: f32,
    /// The Z-score of that.
    pub zscore: f32,
    /// The Z-score given the stronger motifs too; nothing where one of them explains it.
    pub zscore_given: Option<f32>,
    /// The false discovery rate, given the stronger motifs unless one of them explains it.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
    /// The stronger motif whose sites account for this one.
    pub explained_by: Option<usize>,
    /// With a table of expression, the protein that most likely binds its sites. It is empty where none is expressed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub likely_factor: Option<String>,
}

/// Motifs that mostly match the same sites, and of which one is a finding in some condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Family {
    /// The strongest of them, which the shares and the sites refer to.
    pub motif: Motif,
    /// Those that are findings, that one first.
    pub members: Vec<usize>,
    /// For each condition: the other sets and then the set, or the tenths of the ranking from its low end.
    pub shares: Vec<Vec<Share>>,
    /// By sequence, the best site of each that has one: the sequence, the 0-based start within it, whether
    /// it is on the reverse strand, and its bits.
    pub sites: Vec<(u32, u32, bool, f32)>,
}

/// How many of some sequences have a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Share {
    /// How many there are.
    pub sequences: u32,
    /// How many have a site.
    pub with_site: u32,
    /// How many would, by their composition, length and repeats.
    pub expected: f32,
}

impl Test {
    /// Whether it is significant, and no other motif explains it.
    pub fn is_finding(&self) -> bool {
        self.explained_by.is_none() && self.qvalue.is_significant()
    }
}
