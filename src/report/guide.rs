//! What a result shows beside its contact maps, in the page's map browser.

use super::maps::Profile;
use crate::hic::Bin;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Guide {
    /// The stretch of each chromosome that was analysed.
    pub regions: Vec<Bin>,
    /// Where the browser opens.
    pub first: Bin,
    /// One, or two where maps were compared.
    pub layers: Vec<Layer>,
}

/// What belongs to one map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// Which of the job's maps, in their order.
    pub input: usize,
    /// Each track with its name, in a part for each chromosome.
    pub profiles: Vec<(String, Vec<Profile>)>,
    pub lanes: Vec<Lane>,
    pub loops: Vec<[Bin; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lane {
    pub name: String,
    pub marks: Vec<Mark>,
}

/// A bar if it has a value, or else an arrow if it has a direction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub chrom: String,
    pub span: Range<u64>,
    pub value: Option<f64>,
    pub reverse: Option<bool>,
    pub label: String,
}

impl Mark {
    pub fn of(bin: &Bin, value: Option<f64>) -> Self {
        Self { chrom: bin.chrom.clone(), span: bin.start..bin.end, value, ..Self::default() }
    }
}
