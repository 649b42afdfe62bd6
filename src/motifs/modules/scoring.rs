//! The score of one occurrence of a module: its weighted sites, plus a distance function.

use super::placement::Placed;
use serde::{Deserialize, Serialize};

/// Where each class of gaps ends. They widen, as an exact distance matters less the longer it is.
const GAP_ENDS: [u32; 16] =
    [2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024, 4096, u32::MAX];
/// This many gaps that lie as chance has them join the observed ones, so that a few occurrences give a
/// nearly flat function.
const PRIOR_GAPS: f64 = 10.0;

/// The default scores an occurrence by the plain sum of its sites.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scoring {
    /// What each component's bits are multiplied by.
    pub weights: Vec<f32>,
    /// The end of each class of gaps between neighbours, ascending, and the bits that it adds.
    pub distance_bits: Vec<(u32, f32)>,
}

fn gaps(placed: &Placed) -> impl Iterator<Item = u32> {
    placed.windows(2).map(|two| two[1].1.start - two[0].1.end)
}

impl Scoring {
    pub fn of_distances(&self, placed: &Placed) -> f64 {
        let bits = |gap: u32| self.distance_bits.iter().find(|&&(end, _)| gap < end);
        gaps(placed).filter_map(bits).map(|&(_, bits)| f64::from(bits)).sum()
    }

    pub fn weight(&self, component: usize) -> f64 {
        self.weights.get(component).map_or(1.0, |&weight| weight.into())
    }

    pub fn bits(&self, placed: &Placed) -> f64 {
        let sites = placed.iter().map(|(index, site)| self.weight(*index) * f64::from(site.bits));
        sites.sum::<f64>() + self.of_distances(placed)
    }

    /// Whether one that was read from a file gives finite scores.
    pub fn is_sound(&self) -> bool {
        const LARGEST: f32 = 100.0;
        let bits = self.distance_bits.iter().map(|(_, bits)| bits);
        self.weights.iter().chain(bits).all(|value| value.abs() <= LARGEST)
    }
}

/// A histogram of the gaps between neighbouring sites.
#[derive(Clone, Default)]
pub struct GapCounts([f64; GAP_ENDS.len()]);

impl GapCounts {
    pub fn add(&mut self, placed: &Placed) {
        gaps(placed).for_each(|gap| self.0[GAP_ENDS.partition_point(|&end| end <= gap)] += 1.0);
    }

    /// The log-odds of each class among these gaps, against those that arise by `chance`.
    pub fn bits_against(&self, chance: &Self) -> Vec<(u32, f32)> {
        let used = (0..GAP_ENDS.len()).rfind(|&class| self.0[class] + chance.0[class] > 0.0);
        let classes = used.map_or(0, |last| last + 1);
        let [seen, expected] = [self, chance].map(|counts| counts.0.iter().sum::<f64>());
        let bits = |class: usize| {
            let by_chance = (chance.0[class] + 1.0) / (expected + classes as f64);
            let share = (self.0[class] + PRIOR_GAPS * by_chance) / (seen + PRIOR_GAPS);
            // A gap longer than any that was seen scores as the longest class does.
            let end = if class + 1 == classes { u32::MAX } else { GAP_ENDS[class] };
            (end, libm::log2(share / by_chance) as f32)
        };
        (0..classes).map(bits).collect()
    }
}
