//! How alike two maps are: the stratum-adjusted correlation of HiCRep (Yang et al. 2017), the
//! agreement of their insulation, and the decay of contacts with separation.

use crate::base::stats::spearman;
use crate::hic::features::Band;
use serde::{Deserialize, Serialize};

/// Contacts are correlated up to this separation, after a mean over this many bp on each side.
const REACH: u64 = 4_000_000;
const SMOOTHING: u64 = 275_000;
/// HiCRep's smoothing at 10 kb. That of a short region is kept within a twentieth of it.
const MOST_SMOOTHED_BINS: u64 = 20;
/// Even the coarsest map is correlated over this many separations.
const FEWEST_STRATA: u64 = 5;
/// Each point of a decay curve pools separations up to this factor apart.
const DECAY_STEP: f64 = 1.25;

/// The largest separation that is correlated, in bp.
pub fn reach(resolution: u64) -> u64 {
    (REACH / resolution).max(FEWEST_STRATA).saturating_mul(resolution)
}

/// HiCRep's `h`: the bins on each side over which the maps of a region of this length are averaged.
pub fn smoothing(resolution: u64, length: u64) -> usize {
    let bins = (SMOOTHING + resolution / 2) / resolution;
    bins.min(MOST_SMOOTHED_BINS).min(length / resolution / 20) as usize
}

/// By separation, the mean of the square around each pixel.
fn smoothed(band: &Band, strata: usize, radius: usize) -> Vec<Vec<f64>> {
    let running = |bin: usize| {
        let sums = band.row(bin).iter().take(strata + 1).scan(0.0, |sum, &value| {
            *sum += f64::from(value);
            Some(*sum)
        });
        Vec::from_iter([0.0].into_iter().chain(sums))
    };
    let running: Vec<Vec<f64>> = (0..band.bins).map(running).collect();
    let near = |bin: usize| bin.saturating_sub(radius)..band.bins.min(bin + radius + 1);
    let mean = |i: usize, j: usize| {
        let before = |row: usize, column: usize| {
            running[row][column.saturating_sub(row).min(running[row].len() - 1)]
        };
        let sum: f64 =
            near(i).map(|row| before(row, near(j).end) - before(row, near(j).start)).sum();
        sum / (near(i).len() * near(j).len()) as f64
    };
    let stratum = |apart: usize| (apart..band.bins).map(|j| mean(j - apart, j)).collect();
    (1..=strata).map(stratum).collect()
}

/// The sum of the strata's weighted correlations, and that of their weights. `radius` is `h`.
pub fn stratum_adjusted(bands: [&Band; 2], resolution: u64, radius: usize) -> [f64; 2] {
    let strata = (reach(resolution) / resolution) as usize;
    let [first, second] = bands.map(|band| smoothed(band, strata, radius));
    let mut sums = [0.0; 2];
    for (first, second) in first.iter().zip(&second) {
        let pairs = || first.iter().zip(second).filter(|(a, b)| **a > 0.0 || **b > 0.0);
        let count = pairs().count() as f64;
        let means =
            pairs().fold([0.0; 2], |sums, (a, b)| [sums[0] + a / count, sums[1] + b / count]);
        let [aa, bb, ab] = pairs().fold([0.0; 3], |sums, (a, b)| {
            let [a, b] = [a - means[0], b - means[1]];
            [sums[0] + a * a, sums[1] + b * b, sums[2] + a * b]
        });
        if count > 2.0 && aa * bb > 0.0 {
            // The count times the variance of its ranks over the count is (count + 1) / 12.
            sums = [sums[0] + (count + 1.0) * ab / (aa * bb).sqrt(), sums[1] + count + 1.0];
        }
    }
    sums
}

/// The rank correlation of two tracks, over the places where both have a value.
pub(super) fn agreement<'a>(pairs: impl Iterator<Item = (&'a f32, &'a f32)>) -> f64 {
    let known = pairs.filter(|(a, b)| a.is_finite() && b.is_finite());
    let (first, second): (Vec<f64>, Vec<f64>) =
        known.map(|(&a, &b)| (f64::from(a), f64::from(b))).unzip();
    spearman(&first, &second)
}

/// For each separation in bins, the contacts and the pairs of bins that have any data.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Decay(Vec<[f64; 2]>);

impl Decay {
    /// That of the sum of some bands of one size.
    pub fn of(bands: &[Band]) -> Self {
        let sum = (bands.len() > 1).then(|| Band::sum(bands.iter()));
        let band = sum.as_ref().unwrap_or(&bands[0]);
        let has_data = |bin: usize| f64::from(band.row(bin).iter().any(|&value| value > 0.0));
        let (live, mut sums): (Vec<f64>, _) =
            ((0..band.bins).map(has_data).collect(), vec![[0.0; 2]; band.width]);
        for bin in (0..band.bins).filter(|&bin| live[bin] > 0.0) {
            for ((sums, &value), other) in sums.iter_mut().zip(band.row(bin)).zip(&live[bin..]) {
                *sums = [sums[0] + other * f64::from(value), sums[1] + other];
            }
        }
        Self(sums)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|sums| sums[0] == 0.0)
    }

    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), [0.0; 2]);
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own = [own[0] + other[0], own[1] + other[1]];
        }
    }

    /// Separations in bp, from `nearest` on, each with the contacts between two bp that far apart.
    /// It ends where the map does.
    pub fn curve(&self, resolution: u64, nearest: u64) -> Vec<[f64; 2]> {
        let reached = self.0.iter().rposition(|sums| sums[0] > 0.0).unwrap_or(0);
        let (mut start, mut points) = (nearest.div_ceil(resolution).max(1) as usize, Vec::new());
        // The last separation of a map that was cut may hold only a part of its contacts.
        while start < reached {
            let end = ((start as f64 * DECAY_STEP) as usize).clamp(start + 1, reached);
            let [contacts, pairs] =
                [0, 1].map(|at| self.0[start..end].iter().map(|sums| sums[at]).sum::<f64>());
            let (apart, size) = (((start * (end - 1)) as f64).sqrt(), resolution as f64);
            points
                .extend((contacts > 0.0).then(|| [apart * size, contacts / (pairs * size * size)]));
            start = end;
        }
        points
    }
}
