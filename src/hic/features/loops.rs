//! Loops: pixels that stand above all four of the neighbourhoods of HiCCUPS (Rao et al. 2014).
//!
//! On a deep map, a test against no excess at all calls every ripple. So the null hypothesis is an
//! excess of a fifth, and one false discovery rate covers both size and chance.

use super::{Modelled, Sums, excess_chance};
use crate::stats::Log10;
use serde::{Deserialize, Serialize};

const LEAST_FOLD: f64 = 1.2;
/// A pixel with a larger p-value is never significant among so many, and is not listed.
const LARGEST_PVALUE: f64 = 1e-3;
/// Short of so many standard deviations, the p-value is larger than that.
const FEWEST_DEVIATIONS: f64 = 2.0;
/// How far the top of a loop reaches from its middle, in bp, and the most bins that it gets.
const PEAK_RADIUS: u64 = 20_000;
const WIDEST_PEAK: u64 = 4;
/// The share of a pixel's ring that must have data.
const LEAST_RING: f64 = 0.3;
/// A pile-up reaches so many bins from its middle.
pub const PILE_RADIUS: isize = 7;

/// What lies around a pixel, as offsets from it.
pub struct Neighbourhoods {
    /// Its row, its column, the corner towards the diagonal, and the ring.
    parts: [Vec<[isize; 2]>; 4],
    peak: isize,
}

impl Neighbourhoods {
    pub fn new(resolution: u64) -> Self {
        let peak = (PEAK_RADIUS / resolution).clamp(1, WIDEST_PEAK) as isize;
        let radius = peak + if peak == 1 { 2 } else { 3 };
        let tests: [fn(isize, isize) -> bool; 4] = [
            |down, _| down.abs() <= 1,
            |_, right| right.abs() <= 1,
            |down, right| down > 0 && right < 0,
            |down, right| down != 0 && right != 0,
        ];
        let part = |is_in: fn(isize, isize) -> bool| {
            let is_kept = |&[a, b]: &[isize; 2]| a.abs().max(b.abs()) > peak && is_in(a, b);
            square(radius).filter(is_kept).collect()
        };
        Self { parts: tests.map(part), peak }
    }

    /// Nearer the diagonal, a loop cannot be told from it.
    pub fn nearest(&self) -> usize {
        self.peak as usize + 3
    }

    /// Nothing where too much around the pixel is missing.
    pub fn judge(&self, map: &Modelled, bins: [usize; 2]) -> Option<Pixel> {
        let at = bins.map(|bin| bin as isize);
        let own = Some(map.at(at[0], at[1])).filter(|own| own[1] > 0.0)?;
        let around = self.parts.each_ref().map(|part| map.around(at, part));
        if around[3].1 < LEAST_RING || around.iter().any(|part| part.1 == 0.0) {
            return None;
        }
        let chances = around.map(|part| excess_chance(own, part.0, LEAST_FOLD));
        let richest = around.iter().map(|([seen, expected], _)| seen.max(1.0) / expected);
        Some(Pixel {
            bins,
            fold: own[0] / own[1] / richest.fold(0.0, f64::max),
            pvalue: chances.into_iter().max_by(Log10::total_cmp)?,
        })
    }
}

fn square(radius: isize) -> impl Iterator<Item = [isize; 2]> {
    (-radius..=radius).flat_map(move |down| (-radius..=radius).map(move |right| [down, right]))
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pixel {
    pub bins: [usize; 2],
    /// Its contacts over those that its richest neighbourhood predicts.
    pub fold: f64,
    pub pvalue: Log10,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Search {
    /// The best pixel of each cluster, best first.
    pub peaks: Vec<Pixel>,
    /// The small p-values of all pixels, and the number of tests.
    pub pvalues: Vec<Log10>,
    pub tests: u64,
}

/// Tests every pixel up to `farthest` bins from the diagonal.
pub fn search(map: &Modelled, around: &Neighbourhoods, farthest: usize) -> Search {
    let (mut found, mut search) = (Vec::new(), Search::default());
    for first in 0..map.band.bins {
        for second in first + around.nearest()..=first + farthest {
            let at = [first as isize, second as isize];
            let [seen, expected] = map.at(at[0], at[1]);
            search.tests += u64::from(expected > 0.0);
            let stands_out = |part: &Vec<[isize; 2]>| {
                let [near, of_near] = map.around(at, part).0;
                let mean = LEAST_FOLD * expected * near / of_near;
                seen - mean >= FEWEST_DEVIATIONS * mean.sqrt()
            };
            if seen >= 2.0 && around.parts.iter().all(stands_out) {
                let judged = around.judge(map, [first, second]);
                found.extend(judged.filter(|pixel| pixel.pvalue.value() <= LARGEST_PVALUE));
            }
        }
    }
    found.sort_by(|a, b| a.pvalue.total_cmp(&b.pvalue));
    let mut taken = std::collections::BTreeSet::new();
    for pixel in &found {
        let [i, j] = pixel.bins.map(|bin| bin as isize);
        if !taken.contains(&[i, j]) {
            taken.extend(square(around.peak + 1).map(|[down, right]| [i + down, j + right]));
            search.peaks.push(*pixel);
        }
    }
    search.pvalues = found.iter().map(|pixel| pixel.pvalue).collect();
    search
}

/// Observed and expected contacts in the square around a pixel, by rows.
pub fn surroundings(map: &Modelled, [i, j]: [usize; 2]) -> Vec<[f32; 2]> {
    let at = |[down, right]: [isize; 2]| map.at(i as isize + down, j as isize + right);
    square(PILE_RADIUS).map(at).map(|sums: Sums| sums.map(|sum| sum as f32)).collect()
}
