//! Evaluation of a motif against the control: its AUC, and the share of sequences with a site.

use super::Corpus;
use crate::base::motif::{Matrix, Motif, ScoreMatrix};
use crate::base::scan::{Hit, Matcher, Tail, by_sequence};
use crate::base::seq::{Background, Strand};
use crate::base::stats::Log10;
use crate::motifs::enrich::contrast::{Contrast, Holders};
use crate::motifs::enrich::{self, Cutoffs};
use serde::{Deserialize, Serialize};

/// Fitted matrices are scored as if from this many sites, which bounds the cost of a mismatch.
pub const SMOOTHING_SITES: f64 = 20.0;
/// How finely the curve of sites against the control is drawn.
const POINTS_PER_DOUBLING: u64 = 64;
/// The bounds on the p-value of the weakest match on that curve, for very long or short sequences.
const CURVE_PVALUES: (f64, f64) = (1e-3, 1e-2);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// The least score of a site, in hundredths of a bit.
    pub threshold: i32,
    pub site_pvalue: f64,
    /// The share of sequences with a site, and the same in the control.
    pub share: f64,
    pub control_share: f64,
}

pub fn matcher(
    matrix: &Matrix,
    threshold: i32,
    background: &Background,
    strand: Strand,
) -> Matcher {
    Matcher::new(ScoreMatrix::new(matrix, SMOOTHING_SITES, background), threshold, background)
        .on(strand)
}

fn smoothed(matrix: &Matrix) -> Motif {
    Motif::new("", "", matrix.clone(), SMOOTHING_SITES)
}

/// What finds the sites of a fitted matrix, with their p-value.
fn site_matcher(matrix: &Matrix, background: &Background, strand: Strand) -> (Matcher, f64) {
    enrich::site_matcher(&smoothed(matrix), background, strand)
}

/// Matches all that may be a site, so that masking leaves no weak ones to be found again.
pub fn loose_matcher(matrix: &Matrix, background: &Background, strand: Strand) -> Matcher {
    Cutoffs::new(&smoothed(matrix), background, strand).1
}

/// How far the sequences hold more of its sites than their control. It only compares fits, as it does
/// not pay for the fitting.
pub fn pvalue(matrix: &Matrix, Corpus { sets, background, .. }: &Corpus) -> Log10 {
    let (cutoffs, matcher) = Cutoffs::new(&smoothed(matrix), background, sets.strand);
    let [bound, control] = sets.sets().map(|set| matcher.scan(set));
    sets.test(matrix.width(), &cutoffs, [&bound, &control]).pvalue
}

/// A score, with the shares of the sequences and of the reweighted control that reach it.
type Point = (i32, f64, f64);

/// The receiver operating curve of each sequence's best match, from the highest score down. It has
/// a point for the matches that reach `site`.
fn curve(sets: &Contrast, scanner: &Matcher, site: i32) -> Vec<Point> {
    let mut best: Vec<(i32, usize, usize)> = Vec::new();
    for (set, sequences) in sets.sets().into_iter().enumerate() {
        let hits = scanner.scan(sequences);
        let top = |(index, sites): (usize, &[Hit])| {
            Some((sites.iter().map(|site| site.score).max()?, set, index))
        };
        best.extend(by_sequence(&hits, sequences).filter_map(top));
    }
    best.sort_unstable_by(|a, b| b.cmp(a));
    let (mut holders, mut points, mut due) = (Holders::default(), Vec::new(), 0);
    let mut ties = best.chunk_by(|a, b| a.0 == b.0).peekable();
    while let Some(tied) = ties.next() {
        tied.iter().for_each(|&(_, set, index)| holders.add(set, sets.propensity(set, index)));
        let count = holders.counts[0] + holders.counts[1];
        if count >= due || ties.peek().is_none_or(|next| next[0].0 < site && site <= tied[0].0) {
            let share = holders.counts[0] as f64 / sets.bound.count() as f64;
            points.push((tied[0].0, share, sets.control_share(holders)));
            due = count + count / POINTS_PER_DOUBLING;
        }
    }
    points
}

impl Assessment {
    pub fn new(matrix: &Matrix, corpus: &Corpus) -> Self {
        let Corpus { sets, background, .. } = corpus;
        // About two matches in each control sequence: weaker ones hardly move the AUC.
        let loosest = (2.0 / sets.strand.count() * sets.bound.count() as f64
            / sets.bound.letters() as f64)
            .clamp(CURVE_PVALUES.0, CURVE_PVALUES.1);
        let (Matcher { scores, threshold, .. }, site_pvalue) =
            site_matcher(matrix, background, sets.strand);
        let weakest = Tail::new(&scores, background, loosest).threshold().min(threshold);
        let points =
            curve(sets, &Matcher::new(scores, weakest, background).on(sets.strand), threshold);
        let at_site = points.iter().rfind(|point| point.0 >= threshold);
        let &(_, share, control_share) = at_site.unwrap_or(&(threshold, 0.0, 0.0));

        let [n, m] = sets.sets().map(|set| set.count() as f64);
        let pooled = (share * n + control_share * m + 1.0) / (n + m + 2.0);
        let zscore =
            (share - control_share) / (pooled * (1.0 - pooled) * (1.0 / n + 1.0 / m)).sqrt();
        let corners = points.iter().map(|point| (point.1, point.2)).chain([(1.0, 1.0)]);
        let (auc, _) = corners.fold((0.0, (0.0, 0.0)), |(area, last), next| {
            (area + (next.1 - last.1) * (next.0 + last.0) / 2.0, next)
        });
        Self { auc, zscore, threshold, site_pvalue, share, control_share }
    }

    pub fn merit(&self, rank_by: RankBy) -> f64 {
        match rank_by {
            RankBy::Auc => self.auc,
            RankBy::Zscore => self.zscore,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::{planted, softened, word};

    #[test]
    fn the_auc_is_the_share_of_pairs_that_the_bound_sequence_wins() {
        let (matrix, random) = (softened(&word("TGACGCAT"), 0.85), &mut random(1, 0));
        let corpus = Corpus::new(Contrast::new(
            planted((300, 100), &matrix, |rank, _| (rank % 2 == 0).then_some(20), random),
            planted((400, 100), &matrix, |_, _| None, random),
        ));
        let scores = ScoreMatrix::new(&matrix, SMOOTHING_SITES, &corpus.background);
        let best = |codes: &[u8]| {
            codes
                .windows(8)
                .flat_map(|window| [false, true].map(|strand| scores.of(window, strand)))
                .max()
        };
        let [bound, control] =
            corpus.sets.sets().map(|set| set.iter().map(best).collect::<Vec<_>>());
        let wins: i32 =
            bound.iter().flat_map(|a| control.iter().map(move |b| a.cmp(b) as i32 + 1)).sum();
        let counted = f64::from(wins) / (2.0 * 300.0 * 400.0);
        assert!((Assessment::new(&matrix, &corpus).auc - counted).abs() < 0.01);
    }
}
