//! A weight for every word of one length, and the scores of sequences by those weights.

use crate::base::seq::Strand;
use crate::base::seq::alphabet::N;
use serde::{Deserialize, Serialize};

/// The letters of a learnt word. One more would make each step of the fit four times as slow.
pub const WORD: usize = 10;
/// The longest that LS-GKM takes. Its table fills 64 MB.
pub const LONGEST_WORD: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    length: usize,
    /// By the word's index, which is its letters as a number in base 4.
    table: Vec<f32>,
}

pub fn index_of(word: &[u8]) -> u32 {
    word.iter().fold(0, |index, &code| index << 2 | u32::from(code))
}

/// The index of a word's reverse complement.
#[inline]
pub fn mirror(word: u32, length: usize) -> u32 {
    let bytes = (!word).swap_bytes();
    let pairs = (bytes & 0x0F0F_0F0F) << 4 | bytes >> 4 & 0x0F0F_0F0F;
    ((pairs & 0x3333_3333) << 2 | pairs >> 2 & 0x3333_3333) >> (32 - 2 * length)
}

/// The first of a learnt word and its reverse complement, where both strands are read.
#[inline]
pub(super) fn canonical(word: u32, strand: Strand) -> u32 {
    if strand.is_given() { word } else { word.min(mirror(word, WORD)) }
}

/// The start and the index of each word that holds no N.
pub(super) fn words(codes: &[u8], length: usize) -> impl Iterator<Item = (usize, u32)> {
    let (mut word, mut clear, mask) = (0, 0, (1u32 << (2 * length)) - 1);
    codes.iter().enumerate().filter_map(move |(at, &code)| {
        word = (word << 2 | u32::from(code & 3)) & mask;
        clear = if code < N { clear + 1 } else { 0 };
        (clear >= length).then(|| (at + 1 - length, word))
    })
}

/// Each word with its reverse complement, in an order that keeps both within the cache.
pub(super) fn for_pairs(length: usize, mut each: impl FnMut(usize, usize)) {
    let end_bits = 2 * (length / 2).min(2);
    for middle in 0..1u32 << (2 * length - 2 * end_bits) {
        for first in 0..1 << end_bits {
            let start = first << (2 * length - end_bits) | middle << end_bits;
            for word in start..start + (1 << end_bits) {
                each(word as usize, mirror(word, length) as usize);
            }
        }
    }
}

impl Weights {
    /// `table` has an entry for each of the 4^length words.
    pub fn new(length: usize, table: Vec<f32>) -> Self {
        assert_eq!(table.len(), 1 << (2 * length));
        Self { length, table }
    }

    /// Each word takes the weight of the first of it and its reverse complement.
    pub fn symmetric(length: usize, mut table: Vec<f32>) -> Self {
        for_pairs(length, |word, other| table[word] = table[word.min(other)]);
        Self::new(length, table)
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn table(&self) -> &[f32] {
        &self.table
    }

    /// Whether each word weighs as much as its reverse complement.
    pub fn is_symmetric(&self) -> bool {
        let mut are_alike = true;
        for_pairs(self.length, |word, other| are_alike &= self.table[word] == self.table[other]);
        are_alike
    }

    /// The start and the weight of each word that holds no N.
    pub fn along<'a>(&'a self, codes: &'a [u8]) -> impl Iterator<Item = (usize, f64)> + 'a {
        words(codes, self.length).map(|(at, word)| (at, self.table[word as usize].into()))
    }

    pub fn score(&self, codes: &[u8]) -> f64 {
        self.along(codes).fold(0.0, |sum, (_, weight)| sum + weight)
    }

    /// For each position, how the score changes if it holds A, C, G or T. At an N nothing is known.
    pub fn changes(&self, codes: &[u8]) -> Vec<[f64; 4]> {
        let mut changes = vec![[0.0; 4]; codes.len()];
        for (start, word) in words(codes, self.length) {
            let own = f64::from(self.table[word as usize]);
            for (place, column) in changes[start..start + self.length].iter_mut().rev().enumerate()
            {
                for (letter, change) in (0..).zip(column) {
                    let other = word & !(3 << (2 * place)) | letter << (2 * place);
                    *change += f64::from(self.table[other as usize]) - own;
                }
            }
        }
        changes
    }

    /// The mean and the standard deviation over all words.
    pub fn spread(&self) -> (f64, f64) {
        let (mut sum, mut squares) = (0.0, 0.0);
        for weight in self.table.iter().copied().map(f64::from) {
            (sum, squares) = (sum + weight, squares + weight * weight);
        }
        let count = self.table.len() as f64;
        (sum / count, (squares / count - (sum / count).powi(2)).max(0.0).sqrt())
    }

    /// The words that outweigh all that overlap them, times `sign`: their starts and those weights.
    pub(super) fn summits(&self, codes: &[u8], sign: f64) -> Vec<(usize, f64)> {
        let all: Vec<(usize, f64)> =
            self.along(codes).map(|(at, weight)| (at, sign * weight)).collect();
        let is_summit = |&index: &usize| {
            let (start, weight) = all[index];
            let overlaps = |other: &&(usize, f64)| other.0.abs_diff(start) < self.length;
            all[..index].iter().rev().take_while(overlaps).all(|other| other.1 < weight)
                && all[index..].iter().take_while(overlaps).all(|other| other.1 <= weight)
        };
        (0..all.len()).filter(is_summit).map(|index| all[index]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::reverse_complement;
    use crate::base::stats::random;
    use rand::RngExt;

    #[test]
    fn scores_and_changes_equal_sums_over_windows() {
        let random = &mut random(1, 0);
        for length in 1..=6 {
            let table = (0..1 << (2 * length)).map(|_| random.random_range(-1.0..1.0)).collect();
            let weights = Weights::new(length, table);
            let even = Weights::symmetric(length, weights.table.clone());
            assert!(even.is_symmetric() && !weights.is_symmetric());
            for (word, weight) in (0..).zip(even.table) {
                assert_eq!(weight, weights.table[mirror(word, length).min(word) as usize]);
            }
            let mut codes: Vec<u8> = (0..40).map(|_| random.random_range(0..4)).collect();
            let word = &codes[..length];
            assert_eq!(mirror(index_of(word), length), index_of(&reverse_complement(word)));
            codes[30] = N;
            let summed = |codes: &[u8]| -> f64 {
                let clear = codes.windows(length).filter(|word| !word.contains(&N));
                clear.map(|word| f64::from(weights.table[index_of(word) as usize])).sum()
            };
            let is_change = |change: f64, other: &[u8]| {
                (change - (summed(other) - summed(&codes))).abs() < 1e-9
            };
            assert_eq!(weights.score(&codes), summed(&codes));
            for (at, column) in weights.changes(&codes).into_iter().enumerate() {
                let (left, own, right) = (&codes[..at], &codes[at..=at], &codes[at + 1..]);
                for letter in (0..4).filter(|_| own != [N]) {
                    let changed = [left, &[letter], right].concat();
                    assert!(is_change(column[usize::from(letter)], &changed));
                }
            }
        }
    }
}
