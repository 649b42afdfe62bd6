//! Hypergeometric, binomial and sum-of-products tests of a word's enrichment in bound regions
//! (Takusagawa 2003, chapter 3).

use crate::base::stats::{Log10, binomial_tail, fisher_tail};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Statistic {
    /// Regions are drawn in proportion to their length, with replacement.
    #[default]
    Binomial,
    /// All regions are equally likely, which favours words of long regions.
    Hypergeometric,
    /// Regions are drawn in proportion to their length, without replacement.
    SumOfProducts,
}

pub(super) struct Null {
    pub bound: u64,
    pub regions: u64,
    pub letters: u64,
}

impl Null {
    /// The hypergeometric and the binomial p-value of a word that `bound` bound regions hold. `regions`
    /// and `letters` count all regions that hold it, and their length.
    pub fn pvalues(&self, bound: u32, regions: u32, letters: u64) -> [Log10; 2] {
        [
            fisher_tail(
                bound.into(),
                self.bound,
                (regions - bound).into(),
                self.regions - self.bound,
            ),
            binomial_tail(bound.into(), self.bound, letters as f64 / self.letters as f64),
        ]
    }

    /// False only if the p-value is surely above the bar, which it then is for more regions too.
    pub fn may_reach(
        &self,
        bound: u32,
        regions: u32,
        letters: u64,
        statistic: Statistic,
        bar: Log10,
    ) -> bool {
        let (k, n) = (f64::from(bound), self.bound as f64);
        if statistic == Statistic::Hypergeometric {
            return k > n * f64::from(regions) / self.regions as f64;
        }
        // A binomial tail is at least exp(-n D) / sqrt(2 n), with D the Kullback-Leibler divergence,
        // which in turn is at most the chi-square distance.
        let (share, needed) = (
            letters as f64 / self.letters as f64,
            -bar.0 * std::f64::consts::LN_10 - 0.5 * libm::log(2.0 * n),
        );
        let term = |count: f64, chance: f64| {
            if count > 0.0 { count * libm::log(count / (n * chance)) } else { 0.0 }
        };
        k > n * share
            && (k - n * share).powi(2) >= needed * n * share * (1.0 - share)
            && term(k, share) + term(n - k, 1.0 - share) >= needed
    }
}

/// The natural logarithm of the sum of the products of every k of the lengths, for k up to `most`.
fn ln_sums_of_products(lengths: &[f64], most: usize) -> Vec<f64> {
    // Entry k holds sum k over sum k - 1, which stays in range where the sums would not.
    let mut ratios: Vec<f64> = Vec::new();
    for &length in lengths {
        ratios.extend((ratios.len() < most).then_some(0.0));
        let mut shrink = 1.0;
        for ratio in &mut ratios {
            let grown = *ratio + length;
            (*ratio, shrink) = (grown * shrink, *ratio / grown);
        }
    }
    let logs = ratios.iter().scan(0.0, |sum, ratio| {
        *sum += libm::log(*ratio);
        Some(*sum)
    });
    [0.0].into_iter().chain(logs).collect()
}

/// Equation 3.24, summed from `holding` of the `drawn` regions up. The lengths are those of all
/// regions that do and that do not hold the word. It takes O(regions x drawn) time.
pub fn sum_of_products(holding: usize, drawn: usize, with: &[f64], without: &[f64]) -> Log10 {
    let [with, without] = [with, without].map(|lengths| ln_sums_of_products(lengths, drawn));
    let term = |k: usize| Some(with.get(k)? + without.get(drawn - k)?);
    let ln_sum = |from: usize| {
        let largest = (from..=drawn).filter_map(term).fold(f64::MIN, f64::max);
        largest
            + libm::log((from..=drawn).filter_map(term).map(|term| libm::exp(term - largest)).sum())
    };
    Log10::from_ln(ln_sum(holding) - ln_sum(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_of_section_3_6() {
        let sums: Vec<f64> = ln_sums_of_products(&[50.0, 51.0, 2.0, 3.0], 4)
            .iter()
            .map(|ln| ln.exp().round())
            .collect();
        assert_eq!(sums, [1.0, 106.0, 3061.0, 13356.0, 15300.0]);
        let null = Null { bound: 2, regions: 4, letters: 106 };
        let tails = [
            (1, [5.0 / 6.0, 505.0 / 5618.0 + 10201.0 / 11236.0, 3055.0 / 3061.0]),
            (2, [1.0 / 6.0, 10201.0 / 11236.0, 2550.0 / 3061.0]),
        ];
        for (k, expected) in tails {
            let [hypergeometric, binomial] = null.pvalues(k, 2, 101);
            let found = [
                hypergeometric,
                binomial,
                sum_of_products(k as usize, 2, &[50.0, 51.0], &[2.0, 3.0]),
            ];
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(found, expected)| (found.value() - expected).abs() < 1e-12),
                "{found:?}"
            );
        }
    }

    #[test]
    fn equal_lengths_give_the_hypergeometric_far_into_the_tail() {
        let found = sum_of_products(600, 700, &[450.0; 900], &[450.0; 5800]);
        assert!((found.0 - fisher_tail(600, 700, 300, 6000).0).abs() < 1e-6 && found.0 < -400.0);
    }
}
