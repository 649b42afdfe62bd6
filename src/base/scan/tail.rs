//! The exact upper tail of a motif's score under a background, by dynamic programming.
//!
//! It runs on the deficit from the best score, and only as deep as the wanted p-value needs, in
//! O(width x depth).

use crate::base::motif::ScoreMatrix;
use crate::base::seq::Background;
use serde::{Deserialize, Serialize};

/// The deficit that the first pass reaches, in score units. It doubles until it is deep enough.
const FIRST_DEPTH: u32 = 1024;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tail {
    best: i32,
    /// Entry d is the chance of scoring at least `best - d`. None exceeds the loosest p-value.
    pvalues: Vec<f64>,
    best_pvalue: f64,
}

impl Tail {
    pub fn new(scores: &ScoreMatrix, background: &Background, loosest: f64) -> Self {
        let deficits = scores.deficits();
        let worst: u32 = deficits.iter().filter_map(|column| column.iter().max()).sum();
        let mut depth = FIRST_DEPTH;
        let mut pvalues = loop {
            let mut chances = deficit_chances(&deficits, background, depth.min(worst + 1) as usize);
            let mut sum = 0.0;
            for chance in &mut chances {
                sum += *chance;
                *chance = if sum < 1.0 { sum } else { 1.0 };
            }
            if depth > worst || chances.last().is_some_and(|&p| p > loosest) {
                break chances;
            }
            depth *= 2;
        };
        let best_pvalue = pvalues[0];
        pvalues.truncate(pvalues.partition_point(|&p| p <= loosest));
        Self { best: scores.best(), pvalues, best_pvalue }
    }

    /// The lowest score within the loosest p-value; above the best score where none is.
    pub fn threshold(&self) -> i32 {
        self.best + 1 - self.pvalues.len() as i32
    }

    /// The lowest score within a p-value that is no looser than the loosest.
    pub fn threshold_at(&self, pvalue: f64) -> i32 {
        self.best + 1 - self.pvalues.partition_point(|&p| p <= pvalue) as i32
    }

    /// The p-value of the best possible site.
    pub fn best_pvalue(&self) -> f64 {
        self.best_pvalue
    }

    /// The p-value of a score that is the best or reaches the threshold.
    pub fn pvalue(&self, score: i32) -> f64 {
        self.pvalues.get((self.best - score) as usize).copied().unwrap_or(self.best_pvalue)
    }
}

#[inline(never)]
fn deficit_chances(deficits: &[[u32; 4]], background: &Background, depth: usize) -> Vec<f64> {
    // Zeros stand before each table, so that any letter can look back by its deficit.
    let margin =
        deficits.as_flattened().iter().fold(0, |most, &one| most.max(one as usize)).min(depth);
    let (mut chances, mut next) = (vec![0.0; margin + depth], vec![0.0; margin + depth]);
    let (shares, mut reach) = (background.0, 1);
    chances[margin] = 1.0;
    for column in deficits {
        reach = depth.min(reach + column.iter().fold(0, |most, &one| most.max(one as usize)));
        let [a, c, g, t] =
            column.map(|deficit| &chances[margin.saturating_sub(deficit as usize)..]);
        for (sum, ((a, c), (g, t))) in
            next[margin..][..reach].iter_mut().zip(a.iter().zip(c).zip(g.iter().zip(t)))
        {
            *sum = a * shares[0] + c * shares[1] + g * shares[2] + t * shares[3];
        }
        std::mem::swap(&mut chances, &mut next);
    }
    chances.split_off(margin)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simulate::random_matrix;
    use crate::base::stats::{property_config, random};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(property_config(60))]
        #[test]
        fn equals_the_sum_over_all_words(
            seed: u64, width in 1usize..8, gc in 0.2..0.8, strictness in 0.1f64..4.5,
        ) {
            let (background, loosest) = (Background::with_gc(gc), 10f64.powf(-strictness));
            let matrix = random_matrix(width, &mut random(seed, 0));
            let scores = ScoreMatrix::new(&matrix, 500.0, &background);
            let words: Vec<(i32, f64)> = (0..1usize << (2 * width)).map(|word| {
                scores.columns().iter().enumerate().fold((0, 1.0), |(score, chance), (i, column)| {
                    let base = word >> (2 * i) & 3;
                    (score + column[base], chance * background.0[base])
                })
            }).collect();
            let exact = |least| words.iter().filter(|w| w.0 >= least).map(|w| w.1).sum::<f64>();
            let tail = Tail::new(&scores, &background, loosest);
            prop_assert!(exact(tail.threshold()) <= loosest && exact(tail.threshold() - 1) > loosest);
            for score in (tail.threshold()..=scores.best()).step_by(37) {
                prop_assert!((tail.pvalue(score) / exact(score) - 1.0).abs() < 1e-9);
            }
        }
    }
}
