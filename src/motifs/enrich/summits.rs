//! Summit-centred sequences, binned by distance, and the number of sites that chance puts in each
//! bin.

use super::tilt::{Chain, Pairs, Tilt};
use crate::base::motif::Matrix;
use crate::base::seq::{Directory, Sequences, Strand};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// The thesis's 50 bins of distance, which shorter sequences make narrower.
const MOST_BINS: usize = 50;
/// The farthest distance from the summit in bp: the thesis's 50 bins of 20 bp.
const FARTHEST: usize = 1000;
/// A bin's composition is smoothed to each side over this many bins, and at least this many bp. Its
/// sharp changes at the summit are the motifs themselves.
const SMOOTHING: (usize, usize) = (4, 40);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summits {
    pub sequences: Sequences,
    pub bin_width: usize,
    pub bins: usize,
    pub strand: Strand,
    directory: Directory,
    /// The N-free stretches of all sequences, and where each sequence's begin among them.
    runs: (Vec<(u32, u32)>, Vec<u32>),
    /// The share of each bin's letters that are not N, once it is needed.
    #[serde(skip)]
    definite: OnceLock<Vec<f64>>,
    /// Of each bin, with its neighbours, against all bins.
    tilts: Vec<Tilt>,
}

impl Summits {
    /// Keeps as much of each sequence as a quarter of them reach, up to 1,000 bp each way.
    pub fn new(all: &Sequences, strand: Strand) -> Self {
        let mut lengths: Vec<usize> = all.iter().map(<[u8]>::len).collect();
        lengths.sort_unstable();
        let reach = (lengths[lengths.len() * 3 / 4] / 2).clamp(1, FARTHEST);
        let sequences = all.centres(2 * reach + 1);
        let bin_width = reach.div_ceil(MOST_BINS).max(2);
        let bins = reach.div_ceil(bin_width);

        let mut pairs = vec![Pairs::default(); bins + 1];
        let bin_at: Vec<usize> = (0..=reach).map(|distance| distance / bin_width).collect();
        for sequence in sequences.iter() {
            for (at, two) in sequence.windows(2).enumerate() {
                pairs[bin_at[distance(at, 2, sequence.len())]][two[0] as usize & 7]
                    [two[1] as usize & 7] += 1;
            }
        }
        let (all, near) = (Chain::new(&pairs, strand), SMOOTHING.0.max(SMOOTHING.1 / bin_width));
        let tilt = |bin: usize| {
            Chain::new(&pairs[bin.saturating_sub(near)..bins.min(bin + near + 1)], strand)
                .over(&all)
        };
        let tilts = (0..bins).map(tilt).collect();
        let (mut runs, mut firsts) = (Vec::new(), vec![0]);
        for index in 0..sequences.count() {
            runs.extend(sequences.runs(index).map(|run| (run.start as u32, run.end as u32)));
            firsts.push(runs.len() as u32);
        }
        let (directory, definite) = (Directory::new(&sequences), OnceLock::new());
        Self {
            tilts,
            directory,
            runs: (runs, firsts),
            definite,
            sequences,
            bin_width,
            bins,
            strand,
        }
    }

    fn definite(&self) -> &[f64] {
        self.definite.get_or_init(|| {
            let [mut open, mut all] = [(); 2].map(|()| Expectation::new(self, 1));
            for index in 0..self.sequences.count() {
                let length = self.sequences.span(index).len();
                open.spread(self.runs_of(index), length, |_| 1.0);
                all.spread(&[(0, length as u32)], length, |_| 1.0);
            }
            let shares = open.by_bin().into_iter().zip(all.by_bin());
            shares.map(|(open, all)| open / all.max(1.0)).collect()
        })
    }

    fn runs_of(&self, index: usize) -> &[(u32, u32)] {
        &self.runs.0[self.runs.1[index] as usize..self.runs.1[index + 1] as usize]
    }

    #[inline]
    pub fn sequence_at(&self, position: u32) -> u32 {
        self.directory.index_at(&self.sequences, position) as u32
    }

    #[inline]
    pub fn bin_of(&self, sequence: usize, position: u32, width: usize) -> usize {
        let span = self.sequences.span(sequence);
        let distance = distance(position as usize - span.start, width, span.len());
        (distance / self.bin_width).min(self.bins - 1)
    }

    /// How much likelier a site is in each bin than on average, from the bin's composition alone:
    /// its GC content, and its pairs of letters, such as CpG.
    pub fn composition_odds(&self, matrix: &Matrix) -> Vec<f64> {
        self.tilts.iter().map(|tilt| tilt.odds(matrix)).collect()
    }
}

/// From the centre of the `width` letters at `start` to the centre of the sequence.
fn distance(start: usize, width: usize, length: usize) -> usize {
    (2 * start + width).abs_diff(length) / 2
}

