//! The Gibbs sampler's chains taken together: their mean, their intervals, and whether they agree.

use super::Component;
use super::gibbs::{Draw, Draws};
use crate::base::motif::{Column, Matrix};

/// The quantiles that bound a central 95% credible interval.
const CREDIBLE_INTERVAL: [f64; 2] = [0.025, 0.975];
/// Chains with a larger R-hat disagree (Gelman and Rubin's usual bound).
pub const MOST_R_HAT: f64 = 1.1;

pub struct Pooled {
    pub burn_in: usize,
    /// For each chain, sweeps with the number of sites that each drew.
    pub traces: Vec<Vec<(u32, u32)>>,
    /// The ends of each letter's credible interval.
    pub lower: Vec<Column>,
    pub upper: Vec<Column>,
    /// The largest split R-hat, of the proportion and of every letter's frequency.
    pub r_hat: f64,
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, squares / (values.len() - 1) as f64)
}

/// How many times as widely all draws spread as those within half a chain. Halving also shows a
/// chain that still drifts.
fn split_r_hat(chains: &[Draws], value: impl Fn(&Draw) -> f64) -> f64 {
    let half = chains[0].kept.len() / 2;
    let halves = chains.iter().flat_map(|chain| chain.kept.chunks_exact(half));
    let (means, variances): (Vec<f64>, Vec<f64>) = halves
        .map(|draws| mean_and_variance(&draws.iter().map(&value).collect::<Vec<_>>()))
        .unzip();
    let within = mean_and_variance(&variances).0.max(1e-30);
    (1.0 - 1.0 / half as f64 + mean_and_variance(&means).1 / within).sqrt()
}

/// Leaves the motif at its posterior mean.
pub fn pool(component: &mut Component, chains: Vec<Draws>, burn_in: usize) -> Pooled {
    let draws = || chains.iter().flat_map(|chain| &chain.kept);
    let each_cell = |statistic: &dyn Fn(usize, usize) -> f64| -> Vec<Column> {
        let column = |at: usize| [0, 1, 2, 3].map(|base| statistic(at, base));
        (0..component.matrix.width()).map(column).collect()
    };
    let frequency = |draw: &Draw, at: usize, base: usize| draw.matrix.columns()[at][base];
    let quantile = |share: f64, value: &dyn Fn(&Draw) -> f64| {
        let mut values: Vec<f64> = draws().map(value).collect();
        values.sort_by(f64::total_cmp);
        values[(share * values.len() as f64) as usize]
    };
    // No draw is ever 0 or 1, so plain quantiles would miss every letter that a motif never or
    // always has. As in Jeffreys' interval, the ends go there where the sites allow it.
    let lower = each_cell(&|at, base| {
        quantile(CREDIBLE_INTERVAL[0], &|draw| {
            if draw.unseen[at][base] { 0.0 } else { frequency(draw, at, base) }
        })
    });
    let upper = each_cell(&|at, base| {
        quantile(CREDIBLE_INTERVAL[1], &|draw| {
            let is_alone = (0..4).all(|other| other == base || draw.unseen[at][other]);
            if is_alone { 1.0 } else { frequency(draw, at, base) }
        })
    });
    let r_hat = each_cell(&|at, base| split_r_hat(&chains, |draw| frequency(draw, at, base)))
        .into_iter()
        .flatten()
        .fold(split_r_hat(&chains, |draw| draw.proportion), f64::max);
    component.matrix = Matrix::from_counts(each_cell(&|at, base| {
        draws().map(|draw| frequency(draw, at, base)).sum()
    }));
    component.proportion =
        draws().map(|draw| draw.proportion).sum::<f64>() / draws().count() as f64;
    let traces = chains.into_iter().map(|chain| chain.trace).collect();
    Pooled { burn_in, traces, lower, upper, r_hat }
}
