//! XPRIME's model: a mixture of motifs, and the evidence that it is fitted to.

use super::occupancy::Openness;
use crate::base::motif::Matrix;
use crate::motifs::discover::Corpus;
use serde::{Deserialize, Serialize};

/// A window with a lower posterior has no say in a motif's width or in its columns' dependence.
pub const LIKELY_SITE: f64 = 0.05;

/// The correlation factor of two columns: how much commoner each pair of letters is than if the
/// two were independent. The thesis's raw frequencies count each column twice, and run away.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Factor {
    pub columns: [usize; 2],
    pub ratios: [[f64; 4]; 4],
    pub bits: f64,
}

/// Sequences with what is known of their chromatin.
#[derive(Clone, Serialize, Deserialize)]
pub struct Evidence {
    pub corpus: Corpus,
    pub openness: Option<Openness>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Component {
    pub matrix: Matrix,
    /// What the expert gave, and how many sites that is worth.
    pub prior: Option<(Matrix, f64)>,
    /// The share of all windows, on the strands that are read, that are its sites.
    pub proportion: f64,
    pub(super) factors: Vec<Factor>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Mixture {
    pub components: Vec<Component>,
    /// Whether the correlation factor scales each window's odds.
    pub correlated: bool,
    /// The log-likelihood ratio against the background alone, after the latest step.
    pub log_likelihood: f64,
}
