//! XPRIME's Gibbs sampler, which draws sites, proportions and matrices, each given the others.

use super::{Evidence, Mixture, windows::Windows};
use crate::{
    motif::{Column, Matrix},
    stats::{Random, gamma},
};
use serde::{Deserialize, Serialize};

/// At most this many sweeps are kept for the trace, and as many for the intervals.
const MOST_KEPT: usize = 400;
/// The quantiles that bound a central 95% credible interval.
const CREDIBLE_INTERVAL: [f64; 2] = [0.025, 0.975];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chain {
    pub burn_in: usize,
    /// Sweeps, with the number of sites that each drew.
    pub trace: Vec<(u32, u32)>,
    /// The 2.5% and 97.5% points of each letter's frequency.
    pub lower: Vec<Column>,
    pub upper: Vec<Column>,
}

/// Leaves the mixture at its posterior mean, and returns each motif's chain.
pub fn sample(
    mixture: &mut Mixture,
    evidence: &Evidence,
    (burn_in, sweeps): (usize, usize),
    random: &mut Random,
) -> Vec<Chain> {
    let windows = 2.0 * evidence.corpus.sets.bound.letters() as f64;
    let mut traces = vec![Vec::new(); mixture.components.len()];
    let mut draws = vec![Vec::new(); mixture.components.len()];
    for sweep in 0..burn_in + sweeps {
        let sites = Windows::new(mixture, evidence).draw(random);
        for (index, component) in mixture.components.iter_mut().enumerate() {
            let component_sites = || sites.iter().filter(move |site| site.component == index);
            let counts = component.counts(component_sites(), &evidence.corpus);
            component.matrix = Matrix::from_counts(
                counts.iter().map(|column| column.map(|count| gamma(count, random).max(1e-12))),
            );
            // With so many background windows, the Dirichlet's share is this gamma over their number.
            component.proportion = gamma(component_sites().count() as f64 + 1.0, random) / windows;
            if sweep % (burn_in + sweeps).div_ceil(MOST_KEPT) == 0 {
                traces[index].push((sweep as u32, component_sites().count() as u32));
            }
            if sweep >= burn_in && (sweep - burn_in) % sweeps.div_ceil(MOST_KEPT) == 0 {
                draws[index].push((component.matrix.clone(), component.proportion));
            }
        }
    }
    let summarise =
        |((component, draws), trace): ((&mut super::Component, Vec<(Matrix, f64)>), _)| {
            let each_cell = |statistic: &dyn Fn(&[f64]) -> f64| -> Vec<Column> {
                let cell = |column: usize, base: usize| {
                    let mut values: Vec<f64> =
                        draws.iter().map(|draw| draw.0.columns()[column][base]).collect();
                    values.sort_by(f64::total_cmp);
                    statistic(&values)
                };
                (0..draws[0].0.width())
                    .map(|column| [0, 1, 2, 3].map(|base| cell(column, base)))
                    .collect()
            };
            let [lower, upper] = CREDIBLE_INTERVAL
                .map(|share| each_cell(&|sorted| sorted[(share * sorted.len() as f64) as usize]));
            component.matrix = Matrix::from_counts(each_cell(&|values| values.iter().sum()));
            component.proportion =
                draws.iter().map(|draw| draw.1).sum::<f64>() / draws.len() as f64;
            Chain { burn_in, trace, lower, upper }
        };
    mixture.components.iter_mut().zip(draws).zip(traces).map(summarise).collect()
}
