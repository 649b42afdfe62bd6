//! Known motifs as a prior on the weights: the best words of one motif tend to rise or fall together.
//!
//! Each motif is one more feature, a sparse vector over the words. The data still decide its weight,
//! and a motif that follows the values is held back less, as in the adaptive lasso.

use super::weights::{WORD, canonical, mirror};
use crate::base::motif::{Column, Matrix, Motif};
use crate::base::seq::Strand;
use std::cmp::Reverse;

/// The words of each stretch of a motif, which are about as rare as its sites.
const BEST_WORDS: usize = 400;
/// The mean variance of the motifs' features, where that of a word is 1.
const VARIANCE: f32 = 35.0;
/// A feature's variance goes as the root of its squared Z-score plus this, which is what chance may give.
const CHANCE: f32 = 3.3;
/// Of a larger library an even sample is taken, lest it outweigh the words.
const MOST_MOTIFS: usize = 2000;
/// The share of each column that is made uniform, so that no letter is impossible.
const SMOOTHING: f64 = 0.01;
/// Deficits are whole steps. Three wrong letters of the strictest motif stay below the second number.
const STEPS_PER_NAT: f64 = 10.0;
const MOST_STEPS: usize = 192;
/// The stretches of one motif start at least so far apart.
const LEAST_SHIFT: usize = 2;

struct Feature {
    /// Its index in the library.
    motif: usize,
    /// Canonical words, each with how far it scores above the last of them, scaled to a length of 1.
    words: Vec<(u32, f32)>,
}

#[derive(Default)]
pub struct Prior(Vec<Feature>);

/// Where the words of a motif start: at its most informative columns, and at both ends of a wide one.
fn starts(matrix: &Matrix) -> Vec<usize> {
    let bits: Vec<f64> = matrix.information().collect();
    let sums = bits.windows(WORD).map(|window| window.iter().sum::<f64>()).enumerate();
    let best = sums.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
    let last = bits.len().saturating_sub(WORD);
    if last <= LEAST_SHIFT {
        return vec![best];
    }
    let is_apart = (LEAST_SHIFT..=last - LEAST_SHIFT).contains(&best);
    [0, last].into_iter().chain(is_apart.then_some(best)).collect()
}

/// How far each letter of a word falls short of its column's best. A narrower motif is centred.
fn deficits(matrix: &Matrix, start: usize) -> Vec<[u32; 4]> {
    let of_column = |column: &Column| {
        let scores = column.map(|share| libm::log(4.0 * share * (1.0 - SMOOTHING) + SMOOTHING));
        let best = scores.into_iter().fold(f64::MIN, f64::max);
        scores.map(|score| ((best - score) * STEPS_PER_NAT + 0.5) as u32)
    };
    let mut columns = vec![[0; 4]; WORD.saturating_sub(matrix.width()) / 2];
    columns.extend(matrix.columns()[start..].iter().take(WORD).map(of_column));
    columns.resize(WORD, [0; 4]);
    columns
}

/// The deficit of the word that has this rank, from the counts of words by their deficits.
fn deficit_at(columns: &[[u32; 4]], rank: usize) -> u32 {
    let mut counts = [0u32; MOST_STEPS];
    counts[0] = 1;
    for column in columns {
        let shorter = std::mem::replace(&mut counts, [0; MOST_STEPS]);
        for &deficit in column {
            let sums = counts[deficit as usize..].iter_mut().zip(&shorter);
            sums.for_each(|(sum, count)| *sum += count);
        }
    }
    let mut passed = 0;
    let is_before = |count: &&u32| {
        passed += **count as usize;
        passed < rank
    };
    counts.iter().take_while(is_before).count() as u32
}

/// The words that score above the one of this rank, each with how far.
fn best_words(columns: &[[u32; 4]], rank: usize) -> Vec<(u32, u32)> {
    let cutoff = deficit_at(columns, rank);
    // The strictest columns go first, so that the list stays short until the end.
    let mut order = Vec::from_iter(columns.iter().rev().zip((0..).step_by(2)));
    order.sort_by_key(|(column, _)| Reverse(column.iter().sum::<u32>()));
    let (mut words, mut longer) = (vec![(0, cutoff); rank + 1], vec![(0, 0); rank + 1]);
    let mut count = 1;
    for (column, shift) in order {
        let shorter = &words[..std::mem::take(&mut count)];
        for (letter, &deficit) in (0u32..).zip(column) {
            for &(word, margin) in shorter {
                // Whether it is kept cannot be foreseen, so there is no branch.
                longer[count] = (word | letter << shift, margin.wrapping_sub(deficit));
                count += usize::from(margin > deficit);
            }
        }
        std::mem::swap(&mut words, &mut longer);
    }
    words.truncate(count);
    words
}

