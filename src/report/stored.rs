//! The part of `report.json` that says which findings are one factor.

use serde::{Deserialize, Serialize};

/// What the report gives one row: a factor, or a family whose sites cannot be told apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Factor {
    /// The name of its family, or its letters.
    pub name: String,
    /// Its findings. The first gives the row its logo.
    pub members: Vec<Member>,
}

/// One finding that belongs to a factor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Member {
    /// Which list it is from.
    pub kind: Kind,
    /// Its index in that list.
    pub index: usize,
    /// The id of the motif, or the name of the pattern.
    pub id: String,
    /// The id of the member whose sites account for this one's.
    pub explained_by: Option<String>,
    /// For a pair, what the factor lies beside.
    pub partner: Option<String>,
}

/// The lists of findings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// The `motifs` of `discovery`.
    Discovered,
    /// The `standing` motifs of `enrichment`.
    Known,
    /// The `patterns` of `pairs`.
    Pair,
    /// The `families` of `proteins`.
    Protein,
}

/// A file that the job read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Input {
    /// The setting that names it, or "input".
    pub role: String,
    /// Its name, without its folder.
    pub name: String,
    /// How many sequences, motifs, bins or values were taken from it.
    pub records: u64,
    /// How it was used, in a phrase.
    pub summary: String,
}
