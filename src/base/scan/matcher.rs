//! A motif as the scanners take it, and a site as they give it.

use super::filter::Filter;
use super::index::Cores;
use crate::base::motif::ScoreMatrix;
use crate::base::seq::alphabet::along;
use crate::base::seq::{Background, Strand};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::OnceLock;

/// A site. Its position is that of its leftmost letter, whichever the strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Hit {
    pub position: u32,
    pub reverse: bool,
    pub score: i32,
}

impl Hit {
    pub fn span(&self, width: usize) -> Range<usize> {
        self.position as usize..self.position as usize + width
    }

    /// Its letters among all `codes`, as read along its own strand.
    pub fn letters<'a>(&self, width: usize, codes: &'a [u8]) -> impl Iterator<Item = u8> + use<'a> {
        along(&codes[self.span(width)], self.reverse)
    }
}

/// A motif with its threshold, ready to scan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Matcher {
    pub scores: ScoreMatrix,
    pub threshold: i32,
    pub strand: Strand,
    /// The filter for the forward strand, then that for the reverse.
    pub(super) filters: [Filter; 2],
    /// Worked out where they are first used, as they are too large to send.
    #[serde(skip)]
    pub(super) cores: OnceLock<Option<[Cores; 2]>>,
}

impl Matcher {
    /// The background only tunes speed: the sites depend on the scores and the threshold alone.
    pub fn new(scores: ScoreMatrix, threshold: i32, background: &Background) -> Self {
        let forward = Filter::new(&scores, threshold, background);
        let reverse = forward.reverse_complement(scores.width());
        Self {
            scores,
            threshold,
            strand: Strand::Both,
            filters: [forward, reverse],
            cores: OnceLock::new(),
        }
    }

    pub fn on(self, strand: Strand) -> Self {
        Self { strand, ..self }
    }

    pub fn width(&self) -> usize {
        self.scores.width()
    }

    /// How far a site may fall short of the best score. Nothing if no word reaches the threshold.
    pub fn budget(&self) -> Option<u32> {
        u32::try_from(i64::from(self.scores.best()) - i64::from(self.threshold)).ok()
    }

    /// Nothing where the filter is quicker than an index.
    pub(super) fn cores(&self) -> Option<&[Cores; 2]> {
        /// One of the filter's lookups costs as much as visiting this share of an index's places.
        const SHARE_PER_LOOKUP: f64 = 0.04;
        let of = |scores: &ScoreMatrix| {
            Cores::new(scores, self.threshold, SHARE_PER_LOOKUP * self.filters[0].0.len() as f64)
        };
        self.cores
            .get_or_init(|| Some([of(&self.scores)?, of(&self.scores.reverse_complement())?]))
            .as_ref()
    }
}
