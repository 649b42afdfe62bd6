//! Domain boundaries: dips in the insulation score (Crane et al. 2015), which is the contacts that
//! cross a place over those expected.

use super::{Modelled, Sums, excess_chance};
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// Contacts count within this many bp of the place, and within these numbers of bins.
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
    /// The highest place on either side.
    pub shoulders: [usize; 2],
    /// Below the lower of its two shoulders, in log2.
    pub depth: f64,
    pub pvalue: Log10,
}

pub fn window(resolution: u64) -> usize {
    (WINDOW / resolution).clamp(WINDOW_BINS[0], WINDOW_BINS[1]) as usize
}

/// The contacts that cross the start of a bin. Nothing where too many of their pixels are missing.
pub fn crossing(map: &Modelled, bin: usize, window: usize) -> Option<Sums> {
    let (at, reach, mut sums, mut present) = (bin as isize, window as isize, [0.0; 2], 0);
    for i in at - reach..at {
        for [seen, expected] in (at..at + reach).map(|j| map.at(i, j)) {
            sums = [sums[0] + seen, sums[1] + expected];
            present += usize::from(expected > 0.0);
        }
    }
    (present as f64 >= LEAST_PRESENT * (window * window) as f64).then_some(sums)
}

pub fn crossings(map: &Modelled, window: usize) -> Vec<Option<Sums>> {
    (0..map.band.bins).map(|bin| crossing(map, bin, window)).collect()
}

fn score([seen, expected]: Sums) -> f64 {
    libm::log2((seen + 1.0) / (expected + 1.0))
}

/// The insulation score at the start of each bin, in log2. NaN where there is none.
pub fn scores(crossings: &[Option<Sums>]) -> Vec<f32> {
    crossings.iter().map(|sums| sums.map_or(f32::NAN, |sums| score(sums) as f32)).collect()
}

/// Whether the stretch between two boundaries, with these scores, is more than a gap in the map.
pub fn is_domain(scores: &[Option<f32>]) -> bool {
    2 * scores.iter().flatten().count() > scores.len()
}

/// The dips that are deep enough.
pub fn dips(crossings: &[Option<Sums>], window: usize) -> Vec<Dip> {
    let scores: Vec<Option<f64>> = crossings.iter().map(|sums| sums.map(score)).collect();
    let dip = |bin: usize| {
        let (sums, own) = (crossings[bin]?, scores[bin]?);
        // The highest point before the score falls below the dip's. Of equal dips the first counts.
        let shoulder = |side: isize| {
            let steps =
                (1..=2 * window as isize).map_while(|step| bin.checked_add_signed(side * step));
            let scored = steps.filter_map(|at| Some((at, (*scores.get(at)?)?)));
            let above = scored.take_while(|&(_, other)| other > own || side > 0 && other == own);
            above.max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let [before, after] = [shoulder(-1)?, shoulder(1)?];
        let (shoulders, depth) = ([before.0, after.0], before.1.min(after.1) - own);
        if depth < LEAST_DEPTH {
            return None;
        }
        let chances =
            shoulders.iter().filter_map(|&at| Some(excess_chance(crossings[at]?, sums, 1.0)));
        // Each shoulder was the best of twice a window's places.
        let pvalue = chances.max_by(Log10::total_cmp)?.times(2.0 * window as f64);
        Some(Dip { bin, shoulders, depth, pvalue: pvalue.min(Log10::ONE) })
    };
    (0..crossings.len()).filter_map(dip).collect()
}
