//! Propensity scores: how likely a sequence is to be a bound one, from its composition alone.
//!
//! A test that expects each sequence with a site to be bound with that chance has the control
//! reweighted for GC content and for every pair of letters, CpG among them.

use crate::{
    seq::Sequences,
    stats::logistic::{self, dot, sigmoid},
};

/// Each pair of letters with its reverse complement, but for the last, which the others fix.
const PAIRS: [[usize; 2]; 9] =
    [[0, 15], [1, 11], [2, 7], [3, 3], [4, 14], [5, 10], [6, 6], [8, 13], [9, 9]];
/// A constant, GC content and its square, then the pairs.
const FEATURES: usize = 3 + PAIRS.len();
/// The ridge penalty on GC content is slight, so that it is matched in full.
const GC_PENALTY: f64 = 0.1;
/// That on pairs of letters is heavy, or a small set would be told apart by chance.
const PAIR_PENALTY: f64 = 20.0;
/// More sequences of a set would not change the fit.
const MOST_FITTED: usize = 10_000;
/// Letters of even composition that each sequence is taken to have besides its own.
const PSEUDO_LETTERS: f64 = 16.0;
/// Keeps a feature that hardly varies from being scaled up without bound.
const LEAST_SPREAD: f64 = 1e-3;

fn composition(codes: &[u8]) -> [f64; FEATURES] {
    let mut counts = [[0u32; 8]; 8];
    codes.windows(2).for_each(|two| counts[two[0] as usize & 7][two[1] as usize & 7] += 1);
    let pairs: [f64; 16] =
        std::array::from_fn(|pair| f64::from(counts[pair >> 2][pair & 3]) + PSEUDO_LETTERS / 16.0);
    let total: f64 = pairs.iter().sum();
    let mut features = [1.0; FEATURES];
    features[1] = pairs[4..12].iter().sum::<f64>() / total;
    for (feature, [forward, reverse]) in features[3..].iter_mut().zip(PAIRS) {
        *feature = (pairs[forward] + pairs[reverse]) / total;
    }
    features
}

pub struct Balance {
    /// The mean and spread of each feature.
    scales: [(f64, f64); FEATURES],
    coefficients: [f64; FEATURES],
}

impl Balance {
    pub fn fit(bound: &Sequences, control: &Sequences) -> Self {
        let [bound, control] = [(bound, true), (control, false)].map(|(set, is_bound)| {
            let sample = set.iter().step_by(set.count().div_ceil(MOST_FITTED).max(1));
            sample.map(|codes| (composition(codes), is_bound)).collect::<Vec<_>>()
        });
        let offset = prior_log_odds(bound.len(), control.len());
        let mut rows = [bound, control].concat();
        let scales = std::array::from_fn(|k| {
            let mean_of = |of: &dyn Fn(f64) -> f64| {
                rows.iter().map(|row| of(row.0[k])).sum::<f64>() / rows.len().max(1) as f64
            };
            let mean = mean_of(&|value| value);
            (mean, mean_of(&|value| (value - mean) * (value - mean)).sqrt().max(LEAST_SPREAD))
        });
        let unfitted = Self { scales, coefficients: [0.0; FEATURES] };
        rows.iter_mut().for_each(|row| row.0 = unfitted.standardised(row.0));
        let penalties = std::array::from_fn(|k| if k < 3 { GC_PENALTY } else { PAIR_PENALTY });
        Self { coefficients: logistic::fit(&rows, offset, penalties), ..unfitted }
    }

    fn standardised(&self, raw: [f64; FEATURES]) -> [f64; FEATURES] {
        let mut features = std::array::from_fn(|k| (raw[k] - self.scales[k].0) / self.scales[k].1);
        (features[0], features[2]) = (1.0, features[1] * features[1] - 1.0);
        features
    }

    /// The propensities of the bound sequences, then of the control. The sets may be a part of
    /// those that were fitted.
    pub fn propensities(&self, sets: [&Sequences; 2]) -> [Vec<f32>; 2] {
        let offset = prior_log_odds(sets[0].count(), sets[1].count());
        let of = |codes| {
            sigmoid(offset + dot(&self.standardised(composition(codes)), &self.coefficients)) as f32
        };
        sets.map(|set| set.iter().map(of).collect())
    }
}

fn prior_log_odds(bound: usize, control: usize) -> f64 {
    libm::log(bound.max(1) as f64 / control.max(1) as f64)
}
