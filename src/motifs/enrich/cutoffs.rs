//! The score cut-offs at which a motif's enrichment is tested.

use crate::base::motif::{Motif, ScoreMatrix};
use crate::base::scan::{Matcher, Tail};
use crate::base::seq::{Background, Strand};
use crate::base::thresholds::CUTOFFS;
use serde::{Deserialize, Serialize};

/// The score cut-offs that a test tries for one motif. One scan at the loosest serves them all.
#[derive(Clone, Serialize, Deserialize)]
pub struct Cutoffs {
    /// Ascending scores, each with the p-value of a site that just reaches it.
    levels: Vec<(i32, f64)>,
    /// The same scores but the first, padded to a fixed length, which a site is quick to compare with.
    stricter: [i32; CUTOFFS.len()],
    /// The score from which a match counts as a site in shares and lists, with its p-value.
    pub site: (i32, f64),
}

impl Cutoffs {
    /// A motif too short to reach any of the p-values is tested on its best word.
    pub fn new(motif: &Motif, background: &Background, strand: Strand) -> (Self, Matcher) {
        let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
        let tail = Tail::new(&scores, background, CUTOFFS[0]);
        let thresholds = CUTOFFS.map(|pvalue| tail.threshold_at(pvalue).min(scores.best()));
        let mut levels = thresholds.map(|score| (score, tail.pvalue(score))).to_vec();
        levels.dedup_by(|a, b| a.1 == b.1);
        let site = scores.site_threshold(&motif.matrix).max(thresholds[0]);
        let site = (site, tail.pvalue(site));
        let matcher = Matcher::new(scores, thresholds[0], background).on(strand);
        let stricter = std::array::from_fn(|at| levels.get(at + 1).map_or(i32::MAX, |next| next.0));
        (Self { levels, stricter, site }, matcher)
    }

    pub fn count(&self) -> usize {
        self.levels.len()
    }

    /// The strictest cut-off that a site's score reaches.
    #[inline]
    pub fn level_of(&self, score: i32) -> usize {
        self.stricter.iter().map(|&least| u32::from(least <= score)).sum::<u32>() as usize
    }

    pub fn score(&self, level: usize) -> i32 {
        self.levels[level].0
    }
}

/// What finds a motif's sites, as every share, list and export means them, with their p-value.
pub fn site_matcher(motif: &Motif, background: &Background, strand: Strand) -> (Matcher, f64) {
    let (Cutoffs { site, .. }, loose) = Cutoffs::new(motif, background, strand);
    (Matcher::new(loose.scores, site.0, background).on(strand), site.1)
}
