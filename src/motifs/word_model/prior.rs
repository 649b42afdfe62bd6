//! Known motifs as a prior on the weights: the best words of one motif tend to rise or fall together.
//!
//! Each motif is one more feature, a sparse vector over the words. The data still decide its weight,
//! and a motif that follows the values is held back less, as in the adaptive lasso.

use super::weights::{WORD, canonical, mirror};
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;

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

/// The scores of a word's columns, in thousandths. A narrower motif is centred.
fn columns(matrix: &Matrix, start: usize) -> Vec<[i32; 4]> {
    let score = |share: f64| (1e3 * libm::log(4.0 * share * (1.0 - SMOOTHING) + SMOOTHING)) as i32;
    let mut columns = vec![[0; 4]; WORD.saturating_sub(matrix.width()) / 2];
    columns.extend(matrix.columns()[start..].iter().take(WORD).map(|column| column.map(score)));
    columns.resize(WORD, [0; 4]);
    columns
}

/// With their scores, best first. The best words' beginnings are among the best beginnings.
fn best_words(columns: &[[i32; 4]], count: usize) -> Vec<(i32, u32)> {
    columns.iter().fold(vec![(0, 0)], |shorter: Vec<(i32, u32)>, column| {
        // This merges four sorted lists, one for each next letter.
        let mut taken = [0; 4];
        let mut heads = column.map(|score| shorter[0].0 + score);
        let next = |_| {
            let better = |a: usize, b: usize| if heads[a] >= heads[b] { a } else { b };
            let letter = better(better(0, 1), better(2, 3));
            let word = (heads[letter], shorter[taken[letter]].1 << 2 | letter as u32);
            taken[letter] += 1;
            heads[letter] =
                shorter.get(taken[letter]).map_or(i32::MIN, |one| one.0 + column[letter]);
            word
        };
        (0..count.min(4 * shorter.len())).map(next).collect()
    })
}

impl Feature {
    fn new(motif: usize, matrix: &Matrix, strand: Strand) -> Self {
        let mut words = Vec::new();
        for start in starts(matrix) {
            let best = best_words(&columns(matrix, start), BEST_WORDS);
            let least = best[best.len() - 1].0;
            let above = best.into_iter().filter(|one| one.0 > least);
            words.extend(
                above.map(|(score, word)| (canonical(word, strand), (score - least) as f32)),
            );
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
        let columns: Vec<[i32; 4]> =
            (0..6).map(|_| [(); 4].map(|()| random.random_range(-900..500))).collect();
        let score = |word: u32| -> i32 {
            (0..6).map(|at| columns[at][(word >> (10 - 2 * at) & 3) as usize]).sum()
        };
        let mut all: Vec<i32> = (0..4096).map(score).collect();
        all.sort_by_key(|score| -score);
        let best = best_words(&columns, 100);
        assert!(best.iter().all(|&(stated, word)| stated == score(word)));
        assert!(best.iter().map(|one| one.0).eq(all[..100].iter().copied()));
    }
}
