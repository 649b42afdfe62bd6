//! A sequence's score by a motif: the logarithm of the summed odds of its sites.

use crate::{
    motif::{Motif, SCORE_UNITS_PER_BIT, ScoreMatrix},
    scan::{Hit, Matcher, Tail, by_sequence},
    seq::{Background, Sequences},
};

/// Weak sites add up, so the scores count them.
pub const SCORED_PVALUE: f64 = 1e-3;
/// A site that is listed by itself must be rare in a peak of the usual width.
pub const LISTED_PVALUE: f64 = 1e-4;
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
pub fn scores(sites: &[Hit], threshold: i32, sequences: &Sequences) -> Vec<u8> {
    let odds = |site: &Hit| libm::exp2(f64::from(site.score - threshold) / SCORE_UNITS_PER_BIT);
    let mut scores = vec![0; sequences.count()];
    for (index, sites) in by_sequence(sites, sequences) {
        let bits = libm::log2(1.0 + sites.iter().map(odds).sum::<f64>());
        scores[index] = (bits * STEPS_PER_BIT + 0.5) as u8;
    }
    scores
}

/// The inner product of two motifs' scores.
pub fn product(a: &[u8], b: &[u8]) -> f64 {
    /// So many products of two bytes fit in 32 bits.
    const BLOCK: usize = 1 << 15;
    let block = |(a, b): (&[u8], &[u8])| {
        let sum: u32 = a.iter().zip(b).map(|(&a, &b)| u32::from(u16::from(a) * u16::from(b))).sum();
        f64::from(sum)
    };
    a.chunks(BLOCK).zip(b.chunks(BLOCK)).map(block).sum()
}
