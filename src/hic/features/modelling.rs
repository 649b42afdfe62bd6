//! Brings a band to the scale of counts, whatever was done to its values, and then models it.

use super::{Band, Modelled, noise, units};
use std::ops::Range;

const LEAST_DECAY: f64 = 1.3;

impl Modelled {
    pub fn new(band: Band) -> Self {
        let mut map = Self::fit(band);
        let (is_flat, are_counts) = (map.lacks_decay(), map.band.are_counts());
        if is_flat && !are_counts {
            noise::restore_decay(&mut map);
            map = Self::fit(map.band);
        }
        if !(are_counts && map.band.has_single_reads()) && units::restore_counts(&mut map.band) {
            map = Self::fit(map.band);
        }
        let are_counts = map.band.are_counts();
        let is_noisy = noise::rescale_as_counts(&mut map);
        let map = if is_noisy { Self::fit(map.band) } else { map };
        Self { is_rescaled: is_noisy || !are_counts, is_flat, ..map }
    }

    /// Contacts fall several times over between the nearest bins and those ten times as far apart.
    fn lacks_decay(&self) -> bool {
        let mean = |apart: Range<usize>| {
            self.decay.get(apart).map(|levels| levels.iter().sum::<f64>() / levels.len() as f64)
        };
        mean(1..4).zip(mean(15..25)).is_some_and(|(near, far)| near < LEAST_DECAY * far)
    }
}
