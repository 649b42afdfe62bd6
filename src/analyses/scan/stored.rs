//! The result of `scan` in `report.json`. The sites themselves are in `sites.tsv`.

use crate::base::seq::Background;
use serde::{Deserialize, Serialize};

/// How many sites each motif has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scan {
    /// The p-value and the background, in sentences.
    pub summary: String,
    /// What the scores and p-values refer to.
    pub background: Background,
    /// How many letters were scanned.
    pub letters: u64,
    /// True where only the given strand was scanned.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_strand: bool,
    /// In the order of the library.
    pub motifs: Vec<SiteCount>,
}

/// The sites of one motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SiteCount {
    /// The motif's id.
    pub id: String,
    /// Its name, which may be empty.
    pub name: String,
    /// Its IUPAC letters.
    pub consensus: String,
    /// A place that matches on both strands counts once here, and has two rows in `sites.tsv`.
    pub sites: u64,
    /// How many sequences hold a site.
    pub sequences: u64,
    /// Whether the motif's best site reaches the p-value at all.
    pub reachable: bool,
}
