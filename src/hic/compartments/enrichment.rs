//! The matrix of observed over expected contacts, whose eigenvectors are the compartments.

use super::saddle::Saddle;
use crate::hic::features::Modelled;
use crate::hic::lbfgs;

/// The share of pixels whose enrichment is clipped, so that none makes an eigenvector of its own.
const CLIPPED: f64 = 0.001;
/// That quantile is taken from at most this many pixels.
const MOST_SAMPLED: usize = 200_000;

/// Observed over expected between the bins that have data, where 0 is a separation that has none.
pub struct Enrichment<'a> {
    map: &'a Modelled,
    pub live: Vec<usize>,
    /// For each bin, 1 over its coverage; and the same for each separation's decay.
    by_bin: Vec<f32>,
    by_separation: Vec<f32>,
}

impl<'a> Enrichment<'a> {
    pub fn new(map: &'a Modelled) -> Self {
        let inverse = |all: &[f64]| {
            Vec::from_iter(
                all.iter().map(|&value| if value > 0.0 { 1.0 / value as f32 } else { 0.0 }),
            )
        };
        let live = (0..map.band.bins).filter(|&bin| map.coverage[bin] > 0.0).collect();
        Self { map, live, by_bin: inverse(&map.coverage), by_separation: inverse(&map.decay) }
    }

    /// The later bins of one, each with its index among the live ones, its separation and its value.
    fn row(&self, index: usize) -> impl Iterator<Item = (usize, usize, f32)> {
        let bin = self.live[index];
        let (seen, own) = (self.map.band.row(bin), self.by_bin[bin]);
        (index + 1..).zip(&self.live[index + 1..]).filter_map(move |(other, &later)| {
            let apart = later - bin;
            let factor = own * self.by_bin[later] * self.by_separation.get(apart)?;
            (factor > 0.0).then(|| (other, apart, seen[apart] * factor))
        })
    }

    fn ceiling(&self) -> f32 {
        let size = self.live.len();
        let rows = (0..size).step_by((size * size / 2).div_ceil(MOST_SAMPLED));
        let mut sample: Vec<f32> =
            rows.flat_map(|row| self.row(row).map(|pixel| pixel.2)).collect();
        let Some(last) = sample.len().checked_sub(1) else { return 1.0 };
        let at = last - (CLIPPED * last as f64) as usize;
        sample.select_nth_unstable_by(at, f32::total_cmp).1.max(1.0)
    }

    /// The rows of the upper triangle of the matrix whose eigenvectors are wanted.
    pub fn excess(&self) -> Vec<Vec<f32>> {
        let (size, ceiling) = (self.live.len(), self.ceiling());
        let span = (self.live[size - 1] + 1 - self.live[0]) as f32;
        let row = |index: usize| {
            let mut row = vec![0.0; size - index - 1];
            for (other, apart, value) in self.row(index) {
                row[other - index - 1] = (value.min(ceiling) - 1.0) * (1.0 - apart as f32 / span);
            }
            row
        };
        (0..size).map(row).collect()
    }

    pub fn saddle(&self, vector: &[f64]) -> Saddle {
        let (groups, mut saddle) = (Saddle::groups(vector), Saddle::default());
        for (index, &own) in groups.iter().enumerate() {
            self.row(index).for_each(|(other, _, value)| saddle.count([own, groups[other]], value));
        }
        saddle
    }
}

/// The product of a symmetric matrix, given as its rows beyond the diagonal, with a vector.
pub fn times(rows: &[Vec<f32>], vector: &[f64]) -> Vec<f64> {
    let vector: Vec<f32> = vector.iter().map(|&value| value as f32).collect();
    let mut product = vec![0.0; vector.len()];
    for (index, row) in rows.iter().enumerate() {
        product[index] += lbfgs::dot(row, &vector[index + 1..]);
        let (own, later) = (vector[index], &mut product[index + 1..]);
        later.iter_mut().zip(row).for_each(|(sum, value)| *sum += own * value);
    }
    product.into_iter().map(f64::from).collect()
}
