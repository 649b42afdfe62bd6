//! Tail probabilities in log space, multiple testing, ranks, regression and seeded random numbers.
//!
//! Logarithms and exponentials come from `libm` throughout the crate: the platforms' own differ in
//! the last bit, and a report must be the same in the browser and on the command line.

mod adjust;
mod log10;
pub mod logistic;
mod random;
mod tails;

pub use adjust::{Adjustment, spline};
pub use log10::Log10;
pub use random::{Random, Stream, TaskSeed, gamma, mix, normal, random};
pub use tails::{binomial_tail, chi_square_tail, fisher_tail, pearson, student_tail};

/// Benjamini-Hochberg q-values. Entry `(p, n)` stands for `n` of the `tests` with that p-value;
/// tests that are not listed must have larger ones.
pub fn qvalues(pvalues: &[(Log10, u64)], tests: f64) -> Vec<Log10> {
    let mut order: Vec<usize> = (0..pvalues.len()).collect();
    order.sort_by(|&a, &b| pvalues[b].0.total_cmp(&pvalues[a].0));
    let mut rank: u64 = pvalues.iter().map(|entry| entry.1).sum();
    let mut lowest = Log10::ONE;
    let mut result = vec![lowest; pvalues.len()];
    for index in order {
        let (pvalue, count) = pvalues[index];
        lowest = lowest.min(pvalue.times(tests / rank.max(1) as f64));
        result[index] = lowest;
        rank -= count;
    }
    result
}

/// The q-values of a complete list of tests.
pub fn qvalues_of(pvalues: impl Iterator<Item = Log10>) -> Vec<Log10> {
    let once_each: Vec<_> = pvalues.map(|pvalue| (pvalue, 1)).collect();
    qvalues(&once_each, once_each.len() as f64)
}

/// A whole number in the same order as the value, which is quicker to sort by.
pub fn sort_key(value: f64) -> u64 {
    if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 1 << 63 }
}

/// Ranks from 0, with ties sharing their mean.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<(u64, usize)> =
        values.iter().map(|&value| sort_key(value)).zip(0..).collect();
    order.sort_unstable_by_key(|entry| entry.0);
    let (mut ranks, mut first) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|a, b| values[a.1] == values[b.1]) {
        tied.iter().for_each(|entry| ranks[entry.1] = first as f64 + (tied.len() - 1) as f64 / 2.0);
        first += tied.len();
    }
    ranks
}

pub fn spearman(a: &[f64], b: &[f64]) -> f64 {
    let middle = (a.len() as f64 - 1.0) / 2.0;
    let [a, b] = [a, b].map(ranks);
    let product = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).map(|(a, b)| (a - middle) * (b - middle)).sum::<f64>()
    };
    product(&a, &b) / (product(&a, &a) * product(&b, &b)).sqrt().max(f64::MIN_POSITIVE)
}

#[cfg(test)]
pub fn property_config(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn qvalues_match_a_worked_example() {
        let found = qvalues_of([0.04, 0.001, 0.03, 0.9].into_iter().map(Log10::of));
        for (found, expected) in found.iter().zip([0.16 / 3.0, 0.004, 0.16 / 3.0, 0.9]) {
            assert!((found.value() - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn gamma_has_its_shape_as_mean_and_variance() {
        for shape in [0.25, 30.0] {
            let random = &mut random(1, 0);
            let draws: Vec<f64> = (0..50_000).map(|_| gamma(shape, random)).collect();
            let moment = |power| {
                draws.iter().map(|draw| (draw - shape).powi(power)).sum::<f64>() / 50_000.0 / shape
            };
            assert!(moment(1).abs() < 0.03 && (moment(2) - 1.0).abs() < 0.08);
        }
    }

    #[test]
    fn grouped_qvalues_equal_listed_ones() {
        let (small, large) = (Log10::of(1e-5), Log10::of(1e-3));
        let listed = qvalues(&[(small, 1), (large, 1), (small, 1), (large, 1), (large, 1)], 900.0);
        assert_eq!(qvalues(&[(small, 2), (large, 3)], 900.0), listed[..2]);
    }
}
