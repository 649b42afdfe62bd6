//! Propensity scores: how likely a sequence is to be a bound one, from its covariates alone.
//!
//! A test that expects each sequence with a site to be bound with that chance has the control
//! reweighted for GC content, for every pair of letters, CpG among them, for the share of hidden
//! repeats, and for how simple the sequence is.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use crate::base::stats::logistic::{self, dot, sigmoid};

/// Each pair of letters with its reverse complement, but for the last, which the others fix.
const PAIRS: [[usize; 2]; 9] =
    [[0, 15], [1, 11], [2, 7], [3, 3], [4, 14], [5, 10], [6, 6], [8, 13], [9, 9]];
/// A constant, GC content and its square, repeats, simplicity, then the pairs.
const FEATURES: usize = 5 + PAIRS.len();
/// The ridge penalty on GC content is slight, so that it is matched in full.
const GC_PENALTY: f64 = 0.1;
/// That on the others is heavy, or a small set would be told apart by chance.
const PENALTY: f64 = 20.0;
/// More sequences of a set would not change the fit.
const MOST_FITTED: usize = 4000;
/// Letters of even composition that each sequence is taken to have besides its own.
const PSEUDO_LETTERS: f64 = 16.0;
/// Keeps a feature that hardly varies from being scaled up without bound.
const LEAST_SPREAD: f64 = 1e-3;

fn covariates(codes: &[u8]) -> [f64; FEATURES] {
    // Adapters and ceded letters are N at the ends, and no repeats.
    let first = codes.iter().position(|&code| code != N).unwrap_or(0);
    let codes = &codes[first..codes.iter().rposition(|&code| code != N).map_or(0, |last| last + 1)];
    let (mut counts, mut word, mut run) = ([0u32; 64], 0, 0);
    for &code in codes {
        (word, run) =
            ((word << 2 | usize::from(code & 3)) & 63, if code == N { 0 } else { run + 1 });
        counts[word] += u32::from(run >= 3);
    }
    let triples = f64::from(counts.iter().sum::<u32>());
    let total = triples + PSEUDO_LETTERS;
    let pairs: [f64; 16] = std::array::from_fn(|pair| {
        (f64::from(counts[4 * pair..][..4].iter().sum::<u32>()) + PSEUDO_LETTERS / 16.0) / total
    });
    // As in DUST: how often two triples are the same, against once in 64.
    let repeats: f64 =
        counts.iter().map(|&count| f64::from(count) * (f64::from(count) - 1.0)).sum();
    let prior = PSEUDO_LETTERS * total;
    let mut features = [1.0; FEATURES];
    features[1] = pairs[4..12].iter().sum();
    features[3] = 1.0 - ((triples + 2.0) / codes.len().max(2) as f64).min(1.0);
    features[4] = libm::log((64.0 * repeats + prior) / (triples * (triples - 1.0) + prior));
    for (feature, [forward, reverse]) in features[5..].iter_mut().zip(PAIRS) {
        *feature = pairs[forward] + pairs[reverse];
    }
    features
}

/// For the bound sequences and for the control, what each one's covariates add to the log-odds of
/// being bound.
pub fn log_odds(sets: [Vec<&[u8]>; 2]) -> [Vec<f64>; 2] {
    let mut all = sets.map(|set| Vec::from_iter(set.into_iter().map(covariates)));
    let steps = all.each_ref().map(|set| set.len().div_ceil(MOST_FITTED).max(1));
    let sample = |all: &[Vec<[f64; FEATURES]>; 2]| -> Vec<([f64; FEATURES], bool)> {
        let of = |set: usize| all[set].iter().step_by(steps[set]).map(move |row| (*row, set == 0));
        of(0).chain(of(1)).collect()
    };
    let rows = sample(&all);
    let scales: [(f64, f64); FEATURES] = std::array::from_fn(|k| {
        let mean_of = |of: &dyn Fn(f64) -> f64| {
            rows.iter().map(|row| of(row.0[k])).sum::<f64>() / rows.len().max(1) as f64
        };
        let mean = mean_of(&|value| value);
        (mean, mean_of(&|value| (value - mean) * (value - mean)).sqrt().max(LEAST_SPREAD))
    });
    for row in all.iter_mut().flatten() {
        *row = std::array::from_fn(|k| (row[k] - scales[k].0) / scales[k].1);
        (row[0], row[2]) = (1.0, row[1] * row[1] - 1.0);
    }
    let [bound, control] = [0, 1].map(|set| all[set].len().div_ceil(steps[set]));
    let penalties = std::array::from_fn(|k| if k < 3 { GC_PENALTY } else { PENALTY });
    let fitted = logistic::fit(&sample(&all), prior_log_odds(bound, control), penalties);
    all.map(|set| set.iter().map(|row| dot(row, &fitted)).collect())
}

/// The propensities of the bound sequences, then of the control.
pub fn propensities(sets: [&Sequences; 2]) -> [Vec<f32>; 2] {
    let offset = prior_log_odds(sets[0].count(), sets[1].count());
    log_odds(sets.map(|set| set.iter().collect()))
        .map(|set| set.into_iter().map(|odds| sigmoid(offset + odds) as f32).collect())
}

pub fn prior_log_odds(bound: usize, control: usize) -> f64 {
    libm::log(bound.max(1) as f64 / control.max(1) as f64)
}
