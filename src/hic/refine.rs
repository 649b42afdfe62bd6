//! Refinement of the semidefinite program's solution in three dimensions: its first three axes,
//! then a local descent on the errors of the observed pairs' distances (equation 5.2).

use super::problem::Tile;
use super::{Point, Points, Problem, lbfgs};
use crate::base::stats::Random;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};
use rand::RngExt;

type Quad = [f32; 4];

/// The quantiles from which the density of the target distances is estimated.
const DENSITY_STEPS: usize = 20;
/// The weight of 1 / distance beside that of the density, each averaging 1.
const NEAR_WEIGHT: f32 = 0.3;
/// Pairs times steps that the search among local minima may spend.
const SEARCH_WORK: usize = 600_000_000;
/// A larger map has this many pairs for each locus that its first descent finds the minimum, or one
/// within 1% of it, so it is not searched.
const MOST_SEARCHED_LOCI: usize = 600;
/// The descent steps after a move, which only need to show whether it leads lower.
const STEPS_PER_MOVE: usize = 50;
/// The search ends after this many moves in a row have gained nothing.
const PATIENCE: usize = 30;
/// A descent has converged once a few steps gain less than this share of the stress.
const LEAST_GAIN: f64 = 1e-5;
/// The most descent steps for a structure that only judges a value of alpha.
const ALPHA_STEPS: usize = 100;
/// The most steps down to the first local minimum, which the moves must beat.
const FIRST_STEPS: usize = 200;
/// The most steps that finish the best structure, since a move's descent is cut short.
const LAST_STEPS: usize = 100;
/// A move must lower the stress to this share, or it has only found the same minimum again.
const IMPROVED: f64 = 0.999;
/// The density is estimated from a sample of the pairs, which thins with every this many loci.
const LOCI_PER_THINNING: usize = 200;
/// The least relative spread of quantiles. Small whole counts tie, which would make density
/// endless.
const LEAST_SPREAD: f32 = 0.03;

/// The rows of tiles, each without those at its start that have no observed pair. A map that holds
/// only a band then costs no more than its band.
struct Stress(Vec<Vec<Tile>>);

impl Stress {
    /// `weight` takes an observed pair's weight in the program, and its target distance.
    fn new(problem: &Problem, weight: impl Fn(f32, f32) -> f32) -> Self {
        let mut tiles = problem.tiles.clone();
        for Tile { distances, weights } in tiles.iter_mut().flatten() {
            let cells = weights.as_flattened_mut().iter_mut().zip(distances.as_flattened());
            cells.for_each(|(cell, &target)| {
                *cell = if *cell > 0.0 { weight(*cell, target) } else { 0.0 }
            });
        }
        for row in &mut tiles {
            let is_observed =
                |tile: &Tile| tile.weights.as_flattened().iter().any(|&cell| cell > 0.0);
            row.drain(..row.iter().position(is_observed).unwrap_or(row.len()));
        }
        Self(tiles)
    }

    fn descend(&self, points: &mut Points, steps: usize) -> f64 {
        let stress = |x: &[f32], gradient: &mut [f32]| {
            gradient.fill(0.0);
            let (x, gradient) = (x.as_chunks().0, gradient.as_chunks_mut().0);
            self.0
                .iter()
                .enumerate()
                .map(|(block, row)| stress_of_row(row, x, gradient, block))
                .sum()
        };
        lbfgs::minimise(&mut points.values, stress, steps, (LEAST_GAIN, 0.0))
    }
}

/// The first three axes of points that lie on their principal axes.
fn projected(points: &Points) -> Points {
    let mut points = points.clone();
    points.values.resize(3 * points.stride(), 0.0);
    points
}

/// The structure that judges a value of alpha. All pairs weigh the same: more weight on near ones
/// lets their noise pull alpha down.
pub fn for_contacts(problem: &Problem, points: &Points) -> Vec<Point> {
    let mut points = projected(points);
    Stress::new(problem, |_, _| 1.0).descend(&mut points, ALPHA_STEPS);
    points.in_space()
}

