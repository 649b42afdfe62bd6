//! Upper-tail probabilities of the binomial, hypergeometric and chi-square distributions. Each is
//! summed as its first term times a series of ratios, so none underflows.

use super::Log10;
use libm::{exp, lgamma, log, log1p};

fn ln_choose(n: f64, k: f64) -> f64 {
    lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0)
}

/// ln(1 + r0 + r0 r1 + ...), for ratios that end or fall below 1.
fn ln_series(ratios: impl Iterator<Item = f64>) -> f64 {
    const RESCALE: f64 = 1e200;
    let (mut term, mut sum, mut ln_scale) = (1.0, 1.0, 0.0);
    for ratio in ratios {
        term *= ratio;
        sum += term;
        if term < sum * 1e-16 {
            break;
        }
        if sum > RESCALE {
            (term, sum, ln_scale) = (term / RESCALE, sum / RESCALE, ln_scale + log(RESCALE));
        }
    }
    log(sum) + ln_scale
}

/// The chance of at least `successes` in `trials`.
pub fn binomial_tail(successes: u64, trials: u64, chance: f64) -> Log10 {
    if successes == 0 || chance >= 1.0 {
        return Log10::ONE;
    }
    let (k, n, p) = (successes as f64, trials as f64, chance.max(f64::MIN_POSITIVE));
    let first = ln_choose(n, k) + k * log(p) + (n - k) * log1p(-p);
    let ratios = (successes..trials).map(|i| (n - i as f64) / (i as f64 + 1.0) * p / (1.0 - p));
    Log10::from_ln(first + ln_series(ratios)).min(Log10::ONE)
}

/// Fisher's exact test that `hits` of `size` is a larger share than `other_hits` of `other_size`.
pub fn fisher_tail(hits: u64, size: u64, other_hits: u64, other_size: u64) -> Log10 {
    let [a, n, b, m] = [hits, size, other_hits, other_size].map(|count| count as f64);
    let first = ln_choose(n, a) + ln_choose(m, b) - ln_choose(n + m, a + b);
    let ratios = (0..(size - hits).min(other_hits)).map(|step| {
        let (a, b) = (a + step as f64, b - step as f64);
        (n - a) * b / ((a + 1.0) * (m - b + 1.0))
    });
    Log10::from_ln(first + ln_series(ratios)).min(Log10::ONE)
}

pub fn chi_square_tail(statistic: f64, freedom: usize) -> Log10 {
    if statistic <= 0.0 || freedom == 0 {
        return Log10::ONE;
    }
    // Q(a + 1, x) = Q(a, x) + x^a e^-x / a!, starting from Q(0, x) = 0 or Q(1/2, x) = erfc(sqrt x).
    let x = statistic / 2.0;
    let start = (freedom % 2) as f64 / 2.0;
    let mut terms: Vec<f64> = (0..freedom / 2)
        .map(|step| start + step as f64)
        .map(|a| a * log(x) - x - lgamma(a + 1.0))
        .collect();
    if start > 0.0 {
        let asymptote = -x - 0.5 * log(std::f64::consts::PI * x) + log1p(-0.5 / x.max(1.0));
        terms.push(if x < 600.0 { log(libm::erfc(x.sqrt())) } else { asymptote });
    }
    let largest = terms.iter().copied().fold(f64::MIN, f64::max);
    let sum: f64 = terms.iter().map(|term| exp(term - largest)).sum();
    Log10::from_ln(largest + log(sum)).min(Log10::ONE)
}

/// Both tails of Student's distribution beyond the root of `squared`, for an even `freedom`.
pub fn student_tail(squared: f64, freedom: usize) -> Log10 {
    /// Past a statistic of 2, later terms are lost in rounding.
    const TERMS_PER_FREEDOM: usize = 10;
    // The terms of the series for 1 / sqrt(1 - x), of which the first freedom / 2 give the middle.
    let x = freedom as f64 / (freedom as f64 + squared);
    let ratio = |step: usize| x * (step as f64 + 0.5) / (step as f64 + 1.0);
    let (sum, next) =
        (0..freedom / 2).fold((0.0, 1.0), |(sum, term), step| (sum + term, term * ratio(step)));
    if squared < 4.0 {
        return Log10::of(1.0 - (1.0 - x).sqrt() * sum);
    }
    let later = ln_series((freedom / 2..TERMS_PER_FREEDOM * freedom).map(ratio));
    Log10::from_ln(log(next) + 0.5 * log1p(-x) + later)
}

/// Pearson's statistic for `observed` against shares in proportion to `weights`, with its degrees
/// of freedom.
pub fn pearson(observed: &[f64], weights: &[f64]) -> (f64, usize) {
    let scale = observed.iter().sum::<f64>() / weights.iter().sum::<f64>();
    let cells = observed.iter().zip(weights).map(|(seen, weight)| (seen, weight * scale));
    let (statistic, cells) = cells
        .filter(|&(_, expected)| expected > 0.0)
        .fold((0.0, 0usize), |(sum, n), (seen, e)| (sum + (seen - e) * (seen - e) / e, n + 1));
    (statistic, cells.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF, Hypergeometric};

    fn close(found: Log10, expected: f64) -> bool {
        (found.value() / expected - 1.0).abs() < 1e-6 || expected < 1e-290
    }

    #[test]
    fn far_tails_do_not_underflow() {
        assert!((binomial_tail(5000, 5000, 0.1).0 + 5000.0).abs() < 1e-6);
        assert!((chi_square_tail(4000.0, 2).0 + 2000.0 / std::f64::consts::LN_10).abs() < 1e-9);
        assert!(binomial_tail(1, 100_000, 0.5).0.abs() < 1e-8);
    }

    proptest! {
        #![proptest_config(crate::base::stats::property_config(200))]
        #[test]
        fn tails_agree_with_statrs(
            a in 1u64..60, misses in 0u64..60, b in 0u64..60, other_misses in 1u64..60,
            chance in 0.001..0.999, statistic in 0.01..300.0, freedom in 1usize..25,
        ) {
            let (n, m) = (a + misses, b + other_misses);
            let binomial = Binomial::new(chance, n).unwrap().sf(a - 1);
            prop_assert!(close(binomial_tail(a, n, chance), binomial));
            let fisher = Hypergeometric::new(n + m, a + b, n).unwrap().sf(a - 1);
            prop_assert!(close(fisher_tail(a, n, b, m), fisher));
            let chi = ChiSquared::new(freedom as f64).unwrap().sf(statistic);
            prop_assert!(close(chi_square_tail(statistic, freedom), chi));
        }
    }
}
