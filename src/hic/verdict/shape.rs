//! The model of one structure: a bias for each bin, times a power of the distance in 3D.
//!
//! It is fitted to the contacts themselves. ChromSDE's structure would not do: it leaves out the
//! zeros, reads noise as distance, and is bent by balancing, all of which would pass for a mixture.

use super::pairs::{LEAST_MEAN, Model, Pair, Pairs, SATURATION, damping, deviance};
use crate::base::stats::Random;
use crate::hic::{Point, lbfgs};
use nalgebra::DMatrix;
use rand::RngExt;

/// Two spare axes let parts of the chain pass each other, which in 3D is a local minimum.
const AXES: usize = 5;
/// How hard the spare axes are squeezed in each leg of a fit from random points.
const SQUEEZES: [f64; 6] = [0.0, 0.01, 0.03, 0.1, 0.3, 1.0];
/// The legs in which random points find their rough places.
const SETTLING_LEGS: usize = 2;
/// The steps of a leg, after which the curvature is measured again.
const STEPS: usize = 15;
/// The most legs in 3D.
const MOST_LEGS: usize = 12;
/// A fit ends once a leg gains less than this share of the deviance.
const LEAST_GAIN: f64 = 3e-3;
/// Added to squared distances, in a structure of radius about 1, so that no pair is infinite.
const SOFTENING: f64 = 1e-8;
/// The power of the distance at the start, which is that of an alpha of 0.5.
const FIRST_POWER: f64 = 2.0;
/// Springs are never taken to be softer than at this power, or a step could throw the loci apart.
const LEAST_POWER: f64 = 1.0;
/// Added to every curvature, so that a locus with hardly a contact does not fly off.
const RIDGE: f64 = 1.0;

#[derive(Clone)]
struct State {
    points: Vec<[f64; AXES]>,
    /// As logarithms.
    biases: Vec<f64>,
    power: f64,
}

impl State {
    fn apart(&self, [i, j]: [usize; 2]) -> ([f64; AXES], f64) {
        let (mut apart, mut square) = (self.points[i], SOFTENING);
        for (value, other) in apart.iter_mut().zip(&self.points[j]) {
            *value -= other;
            square += *value * *value;
        }
        (apart, square)
    }

    fn log_mean(&self, [i, j]: [usize; 2], log_distance: f64) -> f64 {
        self.biases[i] + self.biases[j] - self.power * log_distance
    }

    fn mean(&self, loci: [usize; 2]) -> f64 {
        libm::exp(self.log_mean(loci, libm::log(self.apart(loci).1) / 2.0)).max(LEAST_MEAN)
    }

    /// The deviance less a constant, plus a price on the spare axes' share of each distance, and the
    /// gradient of that.
    fn cost(&self, pairs: &Pairs, squeeze: f64) -> (f64, Self) {
        let size = self.points.len();
        let mut slopes =
            Self { points: vec![[0.0; AXES]; size], biases: vec![0.0; size], power: 0.0 };
        let mut value = 0.0;
        for &Pair { loci: [i, j], seen, .. } in &pairs.all {
            let (apart, square) = self.apart([i, j]);
            let log = libm::log(square) / 2.0;
            let log_mean = self.log_mean([i, j], log);
            let mean = libm::exp(log_mean);
            let price = squeeze * seen * damping(seen) / square;
            let spare = apart[3] * apart[3] + apart[4] * apart[4];
            value += 2.0 * ((seen + SATURATION) * libm::log(mean + SATURATION) - seen * log_mean);
            value += price * spare;
            let slope = 2.0 * (mean - seen) * damping(mean);
            let pull = -(slope * self.power + 2.0 * price * spare) / square;
            for (axis, along) in apart.iter().enumerate() {
                let force = along * if axis < 3 { pull } else { pull + 2.0 * price };
                slopes.points[i][axis] += force;
                slopes.points[j][axis] -= force;
            }
            slopes.biases[i] += slope;
            slopes.biases[j] += slope;
            slopes.power -= slope * log;
        }
        (value, slopes)
    }
}

/// Units in which the cost curves about equally in every direction. Near pairs are springs many
/// thousand times stiffer than far ones, among which a plain descent stalls.
struct Units {
    /// The Cholesky factor of the springs' Laplacian.
    springs: DMatrix<f64>,
    biases: Vec<f64>,
    power: f64,
    /// The usual logarithm of a distance, about which the power turns without changing the level.
    pivot: f64,
}

impl Units {
    fn at(state: &State, pairs: &Pairs) -> Option<Self> {
        let size = pairs.loci();
        let (mut springs, mut biases) = (DMatrix::zeros(size, size), vec![RIDGE; size]);
        let mut moments = [RIDGE, 0.0, 0.0];
        springs.fill_diagonal(RIDGE);
        for &Pair { loci: [i, j], seen, .. } in &pairs.all {
            let (square, count) = (state.apart([i, j]).1, state.mean([i, j]).midpoint(seen));
            let (weight, log) = (2.0 * count * damping(count), libm::log(square) / 2.0);
            // A spring acts along one direction of three.
            let spring = weight * state.power.max(LEAST_POWER).powi(2) / square / 3.0;
            springs[(j, i)] -= spring;
            for locus in [i, j] {
                springs[(locus, locus)] += spring;
                biases[locus] += weight;
            }
            moments =
                [moments[0] + weight, moments[1] + weight * log, moments[2] + weight * log * log];
        }
        let pivot = moments[1] / moments[0];
        Some(Self {
            springs: springs.cholesky()?.unpack(),
            biases: biases.into_iter().map(f64::sqrt).collect(),
            power: (moments[2] - pivot * moments[1] + RIDGE).sqrt(),
            pivot,
        })
    }

