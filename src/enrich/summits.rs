//! Sequences centred on summits, and the room that they offer for a site at each distance.

use crate::{motif::Matrix, seq::Sequences};
use serde::{Deserialize, Serialize};

const MOST_BINS: usize = 50;
const FARTHEST: usize = 1000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summits {
    pub sequences: Sequences,
    pub bin_width: usize,
    pub bins: usize,
    /// The N-free stretches of each sequence.
    runs: Vec<Vec<(u32, u32)>>,
    /// The GC share of each bin and its neighbours.
    gc: Vec<f64>,
}

impl Summits {
    /// Keeps as much of each sequence as a quarter of them reach, up to 1,000 bp each way.
    pub fn new(all: &Sequences) -> Self {
        let mut lengths: Vec<usize> = all.iter().map(<[u8]>::len).collect();
        lengths.sort_unstable();
        let reach = (lengths[lengths.len() * 3 / 4] / 2).clamp(1, FARTHEST);
        let sequences = all.centres(2 * reach + 1);
        let bin_width = reach.div_ceil(MOST_BINS).max(2);
        let bins = reach.div_ceil(bin_width);

        let mut letters = vec![[0u32; 5]; bins + 1];
        let bin_at: Vec<usize> = (0..=reach).map(|distance| distance / bin_width).collect();
        for sequence in sequences.iter() {
            for (at, &code) in sequence.iter().enumerate() {
                letters[bin_at[distance(at, 1, sequence.len())]][code as usize] += 1;
            }
        }
        let smoothed_gc = |bin: usize| {
            let near = &letters[bin.saturating_sub(2)..bins.min(bin + 3)];
            let sum = |base: usize| near.iter().map(|counts| f64::from(counts[base])).sum::<f64>();
            (sum(1) + sum(2) + 1.0) / ((0..4).map(sum).sum::<f64>() + 2.0)
        };
        let runs_of =
            |index| sequences.runs(index).map(|r| (r.start as u32, r.end as u32)).collect();
        let runs = (0..sequences.count()).map(runs_of).collect();
        Self { gc: (0..bins).map(smoothed_gc).collect(), runs, sequences, bin_width, bins }
    }

    pub fn bin_of(&self, sequence: usize, position: u32, width: usize) -> usize {
        let span = self.sequences.span(sequence);
        let distance = distance(position as usize - span.start, width, span.len());
        (distance / self.bin_width).min(self.bins - 1)
    }

    /// How much likelier a site is in each bin than on average, from the bin's GC content alone.
    pub fn composition_odds(&self, matrix: &Matrix) -> Vec<f64> {
        let mean = self.gc.iter().sum::<f64>() / self.bins as f64;
        let odds = |&gc: &f64| {
            let strong = matrix.columns().iter().map(|column| column[1] + column[2]);
            strong.map(|s| s * gc / mean + (1.0 - s) * (1.0 - gc) / (1.0 - mean)).product()
        };
        self.gc.iter().map(odds).collect()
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
    /// The change in expected sites from each distance to the next.
    steps: Vec<f64>,
    /// Sites of the latest N-free sequences, which have one length and so are spread together.
    pending: (usize, f64),
}

impl<'a> Expectation<'a> {
    pub fn new(summits: &'a Summits, width: usize) -> Self {
        let steps = vec![0.0; summits.bins * summits.bin_width + 2];
        Self { summits, width, steps, pending: (0, 0.0) }
    }

    pub fn add_site_in(&mut self, sequence: usize) {
        let layout = |index: usize| {
            (self.summits.sequences.span(index).len(), &self.summits.runs[index][..])
        };
        if sequence != self.pending.0 && layout(sequence) != layout(self.pending.0) {
            self.spread_pending();
        }
        self.pending = (sequence, self.pending.1 + 1.0);
    }

    fn spread_pending(&mut self) {
        let (sequence, sites) = std::mem::take(&mut self.pending);
        let (length, width) = (self.summits.sequences.span(sequence).len(), self.width);
        let starts = (self.summits.runs[sequence].iter())
            .map(|&(start, end)| start as usize..(end as usize + 1).saturating_sub(width));
        let density = sites / starts.clone().map(|run| run.len()).sum::<usize>().max(1) as f64;
        let middle = length.saturating_sub(width).div_ceil(2);
        for run in starts {
            for side in [run.start..run.end.min(middle), run.start.max(middle)..run.end] {
                if !side.is_empty() {
                    let ends = [side.start, side.end - 1].map(|at| distance(at, width, length));
                    self.steps[ends[0].min(ends[1])] += density;
                    self.steps[ends[0].max(ends[1]) + 1] -= density;
                }
            }
        }
    }

    pub fn by_bin(mut self) -> Vec<f64> {
        self.spread_pending();
        let (mut bins, mut density) = (vec![0.0; self.summits.bins], 0.0);
        for (distance, step) in self.steps.iter().enumerate() {
            density += step;
            bins[(distance / self.summits.bin_width).min(self.summits.bins - 1)] +=
                density.max(0.0);
        }
        bins
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::stats::property_config(100))]
        #[test]
        fn expectation_equals_counting_every_window(
            sets in prop::collection::vec(prop::collection::vec(0u8..41, 1..150), 1..8),
            width in 1usize..12,
        ) {
            let coded = sets.iter().map(|s| s.iter().map(|code| code / 10).collect::<Vec<_>>());
            let summits = Summits::new(&coded.collect());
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
