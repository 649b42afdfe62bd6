//! How well a matrix tells the sequences from their control.

use super::Corpus;
use crate::{
    enrich::Cutoffs,
    motif::{Matrix, Motif, ScoreMatrix},
    scan::{Hit, Matcher, Tail, by_sequence},
    seq::{Background, Sequences},
    stats::{Log10, auc},
};
use serde::{Deserialize, Serialize};

/// Fitted matrices are scored as if from this many sites, which bounds the cost of a mismatch.
pub const SMOOTHING_SITES: f64 = 20.0;
/// No looser match is called a site.
const LOOSEST_SITE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RankBy {
    #[default]
    Auc,
    Zscore,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    /// The chance that a sequence's best site beats a control sequence's.
    pub auc: f64,
    /// How far the number of sequences with a site exceeds what the control predicts.
    pub zscore: f64,
    /// The score that separates the two sets best, in hundredths of a bit.
    pub threshold: i32,
    pub site_pvalue: f64,
    /// The share of sequences with a site, and the same in the control.
    pub share: f64,
    pub control_share: f64,
}

pub fn matcher(matrix: &Matrix, threshold: i32, background: &Background) -> Matcher {
    Matcher::new(ScoreMatrix::new(matrix, SMOOTHING_SITES, background), threshold, background)
}

/// Whether sequences that a matrix was not fitted to hold more of its sites than their control.
pub fn held_out_pvalue(matrix: &Matrix, Corpus { sets, background, .. }: &Corpus) -> Log10 {
    let (cutoffs, matcher) =
        Cutoffs::new(&Motif::new("", "", matrix.clone(), SMOOTHING_SITES), background);
    sets.test(&cutoffs, &matcher.scan(&sets.bound), &matcher.scan(&sets.control)).pvalue
}

impl Assessment {
    pub fn new(matrix: &Matrix, corpus: &Corpus) -> Self {
        let Corpus { sets, background, .. } = corpus;
        // About two matches in each control sequence: weaker ones hardly move the AUC.
        let loosest = (sets.bound.count() as f64 / sets.bound.letters() as f64).clamp(1e-3, 1e-2);
        let scores = ScoreMatrix::new(matrix, SMOOTHING_SITES, background);
        let tail = Tail::new(&scores, background, loosest);
        let lowest_site = tail.threshold_at(LOOSEST_SITE).min(scores.best());
        let scanner = Matcher::new(scores, tail.threshold().min(lowest_site), background);
        let [bound, control] =
            [&sets.bound, &sets.control].map(|set| best_scores(&scanner.scan(set), set));

        let (n, m) = (bound.len() as f64, control.len() as f64);
        let reaching = |scores: &[i32], least| {
            (scores.len() - scores.partition_point(|&score| score < least)) as f64
        };
        let z_at = |least: i32| {
            let (a, b) = (reaching(&bound, least), reaching(&control, least));
            let pooled = (a + b + 1.0) / (n + m + 2.0);
            (a / n - b / m) / (pooled * (1.0 - pooled) * (1.0 / n + 1.0 / m)).sqrt()
        };
        let candidates = bound.iter().map(|&score| score.max(lowest_site));
        let (zscore, threshold) = (candidates.map(|least| (z_at(least), least)))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, lowest_site));
        Self {
            auc: auc(&bound, &control),
            zscore,
            threshold,
            site_pvalue: tail.pvalue(threshold),
            share: reaching(&bound, threshold) / n,
            control_share: reaching(&control, threshold) / m,
        }
    }

    pub fn merit(&self, rank_by: RankBy) -> f64 {
        match rank_by {
            RankBy::Auc => self.auc,
            RankBy::Zscore => self.zscore,
        }
    }
}

/// Each sequence's best score, ascending; the lowest integer where it has no match.
fn best_scores(hits: &[Hit], sequences: &Sequences) -> Vec<i32> {
    let best = by_sequence(hits, sequences).filter_map(|(_, s)| s.iter().map(|h| h.score).max());
    let mut scores: Vec<i32> = best.collect();
    scores.resize(sequences.count(), i32::MIN);
    scores.sort_unstable();
    scores
}
