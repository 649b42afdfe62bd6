//! Tail probabilities in log space, multiple testing, AUC and seeded random numbers.
//!
//! Logarithms and exponentials come from `libm` throughout the crate: the platforms' own differ in
//! the last bit, and a report must be the same in the browser and on the command line.

mod log10;
mod tails;

pub use log10::Log10;
pub use tails::{binomial_tail, chi_square_tail, fisher_tail, pearson};

use rand::SeedableRng;

pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// Mixes two numbers into an evenly spread hash (the SplitMix64 finaliser).
pub fn mix(a: u64, b: u64) -> u64 {
    let mut z = a.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(b).wrapping_add(1);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// The random numbers of one task, which depend on nothing but the seed and the task's index.
pub fn random(seed: u64, index: u64) -> Random {
    Random::seed_from_u64(mix(seed, index))
}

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

/// The chance that a positive outscores a negative, ties counting half. Both lists are ascending.
pub fn auc(positives: &[i32], negatives: &[i32]) -> f64 {
    let (mut below, mut not_above, mut doubled_wins) = (0, 0, 0u64);
    for score in positives {
        below += negatives[below..].iter().take_while(|&other| other < score).count();
        not_above += negatives[not_above..].iter().take_while(|&other| other <= score).count();
        doubled_wins += (below + not_above) as u64;
    }
    doubled_wins as f64 / (2.0 * positives.len() as f64 * negatives.len() as f64).max(1.0)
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
    use proptest::prelude::*;

    #[test]
    fn qvalues_match_a_worked_example() {
        let found = qvalues_of([0.04, 0.001, 0.03, 0.9].into_iter().map(Log10::of));
        for (found, expected) in found.iter().zip([0.16 / 3.0, 0.004, 0.16 / 3.0, 0.9]) {
            assert!((found.value() - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn grouped_qvalues_equal_listed_ones() {
        let (small, large) = (Log10::of(1e-5), Log10::of(1e-3));
        let listed = qvalues(&[(small, 1), (large, 1), (small, 1), (large, 1), (large, 1)], 900.0);
        assert_eq!(qvalues(&[(small, 2), (large, 3)], 900.0), listed[..2]);
    }

    proptest! {
        #![proptest_config(property_config(100))]
        #[test]
        fn auc_counts_pairs(
            mut a in prop::collection::vec(0i32..6, 1..20),
            mut b in prop::collection::vec(0i32..6, 1..20),
        ) {
            let wins: i32 = a.iter().flat_map(|x| b.iter().map(move |y| x.cmp(y) as i32 + 1)).sum();
            a.sort();
            b.sort();
            prop_assert_eq!(auc(&a, &b), f64::from(wins) / (2 * a.len() * b.len()) as f64);
        }
    }
}