    /// `x` holds the change in the power, in the biases, then along one axis after another.
    fn moved(&self, from: &State, x: &[f32]) -> State {
        let (size, step) = (self.biases.len(), |at: usize| f64::from(x[at]));
        let (mut state, turn) = (from.clone(), step(0) / self.power);
        let mut shifts = DMatrix::from_fn(size, (x.len() - 1) / size - 1, |locus, axis| {
            step(1 + (1 + axis) * size + locus)
        });
        self.springs.tr_solve_lower_triangular_mut(&mut shifts);
        state.power += turn;
        for locus in 0..size {
            state.biases[locus] += step(1 + locus) / self.biases[locus] + turn * self.pivot / 2.0;
            (0..shifts.ncols()).for_each(|axis| state.points[locus][axis] += shifts[(locus, axis)]);
        }
        state
    }

    fn fill(&self, gradient: &mut [f32], slopes: &State) {
        let size = self.biases.len();
        let axes = (gradient.len() - 1) / size - 1;
        let mut forces = DMatrix::from_fn(size, axes, |locus, axis| slopes.points[locus][axis]);
        self.springs.solve_lower_triangular_mut(&mut forces);
        let power = slopes.power + slopes.biases.iter().sum::<f64>() * self.pivot / 2.0;
        let biases = slopes.biases.iter().zip(&self.biases).map(|(slope, unit)| slope / unit);
        let all = [power / self.power].into_iter().chain(biases).chain(forces.iter().copied());
        gradient.iter_mut().zip(all).for_each(|(cell, slope)| *cell = slope as f32);
    }
}

#[derive(Clone, Copy)]
enum Leg {
    /// Along this many axes with the power held, which would fall to 0 while the points are far off.
    Settling(usize),
    /// With this price on the spare axes.
    Squeezing(f64),
    InSpace,
}

/// Some steps downhill. Returns the deviance, with the price of the squeeze.
fn leg(state: &mut State, pairs: &Pairs, kind: Leg, constant: f64) -> f64 {
    let Some(mut units) = Units::at(state, pairs) else { return f64::INFINITY };
    let (axes, squeeze) = match kind {
        Leg::Settling(axes) => {
            units.power = f64::INFINITY;
            (axes, 0.0)
        }
        Leg::Squeezing(squeeze) => (AXES, squeeze),
        Leg::InSpace => (3, 0.0),
    };
    let mut x = vec![0.0; 1 + (1 + axes) * pairs.loci()];
    let objective = |x: &[f32], gradient: &mut [f32]| {
        let (value, slopes) = units.moved(state, x).cost(pairs, squeeze);
        units.fill(gradient, &slopes);
        value + constant
    };
    let reached =
        lbfgs::minimise_with(Some(1.0), &mut x, objective, STEPS, (LEAST_GAIN / 10.0, 0.0));
    *state = units.moved(state, &x);
    reached
}

/// Fits from a structure of radius about 1, or else from random points.
pub fn fit(pairs: &Pairs, start: Option<&[Point]>, random: &mut Random) -> (Model, Vec<Point>) {
    let point = |at: usize| match start.map(|points| points[at]) {
        Some([x, y, z]) => [x, y, z, 0.0, 0.0],
        None => [(); AXES].map(|()| random.random_range(-1.0..1.0)),
    };
    let size = pairs.loci();
    let mut state = State {
        points: (0..size).map(point).collect(),
        biases: vec![0.0; size],
        power: FIRST_POWER,
    };
    let total = |each: &dyn Fn(&Pair) -> f64| pairs.all.iter().map(each).sum::<f64>();
    // Square roots, so that two loci that happen to start together do not set the level.
    let level = total(&|pair| pair.seen.sqrt()) / total(&|pair| state.mean(pair.loci).sqrt());
    state.biases.fill(libm::log(level));
    let constant = total(&|pair| {
        deviance(pair.seen, 1.0) - 2.0 * (pair.seen + SATURATION) * libm::log(1.0 + SATURATION)
    });
    if start.is_none() {
        for kind in
            [Leg::Settling(AXES); SETTLING_LEGS].into_iter().chain(SQUEEZES.map(Leg::Squeezing))
        {
            leg(&mut state, pairs, kind, constant);
        }
        state.points.iter_mut().for_each(|point| point[3..].fill(0.0));
    } else {
        leg(&mut state, pairs, Leg::Settling(3), constant);
    }
    let mut before = f64::INFINITY;
    for _ in 0..MOST_LEGS {
        let reached = leg(&mut state, pairs, Leg::InSpace, constant);
        if reached >= (1.0 - LEAST_GAIN) * before {
            break;
        }
        before = reached;
    }
    let means = pairs.all.iter().map(|pair| state.mean(pair.loci)).collect();
    let points = state.points.iter().map(|&[x, y, z, ..]| [x, y, z]).collect();
    // Moving, turning and scaling a structure are 7 numbers that change nothing; the power is one more.
    (Model { means, parameters: 4 * size - 6 }, points)
}
