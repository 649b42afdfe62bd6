//! The index of the spooled sites. Projects and browser storage keep it in postcard's encoding, which
//! goes by position, so no field may be added, removed or reordered without a new format version.

use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Index {
    pub records: Vec<IndexedRecord>,
    /// Where each record starts, and last where one more would.
    pub starts: Vec<u64>,
    pub motifs: Vec<IndexedMotif>,
}

/// One for each site, in their order. It follows the index in its file, where the method gives
/// posteriors; otherwise the file ends with the index.
#[derive(Serialize, Deserialize)]
pub struct Posteriors(pub Vec<f32>);

#[derive(Serialize, Deserialize)]
pub struct IndexedRecord {
    pub name: String,
    /// The second word of its header.
    pub alias: Option<String>,
    /// Its chromosome, 0-based start and length, and whether it reads along the minus strand.
    pub locus: Option<(String, i64, u64, bool)>,
}

#[derive(Serialize, Deserialize)]
pub struct IndexedMotif {
    pub id: String,
    pub name: String,
    pub width: usize,
    /// Each score that occurs, ascending, with its p- and q-value.
    pub scores: Vec<(i32, Log10, Log10)>,
}

impl IndexedMotif {
    pub fn level_of(&self, score: i32) -> usize {
        self.scores.partition_point(|entry| entry.0 < score)
    }
}
