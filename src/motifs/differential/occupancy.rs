//! A sequence's score by a motif: the logarithm of the summed odds of its sites.

use crate::base::motif::{Motif, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::{Hit, Matcher, Tail};
use crate::base::seq::{Background, Directory, Sequences};
use std::sync::LazyLock;

/// Weak sites add up, so the scores count them.
pub const SCORED_PVALUE: f64 = 1e-3;
/// A byte then reaches 32 bits above the weakest site.
const STEPS_PER_BIT: f64 = 8.0;

/// The background is even, as the regression allows for each sequence's own composition. A motif too
/// short to reach the p-value matches its best word.
pub fn matcher(motif: &Motif, pvalue: f64) -> Matcher {
    let background = &Background::UNIFORM;
    let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
    let threshold = Tail::new(&scores, background, pvalue).threshold().min(scores.best());
    Matcher::new(scores, threshold, background)
}

/// For each sequence, log2 of 1 plus its sites' odds, where a site at the threshold has odds of 1.
#[inline(never)]
pub fn scores(
    sites: &[Hit],
    threshold: i32,
    sequences: &Sequences,
    directory: &Directory,
) -> Vec<u8> {
    static ODDS: LazyLock<Vec<f32>> = LazyLock::new(|| {
        let most = (256.0 / STEPS_PER_BIT * SCORE_UNITS_PER_BIT) as u32;
        (0..=most).map(|above| libm::exp2(f64::from(above) / SCORE_UNITS_PER_BIT) as f32).collect()
    });
    let (odds, mut sums) = (&ODDS[..], vec![1.0; sequences.count()]);
    for site in sites {
        let above = ((site.score - threshold) as usize).min(odds.len() - 1);
        sums[directory.index_at(sequences, site.position)] += odds[above];
    }
    // The exponent gives the whole bits, and the rest is rounded by comparing the fraction.
    const FRACTION: u32 = (1 << 23) - 1;
    let halfway: [u32; STEPS_PER_BIT as usize] = std::array::from_fn(|step| {
        (libm::exp2((step as f64 + 0.5) / STEPS_PER_BIT) as f32).to_bits() & FRACTION
    });
    let steps = |sum: &f32| {
        let passed: u32 =
            halfway.iter().map(|&edge| u32::from(sum.to_bits() & FRACTION >= edge)).sum();
        (((sum.to_bits() >> 23) - 127) * STEPS_PER_BIT as u32 + passed).min(255) as u8
    };
    sums.iter().map(steps).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_is_the_rounded_logarithm_of_the_summed_odds() {
        let sequences: Sequences = [[0; 9]; 400].iter().collect();
        let site =
            |at: u32| Hit { position: 5 * at, reverse: false, score: (at * at / 150) as i32 - 7 };
        let sites: Vec<Hit> = (2..800).map(site).collect();
        let found = scores(&sites, -7, &sequences, &Directory::new(&sequences));
        let expected = sites.chunks(2).map(|two| {
            let odds: f64 = two.iter().map(|site| (f64::from(site.score + 7) / 100.0).exp2()).sum();
            (8.0 * (1.0 + odds).log2()).round() as u8
        });
        assert_eq!(found, Vec::from_iter([0].into_iter().chain(expected)));
    }
}
