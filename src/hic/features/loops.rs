//! Loops: pixels that stand above all four of the neighbourhoods of HiCCUPS (Rao et al. 2014).
//!
//! On a deep map, a test against no excess at all calls every ripple. So the null hypothesis is an
//! excess of a fifth, and one false discovery rate covers both size and chance.

use super::{Modelled, Sums, excess_chance};
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LEAST_FOLD: f64 = 1.2;
/// A pixel with a larger p-value is never significant among this many, and is not listed.
const LARGEST_PVALUE: f64 = 1e-3;
/// Short of this many standard deviations, the p-value is larger than that.
const FEWEST_DEVIATIONS: f64 = 2.0;
/// How far the top of a loop reaches from its middle, in bp, and the most bins that it gets.
const PEAK_RADIUS: u64 = 20_000;
const WIDEST_PEAK: u64 = 4;
/// The share of a pixel's ring that must have data.
const LEAST_RING: f64 = 0.3;
/// A pile-up reaches this many bins from its middle.
pub const PILE_RADIUS: isize = 7;

/// Beyond a rearrangement's junction, the map is this many times as rich as on either side of it.
const JUNCTION_FOLD: f64 = 2.5;
/// The excess there is at least this share of the contacts that neighbouring stretches have.
const JUNCTION_SHARE: f64 = 0.15;

/// What lies around a pixel, as offsets from it.
pub struct Neighbourhoods {
    /// Its row, its column, the corner towards the diagonal, and the ring.
    pub parts: [Vec<[isize; 2]>; 4],
    /// How far the top of a loop reaches from its middle, in bins.
    pub peak: isize,
}

impl Neighbourhoods {
    pub fn new(resolution: u64) -> Self {
        Self::with_ring(resolution, if PEAK_RADIUS / resolution <= 1 { 2 } else { 3 })
    }

    /// The ring is this many bins wide.
    pub fn with_ring(resolution: u64, width: isize) -> Self {
        let peak = (PEAK_RADIUS / resolution).clamp(1, WIDEST_PEAK) as isize;
        let radius = peak + width;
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
        self.judge_block(map, bins, [1, 1])
    }

    /// The same on a coarser map, whose pixel is a block of this size from `bins` on.
    fn judge_block(&self, map: &Modelled, bins: [usize; 2], size: [usize; 2]) -> Option<Pixel> {
        let (at, [rows, columns]) = (bins.map(|bin| bin as isize), size.map(|side| side as isize));
        let over = |blocks: &[[isize; 2]]| {
            let pixels = |&[down, right]: &[isize; 2]| {
                (0..rows * columns)
                    .map(move |n| [down * rows + n / columns, right * columns + n % columns])
            };
            match size {
                [1, 1] => map.around(at, blocks),
                _ => map.around(at, &Vec::from_iter(blocks.iter().flat_map(pixels))),
            }
        };
        let own = Some(over(&[[0, 0]]).0).filter(|own| own[1] > 0.0)?;
        let around = self.parts.each_ref().map(|part| over(part));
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

/// A loop whose anchors may be wider than a bin. It may be one pixel between them, or be spread over
/// all, so the best of those tests counts, allowing for their number.
pub fn judge_anchors(
    map: &Modelled,
    resolution: u64,
    [rows, columns]: [Range<usize>; 2],
) -> Option<Pixel> {
    let (around, size) = (Neighbourhoods::new(resolution), [rows.len(), columns.len()]);
    let coarse = || Neighbourhoods::new(resolution * size[0].min(size[1]).max(1) as u64);
    let whole =
        (size != [1, 1]).then(|| coarse().judge_block(map, [rows.start, columns.start], size));
    let pixels = rows.flat_map(|row| columns.clone().map(move |column| [row, column]));
    let judged: Vec<Pixel> =
        pixels.filter_map(|bins| around.judge(map, bins)).chain(whole.flatten()).collect();
    let best = judged.iter().min_by(|a, b| a.pvalue.total_cmp(&b.pvalue))?;
    Some(Pixel { pvalue: best.pvalue.times(judged.len() as f64).min(Log10::ONE), ..*best })
}

/// Whether a peak is where a rearrangement joins two places. They touch as neighbouring bins do, and
/// the excess fills a quadrant that points away from the diagonal, which no loop or domain does.
pub fn is_junction(map: &Modelled, bins: [usize; 2]) -> bool {
    let at = bins.map(|bin| bin as isize);
    // For each quadrant: its sums, and what it would hold if the two ends were neighbours.
    let quadrant = |[down, right]: [isize; 2]| {
        let steps = (1..=PILE_RADIUS).flat_map(|a| (1..=PILE_RADIUS).map(move |b| [a, b]));
        let (mut sums, mut joined) = ([0.0; 2], 0.0);
        for [a, b] in steps.filter(|&[a, b]| a + b > 3) {
            let [i, j] = [at[0] + a * down, at[1] + b * right];
            let [seen, expected] = map.at(i, j);
            if expected > 0.0 {
                sums = [sums[0] + seen, sums[1] + expected];
                joined += expected / map.decay[(j - i) as usize]
                    * map.decay.get((a + b) as usize).unwrap_or(&0.0);
            }
        }
        (sums, joined)
    };
    let [above, beyond, below, within] = [[-1, -1], [-1, 1], [1, 1], [1, -1]].map(quadrant);
    let exceeds = |(own, joined): (Sums, f64), sides: [(Sums, f64); 2]| {
        let is_poorer = |(side, _): (Sums, f64)| {
            side[1] > 0.0 && excess_chance(own, side, JUNCTION_FOLD).value() <= LARGEST_PVALUE
        };
        own[1] > 0.0
            && own[0] - own[1] >= JUNCTION_SHARE * joined
            && sides.into_iter().all(is_poorer)
    };
    // Nearer the diagonal, the quadrants of a domain's corner differ as much.
    bins[1] - bins[0] > 2 * (PILE_RADIUS as usize + 1)
        && (exceeds(beyond, [above, below])
            || exceeds(above, [beyond, within])
            || exceeds(below, [beyond, within]))
}

pub fn square(radius: isize) -> impl Iterator<Item = [isize; 2]> {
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
pub struct LoopCalls {
    /// The best pixel of each cluster, best first.
    pub peaks: Vec<Pixel>,
    /// The peaks that are junctions of rearrangements, and no loops.
    pub junctions: Vec<Pixel>,
    /// The small p-values of all pixels, and the number of tests.
    pub pvalues: Vec<Log10>,
    pub tests: u64,
}

/// Tests every pixel up to `farthest` bins from the diagonal.
pub fn search(map: &Modelled, around: &Neighbourhoods, farthest: usize) -> LoopCalls {
    let (mut found, mut search) = (Vec::new(), LoopCalls::default());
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
            let (list, radius) = match is_junction(map, pixel.bins) {
                true => (&mut search.junctions, PILE_RADIUS),
                false => (&mut search.peaks, around.peak + 1),
            };
            taken.extend(square(radius).map(|[down, right]| [i + down, j + right]));
            list.push(*pixel);
        }
    }
    search.pvalues = found.iter().map(|pixel| pixel.pvalue).collect();
    search
}

/// Observed over expected contacts in the square around a pixel, by rows. NaN where there is no data.
pub fn surroundings(map: &Modelled, [i, j]: [usize; 2]) -> Vec<f32> {
    let at = |[down, right]: [isize; 2]| map.at(i as isize + down, j as isize + right);
    square(PILE_RADIUS).map(at).map(|[seen, expected]| (seen / expected) as f32).collect()
}
