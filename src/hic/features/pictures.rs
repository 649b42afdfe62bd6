//! Parts of a map to draw: an excerpt along the diagonal, and the pile-up of many loops.

use super::Modelled;
use super::loops::PILE_RADIUS;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const PILE_SIDE: usize = 2 * PILE_RADIUS as usize + 1;
/// An excerpt shows at least this many bins, if the band has them.
const FEWEST_BINS: usize = 50;

/// Balanced contacts in a square on the diagonal.
#[derive(Serialize, Deserialize)]
pub struct Excerpt {
    pub bins: Range<usize>,
    /// How many bins a cell spans on each side.
    pub merged: usize,
    /// Each row from the diagonal on. NaN where there is no data.
    pub rows: Vec<Vec<f32>>,
}

impl Excerpt {
    pub fn new(map: &Modelled, bins: Range<usize>, merged: usize) -> Self {
        let side = bins.len().div_ceil(merged);
        let mut sums: Vec<Vec<[f64; 2]>> =
            (0..side).map(|row| vec![[0.0; 2]; side - row]).collect();
        for i in bins.clone() {
            let row = (i - bins.start) / merged;
            for (j, [seen, expected]) in (i..bins.end).zip(map.row(i)) {
                if expected > 0.0 {
                    let sum = &mut sums[row][(j - bins.start) / merged - row];
                    *sum = [sum[0] + f64::from(seen), sum[1] + map.coverage[i] * map.coverage[j]];
                }
            }
        }
        let means = |row: Vec<[f64; 2]>| row.iter().map(|sum| (sum[0] / sum[1]) as f32).collect();
        Self { bins, merged, rows: sums.into_iter().map(means).collect() }
    }
}

/// Enough of the map on either side of a loop to see it stand out.
pub fn around(map: &Modelled, [i, j]: [usize; 2]) -> Excerpt {
    let side = (2 * (j - i)).max(FEWEST_BINS).min(map.band.width).min(map.band.bins);
    let start = (i + j + 1).saturating_sub(side).div_ceil(2).min(map.band.bins - side);
    Excerpt::new(map, start..start + side, 1)
}

/// How many of the loops' surroundings have data in the middle, and the rows of their mean.
pub fn pile_up<'a>(surroundings: impl Iterator<Item = &'a Vec<f32>>) -> (usize, Vec<Vec<f64>>) {
    let (mut count, mut sums) = (0, [[0.0; 2]; PILE_SIDE * PILE_SIDE]);
    for square in surroundings.filter(|square| square[square.len() / 2].is_finite()) {
        count += 1;
        for (sum, &value) in sums.iter_mut().zip(square).filter(|cell| cell.1.is_finite()) {
            *sum = [sum[0] + f64::from(value), sum[1] + 1.0];
        }
    }
    let means = |row: &[[f64; 2]]| row.iter().map(|sum| sum[0] / sum[1]).collect();
    (count, sums.chunks(PILE_SIDE).map(means).collect())
}

/// A pile-up's middle over that of the corner towards the diagonal, which is the richest by chance.
pub fn enrichment(rows: &[Vec<Option<f64>>]) -> Option<f64> {
    let (middle, corner) = (rows.len() / 2, rows.len() / 4);
    let cells = || rows.iter().rev().take(corner).flat_map(|row| row.iter().take(corner).flatten());
    let usual = cells().sum::<f64>() / cells().count() as f64;
    Some((*rows.get(middle)?.get(middle)?)? / usual).filter(|fold| fold.is_finite())
}
