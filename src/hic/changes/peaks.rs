//! The loops to compare: peaks of the sum of two maps, or of either, under a Gaussian kernel.
//!
//! A loop that one map lacks is only half as high in the sum, so this search takes lower peaks than
//! `loops` does, and pools the pixels of each.

use super::contrast::Level;
use crate::base::stats::Log10;
use crate::hic::features::loops::{Neighbourhoods, PILE_RADIUS, is_junction, square};
use crate::hic::features::{Modelled, Sums, excess_chance};
use std::collections::BTreeSet;

/// A peak exceeds each of its neighbourhoods by this factor, with at most this p-value.
const LEAST_FOLD: f64 = 1.05;
const LARGEST_PVALUE: f64 = 3e-5;
/// Short of this many standard deviations, the p-value is larger than that.
const FEWEST_DEVIATIONS: f64 = 3.5;
/// The same for a first look at three rows, which hold only a part of a wide peak.
const FEWEST_AT_FIRST: f32 = 2.0;
/// The kernel's weight at the edge of a peak.
const EDGE_WEIGHT: f64 = 0.25;
/// The neighbourhoods reach this many bins beyond the peak.
const RING_WIDTH: isize = 3;
/// The share of the ring that must have data.
const LEAST_RING: f64 = 0.3;

#[derive(Clone, Copy)]
struct Weight([isize; 2], f64);

pub struct Kernel {
    /// Those of a sharp peak, and in fine bins those of a wide one too.
    widths: Vec<Vec<Weight>>,
    around: Neighbourhoods,
}

/// Weighted observed and expected contacts, and the expected ones under the squared weights.
type Centre = [f64; 3];

/// How the pixels of one peak count in every map: each with its offset, its share of the sum of
/// observed over expected, and its enrichment in both maps together.
///
/// Plain sums would not do. The middle pixel is the richest, so it would raise the peak most in the
/// map where its two bins happen to be best covered.
pub struct Shape(Vec<([isize; 2], f64, f64)>);

fn centre(weights: &[Weight], map: &Modelled, [i, j]: [isize; 2]) -> Centre {
    weights.iter().fold([0.0; 3], |sums, &Weight([down, right], weight)| {
        let [seen, expected] = map.at(i + down, j + right).map(|value| value * weight);
        [sums[0] + seen, sums[1] + expected, sums[2] + expected * weight]
    })
}

impl Shape {
    /// As [`centre`] gives it, with the squares scaled for where the contacts lie.
    fn centre(&self, map: &Modelled, [i, j]: [isize; 2]) -> Centre {
        let [mut seen, mut shares, mut contacts, mut squares, mut folds] = [0.0; 5];
        for &([down, right], share, fold) in &self.0 {
            let [own, expected] = map.at(i + down, j + right);
            if expected > 0.0 {
                (seen, shares) = (seen + share * own / expected, shares + share);
                (squares, folds) =
                    (squares + share * share * fold / expected, folds + share * fold);
                contacts += share * share / expected;
            }
        }
        // On the scale of the counts that this weighted mean is worth.
        let scale = shares / contacts;
        [seen * scale, shares * scale, squares * scale * scale * shares / folds]
    }
}

impl Kernel {
    pub fn new(resolution: u64) -> Self {
        let around = Neighbourhoods::with_ring(resolution, RING_WIDTH);
        let weights = |radius: isize| {
            let weight = |[down, right]: [isize; 2]| {
                let squared = (down * down + right * right) as f64 / (radius * radius) as f64;
                Weight([down, right], libm::pow(EDGE_WEIGHT, squared))
            };
            square(radius).map(weight).collect()
        };
        Self { widths: BTreeSet::from([1, around.peak]).into_iter().map(weights).collect(), around }
    }

    pub fn shape(&self, maps: [&Modelled; 2], peak: &Found) -> Shape {
        let pixel = |&Weight([down, right], weight): &Weight| {
            let [i, j] = peak.bins.map(|bin| bin as isize);
            let [[a, of_a], [b, of_b]] = maps.map(|map| map.at(i + down, j + right));
            // The variance of a ratio between the maps is least with these shares.
            let share = weight * of_a * of_b / (of_a + of_b);
            (share > 0.0).then(|| ([down, right], share, (a + b + 1.0) / (of_a + of_b + 1.0)))
        };
        Shape(self.widths[peak.width].iter().filter_map(pixel).collect())
    }

    /// Nothing where too much around the pixel is missing.
    pub fn level(&self, map: &Modelled, bins: [usize; 2], shape: &Shape) -> Option<Level> {
        let at = bins.map(|bin| bin as isize);
        let ([seen, expected, squares], parts) =
            (shape.centre(map, at), self.around.parts.each_ref().map(|part| map.around(at, part)));
        let (ring, present) = parts[3];
        Level::new([seen, expected], squares, &parts.map(|part| part.0), ring[1])
            .filter(|_| present >= LEAST_RING)
    }

    /// The p-value of a peak in the sum, in the first map and in the second, where there is one.
    fn test(&self, maps: [&Modelled; 2], at: [isize; 2], width: usize) -> [Option<Log10>; 3] {
        fn with_sum<const N: usize>([a, b]: [[f64; N]; 2]) -> [[f64; N]; 3] {
            [std::array::from_fn(|at| a[at] + b[at]), a, b]
        }
        // Scaled so that it varies as a count does.
        let as_counts = |[seen, expected, squares]: Centre| {
            [seen, expected].map(|sum| sum * expected / squares)
        };
        let own: [Sums; 3] =
            with_sum(maps.map(|map| centre(&self.widths[width], map, at))).map(as_counts);
        let (mut parts, mut stands_out) = (Vec::with_capacity(4), [true; 3]);
        for part in &self.around.parts {
            let sums: [Sums; 3] = with_sum(maps.map(|map| map.around(at, part).0));
            for ((stands_out, own), [near, of_near]) in stands_out.iter_mut().zip(own).zip(sums) {
                let mean = LEAST_FOLD * own[1] * near / of_near;
                *stands_out &= own[0] - mean >= FEWEST_DEVIATIONS * mean.sqrt();
            }
            if stands_out == [false; 3] {
                return [None; 3];
            }
            parts.push(sums);
        }
        let pvalue = |view: usize| {
            let chances = parts.iter().map(|part| excess_chance(own[view], part[view], LEAST_FOLD));
            chances.max_by(Log10::total_cmp).filter(|pvalue| pvalue.value() <= LARGEST_PVALUE)
        };
        [0, 1, 2].map(|view| stands_out[view].then(|| pvalue(view)).flatten())
    }
}

