//! Partial correlation: testing one variable against another, given covariates.

use super::logistic::dot;
use super::{Log10, chi_square_tail};
use serde::{Deserialize, Serialize};

/// A column that the others explain but for this share of its length adds nothing.
const DEPENDENT: f64 = 1e-7;

/// An orthonormal basis of a constant and the covariates.
#[derive(Clone, Serialize, Deserialize)]
pub struct Adjustment {
    basis: Vec<Vec<f64>>,
}

/// The columns of a linear spline, each of whose pieces holds an equal share of the values.
pub fn spline(values: &[f64], pieces: usize) -> Vec<Vec<f64>> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let hinge = |knot: f64| values.iter().map(|value| (value - knot).max(0.0)).collect();
    (0..pieces).map(|piece| hinge(sorted[piece * sorted.len() / pieces])).collect()
}

impl Adjustment {
    pub fn new(count: usize, covariates: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut adjustment = Self { basis: Vec::new() };
        [vec![1.0; count]].into_iter().chain(covariates).for_each(|column| adjustment.add(&column));
        adjustment
    }

    /// How many are independent.
    pub fn covariates(&self) -> usize {
        self.basis.len() - 1
    }

    /// The constant first.
    pub fn basis(&self) -> &[Vec<f64>] {
        &self.basis
    }

    pub fn add(&mut self, covariate: &[f64]) {
        let left = self.residual(covariate);
        let length = dot(&left, &left).sqrt();
        if length > 0.0 {
            self.basis.push(left.iter().map(|value| value / length).collect());
        }
    }

    /// What the covariates do not explain; exactly 0 where that is only rounding.
    pub fn residual(&self, values: &[f64]) -> Vec<f64> {
        let mut left = values.to_vec();
        for column in &self.basis {
            let along = dot(column, &left);
            left.iter_mut().zip(column).for_each(|(value, unit)| *value -= along * unit);
        }
        if dot(&left, &left) <= DEPENDENT * DEPENDENT * dot(values, values) {
            left.fill(0.0);
        }
        left
    }

    /// The Z-score of the association of two residuals. Of the plain variance and the one that allows
    /// for unequal spread it takes the larger, so that a few extreme points cannot make a finding.
    pub fn zscore(&self, x: &[f64], y: &[f64]) -> f64 {
        let freedom = x.len().saturating_sub(self.basis.len()).max(1) as f64;
        let robust: f64 = x.iter().zip(y).map(|(x, y)| (x * y).powi(2)).sum();
        let variance = (dot(x, x) * dot(y, y) / freedom).max(robust);
        if variance > 0.0 { dot(x, y) / variance.sqrt() } else { 0.0 }
    }

    /// Two-sided.
    pub fn pvalue(zscore: f64) -> Log10 {
        chi_square_tail(zscore * zscore, 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    #[test]
    fn two_curved_functions_of_a_covariate_are_unrelated_given_it() {
        let random = &mut random(1, 0);
        let mut rejections = [0, 0];
        for _ in 0..200 {
            let shared: Vec<f64> = (0..400).map(|_| random.random()).collect();
            let mut noisy = || {
                shared
                    .iter()
                    .map(|at| (4.0 * at - 2.0).powi(2) + 2.0 * random.random::<f64>())
                    .collect::<Vec<_>>()
            };
            let (x, y) = (noisy(), noisy());
            for (count, pieces) in rejections.iter_mut().zip([1, 8]) {
                let given = Adjustment::new(400, spline(&shared, pieces));
                let zscore = given.zscore(&given.residual(&x), &given.residual(&y));
                *count += usize::from(Adjustment::pvalue(zscore).is_significant());
            }
        }
        assert!(rejections[0] == 200 && (3..=18).contains(&rejections[1]), "{rejections:?}");
    }
}
