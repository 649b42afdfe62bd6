//! Chi-square tests for a bias of motif sites in position along the sequence, or in peak rank.

use crate::base::scan::{Hit, best_of, by_sequence};
use crate::base::seq::Sequences;
use crate::base::stats::{Log10, chi_square_tail, pearson};
use serde::{Deserialize, Serialize};

/// Stricter than the thesis's 0.05, since every motif of a report is tested twice.
const LEVEL: f64 = 1e-3;
/// With fewer sites for each bin, the statistic is far from its chi-square distribution.
const FEWEST_PER_BIN: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preference {
    /// Sites in each bin.
    pub observed: Vec<f64>,
    /// Sites in each bin if there were no preference.
    pub expected: Vec<f64>,
    pub pvalue: Log10,
    pub significant: bool,
}

impl Preference {
    /// Pearson's test of the counts against bins of the given sizes.
    pub fn test(observed: Vec<f64>, sizes: &[f64]) -> Self {
        let sites: f64 = observed.iter().sum();
        let (statistic, freedom) = pearson(&observed, sizes);
        let testable = sites >= FEWEST_PER_BIN * sizes.len() as f64;
        let pvalue = if testable { chi_square_tail(statistic, freedom) } else { Log10::ONE };
        let scale = sites / sizes.iter().sum::<f64>().max(1e-12);
        let expected = sizes.iter().map(|size| size * scale).collect();
        Self { observed, expected, pvalue, significant: pvalue < Log10::of(LEVEL) }
    }

    /// The odds that each bin gives a site: 1 throughout unless the test passed.
    pub fn odds(&self) -> Vec<f64> {
        let odds = |(seen, expected): (&f64, &f64)| (seen + 1.0) / (expected + 1.0);
        let bins = self.observed.iter().zip(&self.expected);
        bins.map(|bin| if self.significant { odds(bin) } else { 1.0 }).collect()
    }
}

/// Equal bins of position along each sequence, and of rank among the sequences.
pub struct Bins<'a> {
    sequences: &'a Sequences,
    width: usize,
    /// The share of each sequence's N-free windows that each bin holds, summed over sequences.
    pub position_sizes: Vec<f64>,
    pub rank_sizes: Vec<f64>,
    /// The number of N-free windows in each sequence.
    pub windows: Vec<usize>,
}

impl<'a> Bins<'a> {
    pub fn new(sequences: &'a Sequences, width: usize, positions: usize, ranks: usize) -> Self {
        let (position_sizes, rank_sizes) = (vec![0.0; positions], vec![0.0; ranks]);
        let mut bins = Self { sequences, width, position_sizes, rank_sizes, windows: Vec::new() };
        // The first start whose site's centre lies in each bin, for sequences of the latest length.
        let (mut edges, mut latest) = (vec![0; positions + 1], 0);
        let mut inside = vec![0; positions];
        for index in 0..sequences.count() {
            let length = sequences.span(index).len();
            if std::mem::replace(&mut latest, length) != length {
                for (bin, edge) in edges.iter_mut().enumerate() {
                    let doubled = (2 * bin * length).div_ceil(positions);
                    *edge = doubled.saturating_sub(width).div_ceil(2) as i32;
                }
            }
            let mut windows = 0;
            for run in sequences.runs(index).filter(|run| run.len() >= width) {
                let (start, end) = (run.start as i32, (run.end + 1 - width) as i32);
                for (count, (first, next)) in inside.iter_mut().zip(edges.iter().zip(&edges[1..])) {
                    *count += (end.min(*next) - start.max(*first)).max(0);
                }
                windows += (end - start) as usize;
            }
            let share = 1.0 / windows.max(1) as f64;
            for (size, count) in bins.position_sizes.iter_mut().zip(&mut inside) {
                *size += share * f64::from(std::mem::take(count));
            }
            let rank = bins.rank_of(index);
            bins.rank_sizes[rank] += f64::from(windows > 0);
            bins.windows.push(windows);
        }
        bins
    }

    pub fn position_of(&self, sequence: usize, position: u32) -> usize {
        let span = self.sequences.span(sequence);
        let doubled_centre = 2 * (position as usize - span.start) + self.width;
        doubled_centre * self.position_sizes.len() / (2 * span.len())
    }

    pub fn rank_of(&self, sequence: usize) -> usize {
        sequence * self.rank_sizes.len() / self.sequences.count()
    }

    /// The position and the rank preference of each sequence's best site.
    pub fn preferences(&self, hits: &[Hit]) -> (Preference, Preference) {
        let mut positions = vec![0.0; self.position_sizes.len()];
        let mut ranks = vec![0.0; self.rank_sizes.len()];
        for (sequence, sites) in by_sequence(hits, self.sequences) {
            if let Some(site) = best_of(sites) {
                positions[self.position_of(sequence, site.position)] += 1.0;
                ranks[self.rank_of(sequence)] += 1.0;
            }
        }
        (
            Preference::test(positions, &self.position_sizes),
            Preference::test(ranks, &self.rank_sizes),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn bin_sizes_equal_counting_every_window(
            codes in prop::collection::vec(0u8..41, 1..150), width in 1usize..12, count in 1usize..25,
        ) {
            let set = Sequences::from_iter([codes.iter().map(|c| c / 10).collect::<Vec<_>>()]);
            let bins = Bins::new(&set, width, count, 1);
            let mut counted = vec![0.0; count];
            for (at, _) in set.get(0).windows(width).enumerate().filter(|w| !w.1.contains(&4)) {
                counted[bins.position_of(0, at as u32)] += 1.0 / bins.windows[0] as f64;
            }
            for (found, counted) in bins.position_sizes.iter().zip(counted) {
                prop_assert!((found - counted).abs() < 1e-9);
            }
        }
    }
}
