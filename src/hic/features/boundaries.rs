//! Domain boundaries: dips in the insulation score (Crane et al. 2015), which is the contacts that
//! cross a place over those expected.

use super::{Modelled, Sums, excess_chance};
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// Contacts count within so many bp of the place, and within so many bins.
const WINDOW: u64 = 100_000;
const WINDOW_BINS: [u64; 2] = [4, 25];
/// A dip must lie this far below the highest point on either side, in log2: by about an eighth.
const LEAST_DEPTH: f64 = 0.2;
/// The share of the crossing pixels that must have data.
const LEAST_PRESENT: f64 = 0.5;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dip {
    /// It lies at the start of this bin.
    pub bin: usize,
    /// Below the lower of its two shoulders, in log2.
    pub depth: f64,
    pub pvalue: Log10,
}

pub fn window(resolution: u64) -> usize {
    (WINDOW / resolution).clamp(WINDOW_BINS[0], WINDOW_BINS[1]) as usize
}

/// The dips that are deep enough, and the number of places that were scored.
pub fn search(map: &Modelled, window: usize) -> (Vec<Dip>, u64) {
    let reach = window as isize;
    let crossing: Vec<_> = (-reach..0).flat_map(|a| (0..reach).map(move |b| [a, b])).collect();
    let cross = |bin: usize| {
        let (sums, present) = map.around([bin as isize; 2], &crossing);
        (present >= LEAST_PRESENT).then_some(sums)
    };
    let sums: Vec<Option<Sums>> = (0..map.band.bins).map(cross).collect();
    let score = |[seen, expected]: Sums| libm::log2((seen + 1.0) / (expected + 1.0));
    let dip = |bin: usize| {
        let own = sums[bin]?;
        // The highest point before the score falls below the dip's. Of equal dips the first counts.
        let shoulder = |side: isize| {
            let steps = (1..=2 * reach).map_while(|step| bin.checked_add_signed(side * step));
            let is_above = |other: &Sums| {
                score(*other) > score(own) || side > 0 && score(*other) == score(own)
            };
            let scored = steps.filter_map(|at| *sums.get(at)?).take_while(is_above);
            scored.max_by(|a, b| score(*a).total_cmp(&score(*b)))
        };
        let shoulders = [shoulder(-1)?, shoulder(1)?];
        let depth = score(shoulders[0]).min(score(shoulders[1])) - score(own);
        let chances = shoulders.map(|shoulder| excess_chance(shoulder, own, 1.0));
        // Each shoulder was the best of so many places.
        let pvalue = chances.into_iter().max_by(Log10::total_cmp)?.times(2.0 * window as f64);
        (depth >= LEAST_DEPTH).then_some(Dip { bin, depth, pvalue: pvalue.min(Log10::ONE) })
    };
    ((0..sums.len()).filter_map(dip).collect(), sums.iter().flatten().count() as u64)
}
