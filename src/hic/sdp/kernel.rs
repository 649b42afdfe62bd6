//! SIMD evaluation of the semidefinite programs' objectives and gradients, in tiles of 4 x 4 pairs.
//!
//! Vectors are 128 bits on every processor and nothing is fused, so all give the same bits.

use crate::hic::problem::Tile;
use crate::hic::{Points, Problem};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Program {
    #[default]
    Quadratic,
    Linear,
}

type Quad = [f32; 4];

/// For each pair, the objective's slope by its squared distance, in the layout of the tiles.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Slopes(Vec<Vec<[Quad; 4]>>);

pub enum Loss<'a> {
    Square,
    /// The absolute value, rounded off near 0 and shifted by the multipliers, if there are any yet.
    Absolute {
        stiffness: f32,
        multipliers: &'a Slopes,
    },
}

impl Slopes {
    pub fn new(problem: &Problem) -> Self {
        Self(problem.tiles.iter().map(|row| vec![[[0.0; 4]; 4]; row.len()]).collect())
    }

    /// Multiplies by the gradient with respect to K, which is the Laplacian of the slopes.
    pub fn laplacian(&self) -> impl Fn(&[f64]) -> Vec<f64> {
        let times = |vector: &[f32]| {
            let mut product = vec![0.0; vector.len()];
            let (vector, sums) = (vector.as_chunks().0, product.as_chunks_mut().0);
            dispatch!(Level::new(), simd => self.0.iter().for_each(|row| spread(simd, row, vector, sums)));
            product
        };
        let degrees = times(&vec![1.0; 4 * self.0.len()]);
        move |vector| {
            let mut single: Vec<f32> = vector.iter().map(|&value| value as f32).collect();
            single.resize(degrees.len(), 0.0);
            let products = times(&single).into_iter().zip(&degrees).zip(vector);
            products
                .map(|((product, &degree), value)| f64::from(degree) * value - f64::from(product))
                .collect()
        }
    }
}

/// Adds the product of one block's row of tiles, and of its mirror image, with a vector.
#[inline(always)]
fn spread<S: Simd>(simd: S, row: &[[Quad; 4]], vector: &[Quad], sums: &mut [Quad]) {
    let block = row.len() - 1;
    let block_values = vector[block].map(
        #[inline(always)]
        |value| f32x4::splat(simd, value),
    );
    let mut across = [f32x4::splat(simd, 0.0); 4];
    for ((tile, &others), sum) in row.iter().zip(vector).zip(&mut *sums) {
        let (others, mut total) = (f32x4::load_array(simd, others), f32x4::load_array(simd, *sum));
        for lane in 0..4 {
            let slopes = f32x4::load_array(simd, tile[lane]);
            across[lane] += slopes * others;
            total += slopes * block_values[lane];
        }
        *sum = total.to_array();
    }
    (0..4).for_each(
        #[inline(always)]
        |lane| sums[block][lane] += across[lane].to_array().iter().sum::<f32>(),
    );
}

/// The value at X. It fills the gradient and the slopes.
pub fn evaluate(
    problem: &Problem,
    loss: &Loss,
    x: &[f32],
    gradient: &mut [f32],
    slopes: &mut Slopes,
) -> f64 {
    let blocks = problem.tiles.len();
    let axes: Vec<&[Quad]> = x.as_chunks().0.chunks(blocks).collect();
    // The sums of the slopes come with the gradient, as the product with a column of ones.
    let (ones, mut degrees, mut norms) =
        (vec![[1.0; 4]; blocks], vec![[0.0; 4]; blocks], vec![0.0; 4 * blocks]);
    x.chunks(4 * blocks).for_each(|axis| {
        norms.iter_mut().zip(axis).for_each(|(norm, value)| *norm += value * value)
    });
    gradient.fill(0.0);
    let mut value = 0.0;
    for (tiles, row) in problem.tiles.iter().zip(&mut slopes.0) {
        value += fill_row(tiles, loss, &axes, norms.as_chunks().0, row);
        spread_row(row, &ones, &mut degrees);
        axes.iter()
            .zip(gradient.as_chunks_mut().0.chunks_mut(blocks))
            .for_each(|(axis, sums)| spread_row(row, axis, sums));
    }
    for (sums, axis) in gradient.chunks_mut(4 * blocks).zip(x.chunks(4 * blocks)) {
        let cells = sums.iter_mut().zip(axis).zip(degrees.as_flattened());
        cells.for_each(|((sum, value), degree)| *sum = 2.0 * (degree * value - *sum));
    }
    value
}

