//! Words of one width, packed so that a step of EM looks up three of their columns at a time.

use crate::base::motif::{Column, Matrix};

const LETTERS: usize = 3;
const CODES: usize = 1 << (2 * LETTERS);

pub struct Words {
    width: usize,
    /// For each three columns, every word's letters there, the first in the lowest bits.
    parts: Vec<Vec<u8>>,
}

fn letter(code: usize, at: usize) -> usize {
    code >> (2 * at) & 3
}

impl Words {
    pub fn new(width: usize) -> Self {
        Self { width, parts: vec![Vec::new(); width.div_ceil(LETTERS)] }
    }

    pub fn push(&mut self, mut letters: impl Iterator<Item = u8>) {
        for part in &mut self.parts {
            let shifted = (0..LETTERS).map(|at| (letters.next().unwrap_or(0) & 3) << (2 * at));
            part.push(shifted.sum());
        }
    }

    /// Multiplies each word's value by its chance under the matrix.
    #[inline(never)]
    pub fn multiply_by_chances(&self, matrix: &Matrix, values: &mut [f64]) {
        for (part, columns) in self.parts.iter().zip(matrix.columns().chunks(LETTERS)) {
            let chances: [f64; CODES] = std::array::from_fn(|code| {
                columns.iter().enumerate().map(|(at, column)| column[letter(code, at)]).product()
            });
            let words = values.iter_mut().zip(part);
            words.for_each(|(value, &code)| *value *= chances[usize::from(code) % CODES]);
        }
    }

    /// The summed weight of each letter in each column.
    #[inline(never)]
    pub fn counts(&self, weights: &[f64]) -> Vec<Column> {
        let mut counts = vec![[0.0; 4]; self.width];
        for (part, columns) in self.parts.iter().zip(counts.chunks_mut(LETTERS)) {
            let mut sums = [0.0; CODES];
            part.iter()
                .zip(weights)
                .for_each(|(&code, weight)| sums[usize::from(code) % CODES] += weight);
            for (at, column) in columns.iter_mut().enumerate() {
                (0..CODES).for_each(|code| column[letter(code, at)] += sums[code]);
            }
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::{random_matrix, random_sequence};

    #[test]
    fn chances_and_counts_equal_those_taken_letter_by_letter() {
        let random = &mut random(1, 0);
        for width in 1..=7 {
            let (matrix, mut words) = (random_matrix(width, random), Words::new(width));
            let letters = random_sequence(20 * width, |_| 0.5, random);
            letters.chunks(width).for_each(|word| words.push(word.iter().copied()));
            let (mut chances, mut counts) = (vec![1.0; 20], vec![[0.0; 4]; width]);
            words.multiply_by_chances(&matrix, &mut chances);
            for (word, (found, weight)) in letters.chunks(width).zip(chances.iter().zip(1..)) {
                let of = |at: usize| matrix.columns()[at][usize::from(word[at])];
                assert!((found / (0..width).map(of).product::<f64>() - 1.0).abs() < 1e-12);
                (0..width).for_each(|at| counts[at][usize::from(word[at])] += f64::from(weight));
            }
            assert_eq!(words.counts(&Vec::from_iter((1..=20).map(f64::from))), counts);
        }
    }
}
