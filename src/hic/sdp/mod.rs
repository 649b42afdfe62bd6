//! ChromSDE's two semidefinite programs (equations 5.6 and 5.7), which embed loci at their target
//! distances, solved in factored form.
//!
//! With K = X X^T (Burer and Monteiro 2003), L-BFGS moves X in O(n^2 r) a step. The problem is
//! convex in K, so its gradient G there bounds how far the objective is above the optimum K*:
//! by at most <G, K> + max(0, -lowest eigenvalue of G) x trace(K*). While that is too much, the
//! eigenvectors of G's negative eigenvalues become new columns of X. The linear program takes the
//! same route through an augmented Lagrangian, whose multipliers are its dual solution.

mod kernel;

use super::{Points, Problem, lanczos, lbfgs};
use crate::base::stats::Random;
pub use kernel::Program;
use kernel::{Loss, Slopes};
use serde::{Deserialize, Serialize};

/// The relative gap at which an optimum counts as certified.
pub const TOLERANCE: f64 = 1e-3;
/// The gap is relative to the sizes of the objective's two terms, plus this share of its value at
/// K = 0, since exact data has an objective near 0. Both programs' shares stand for errors of 3%.
const FLOORS: [f64; 2] = [1e-3, 3e-2];
/// The steps that find the gradient's lowest eigenvalues, on which the certificate rests.
const LANCZOS_STEPS: usize = 80;
/// A new axis starts small, at this share of the mean squared distance, so as to keep the fit.
const NEW_AXIS_SHARE: f64 = 1e-3;
/// The augmented Lagrangian's first penalty, in units of 1 / the mean squared distance.
const FIRST_STIFFNESS: f64 = 10.0;
/// The penalty grows by this factor each round, which brings the loss nearer the absolute value.
const STIFFENING: f64 = 1.3;
/// It grows for this many rounds only, since a stiffer loss is harder to descend.
const STIFFENING_ROUNDS: usize = 10;
/// The gain at which each of the first rounds' descents ends. Later gains are too small to judge
/// by.
const LEAST_GAINS: [f64; 3] = [1e-4, 1e-5, 1e-6];
/// The descent steps of the first round, which is short since it may yet lack axes.
const FIRST_STEPS: usize = 60;
/// Each later round may take this many steps more.
const MORE_STEPS: usize = 40;
/// Rounds lengthen this many times, which bounds the time between two checks.
const LENGTHENING_ROUNDS: usize = 8;
/// Until then, a round on a large map is as short as the first if the gap is within this many times
/// the tolerance. On a small one, a round costs too little for that to matter.
const NEARLY_CERTIFIED: f64 = 2.0;
const MANY_LOCI: usize = 500;
/// An axis with under this share of the largest eigenvalue is dropped, as it only costs time.
const EMPTY_AXIS: f64 = 1e-9;
/// An axis with over this share of the largest eigenvalue counts toward the rank.
const GROWN_AXIS: f64 = 1e-5;
/// At least this many eigenvectors are sought as new axes, so that a low rank grows quickly.
const FEWEST_DESCENTS: usize = 4;
/// Once in this many rounds, axes may be added even though the last one has not grown.
const ROUNDS_PER_GROWTH: usize = 4;
/// An eigenvector becomes an axis if it accounts for this share of the tolerated gap.
const LEAST_GAP_SHARE: f64 = 0.3;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    pub objective: f64,
    /// How far, at most, the objective is above the optimum, as a share of it.
    pub relative_gap: f64,
    pub certified: bool,
    /// The lowest eigenvalue of the gradient with respect to K.
    pub lowest_eigenvalue: f64,
    pub rank: usize,
    pub lambda: f64,
}

/// A solution on its way, which can be shown, or handed to another worker.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Solution {
    pub points: Points,
    pub certificate: Certificate,
    /// Directions in which the objective still falls.
    descents: Vec<Vec<f64>>,
    /// The linear program's slopes after the latest round.
    multipliers: Slopes,
    rounds: usize,
}

impl Solution {
    /// Starts from other points if there are any, such as those of another alpha.
    pub fn new(problem: &Problem, start: Option<Points>) -> Self {
        let mut points = start.unwrap_or_else(|| problem.start());
        problem.rescale(&mut points);
        Self { points, ..Self::default() }
    }

    /// Runs the given number of rounds, or fewer if the optimum is certified sooner.
    pub fn advance(
        &mut self,
        problem: &Problem,
        program: Program,
        rounds: usize,
        random: &mut Random,
    ) {
        for _ in 0..rounds {
            if !self.certificate.certified {
                self.improve(problem, program, random);
            }
        }
    }