/// The final structure. An error matters as much as the number of pairs that it puts out of order,
/// so pairs are weighted by the squared density of the targets around them, and the nearest ones,
/// which are few but the best measured, by 1 / distance as well.
pub fn for_order(problem: &Problem, points: &Points, random: &mut Random) -> Vec<Point> {
    let cells = problem
        .tiles
        .iter()
        .flatten()
        .flat_map(|tile| tile.distances.as_flattened().iter().zip(tile.weights.as_flattened()));
    let mut observed: Vec<(f32, f32)> = cells
        .filter(|cell| *cell.1 > 0.0)
        .map(|(&target, &weight)| (target, weight))
        .step_by(problem.size / LOCI_PER_THINNING * 2 + 1)
        .collect();
    observed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let quantiles: Vec<f32> = (0..=DENSITY_STEPS)
        .map(|step| observed[step * (observed.len() - 1) / DENSITY_STEPS].0)
        .collect();
    let squared_density = |target: f32| {
        let step =
            quantiles.partition_point(|&quantile| quantile < target).clamp(1, DENSITY_STEPS - 1);
        let (low, high) = (quantiles[step - 1], quantiles[step + 1]);
        (high - low).max(LEAST_SPREAD * high).powi(-2)
    };
    let [density, nearness] = [
        observed.iter().map(|cell| squared_density(cell.0)).sum::<f32>(),
        observed.iter().map(|cell| cell.1).sum(),
    ];
    let count = observed.len() as f32;
    let stress = Stress::new(problem, |weight, target| {
        count * (squared_density(target) / density + NEAR_WEIGHT * weight / nearness)
    });

    let mut best = projected(points);
    let mut lowest = stress.descend(&mut best, FIRST_STEPS);
    let mut fruitless = 0;
    let work = if problem.size <= MOST_SEARCHED_LOCI { SEARCH_WORK } else { 0 };
    for attempt in 0..work / (STEPS_PER_MOVE * problem.size * problem.size / 2) {
        let mut moved = best.clone();
        scramble(&mut moved, attempt, quantiles[DENSITY_STEPS / 2], random);
        let reached = stress.descend(
            &mut moved,
            if attempt < RESTARTS { RESTART_EFFORT } else { 1 } * STEPS_PER_MOVE,
        );
        fruitless = if reached < IMPROVED * lowest { 0 } else { fruitless + 1 };
        if fruitless == 0 {
            (best, lowest) = (moved, reached);
        } else if fruitless == PATIENCE {
            break;
        }
    }
    stress.descend(&mut best, LAST_STEPS);
    best.principal().0.in_space()
}

/// The first few moves scatter every locus.
const RESTARTS: usize = 3;
/// The most loci that a later move scatters, so that it stays local.
const LONGEST_STRETCH: u32 = 50;
/// The fewest loci that a move scatters.
const SHORTEST_STRETCH: u32 = 4;
/// A restart descends for this many times the steps of a move, as it starts from nothing.
const RESTART_EFFORT: usize = 4;

/// A way out of a local minimum: a stretch of the chain is scattered about its own centre.
fn scramble(points: &mut Points, attempt: usize, reach: f32, random: &mut Random) {
    let (size, stride) = (points.size as u32, points.stride());
    let length = if attempt < RESTARTS {
        size
    } else {
        random.random_range(SHORTEST_STRETCH..=LONGEST_STRETCH).min(size)
    };
    let first = random.random_range(0..=size - length);
    for axis in points.values.chunks_mut(stride) {
        let stretch = &mut axis[first as usize..][..length as usize];
        let centre = stretch.iter().sum::<f32>() / length as f32;
        stretch
            .iter_mut()
            .for_each(|value| *value = centre + reach * random.random_range(-0.5..0.5));
    }
}

#[inline(never)]
fn stress_of_row(tiles: &[Tile], x: &[Quad], gradient: &mut [Quad], block: usize) -> f64 {
    dispatch!(Level::new(), simd => row_kernel(simd, tiles, x, gradient, block))
}

#[inline(always)]
fn row_kernel<S: Simd>(
    simd: S,
    tiles: &[Tile],
    x: &[Quad],
    gradient: &mut [Quad],
    block: usize,
) -> f64 {
    let (blocks, mut value) = (x.len() / 3, 0.0);
    for lane in 0..4 {
        let locus = [0, 1, 2].map(
            #[inline(always)]
            |axis| f32x4::splat(simd, x[axis * blocks + block][lane]),
        );
        let (mut pull, mut sum) = ([f32x4::splat(simd, 0.0); 3], f32x4::splat(simd, 0.0));
        for (index, tile) in (block + 1 - tiles.len()..).zip(tiles) {
            let apart = [0, 1, 2].map(
                #[inline(always)]
                |axis| locus[axis] - f32x4::load_array(simd, x[axis * blocks + index]),
            );
            let distance =
                (apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2] + 1e-14).sqrt();
            let error = distance - f32x4::load_array(simd, tile.distances[lane]);
            let weighted = error * f32x4::load_array(simd, tile.weights[lane]);
            sum += weighted * error;
            let slope = weighted * 2.0 / distance;
            for axis in 0..3 {
                let cell = &mut gradient[axis * blocks + index];
                *cell = (f32x4::load_array(simd, *cell) - slope * apart[axis]).to_array();
                pull[axis] += slope * apart[axis];
            }
        }
        value += f64::from(sum.to_array().iter().sum::<f32>());
        for axis in 0..3 {
            gradient[axis * blocks + block][lane] += pull[axis].to_array().iter().sum::<f32>();
        }
    }
    value
}
