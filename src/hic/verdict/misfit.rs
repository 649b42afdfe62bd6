//! How much of a model's deviance is not noise, by two accounts of what noise is.

use super::pairs::{LEAST_MEAN, Model, Pairs, damping, deviance};

/// From this mean on, a count is as good as normal.
const NORMAL_FROM: f64 = 200.0;
/// Entries of the table of moments for each factor of e, between which a line is exact enough.
const STEPS_PER_E: f64 = 16.0;
/// The noise that fitted numbers take up is known only roughly, so this share of it counts as error.
const ALLOWANCE_ERROR: f64 = 0.15;

/// A part of the deviance, with its standard error.
#[derive(Clone, Copy, Debug)]
pub struct Excess {
    pub value: f64,
    pub error: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Misfit {
    pub deviance: f64,
    /// What is beyond the deviance that Poisson counts would have.
    pub beyond_counting: Excess,
    /// What neighbouring pairs share, as independent noise of any size does not.
    pub shared: Excess,
    /// The deviance that would be added if every mean were off by a relative variance of 1.
    pub weight: f64,
}

/// The mean and the variance of the deviance of a Poisson count.
fn moments(mean: f64) -> [f64; 2] {
    let (mut chance, mut sums) = (libm::exp(-mean), [0.0; 2]);
    for count in 0..2 * mean as usize + 20 {
        let value = deviance(count as f64, mean);
        sums = [sums[0] + chance * value, sums[1] + chance * value * value];
        chance *= mean / (count + 1) as f64;
    }
    [sums[0], sums[1] - sums[0] * sums[0]]
}

/// Those moments, and how much of its noise a pair loses to a number fitted to it alone. For small
/// counts that is little, since the expected deviance falls along with the observed one.
fn noise(mean: f64) -> [f64; 3] {
    const STEP: f64 = 0.05;
    let [below, at, above] = [1.0 - STEP, 1.0, 1.0 + STEP].map(|factor| moments(factor * mean));
    let bend = (below[0] - 2.0 * at[0] + above[0]) / (STEP * STEP * mean);
    [at[0], at[1], damping(mean) + bend / 2.0]
}

impl Misfit {
    pub fn new(pairs: &Pairs, Model { means, parameters }: &Model) -> Self {
        let place = |mean: f64| STEPS_PER_E * libm::log(mean / LEAST_MEAN);
        let table: Vec<[f64; 3]> = (0..place(NORMAL_FROM) as usize + 2)
            .map(|step| noise(LEAST_MEAN * libm::exp(step as f64 / STEPS_PER_E)))
            .collect();
        let of_noise = |mean: f64| {
            if mean >= NORMAL_FROM {
                return [damping(mean), 2.0 * damping(mean) * damping(mean), damping(mean)];
            }
            let (step, along) = (place(mean) as usize, place(mean).fract());
            [0, 1, 2].map(|at| (1.0 - along) * table[step][at] + along * table[step + 1][at])
        };
        let [mut total, mut expected, mut variance, mut weight, mut damped, mut lost] = [0.0; 6];
        let mut residuals = Vec::new();
        for (pair, &mean) in pairs.all.iter().zip(means) {
            let noise = of_noise(mean);
            total += deviance(pair.seen, mean);
            (expected, variance) = (expected + noise[0], variance + noise[1]);
            weight += mean * damping(mean);
            damped += mean * damping(mean) * damping(mean);
            lost += mean * damping(mean) * noise[2];
            residuals.push((pair.seen - mean) * (damping(mean) / mean).sqrt());
        }
        let [allowance, most] = [lost, damped].map(|sum| *parameters as f64 * sum / weight);
        let products = || pairs.neighbours.iter().map(|&[a, b]| residuals[a] * residuals[b]);
        let per_pair = pairs.all.len() as f64 / pairs.neighbours.len().max(1) as f64;
        Self {
            deviance: total,
            beyond_counting: Excess {
                value: total - expected + allowance,
                error: libm::hypot(variance.sqrt(), ALLOWANCE_ERROR * most),
            },
            shared: Excess {
                value: per_pair * products().sum::<f64>(),
                error: per_pair * products().map(|product| product * product).sum::<f64>().sqrt(),
            },
            weight,
        }
    }
}
