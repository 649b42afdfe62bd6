//! The score cut-offs at which a motif's enrichment is tested.

use crate::seq::Strand;
use crate::{
    motif::Motif,
    motif::ScoreMatrix,
    scan::{Matcher, Tail},
    seq::Background,
};
use serde::{Deserialize, Serialize};

/// The site p-values that are tried, loosest first. They are few, as a test is corrected for each.
const SITE_PVALUES: [f64; 8] = [1e-3, 4e-4, 1.5e-4, 5e-5, 2e-5, 5e-6, 1e-6, 1e-7];

/// The score cut-offs that a test tries for one motif. One scan at the loosest serves them all.
#[derive(Serialize, Deserialize)]
pub struct Cutoffs {
    /// Ascending scores, each with the p-value of a site that just reaches it.
    levels: Vec<(i32, f64)>,
    /// The same scores but the first, padded to a fixed length, which a site is quick to compare with.
    stricter: [i32; SITE_PVALUES.len()],
}

impl Cutoffs {
    /// A motif too short to reach any of the p-values is tested on its best word.
    pub fn new(motif: &Motif, background: &Background, strand: Strand) -> (Self, Matcher) {
        let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
        let tail = Tail::new(&scores, background, SITE_PVALUES[0]);
        let thresholds = SITE_PVALUES.map(|pvalue| tail.threshold_at(pvalue).min(scores.best()));
        let mut levels = thresholds.map(|score| (score, tail.pvalue(score))).to_vec();
        levels.dedup_by(|a, b| a.1 == b.1);
        let matcher = Matcher::new(scores, thresholds[0], background).on(strand);
        let stricter = std::array::from_fn(|at| levels.get(at + 1).map_or(i32::MAX, |next| next.0));
        (Self { levels, stricter }, matcher)
    }

    pub fn count(&self) -> usize {
        self.levels.len()
    }

    /// The strictest cut-off that a site's score reaches.
    #[inline]
    pub fn level_of(&self, score: i32) -> usize {
        self.stricter.iter().map(|&least| u32::from(least <= score)).sum::<u32>() as usize
    }

    /// The loosest cut-off that is within a site p-value.
    pub fn least_score(&self, site_pvalue: f64) -> i32 {
        self.levels.iter().find(|level| level.1 <= site_pvalue).map_or(i32::MAX, |level| level.0)
    }

    pub fn site_pvalue(&self, level: usize) -> f64 {
        self.levels[level].1
    }
}