/// Around each pixel of one row, by separation: observed and expected contacts in the three by three
/// pixels of a peak, and then in the same three rows on either side of it.
struct FirstLook {
    sums: [Vec<f32>; 4],
}

impl FirstLook {
    /// With room for the offsets that are added to a separation.
    const MARGIN: usize = 16;

    fn new(map: &Modelled, row: usize, peak: usize) -> Self {
        let width = map.band.width;
        // Observed and expected in each column, over the three rows.
        let mut columns = [(); 2].map(|()| vec![0.0; width + 2 * Self::MARGIN]);
        for other in row.saturating_sub(1)..map.band.bins.min(row + 2) {
            let weight = if other == row { 1.0 } else { 0.5 };
            let [seen, expected] =
                columns.each_mut().map(|all| &mut all[Self::MARGIN + other - row..]);
            for ((seen, expected), pixel) in seen.iter_mut().zip(expected).zip(map.row(other)) {
                *seen += weight * pixel[0];
                *expected += weight * pixel[1];
            }
        }
        let sum = |column: &[f32], taps: &[(isize, f32)]| {
            let mut sums = vec![0.0; width];
            for &(offset, weight) in taps {
                let shifted = &column[Self::MARGIN.saturating_add_signed(offset)..];
                sums.iter_mut().zip(shifted).for_each(|(sum, value)| *sum += weight * value);
            }
            sums
        };
        let beyond = (1..=RING_WIDTH).map(|step| peak as isize + step);
        let sides: Vec<(isize, f32)> = beyond.flat_map(|far| [(far, 1.0), (-far, 1.0)]).collect();
        let (middle, [seen, expected]) = ([(-1, 0.5), (0, 1.0), (1, 0.5)], &columns);
        Self {
            sums: [
                sum(seen, &middle),
                sum(expected, &middle),
                sum(seen, &sides),
                sum(expected, &sides),
            ],
        }
    }

    fn at(&self, apart: usize) -> [f32; 4] {
        self.sums.each_ref().map(|sums| sums[apart])
    }

    fn is_promising([seen, expected, near, of_near]: [f32; 4]) -> bool {
        /// The variance of such a weighted sum, over its mean.
        const VARIANCE: f32 = 9.0 / 16.0;
        let mean = expected * near / of_near;
        let excess = seen - mean;
        seen >= 2.0 && excess > 0.0 && excess * excess >= FEWEST_AT_FIRST.powi(2) * VARIANCE * mean
    }
}

pub struct Found {
    pub bins: [usize; 2],
    /// Whether the sum of the maps holds it.
    pub is_of_sum: bool,
    /// Which of the kernel's widths fits it best.
    width: usize,
}

#[derive(Default)]
pub struct Peaks {
    /// In the order of the chromosome.
    pub peaks: Vec<Found>,
    pub junctions: Vec<[usize; 2]>,
    pub searched: u64,
}

/// The maps have data in the same pixels.
pub fn search(maps: [&Modelled; 2], kernel: &Kernel, farthest: usize) -> Peaks {
    let (mut pixels, mut found) = (Vec::new(), Peaks::default());
    let (coverage, peak) = (&maps[0].coverage, kernel.around.peak);
    for row in (0..coverage.len()).filter(|&row| coverage[row] > 0.0) {
        let looks = maps.map(|map| FirstLook::new(map, row, peak as usize));
        let columns = row + kernel.around.nearest()..coverage.len().min(row + farthest + 1);
        for column in columns.filter(|&column| coverage[column] > 0.0) {
            found.searched += 1;
            let [a, b] = looks.each_ref().map(|look| look.at(column - row));
            if [std::array::from_fn(|at| a[at] + b[at]), a, b]
                .into_iter()
                .any(FirstLook::is_promising)
            {
                for width in 0..kernel.widths.len() {
                    let [sum, own @ ..] = kernel.test(maps, [row as isize, column as isize], width);
                    let best = sum.or(own.into_iter().flatten().min_by(Log10::total_cmp));
                    let peak = Found { bins: [row, column], is_of_sum: sum.is_some(), width };
                    pixels.extend(best.map(|pvalue| (peak, pvalue)));
                }
            }
        }
    }
    pixels.sort_by(|a, b| b.0.is_of_sum.cmp(&a.0.is_of_sum).then(a.1.total_cmp(&b.1)));
    let mut taken = BTreeSet::new();
    for (best @ Found { bins, .. }, _) in pixels {
        let [i, j] = bins.map(|bin| bin as isize);
        if taken.contains(&[i, j]) {
            continue;
        }
        let radius = if maps.iter().any(|map| is_junction(map, bins)) {
            found.junctions.push(bins);
            PILE_RADIUS
        } else {
            found.peaks.push(best);
            peak + 1
        };
        taken.extend(square(radius).map(|[down, right]| [i + down, j + right]));
    }
    found.peaks.sort_unstable_by_key(|peak| peak.bins);
    found
}