impl Feature {
    fn new(motif: usize, matrix: &Matrix, strand: Strand) -> Self {
        let mut words = Vec::new();
        for start in starts(matrix) {
            let best = best_words(&deficits(matrix, start), BEST_WORDS).into_iter();
            words.extend(best.map(|(word, margin)| (canonical(word, strand), margin as f32)));
        }
        let length = words.iter().map(|(_, value)| value * value).sum::<f32>().sqrt();
        words.iter_mut().for_each(|(_, value)| *value /= length);
        Self { motif, words }
    }

    fn dot(&self, table: &[f32]) -> f32 {
        self.words.iter().map(|&(word, value)| value * table[word as usize]).sum()
    }

    /// The square of its Z-score.
    fn strength(&self, [sums, variances]: [&[f32]; 2]) -> f32 {
        let terms =
            self.words.iter().map(|&(word, value)| value * value * variances[word as usize]);
        self.dot(sums).powi(2) / terms.sum::<f32>().max(f32::MIN_POSITIVE)
    }
}

impl Prior {
    pub fn new(library: &[Motif], strand: Strand) -> Self {
        let step = library.len().div_ceil(MOST_MOTIFS).max(1);
        let feature = |(at, known): (usize, &Motif)| Feature::new(at, &known.matrix, strand);
        Self(library.iter().enumerate().step_by(step).map(feature).collect())
    }

    /// The tables have each word's sum of standardised values, and the variance of that sum.
    pub fn tuned(&self, tables: [&[f32]; 2]) -> Tuned<'_> {
        let scale = |feature: &Feature| (CHANCE + feature.strength(tables)).sqrt();
        let scales: Vec<f32> = self.0.iter().map(scale).collect();
        let mean = scales.iter().sum::<f32>() / scales.len() as f32;
        Tuned(self.0.iter().zip(scales.iter().map(|scale| VARIANCE * scale / mean)).collect())
    }
}

/// The features with their variances, for one set of examples.
pub struct Tuned<'a>(Vec<(&'a Feature, f32)>);

impl Tuned<'_> {
    /// How much of each motif a table of words holds, times its variance.
    pub fn project(&self, table: &[f32]) -> Vec<f32> {
        self.0.iter().map(|(feature, variance)| variance * feature.dot(table)).collect()
    }

    /// Adds the motifs to a table's canonical words. After `project`, that applies the prior's kernel.
    pub fn spread(&self, amounts: &[f32], strand: Strand, table: &mut [f32]) {
        let per_strand = 1.0 / strand.count() as f32;
        for ((feature, _), amount) in self.0.iter().zip(amounts) {
            for &(word, value) in &feature.words {
                // A palindrome is its own word on both strands.
                let share = if mirror(word, WORD) == word { 1.0 } else { per_strand };
                table[word as usize] += amount * share * value;
            }
        }
    }

    /// The motifs' indices in the library, by how far their words follow the values.
    pub fn ranked(mut self) -> Vec<usize> {
        self.0.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.0.into_iter().map(|(feature, _)| feature.motif).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    #[test]
    fn the_best_words_are_those_of_a_full_sort() {
        let random = &mut random(1, 0);
        let column = |at: usize| {
            std::array::from_fn(|letter| u32::from(letter != at % 4) * random.random_range(0..60))
        };
        let columns: Vec<[u32; 4]> = (0..6).map(column).collect();
        let deficit = |word: u32| -> u32 {
            (0..6).map(|at| columns[at][(word >> (10 - 2 * at) & 3) as usize]).sum()
        };
        let mut all = Vec::from_iter((0..4096).map(deficit));
        all.sort_unstable();
        let above = (0..4096).filter(|&word| deficit(word) < all[99]);
        let mut best = best_words(&columns, 100);
        best.sort_unstable();
        assert!(best.len() > 80);
        assert_eq!(best, Vec::from_iter(above.map(|word| (word, all[99] - deficit(word)))));
        assert_eq!(best_words(&[[0; 4]; 6], 100), []);
    }
}
