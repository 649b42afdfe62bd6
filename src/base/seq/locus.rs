//! The genome coordinates of a sequence.

use serde::{Deserialize, Serialize};

/// How a text counts the start of an interval. The end is the same number either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Convention {
    ZeroBased,
    OneBased,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Locus {
    pub chromosome: String,
    /// 0-based. It is negative for a window that is padded with N before a chromosome's start.
    pub start: i64,
    pub length: u64,
    /// Whether the sequence reads along the minus strand.
    pub reverse: bool,
}

impl Locus {
    /// The 0-based genome start of the `width` letters at `offset` in the sequence.
    pub fn start_of(&self, offset: u64, width: u64) -> u64 {
        let shift = if self.reverse { self.length - offset - width } else { offset };
        (self.start + shift as i64).max(0) as u64
    }
}
