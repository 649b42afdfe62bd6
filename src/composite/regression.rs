//! Linear and logistic regression of a measured value on a sequence's score.

use crate::stats::{Log10, chi_square_tail, spearman};
use serde::{Deserialize, Serialize};

/// Ends a logistic fit that does not converge.
const MOST_NEWTON_STEPS: usize = 50;
/// A Newton step may overshoot, so it is tried at so many lengths, each half of the last.
const MOST_HALVINGS: u32 = 12;
/// The fit has converged once no step lowers the deviance by this much.
const LEAST_GAIN: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub intercept: f64,
    pub slope: f64,
    /// The share of the variance that is explained; of the deviance, in a logistic fit.
    pub explained: f64,
    pub pvalue: Log10,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// Least squares. The p-value is from ranks, so that a few extreme values cannot make a finding.
pub fn linear(x: &[f64], y: &[f64]) -> Fit {
    let (mean_x, mean_y) = (mean(x), mean(y));
    if is_constant(x) || is_constant(y) {
        return Fit { intercept: mean_y, slope: 0.0, explained: 0.0, pvalue: Log10::ONE };
    }
    let sum = |term: fn(f64, f64) -> f64| {
        x.iter().zip(y).map(|(x, y)| term(x - mean_x, y - mean_y)).sum::<f64>()
    };
    let (xx, xy, yy) = (sum(|x, _| x * x), sum(|x, y| x * y), sum(|_, y| y * y));
    let pvalue = chi_square_tail(spearman(x, y).powi(2) * (x.len() - 1) as f64, 1);
    Fit {
        intercept: mean_y - xy / xx * mean_x,
        slope: xy / xx,
        explained: xy * xy / (xx * yy),
        pvalue,
    }
}

pub fn logistic_curve(logit: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-logit))
}

/// Logistic regression of values of 0 and 1 by Newton's method, with the likelihood-ratio test.
pub fn logistic(x: &[f64], y: &[f64]) -> Fit {
    /// Keeps the slope finite where the score parts the two classes fully.
    const RIDGE: f64 = 0.01;
    let share = mean(y).clamp(1e-9, 1.0 - 1e-9);
    let deviance = |[a, b]: [f64; 2]| {
        let miss = |(x, y): (&f64, &f64)| {
            -2.0 * libm::log((1.0 - y - logistic_curve(a + b * x)).abs().max(1e-300))
        };
        x.iter().zip(y).map(miss).sum::<f64>() + RIDGE * b * b
    };
    let mut fit = [libm::log(share / (1.0 - share)), 0.0];
    let (null, mut least) = (deviance(fit), deviance(fit));
    for _ in 0..if is_constant(x) { 0 } else { MOST_NEWTON_STEPS } {
        let (mut ga, mut gb, mut haa, mut hab, mut hbb) = (0.0, -RIDGE * fit[1], 1e-9, 0.0, RIDGE);
        for (x, y) in x.iter().zip(y) {
            let p = logistic_curve(fit[0] + fit[1] * x);
            let weight = p * (1.0 - p);
            (ga, gb) = (ga + y - p, gb + (y - p) * x);
            (haa, hab, hbb) = (haa + weight, hab + weight * x, hbb + weight * x * x);
        }
        let step =
            [hbb * ga - hab * gb, haa * gb - hab * ga].map(|part| part / (haa * hbb - hab * hab));
        let tried = (0..MOST_HALVINGS)
            .map(|halvings| [0, 1].map(|i| fit[i] + step[i] / f64::from(1 << halvings)));
        let Some(better) = tried
            .map(|fit| (fit, deviance(fit)))
            .find(|&(_, reached)| reached < least - LEAST_GAIN)
        else {
            break;
        };
        (fit, least) = better;
    }
    Fit {
        intercept: fit[0],
        slope: fit[1],
        explained: 1.0 - least / null,
        pvalue: chi_square_tail(null - least, 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fits_agree_with_closed_forms() {
        let line = linear(&[0.0, 1.0, 2.0, 3.0], &[1.0, 3.0, 5.0, 7.0]);
        assert_eq!((line.intercept, line.slope, line.explained), (1.0, 2.0, 1.0));
        // With two groups, the slope is the log odds ratio: 1 in 4 against 3 in 4.
        let x: Vec<f64> = (0..800).map(|n| f64::from(n / 400)).collect();
        let y: Vec<f64> = (0..800).map(|n| f64::from((n % 4 == 0) == (n < 400))).collect();
        assert!((logistic(&x, &y).slope - 9f64.ln()).abs() < 0.01);
    }
}
