//! Sites in three spooled files, so that any number can be exported and browsed in bounded memory.
//!
//! Positions count along all records end to end, with an N after each. The files last only as long
//! as the job's result, and are no format that users keep.

mod browse;
mod doubles;
mod export;
mod store;
mod writer;

pub use browse::{Region, RegionView, SiteOrder, SiteQuery};
pub use doubles::Doubles;
pub use export::SiteFormat;
pub use store::{SiteRow, SiteStore};
pub use writer::SiteWriter;

use super::input::Record;
use crate::stats::Log10;
use serde::{Deserialize, Serialize};

pub struct SiteFiles<T> {
    pub index: T,
    /// Records of `PackedSite::BYTES`, in order of position.
    pub sites: T,
    /// Two letters a byte, the first in the low half.
    pub letters: T,
}

impl<T> SiteFiles<T> {
    pub fn try_map<U, E>(
        self,
        mut convert: impl FnMut(T) -> Result<U, E>,
    ) -> Result<SiteFiles<U>, E> {
        Ok(SiteFiles {
            index: convert(self.index)?,
            sites: convert(self.sites)?,
            letters: convert(self.letters)?,
        })
    }
}

#[derive(Clone, Copy)]
pub struct PackedSite {
    /// The position, the motif and the strand, packed so that sites sort in that order.
    key: u64,
    pub score: i32,
}

impl PackedSite {
    const BYTES: usize = 12;
    const MOTIF_BITS: u32 = 19;

    pub fn new(position: u64, motif: usize, reverse: bool, score: i32) -> Self {
        Self { key: (position << Self::MOTIF_BITS | motif as u64) << 1 | u64::from(reverse), score }
    }

    pub fn position(&self) -> u64 {
        self.key >> (Self::MOTIF_BITS + 1)
    }

    pub fn motif(&self) -> usize {
        (self.key >> 1 & ((1 << Self::MOTIF_BITS) - 1)) as usize
    }

    pub fn reverse(&self) -> bool {
        self.key & 1 == 1
    }

    /// In order, and each site once.
    pub fn encode(mut sites: Vec<Self>) -> Vec<u8> {
        sites.sort_unstable_by_key(|site| site.key);
        sites.dedup_by_key(|site| site.key);
        let mut bytes = Vec::with_capacity(Self::BYTES * sites.len());
        for site in sites {
            bytes.extend_from_slice(&site.key.to_le_bytes());
            bytes.extend_from_slice(&site.score.to_le_bytes());
        }
        bytes
    }

    pub fn all_in(bytes: &[u8]) -> impl Iterator<Item = Self> {
        bytes.as_chunks::<{ Self::BYTES }>().0.iter().map(
            |&[a, b, c, d, e, f, g, h, score @ ..]| Self {
                key: u64::from_le_bytes([a, b, c, d, e, f, g, h]),
                score: i32::from_le_bytes(score),
            },
        )
    }
}

#[derive(Serialize, Deserialize)]
struct Index {
    records: Vec<Record>,
    /// Where each record starts, and last where one more would.
    starts: Vec<u64>,
    motifs: Vec<IndexedMotif>,
}

#[derive(Serialize, Deserialize)]
struct IndexedMotif {
    id: String,
    name: String,
    width: usize,
    /// Each score that occurs, ascending, with its p- and q-value.
    scores: Vec<(i32, Log10, Log10)>,
}

impl IndexedMotif {
    fn level_of(&self, score: i32) -> usize {
        self.scores.partition_point(|entry| entry.0 < score)
    }
}