/// Where sites would lie if each were placed at random in the sequence that holds it.
#[derive(Clone)]
pub struct Expectation<'a> {
    summits: &'a Summits,
    width: usize,
    /// The change in expected sites from each place to the next, counted from the summit: of sites that
    /// can be centred on it, and of those that are half a letter off. Each is made when it is needed.
    steps: [Vec<f64>; 2],
    /// The latest sites that may lie anywhere in sequences of one length, and so are spread together.
    pending: (usize, f64),
    is_rough: bool,
}

impl<'a> Expectation<'a> {
    pub fn new(summits: &'a Summits, width: usize) -> Self {
        Self { summits, width, steps: Default::default(), pending: (0, 0.0), is_rough: false }
    }

    /// A quicker expectation, good enough to rank by, which takes the N of all sequences together.
    pub fn rough(summits: &'a Summits, width: usize) -> Self {
        Self { is_rough: true, ..Self::new(summits, width) }
    }

    #[inline]
    pub fn add_site_in(&mut self, sequence: usize) {
        let (length, summits) = (self.summits.sequences.span(sequence).len(), self.summits);
        if !self.is_rough
            && !matches!(summits.runs_of(sequence), &[(0, end)] if end as usize == length)
        {
            return self.spread(summits.runs_of(sequence), length, |places| 1.0 / places);
        }
        if length != self.pending.0 {
            self.spread_pending();
        }
        self.pending = (length, self.pending.1 + 1.0);
    }

    fn spread_pending(&mut self) {
        let (length, sites) = std::mem::take(&mut self.pending);
        self.spread(&[(0, length as u32)], length, |places| sites / places);
    }

    /// Adds to each place in the runs what `density` makes of the number of such places.
    #[inline]
    fn spread(&mut self, runs: &[(u32, u32)], length: usize, density: impl Fn(f64) -> f64) {
        let (width, middle) = (self.width as u32, self.middle());
        let places = |&(start, end): &(u32, u32)| (end - start + 1).saturating_sub(width) as usize;
        let all: usize = runs.iter().map(places).sum();
        if all == 0 {
            return;
        }
        // Twice the way from the centre of the sequence to that of a site at its start, made positive.
        let doubled = 2 * middle + self.width - length;
        let (steps, density) = (&mut self.steps[doubled % 2], density(all as f64));
        if steps.is_empty() {
            *steps = vec![0.0; 2 * middle + self.width];
        }
        for run in runs {
            let first = doubled / 2 + run.0 as usize;
            steps[first] += density;
            steps[first + places(run)] -= density;
        }
    }

    /// The place among the steps of a site at the summit.
    fn middle(&self) -> usize {
        self.summits.bins * self.summits.bin_width + 1
    }

    pub fn by_bin(mut self) -> Vec<f64> {
        self.spread_pending();
        let (mut bins, middle) = (vec![0.0; self.summits.bins], self.middle());
        for (parity, steps) in self.steps.iter().enumerate().filter(|steps| !steps.1.is_empty()) {
            // Both sides are summed together, from their far ends inward.
            let (mut density, mut end) = (0.0, middle);
            for (bin, total) in bins.iter_mut().enumerate().rev() {
                let start = bin * self.summits.bin_width;
                let left = &steps[middle + 1 - parity - end..=middle - parity - start];
                let right = steps[middle + 1 + start..=middle + end].iter().rev();
                *total = left.iter().zip(right).fold(*total, |total, (left, right)| {
                    density += left - right;
                    total + if density > 0.0 { density } else { 0.0 }
                });
                end = start;
            }
            // A site right on the summit has been counted on both.
            if parity == 0 {
                bins[0] -= density.max(0.0) / 2.0;
            }
        }
        if self.is_rough {
            bins.iter_mut().zip(self.summits.definite()).for_each(|(sites, share)| *sites *= share);
        }
        bins
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn expectation_equals_counting_every_window(
            sets in prop::collection::vec(prop::collection::vec(0u8..41, 1..150), 1..8),
            width in 1usize..12,
        ) {
            let coded = sets.iter().map(|s| s.iter().map(|code| code / 10).collect::<Vec<_>>());
            let summits = Summits::new(&coded.collect(), Strand::Both);
            let mut expectation = Expectation::new(&summits, width);
            let mut counted = vec![0.0; summits.bins];
            for (index, sequence) in summits.sequences.iter().enumerate() {
                let start = summits.sequences.span(index).start;
                let open: Vec<_> =
                    sequence.windows(width).enumerate().filter(|w| !w.1.contains(&4)).collect();
                for (at, _) in &open {
                    counted[summits.bin_of(index, (start + at) as u32, width)] += 1.0 / open.len() as f64;
                }
                if !open.is_empty() {
                    expectation.add_site_in(index);
                }
            }
            for (found, counted) in expectation.by_bin().iter().zip(counted) {
                prop_assert!((found - counted).abs() < 1e-9);
            }
        }
    }
}
