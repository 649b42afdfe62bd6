//! The chance that a random target scores as well against a query as a given one does.

use super::columns::ColumnScores;
use crate::base::motif::similarity::Placement;
use crate::base::seq::Strand;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

/// Sums that are worked out at once, and stay in registers.
const BLOCK: usize = 16;

/// The chance of reaching each sum from the lowest up. The first is 1, and the last 0.
struct Tail {
    lowest: i32,
    chances: Vec<f64>,
}

impl Tail {
    /// Adds a column, whose scores from `lowest` up have these shares.
    #[inline(never)]
    fn extended(&self, lowest: i32, shares: &[f64]) -> Self {
        let first = shares.iter().position(|&share| share > 0.0).unwrap_or(0);
        let shares = &shares[first..=shares.iter().rposition(|&share| share > 0.0).unwrap_or(0)];
        let (reach, length) = (shares.len() - 1, self.chances.len() + shares.len() - 1);
        let mut padded = vec![0.0; length + reach + BLOCK];
        padded[..reach].fill(1.0);
        padded[reach..length].copy_from_slice(&self.chances);
        let mut chances = vec![0.0; length.next_multiple_of(BLOCK)];
        dispatch!(Level::new(), simd => convolve(simd, &padded, shares, &mut chances));
        chances.truncate(length);
        Self { lowest: self.lowest + lowest + first as i32, chances }
    }

    #[inline(always)]
    fn at(&self, score: i32) -> f64 {
        self.chances[((score - self.lowest).max(0) as usize).min(self.chances.len() - 1)]
    }
}

#[inline(always)]
fn convolve<S: Simd>(simd: S, padded: &[f64], shares: &[f64], sums: &mut [f64]) {
    for (block, sums) in sums.chunks_exact_mut(BLOCK).enumerate() {
        let window = &padded[block * BLOCK..][..shares.len() + BLOCK - 1];
        let [mut low, mut high] = [f64x8::splat(simd, 0.0); 2];
        for (&share, earlier) in shares.iter().rev().zip(window.windows(BLOCK)) {
            low += f64x8::from_slice(simd, &earlier[..BLOCK / 2]) * share;
            high += f64x8::from_slice(simd, &earlier[BLOCK / 2..]) * share;
        }
        sums.copy_from_slice([low.to_array(), high.to_array()].as_flattened());
    }
}

/// The upper tail of the summed score of each run of query columns.
pub struct Null {
    /// Indexed by the run's start, then its length.
    tails: Vec<Vec<Tail>>,
}

impl Null {
    pub fn new(query: &[ColumnScores], longest_run: usize) -> Self {
        let from = |start: usize| {
            let mut tails = vec![Tail { lowest: 0, chances: vec![1.0, 0.0] }];
            for (length, column) in query[start..].iter().take(longest_run).enumerate() {
                tails.push(tails[length].extended(column.lowest, &column.chances));
            }
            tails
        };
        Self { tails: (0..query.len()).map(from).collect() }
    }

    /// For each score, the chance that some placement of a random target of this width reaches it.
    #[inline(never)]
    pub fn chances_of_best(&self, width: usize, scores: &[i32], strand: Strand) -> Vec<f64> {
        let (query, mut chances) = (self.tails.len(), vec![0.0; scores.len()]);
        for offset in Placement::offsets(query, width, 1) {
            let run = Placement { offset, reverse: false }.overlap(query, width);
            let tail = &self.tails[run.start][run.len()];
            for (so_far, &score) in chances.iter_mut().zip(scores) {
                *so_far += tail.at(score) * (1.0 - *so_far);
            }
        }
        for one in &mut chances {
            let all = if strand.is_given() { *one } else { *one * (2.0 - *one) };
            *one = all.clamp(f64::MIN_POSITIVE, 1.0);
        }
        chances
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tail_equals_the_count_of_all_sums() {
        let columns: [(i32, &[f64]); 4] = [
            (-3, &[0.0, 0.25, 0.0, 0.75, 0.0]),
            (2, &[1.0]),
            (-20, &[1.0 / 32.0; 32]),
            (0, &[0.5, 0.125, 0.375]),
        ];
        let (mut tail, mut sums) = (Tail { lowest: 0, chances: vec![1.0, 0.0] }, vec![(0, 1.0)]);
        for (lowest, shares) in columns {
            tail = tail.extended(lowest, shares);
            let longer = |&(sum, chance): &(i32, f64)| {
                (lowest..).zip(shares).map(move |(score, share)| (sum + score, chance * share))
            };
            sums = sums.iter().flat_map(longer).collect();
            for score in -30..30 {
                let reaching = sums.iter().filter(|sum| sum.0 >= score).map(|sum| sum.1);
                assert_eq!(tail.at(score), reaching.sum::<f64>());
            }
        }
    }
}
