//! The contacts near one chromosome's diagonal, and those that decay and coverage alone would give.

use super::Sums;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A bin with less than this share of the median bin's contacts is left out.
const LEAST_COVERAGE: f64 = 0.2;
/// Ends a fit that does not settle.
const MOST_ROUNDS: usize = 40;
/// The fit has settled once every bin's expected sum is within this share of its own.
const TOLERANCE: f64 = 5e-3;

/// A row for each bin, with its contacts at each separation. The diagonal is left empty, since
/// unligated fragments fill it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Band {
    pub bins: usize,
    /// One more than the largest separation.
    pub width: usize,
    pub(super) values: Vec<f32>,
}

impl Band {
    pub fn new(bins: usize, width: usize) -> Self {
        Self { bins, width, values: vec![0.0; bins * width] }
    }

    /// `first` is the lower of the two bins.
    pub fn add(&mut self, first: usize, second: usize, value: f64) {
        if (1..self.width).contains(&(second - first)) {
            self.values[first * self.width + second - first] += value as f32;
        }
    }

    /// Without the separations that run past the chromosome's end.
    pub fn row(&self, bin: usize) -> &[f32] {
        &self.values[bin * self.width..][..self.width.min(self.bins - bin)]
    }

    /// The sum of one or more bands of one size.
    pub fn sum<'a>(mut bands: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = bands.next().expect("there is a band").clone();
        for band in bands {
            sum.values.iter_mut().zip(&band.values).for_each(|(sum, value)| *sum += value);
        }
        sum
    }

    /// The contacts among some of the bins.
    pub fn part(&self, bins: Range<usize>) -> Self {
        let mut part = Self::new(bins.len(), self.width.min(bins.len()));
        for (bin, row) in bins.clone().zip(part.values.chunks_mut(part.width.max(1))) {
            let length = row.len().min(bins.end - bin);
            row[..length].copy_from_slice(&self.row(bin)[..length]);
        }
        part
    }

    /// Empties one separation.
    pub fn clear(&mut self, apart: usize) {
        if apart < self.width {
            self.values.iter_mut().skip(apart).step_by(self.width).for_each(|value| *value = 0.0);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    pub fn are_counts(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    /// Whether many pixels hold 1, as in a shallow map of counts, and not in one that was scaled and rounded.
    pub(super) fn has_single_reads(&self) -> bool {
        let count = |is: fn(f32) -> bool| self.values.iter().filter(|&&value| is(value)).count();
        10 * count(|value| value == 1.0) >= count(|value| value > 0.0)
    }

    /// The share of pixels with a contact, in the rows that have any.
    pub fn fill(&self) -> f64 {
        let rows = (0..self.bins).map(|bin| &self.row(bin)[1..]);
        let filled = rows.map(|row| (row.iter().filter(|&&value| value > 0.0).count(), row.len()));
        let (some, all) =
            filled.filter(|row| row.0 > 0).fold((0, 0), |sum, row| (sum.0 + row.0, sum.1 + row.1));
        some as f64 / all.max(1) as f64
    }

    /// The contacts of each bin, and at each separation, among the bins that are kept.
    fn sums(&self, kept: &[f64]) -> [Vec<f64>; 2] {
        let (mut by_bin, mut by_separation) = (vec![0.0; self.bins], vec![0.0; self.width]);
        for bin in 0..self.bins {
            for (apart, &value) in self.row(bin).iter().enumerate() {
                let value = f64::from(value) * kept[bin] * kept[bin + apart];
                by_bin[bin] += value;
                by_bin[bin + apart] += value;
                by_separation[apart] += value;
            }
        }
        [by_bin, by_separation]
    }
}

/// A band whose noise is about that of counts, with its expected values.
pub struct Modelled {
    pub band: Band,
    /// 0 for a bin that is left out.
    pub coverage: Vec<f64>,
    pub decay: Vec<f64>,
    /// Whether the values were not plain counts.
    pub is_rescaled: bool,
    /// Whether they did not fall with separation, as observed over expected does not.
    pub is_flat: bool,
}

impl Modelled {
    /// The Poisson fit of a factor for each bin and for each separation, by iterative scaling.
    pub fn fit(band: Band) -> Self {
        let [all, _] = band.sums(&vec![1.0; band.bins]);
        let mut sorted: Vec<f64> = all.iter().copied().filter(|&sum| sum > 0.0).collect();
        sorted.sort_by(f64::total_cmp);
        let least = LEAST_COVERAGE * sorted.get(sorted.len() / 2).unwrap_or(&0.0);
        let mut coverage: Vec<f64> = all.iter().map(|&sum| f64::from(sum > least)).collect();
        let ([by_bin, by_separation], mut decay) = (band.sums(&coverage), Vec::new());
        let ratio = |seen: f64, expected: f64| if expected > 0.0 { seen / expected } else { 0.0 };
        for round in 1..=MOST_ROUNDS {
            let mut pairs = vec![0.0; band.width];
            for (bin, own) in coverage.iter().enumerate() {
                pairs.iter_mut().zip(&coverage[bin..]).for_each(|(sum, other)| *sum += own * other);
            }
            decay = by_separation.iter().zip(pairs).map(|(&seen, all)| ratio(seen, all)).collect();
            let mut partners = vec![0.0; band.bins];
            for (apart, level) in decay.iter().enumerate().take(band.bins) {
                let after = partners.iter_mut().zip(&coverage[apart..]);
                after.for_each(|(sum, other)| *sum += level * other);
                let before = partners[apart..].iter_mut().zip(&coverage);
                before.for_each(|(sum, other)| *sum += level * other);
            }
            let off: Vec<f64> =
                (0..band.bins).map(|at| ratio(by_bin[at], coverage[at] * partners[at])).collect();
            if round == MOST_ROUNDS
                || off.iter().all(|&off| off == 0.0 || (off - 1.0).abs() < TOLERANCE)
            {
                break;
            }
            // The square root keeps two bins from both correcting the pair that they share.
            coverage.iter_mut().zip(off).for_each(|(factor, off)| *factor *= off.sqrt());
        }
        Self { band, coverage, decay, is_rescaled: false, is_flat: false }
    }

    /// Leaves out of each map the bins and the separations that the other lacks.
    pub fn keep_shared([first, second]: [&mut Self; 2]) {
        let bins = first.coverage.iter_mut().zip(&mut second.coverage);
        for (a, b) in bins.chain(first.decay.iter_mut().zip(&mut second.decay)) {
            if *a == 0.0 || *b == 0.0 {
                (*a, *b) = (0.0, 0.0);
            }
        }
    }

    /// Observed and expected contacts of a bin at each separation, as `at` gives them.
    pub fn row(&self, bin: usize) -> impl Iterator<Item = [f32; 2]> {
        let (own, others) = (self.coverage[bin], self.coverage[bin..].iter().zip(&self.decay));
        self.band.row(bin).iter().zip(others).map(move |(&seen, (other, level))| {
            let expected = (own * other * level) as f32;
            [if expected > 0.0 { seen } else { 0.0 }, expected]
        })
    }

    /// Zeros for a pixel that lies outside the band or in a bin that is left out.
    pub fn at(&self, first: isize, second: isize) -> Sums {
        let (row, apart) = (first as usize, (second - first) as usize);
        if first < 0 || apart >= self.band.width || row + apart >= self.band.bins {
            return [0.0; 2];
        }
        let expected = self.coverage[row] * self.coverage[row + apart] * self.decay[apart];
        let seen = self.band.values[row * self.band.width + apart];
        if expected > 0.0 { [seen.into(), expected] } else { [0.0; 2] }
    }

    /// Over the pixels at some offsets from one, with the share of them that have data.
    pub fn around(&self, [i, j]: [isize; 2], offsets: &[[isize; 2]]) -> (Sums, f64) {
        let (mut sums, mut present) = ([0.0; 2], 0);
        for [down, right] in offsets {
            let [seen, expected] = self.at(i + down, j + right);
            sums = [sums[0] + seen, sums[1] + expected];
            present += usize::from(expected > 0.0);
        }
        (sums, present as f64 / offsets.len() as f64)
    }
}
