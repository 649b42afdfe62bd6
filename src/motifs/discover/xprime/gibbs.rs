//! One chain of XPRIME's Gibbs sampler, which draws sites, proportions and matrices, each given the
//! others.

use super::windows::Windows;
use super::{Component, Evidence, Mixture};
use crate::base::motif::{Column, Matrix};
use crate::base::stats::{Random, gamma};
use serde::{Deserialize, Serialize};

/// At most this many sweeps of a chain are kept for the trace, and as many for the intervals.
const MOST_KEPT: usize = 400;
/// Raises EM's pseudocount to the half of Jeffreys' prior. With less, the interval of a rare letter
/// that no site happens to have ends below the truth.
const ADDED_PSEUDOCOUNT: f64 = 0.25;
/// The chains start in turn with this many times the sites that EM found.
const START_PROPORTIONS: [f64; 4] = [0.25, 4.0, 0.5, 2.0];
/// A chain's first matrix keeps this weight of the fitted one, and is drawn as if from this many
/// sites: far wider than a posterior, and yet the same motif.
const START_WEIGHT: f64 = 0.85;
const START_SITES: f64 = 20.0;

/// One motif after one sweep.
#[derive(Serialize, Deserialize)]
pub struct Draw {
    pub matrix: Matrix,
    pub proportion: f64,
    /// The letters that neither a site nor the user's prior spoke for.
    pub unseen: Vec<[bool; 4]>,
}

/// What one chain drew of one motif.
#[derive(Default, Serialize, Deserialize)]
pub struct Draws {
    /// Sweeps, with the number of sites that each drew.
    pub trace: Vec<(u32, u32)>,
    /// From after the burn-in.
    pub kept: Vec<Draw>,
}

fn dirichlet(counts: &[Column], random: &mut Random) -> Matrix {
    let mut letter = |count: f64| gamma(count + ADDED_PSEUDOCOUNT, random).max(1e-12);
    Matrix::from_counts(counts.iter().map(|column| column.map(&mut letter)))
}

/// Chains that start apart show by agreeing that they have forgotten their start.
fn disperse(component: &mut Component, chain: usize, random: &mut Random) {
    let centre = match component.prior.clone() {
        // So that half of a known motif's chains owe nothing to EM.
        Some((prior, strength)) if chain.is_multiple_of(2) => {
            Component::known(prior, strength).matrix
        }
        _ => component.matrix.diluted(START_WEIGHT),
    };
    let counts: Vec<Column> =
        centre.columns().iter().map(|column| column.map(|share| START_SITES * share)).collect();
    component.matrix = dirichlet(&counts, random);
    component.proportion *= START_PROPORTIONS[chain % START_PROPORTIONS.len()];
}

/// Runs the chain of this number from near EM's fit, and returns each motif's draws.
pub fn sample(
    mut mixture: Mixture,
    evidence: &Evidence,
    chain: usize,
    (burn_in, sweeps): (usize, usize),
    random: &mut Random,
) -> Vec<Draws> {
    let windows = 2.0 * evidence.corpus.sets.bound.letters() as f64;
    mixture.components.iter_mut().for_each(|component| disperse(component, chain, random));
    let mut all: Vec<Draws> = mixture.components.iter().map(|_| Draws::default()).collect();
    for sweep in 0..burn_in + sweeps {
        let sites = Windows::new(&mixture, evidence).draw(random);
        for (index, (component, draws)) in mixture.components.iter_mut().zip(&mut all).enumerate() {
            let component_sites = || sites.iter().filter(move |site| site.component == index);
            let counts = component.counts(component_sites(), &evidence.corpus);
            component.matrix = dirichlet(&counts, random);
            // With so many background windows, the Dirichlet's share is this gamma over their number.
            component.proportion = gamma(component_sites().count() as f64 + 1.0, random) / windows;
            if sweep % (burn_in + sweeps).div_ceil(MOST_KEPT) == 0 {
                draws.trace.push((sweep as u32, component_sites().count() as u32));
            }
            if sweep >= burn_in && (sweep - burn_in) % sweeps.div_ceil(MOST_KEPT) == 0 {
                // Below 1, the Dirichlet's density is highest at a frequency of 0.
                let is_unseen = |count: f64| count + ADDED_PSEUDOCOUNT < 1.0;
                draws.kept.push(Draw {
                    matrix: component.matrix.clone(),
                    proportion: component.proportion,
                    unseen: counts.iter().map(|column| column.map(is_unseen)).collect(),
                });
            }
        }
    }
    all
}