    /// One round: more columns where the last certificate asked for them, a descent, a new check.
    fn improve(&mut self, problem: &Problem, program: Program, random: &mut Random) {
        // The value at K = 0, and the weighted mean squared distance.
        let (mut at_zero, mut squares, mut weights) = (0.0, 0.0, 0.0);
        for tile in problem.tiles.iter().flatten() {
            for (&weight, &target) in
                tile.weights.as_flattened().iter().zip(tile.distances.as_flattened())
            {
                let (weight, square) = (f64::from(weight.max(0.0)), f64::from(target * target));
                at_zero += weight * square * if program == Program::Linear { 1.0 } else { square };
                (squares, weights) = (squares + weight * square, weights + weight);
            }
        }
        let floor = FLOORS[program as usize] * at_zero;
        let length = (NEW_AXIS_SHARE * squares / weights * problem.size as f64).sqrt();
        self.descents
            .drain(..)
            .for_each(|descent| self.points.push_axis(descent.into_iter().map(|v| v * length)));

        let loss = match program {
            Program::Quadratic => Loss::Square,
            Program::Linear => {
                let stiffness = libm::pow(STIFFENING, self.rounds.min(STIFFENING_ROUNDS) as f64)
                    * FIRST_STIFFNESS
                    * weights
                    / squares;
                Loss::Absolute { stiffness: stiffness as f32, multipliers: &self.multipliers }
            }
        };
        let mut slopes = Slopes::new(problem);
        let mut objective = |x: &[f32], gradient: &mut [f32]| {
            kernel::evaluate(problem, &loss, x, gradient, &mut slopes)
        };
        let least_gain = LEAST_GAINS.get(self.rounds).copied().unwrap_or(-1.0);
        let is_near = self.certificate.relative_gap <= NEARLY_CERTIFIED * TOLERANCE;
        let lengthened = match self.rounds {
            LENGTHENING_ROUNDS.. => LENGTHENING_ROUNDS,
            _ if is_near && problem.size > MANY_LOCI => 0,
            rounds => rounds,
        };
        lbfgs::minimise(
            &mut self.points.values,
            &mut objective,
            FIRST_STEPS + MORE_STEPS * lengthened,
            (least_gain, floor),
        );

        let (mut points, eigenvalues) = self.points.principal();
        points.truncate(
            eigenvalues.iter().filter(|&&value| value > EMPTY_AXIS * eigenvalues[0]).count().max(3),
        );
        let mut gradient = vec![0.0; points.values.len()];
        objective(&points.values, &mut gradient);
        let along: f64 =
            gradient.iter().zip(&points.values).map(|(g, x)| f64::from(g * x) / 2.0).sum();
        let wanted = (points.rank() * 3 / 4).max(FEWEST_DESCENTS);
        let lowest =
            lanczos::lowest(problem.size, slopes.laplacian(), LANCZOS_STEPS, wanted, random);

        let [errors, push, slack] = kernel::exact(problem, program, &points, &slopes);
        let trace: f64 = eigenvalues.iter().sum();
        let scale = errors + push + floor;
        let relative_gap = (slack + along.abs() + (-lowest[0].0).max(0.0) * trace) / scale;
        self.certificate = Certificate {
            objective: errors - push,
            relative_gap,
            certified: relative_gap <= TOLERANCE,
            lowest_eigenvalue: lowest[0].0,
            rank: eigenvalues.iter().filter(|&&value| value > GROWN_AXIS * eigenvalues[0]).count(),
            lambda: problem.lambda,
        };
        // A column that has not grown shows that there are enough of them.
        if eigenvalues[points.rank() - 1] > GROWN_AXIS * eigenvalues[0]
            || self.rounds % ROUNDS_PER_GROWTH == ROUNDS_PER_GROWTH - 1
        {
            let matters =
                |pair: &(f64, Vec<f64>)| -pair.0 * trace > LEAST_GAP_SHARE * TOLERANCE * scale;
            self.descents = lowest.into_iter().filter(matters).map(|pair| pair.1).collect();
        }
        (self.points, self.rounds) = (points, self.rounds + 1);
        if program == Program::Linear {
            self.multipliers = slopes;
        }
    }

    /// Equation 5.9: how well the distances fit in any dimension, times the share that three hold.
    pub fn consensus_index(&self, problem: &Problem) -> f64 {
        let (mut agreement, mut pairs) = (0.0, 0.0);
        problem.for_each_pair(&self.points, |weight, target, square| {
            if weight > 0.0 {
                let ratio = square.sqrt() / target;
                (agreement, pairs) = (agreement + ratio.min(1.0 / ratio), pairs + 1.0);
            }
        });
        let eigenvalues = self.points.principal().1;
        agreement / pairs * eigenvalues.iter().take(3).sum::<f64>()
            / eigenvalues.iter().sum::<f64>()
    }
}
