//! Known motifs as a prior on the weights: the best words of one motif tend to rise or fall together.
//!
//! Each motif is one more feature, a sparse vector over the words. The data still decide its weight.

use super::WORD;
use super::weights::mirror;
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;
use serde::{Deserialize, Serialize};

/// The words of a motif's feature, which are about as rare as its sites.
const BEST_WORDS: usize = 400;
/// The variance of a motif's feature, where that of a word is 1.
const VARIANCE: f32 = 25.0;
/// Of a larger library an even sample is taken, lest it outweigh the words.
const MOST_MOTIFS: usize = 2000;
/// The share of each column that is made uniform, so that no letter is impossible.
const SMOOTHING: f64 = 0.02;

#[derive(Serialize, Deserialize)]
struct Feature {
    /// Its index in the library.
    motif: usize,
    /// Each with how far it scores above the last of them, scaled to a length of 1.
    words: Vec<(u32, f32)>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Prior(Vec<Feature>);

/// The scores of the most informative columns, in thousandths. A narrower motif is centred.
fn columns(matrix: &Matrix) -> Vec<[i32; 4]> {
    let bits: Vec<f64> = matrix.information().collect();
    let sums = bits.windows(WORD).map(|window| window.iter().sum::<f64>()).enumerate();
    let start = sums.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
    let score = |share: f64| (1e3 * libm::log(4.0 * share * (1.0 - SMOOTHING) + SMOOTHING)) as i32;
    let mut columns = vec![[0; 4]; WORD.saturating_sub(matrix.width()) / 2];
    columns.extend(matrix.columns()[start..].iter().map(|column| column.map(score)));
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
    fn new((motif, known): (usize, &Motif)) -> Self {
        let best = best_words(&columns(&known.matrix), BEST_WORDS);
        let least = best[best.len() - 1].0;
        let above =
            best.iter().filter(|one| one.0 > least).map(|one| (one.1, (one.0 - least) as f32));
        let length = above.clone().map(|(_, value)| value * value).sum::<f32>().sqrt();
        Self { motif, words: above.map(|(word, value)| (word, value / length)).collect() }
    }

    fn dot(&self, table: &[f32]) -> f32 {
        self.words.iter().map(|&(word, value)| value * table[word as usize]).sum()
    }
}

impl Prior {
    pub fn new(library: &[Motif]) -> Self {
        let step = library.len().div_ceil(MOST_MOTIFS).max(1);
        Self(library.iter().enumerate().step_by(step).map(Feature::new).collect())
    }

    /// How much of each motif a table of words holds.
    pub(super) fn project(&self, table: &[f32]) -> Vec<f32> {
        self.0.iter().map(|feature| feature.dot(table)).collect()
    }

    /// Adds the motifs' words to a table. After `project`, that applies the prior's kernel.
    pub(super) fn spread(&self, amounts: &[f32], strand: Strand, table: &mut [f32]) {
        for (feature, amount) in self.0.iter().zip(amounts) {
            let amount = amount * VARIANCE / strand.count() as f32;
            for &(word, value) in &feature.words {
                table[word as usize] += amount * value;
                if !strand.is_given() {
                    table[mirror(word, WORD) as usize] += amount * value;
                }
            }
        }
    }

    /// The motifs' indices in the library, by how far their words follow the values. The tables
    /// have each word's sum of centred values, and its count.
    pub(super) fn ranked(&self, sums: &[f32], counts: &[f32]) -> Vec<usize> {
        let strength = |feature: &Feature| {
            (feature.dot(sums).abs() / feature.dot(counts).max(1e-9).sqrt(), feature.motif)
        };
        let mut all: Vec<(f32, usize)> = self.0.iter().map(strength).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        all.into_iter().map(|(_, motif)| motif).collect()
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
