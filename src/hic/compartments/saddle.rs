//! The saddle plot: how much more often than expected bins touch, by their place in the track.

use crate::base::stats::ranks;
use serde::{Deserialize, Serialize};

/// The saddle has this many groups of bins on a side, and each corner a fifth of them.
const GROUPS: usize = 20;
const CORNER: usize = GROUPS / 5;

/// For each two groups of bins, from B to A, the sum of observed over expected and the pairs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Saddle(Vec<[f64; 2]>);

impl Default for Saddle {
    fn default() -> Self {
        Self(vec![[0.0; 2]; GROUPS * GROUPS])
    }
}

impl Saddle {
    /// The group of each of the values of a track.
    pub(super) fn groups(values: &[f64]) -> Vec<usize> {
        ranks(values).iter().map(|&rank| rank as usize * GROUPS / values.len()).collect()
    }

    pub(super) fn count(&mut self, [first, second]: [usize; 2], enrichment: f32) {
        let cell = &mut self.0[first * GROUPS + second];
        *cell = [cell[0] + f64::from(enrichment), cell[1] + 1.0];
    }

    pub fn add(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own = [own[0] + other[0], own[1] + other[1]];
        }
    }

    fn mean(&self, cells: impl Iterator<Item = (usize, usize)>) -> f64 {
        let both_ways = cells.flat_map(|(a, b)| [self.0[a * GROUPS + b], self.0[b * GROUPS + a]]);
        let [sum, pairs] = both_ways.fold([0.0; 2], |all, one| [all[0] + one[0], all[1] + one[1]]);
        sum / pairs
    }

    /// NaN where there are no pairs.
    pub fn rows(&self) -> Vec<Vec<f64>> {
        let row = |a| (0..GROUPS).map(|b| self.mean([(a, b)].into_iter())).collect();
        (0..GROUPS).map(row).collect()
    }

    /// The mean of the corners AA and BB over that of AB.
    pub fn strength(&self) -> Option<f64> {
        let corner = |a: usize, b: usize| {
            self.mean((0..CORNER * CORNER).map(move |cell| (a + cell / CORNER, b + cell % CORNER)))
        };
        let last = GROUPS - CORNER;
        Some((corner(0, 0) + corner(last, last)) / (2.0 * corner(0, last)))
            .filter(|fold| fold.is_finite())
    }
}
