//! SEME's re-sampling EM (section IV-2.5), which refines a matrix on a weighted sample of windows,
//! with at most one site in each sequence.

use super::words::Words;
use crate::base::motif::{Matrix, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::{Hit, Matcher};
use crate::base::seq::Background;
use crate::base::stats::Random;
use crate::motifs::discover::Corpus;
use crate::motifs::discover::alignment::{PSEUDOCOUNT, resized};
use crate::motifs::discover::preference::{Bins, Preference};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// Mu in equation 4.29: about this share of all windows is sampled.
const SAMPLING_RATIO: f64 = 0.02;
/// Windows less likely to be sampled than this are skipped, which lets the scanner find the rest.
const LEAST_CHANCE: f64 = 1.0 / 16.0;
/// The bins of the position preference, and those of the rank preference.
const BINS: usize = 10;
/// Ends an EM run that does not converge.
const MOST_STEPS: usize = 25;
/// EM has converged once no frequency changes by this much in a step.
const CONVERGED: f64 = 2e-3;
/// No motif is trimmed to fewer columns than the shortest seed has.
const NARROWEST: usize = 5;
/// Windows are sampled with the matrix smoothed as if from so few sites, so a mismatch is not
/// fatal.
const SAMPLING_SITES: f64 = 10.0;
/// The share of sequences with a site that EM starts from.
const FIRST_SHARE: f64 = 0.3;
/// The least share of sequences with a site, which keeps the prior odds above zero.
const LEAST_SHARE: f64 = 1e-4;
/// The largest such share, which keeps the prior odds finite.
const MOST_SHARE: f64 = 0.99;
/// A window with a lower posterior adds next to nothing to the counts, and is skipped.
const LEAST_COUNTED: f64 = 1e-3;
/// A window with a lower posterior is left out of the alignment that sets the width.
const LEAST_ALIGNED: f64 = 0.05;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fit {
    pub matrix: Matrix,
    /// The expected number of sequences with a site.
    pub sites: f64,
}

struct Window {
    sequence: usize,
    hit: Hit,
    position_bin: usize,
    /// The sampling weight, over the window's background chance and its sequence's window count.
    scale: f64,
}

/// A fit, with the windows behind it and the chance that each is a site.
pub struct Refined {
    pub fit: Fit,
    windows: Vec<Window>,
    posteriors: Vec<f64>,
}

/// The sampled windows, and their letters as read along the site's strand.
#[inline(never)]
fn sample(
    matrix: &Matrix,
    corpus: &Corpus,
    bins: &Bins,
    mut random: Option<&mut Random>,
) -> (Vec<Window>, Words) {
    let bound = &corpus.sets.bound;
    let scores = ScoreMatrix::new(matrix, SAMPLING_SITES, &Background::UNIFORM);
    // A motif with little information has no window that reaches the usual odds.
    let certain = (-libm::log2(SAMPLING_RATIO)).min(f64::from(scores.best()) / SCORE_UNITS_PER_BIT);
    let threshold = (certain + libm::log2(LEAST_CHANCE)) * SCORE_UNITS_PER_BIT;
    let (mut windows, mut letters) = (Vec::new(), Words::new(matrix.width()));
    let mut locate = bound.locator();
    for hit in
        Matcher::new(scores, threshold as i32, &corpus.background).on(corpus.strand()).scan(bound)
    {
        let bits = f64::from(hit.score) / SCORE_UNITS_PER_BIT;
        let is_sure = bits >= certain || random.is_none();
        let chance = if is_sure { 1.0 } else { libm::exp2(bits - certain) };
        if random.as_mut().is_some_and(|random| random.random::<f64>() >= chance) {
            continue;
        }
        let sequence = locate(hit.position as usize);
        letters.push(hit.letters(matrix.width(), bound.codes()));
        let background =
            corpus.local.of_sequence(sequence).chance(&bound.codes()[hit.span(matrix.width())]);
        windows.push(Window {
            sequence,
            hit,
            position_bin: bins.position_of(sequence, hit.position),
            scale: 1.0
                / (chance * background * corpus.strand().count() * bins.windows[sequence] as f64),
        });
    }
    (windows, letters)
}

/// Without random numbers, it takes every window that could have been sampled.
pub fn refine(start: &Matrix, corpus: &Corpus, random: Option<&mut Random>) -> Refined {
    let width = start.width();
    let bins = Bins::new(&corpus.sets.bound, width, BINS, BINS);
    let (windows, letters) = sample(start, corpus, &bins, random);
    let mut fit = Fit { matrix: start.clone(), sites: 0.0 };
    let mut posteriors = vec![0.0; windows.len()];
    let (mut share, mut position_odds, mut rank_odds) =
        (FIRST_SHARE, vec![1.0; BINS], vec![1.0; BINS]);

    for _ in 0..MOST_STEPS {
        posteriors.iter_mut().zip(&windows).for_each(|(odds, window)| *odds = window.scale);
        letters.multiply_by_chances(&fit.matrix, &mut posteriors);
        // Each preference is tested on counts that it did not shape, or it would confirm itself.
        let (mut positions, mut ranks) = (vec![0.0; BINS], vec![0.0; BINS]);
        let mut rest = &mut posteriors[..];
        for group in windows.chunk_by(|a, b| a.sequence == b.sequence) {
            let odds;
            (odds, rest) = rest.split_at_mut(group.len());
            let rank = bins.rank_of(group[0].sequence);
            let plain: f64 = odds.iter().sum();
            let plain_scale = 1.0 / (plain + (1.0 - share) / share);
            for (odds, window) in odds.iter_mut().zip(group) {
                positions[window.position_bin] += *odds * plain_scale;
                *odds *= position_odds[window.position_bin];
            }
            ranks[rank] += plain * plain_scale;
            let prior = (share * rank_odds[rank]).min(MOST_SHARE);
            let scale = 1.0 / (odds.iter().sum::<f64>() + (1.0 - prior) / prior);
            odds.iter_mut().for_each(|odds| *odds *= scale);
        }

        let counted = |&posterior: &f64| if posterior > LEAST_COUNTED { posterior } else { 0.0 };
        let counts = letters.counts(&Vec::from_iter(posteriors.iter().map(counted)));
        let counts = counts.into_iter().map(|column| column.map(|count| count + PSEUDOCOUNT));
        let next = Fit { matrix: Matrix::from_counts(counts), sites: posteriors.iter().sum() };
        share = (next.sites / corpus.sets.bound.count() as f64).clamp(LEAST_SHARE, MOST_SHARE);
        position_odds = Preference::test(positions, &bins.position_sizes).odds();
        rank_odds = Preference::test(ranks, &bins.rank_sizes).odds();
        let converged = next.matrix.change_from(&fit.matrix) < CONVERGED;
        fit = next;
        if converged {
            break;
        }
    }
    Refined { fit, windows, posteriors }
}

impl Refined {
    pub fn resized(self, corpus: &Corpus, max_width: usize) -> Matrix {
        let width = self.fit.matrix.width();
        let (sites, weights): (Vec<_>, Vec<f64>) = (self.windows.iter().zip(&self.posteriors))
            .filter(|(_, posterior)| **posterior > LEAST_ALIGNED)
            .map(|(window, posterior)| ((window.sequence, window.hit), posterior))
            .unzip();
        resized(&sites, &weights, width, NARROWEST..=max_width, corpus).unwrap_or(self.fit.matrix)
    }
}
