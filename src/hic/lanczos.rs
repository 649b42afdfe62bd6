//! Extreme eigenpairs of a large symmetric operator, by Lanczos with full reorthogonalisation.

use crate::base::stats::Random;
use nalgebra::DMatrix;
use rand::RngExt;

/// A vector that orthogonalisation shrinks to this share is only rounding, and ends the iteration.
const BREAKDOWN: f64 = 1e-10;

type Eigenpair = (f64, Vec<f64>);

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn combine(vectors: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; vectors[0].len()];
    for (vector, weight) in vectors.iter().zip(weights) {
        sum.iter_mut().zip(vector).for_each(|(total, value)| *total += weight * value);
    }
    sum
}

/// The eigenvalues and eigenvectors of a small symmetric matrix, ascending.
pub fn eigenpairs(matrix: DMatrix<f64>) -> Vec<(f64, Vec<f64>)> {
    let solved = matrix.symmetric_eigen();
    let pair = |index: usize| {
        (solved.eigenvalues[index], solved.eigenvectors.column(index).iter().copied().collect())
    };
    let mut pairs: Vec<(f64, Vec<f64>)> = (0..solved.eigenvalues.len()).map(pair).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// The Ritz values, ascending, each with its mixture of the Lanczos vectors; and those vectors, which
/// are orthogonal to the ones that `basis` starts with.
fn ritz(
    size: usize,
    apply: impl Fn(&[f64]) -> Vec<f64>,
    steps: usize,
    mut basis: Vec<Vec<f64>>,
    random: &mut Random,
) -> (Vec<Eigenpair>, Vec<Vec<f64>>) {
    let excluded = basis.len();
    let mut next: Vec<f64> = (0..size).map(|_| random.random::<f64>() - 0.5).collect();
    let (mut diagonal, mut beside) = (Vec::new(), Vec::new());
    while basis.len() < size.min(excluded + steps) {
        let before = dot(&next, &next).sqrt();
        for earlier in basis.iter().chain(&basis) {
            let overlap = dot(earlier, &next);
            next.iter_mut().zip(earlier).for_each(|(value, other)| *value -= overlap * other);
        }
        let length = dot(&next, &next).sqrt();
        if length <= BREAKDOWN * before {
            break;
        }
        let vector: Vec<f64> = next.iter().map(|value| value / length).collect();
        next = apply(&vector);
        diagonal.push(dot(&next, &vector));
        beside.push(length);
        basis.push(vector);
    }
    let entry = |a: usize, b: usize| [diagonal[a], beside[a.max(b)], 0.0][a.abs_diff(b).min(2)];
    (eigenpairs(DMatrix::from_fn(diagonal.len(), diagonal.len(), entry)), basis.split_off(excluded))
}

/// The `wanted` lowest Ritz pairs after some steps, among vectors that sum to zero.
pub fn lowest(
    size: usize,
    apply: impl Fn(&[f64]) -> Vec<f64>,
    steps: usize,
    wanted: usize,
    random: &mut Random,
) -> Vec<Eigenpair> {
    let constant = vec![1.0 / (size as f64).sqrt(); size];
    let (pairs, basis) = ritz(size, apply, steps, vec![constant], random);
    pairs.iter().take(wanted).map(|(value, mixture)| (*value, combine(&basis, mixture))).collect()
}

/// The `wanted` highest Ritz pairs after some steps, and the lowest Ritz value.
pub fn highest(
    size: usize,
    apply: impl Fn(&[f64]) -> Vec<f64>,
    steps: usize,
    wanted: usize,
    random: &mut Random,
) -> (Vec<Eigenpair>, f64) {
    let (pairs, basis) = ritz(size, apply, steps, Vec::new(), random);
    let highest = pairs.iter().rev().take(wanted);
    (highest.map(|(value, mixture)| (*value, combine(&basis, mixture))).collect(), pairs[0].0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_known_spectrum_of_a_ring() {
        let apply = |v: &[f64]| (0..50).map(|at| v[(at + 1) % 50] + v[(at + 49) % 50]).collect();
        let found = lowest(50, apply, 40, 1, &mut crate::base::stats::random(1, 0));
        assert!((found[0].0 + 2.0).abs() < 1e-9 && (found[0].1[7] + found[0].1[8]).abs() < 1e-6);
    }
}
