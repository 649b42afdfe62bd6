//! How much likelier a motif's sites are in some letters than in others, from their pairs of letters alone.

use crate::base::motif::Matrix;
use crate::base::seq::Strand;
use serde::{Deserialize, Serialize};

/// How often each code follows each other one.
pub type Pairs = [[u32; 8]; 8];

/// A first-order Markov chain: the chance of each letter, and of each after each other one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chain([f64; 4], [[f64; 4]; 4]);

impl Chain {
    /// Of the strands that are read.
    pub fn new(counts: &[Pairs], strand: Strand) -> Self {
        let count = |a: usize, b: usize| {
            let both = |pairs: &Pairs| {
                pairs[a][b] + if strand.is_given() { 0 } else { pairs[3 - b][3 - a] }
            };
            counts.iter().map(|pairs| f64::from(both(pairs))).sum::<f64>() + 1.0
        };
        let shares = |counts: [f64; 4]| counts.map(|cell| cell / counts.iter().sum::<f64>());
        let counts: [[f64; 4]; 4] = std::array::from_fn(|a| std::array::from_fn(|b| count(a, b)));
        Self(shares(counts.map(|row| row.iter().sum())), counts.map(shares))
    }

    pub fn of<'a>(stretches: impl IntoIterator<Item = &'a [u8]>, strand: Strand) -> Self {
        let mut pairs = Pairs::default();
        for codes in stretches {
            codes.windows(2).for_each(|two| pairs[two[0] as usize & 7][two[1] as usize & 7] += 1);
        }
        Self::new(&[pairs], strand)
    }

    pub fn over(&self, other: &Self) -> Tilt {
        let over = |ours: [f64; 4], theirs: [f64; 4]| {
            std::array::from_fn(|base| ours[base] / theirs[base])
        };
        Tilt(
            over(self.0, other.0),
            std::array::from_fn(|before| over(self.1[before], other.1[before])),
        )
    }
}

/// The ratio of two chains.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tilt([f64; 4], [[f64; 4]; 4]);

impl Tilt {
    pub fn odds(&self, matrix: &Matrix) -> f64 {
        let (Self(letters, steps), (first, rest)) = (self, matrix.columns().split_at(1));
        let start: [f64; 4] = std::array::from_fn(|base| first[0][base] * letters[base]);
        let step = |sums: [f64; 4], column: &[f64; 4]| {
            std::array::from_fn(|base| {
                column[base] * (0..4).map(|before| sums[before] * steps[before][base]).sum::<f64>()
            })
        };
        rest.iter().fold(start, step).iter().sum()
    }
}