/// These two are not inlined, since a browser only optimises functions that it enters again.
#[inline(never)]
fn spread_row(row: &[[Quad; 4]], vector: &[Quad], sums: &mut [Quad]) {
    dispatch!(Level::new(), simd => spread(simd, row, vector, sums));
}

#[inline(never)]
fn fill_row(
    tiles: &[Tile],
    loss: &Loss,
    axes: &[&[Quad]],
    norms: &[Quad],
    row: &mut [[Quad; 4]],
) -> f64 {
    dispatch!(Level::new(), simd => {
        products(simd, axes, row);
        slopes_of(simd, tiles, loss, norms, row)
    })
}

/// The entries of K, three axes at a time, which is what the registers hold.
#[inline(always)]
fn products<S: Simd>(simd: S, axes: &[&[Quad]], row: &mut [[Quad; 4]]) {
    let block = row.len() - 1;
    row.fill([[0.0; 4]; 4]);
    for three in axes.chunks(3) {
        let axis = |index: usize| three[index.min(three.len() - 1)];
        let mut block_axes = [[f32x4::splat(simd, 0.0); 4]; 3];
        for (lanes, axis) in block_axes.iter_mut().zip(three) {
            *lanes = axis[block].map(
                #[inline(always)]
                |value| f32x4::splat(simd, value),
            );
        }
        for (((tile, &a), &b), &c) in row.iter_mut().zip(axis(0)).zip(axis(1)).zip(axis(2)) {
            let (a, b, c) = (
                f32x4::load_array(simd, a),
                f32x4::load_array(simd, b),
                f32x4::load_array(simd, c),
            );
            for lane in 0..4 {
                let sum =
                    a * block_axes[0][lane] + b * block_axes[1][lane] + c * block_axes[2][lane];
                tile[lane] = (f32x4::load_array(simd, tile[lane]) + sum).to_array();
            }
        }
    }
}

/// Turns entries of K into slopes, and returns the row's part of the value.
#[inline(always)]
fn slopes_of<S: Simd>(
    simd: S,
    tiles: &[Tile],
    loss: &Loss,
    norms: &[Quad],
    row: &mut [[Quad; 4]],
) -> f64 {
    let (block, mut value) = (row.len() - 1, 0.0);
    for (index, ((tile, slopes), &others)) in tiles.iter().zip(row).zip(norms).enumerate() {
        let mut sum = f32x4::splat(simd, 0.0);
        for lane in 0..4 {
            let square = f32x4::load_array(simd, others) + norms[block][lane]
                - f32x4::load_array(simd, slopes[lane]) * 2.0;
            let (target, weight) = (
                f32x4::load_array(simd, tile.distances[lane]),
                f32x4::load_array(simd, tile.weights[lane]),
            );
            let error = square - target * target;
            let (slope, cost) = match loss {
                Loss::Square => (weight * error * 2.0, weight * error * error),
                Loss::Absolute { stiffness, multipliers } => {
                    let earlier = f32x4::load_array(
                        simd,
                        multipliers.0.get(block).map_or([0.0; 4], |row| row[index][lane]),
                    );
                    let stiffness = weight.max(1e-20) * *stiffness;
                    let slope = (earlier + error * stiffness).min(weight).max(-weight);
                    (
                        slope,
                        slope * error - (slope - earlier) * (slope - earlier) / (stiffness * 2.0),
                    )
                }
            };
            let is_observed = weight.simd_gt(0.0);
            slopes[lane] = is_observed.select(slope, weight).to_array();
            sum += is_observed.select(cost, weight * square);
        }
        value += f64::from(sum.to_array().iter().sum::<f32>());
    }
    value
}

/// The program's own two terms, in double precision: the errors and the push. Then by how much the
/// slopes fall short of being its subgradient, which is nothing for the quadratic program.
pub fn exact(problem: &Problem, program: Program, points: &Points, slopes: &Slopes) -> [f64; 3] {
    let mut each_slope = (0..problem.size)
        .flat_map(|j| (0..j).map(move |i| f64::from(slopes.0[j / 4][i / 4][j % 4][i % 4])));
    let [mut errors, mut push, mut slack] = [0.0; 3];
    problem.for_each_pair(points, |weight, target, square| {
        let (error, slope) = (square - target * target, each_slope.next().unwrap_or(0.0));
        match program {
            _ if weight < 0.0 => push -= weight * square,
            Program::Quadratic => errors += weight * error * error,
            Program::Linear => {
                errors += weight * error.abs();
                slack += weight * error.abs() - slope * error;
            }
        }
    });
    [errors, push, slack]
}
