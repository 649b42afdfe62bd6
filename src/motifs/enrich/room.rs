//! The room that windows have for a site, and what a control of other lengths is therefore worth.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Room is counted for motifs of these widths, and interpolated between them.
const WIDTHS: [usize; 6] = [4, 8, 12, 16, 24, 32];
pub const USUAL_WIDTH: usize = WIDTHS[1];
/// The rate of sites is fitted to at most this share of the windows, as all would make it endless.
const MOST_HOLDING: f64 = 0.99;
/// The fixed-point steps that fit that rate.
const RATE_STEPS: usize = 6;

/// For each width, the places of a window at which a site can have its middle.
pub type Places = [i32; WIDTHS.len()];

/// Those of a window, given the stretches with no hidden letter that reach into it.
#[inline]
pub fn places(window: Range<u32>, runs: impl Iterator<Item = Range<u32>>) -> Places {
    let mut sums = Places::default();
    for run in runs {
        for (sum, width) in sums.iter_mut().zip(WIDTHS) {
            // No position overflows, and saying so lets the widths be taken side by side.
            let half = width as i32 / 2;
            let end = (run.end as i32).wrapping_sub(half - 1).min(window.end as i32);
            let start = (run.start as i32).wrapping_add(half).max(window.start as i32);
            *sum = sum.wrapping_add(end.wrapping_sub(start).max(0));
        }
    }
    sums
}

/// Classes of windows that have about the same room: how many, and their mean places for each width.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rooms(Vec<(f64, [f64; WIDTHS.len()])>);

impl FromIterator<Places> for Rooms {
    fn from_iter<I: IntoIterator<Item = Places>>(windows: I) -> Self {
        // Four for each doubling of the room.
        let mut classes = [(0u32, Places::default()); 4 * 32];
        for places in windows {
            let usual = places[1].max(1) as usize;
            let shift = usual.ilog2().saturating_sub(2);
            let (count, sums) = &mut classes[4 * shift as usize + (usual >> shift)];
            *count += 1;
            sums.iter_mut().zip(places).for_each(|(sum, places)| *sum += places);
        }
        let mean = |(count, sums): (u32, Places)| {
            (f64::from(count), sums.map(|sum| f64::from(sum) / f64::from(count)))
        };
        Self(classes.into_iter().filter(|class| class.0 > 0).map(mean).collect())
    }
}

impl Rooms {
    pub fn for_width(&self, width: usize) -> Room {
        let wider = WIDTHS.partition_point(|&known| known < width).clamp(1, WIDTHS.len() - 1);
        let [from, to] = [WIDTHS[wider - 1], WIDTHS[wider]].map(|known| known as f64);
        let between = |&(count, places): &(f64, [f64; WIDTHS.len()])| {
            let slope = (places[wider] - places[wider - 1]) / (to - from);
            (count, (places[wider - 1] + slope * (width as f64 - from)).max(0.0))
        };
        Room(self.0.iter().map(between).collect())
    }
}

/// The same for one width.
#[derive(Clone, Debug)]
pub struct Room(Vec<(f64, f64)>);

impl Room {
    pub fn windows(&self) -> f64 {
        self.0.iter().map(|class| class.0).sum()
    }

    pub fn places(&self) -> f64 {
        self.0.iter().map(|(count, places)| count * places).sum()
    }

    /// How many windows have a site, at this rate for each place.
    fn holding(&self, rate: f64) -> f64 {
        self.0.iter().map(|(count, places)| -count * libm::expm1(-rate * places)).sum()
    }

    /// How many windows like these the control is worth, where `holders` of both sets have a site, and
    /// sites are `margin` times as dense here. Without it, longer windows would look enriched.
    pub fn worth(&self, control: &Self, holders: u64, margin: f64) -> f64 {
        let expected = |rate: f64| [self.holding(margin * rate), control.holding(rate)];
        let all = (self.windows() + control.windows()).max(2.0);
        let target = (holders as f64).clamp(1.0, MOST_HOLDING * all);
        // The expected count is concave in the rate, so this climbs toward the fit from below.
        let mut rate = target / (margin * (self.places() + control.places()).max(1.0));
        for _ in 0..RATE_STEPS {
            let step = target / expected(rate).iter().sum::<f64>().max(f64::MIN_POSITIVE);
            rate = (rate * step).min(f64::MAX.sqrt());
        }
        let [ours, theirs] = expected(rate);
        self.windows() * theirs / ours.max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn places_equal_trying_every_start(
            lengths in prop::collection::vec(1u32..50, 1..6), (start, length) in (0u32..100, 1u32..100),
        ) {
            let mut end = 0;
            let runs = Vec::from_iter(lengths.into_iter().map(|length| {
                end += length + 1;
                end - length..end
            }));
            let tried = WIDTHS.map(|width| width as u32).map(|width| {
                let fits = |at: &u32| runs.iter().any(|run| run.start <= *at && at + width <= run.end);
                (0..end).filter(fits).filter(|at| (start..start + length).contains(&(at + width / 2))).count() as i32
            });
            prop_assert_eq!(places(start..start + length, runs.iter().cloned()), tried);
        }
    }
}
