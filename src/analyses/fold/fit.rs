//! How well a structure fits its map, small enough to keep in a report.

use super::map::Map;
use super::stored::{Fit, HeatMap};
use crate::hic::Point;
use crate::hic::alpha::{self, Reproduction};
use crate::hic::sdp::Solution;

/// Along a side of the heat map: about one for each pixel.
const MOST_CELLS: usize = 320;
/// More would only blacken the plot.
const MOST_PLOTTED: usize = 1200;
/// Enough to show how they fall off beyond the third.
const EIGENVALUES_KEPT: usize = 12;
/// The quantiles at the ends of the colour scale, so that a few outliers do not wash it out.
const COLOUR_QUANTILES: [f64; 2] = [0.02, 0.995];

pub fn rounded(value: f64) -> f64 {
    (value * 1e5).round() / 1e5
}

pub fn describe(
    map: &Map,
    points: &[Point],
    solution: Solution,
    (alpha, alpha_curve): (f64, Vec<(f64, f64)>),
    consensus_index: f64,
) -> Fit {
    let predicted = |i: usize, j: usize| alpha::predicted(&points[i], &points[j], alpha);
    let Reproduction { pairs, scale, spearman } = alpha::reproduction(&map.contacts, points, alpha);
    let eigenvalues = solution.points.principal().1;
    Fit {
        alpha,
        alpha_curve,
        consensus_index,
        eigenvalues: eigenvalues
            .iter()
            .take(EIGENVALUES_KEPT)
            .map(|value| value / eigenvalues.iter().sum::<f64>())
            .collect(),
        certificate: solution.certificate.into(),
        spearman,
        sample: (pairs.iter().step_by(pairs.len().div_ceil(MOST_PLOTTED)))
            .map(|&(fitted, seen)| (libm::log10(seen) as f32, libm::log10(fitted) as f32))
            .collect(),
        heat_map: heat_map(map, |i, j| scale * predicted(i, j)),
    }
}

fn heat_map(map: &Map, fitted: impl Fn(usize, usize) -> f64) -> HeatMap {
    let (places, all) = &map.places;
    let merged = all.div_ceil(MOST_CELLS);
    let (size, row_of): (usize, Vec<usize>) =
        (all.div_ceil(merged), places.iter().map(|place| place / merged).collect());
    let (mut sums, mut counts) = (vec![0.0; size * size], vec![0.0; size * size]);
    for (i, j) in (0..places.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let (above, below) = (row_of[i] * size + row_of[j], row_of[j] * size + row_of[i]);
        sums[above] += map.contacts.get(i, j);
        counts[above] += 1.0;
        // One prediction stands for a cell, as they change smoothly and each costs a power.
        if counts[below] == 0.0 {
            (sums[below], counts[below]) = (fitted(i, j), 1.0);
        }
    }
    let logs: Vec<f64> =
        sums.iter().zip(counts).map(|(sum, count)| libm::log(sum / f64::max(count, 1.0))).collect();
    let mut seen: Vec<f64> = (0..size * size)
        .filter(|cell| cell / size < cell % size)
        .map(|cell| logs[cell])
        .filter(|log| log.is_finite())
        .collect();
    seen.sort_by(f64::total_cmp);
    let [low, high] = COLOUR_QUANTILES
        .map(|share| seen.get((share * seen.len() as f64) as usize).copied().unwrap_or(0.0));
    let level = |log: &f64| match log.is_finite() {
        true => char::from(
            b'!' + (((log - low) / (high - low).max(1e-9)).clamp(0.0, 1.0)
                * f64::from(HeatMap::LEVELS - 1)) as u8,
        ),
        false => ' ',
    };
    HeatMap { rows: logs.chunks(size).map(|row| row.iter().map(level).collect()).collect(), row_of }
}
