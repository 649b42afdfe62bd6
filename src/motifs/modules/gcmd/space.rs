//! The single motifs that GCMD combines, and the composites that it finds.

use super::places::Places;
use crate::motifs::modules::placement::Rules;
use serde::{Deserialize, Serialize};

/// A single motif: the chance of it, and where it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Single {
    /// Minus the base-2 logarithm of its chance.
    pub bits: f64,
    pub sites: Places,
}

#[derive(Serialize, Deserialize)]
pub struct Space {
    /// The motifs to combine, in falling significance.
    pub singles: Vec<Single>,
    pub sequences: usize,
    /// Where each starts among the letters of all, and last where one more would.
    pub origins: Vec<u32>,
    pub components: usize,
    pub rules: Rules,
    /// Whether one single may be several of the components.
    pub allows_copies: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Composite {
    /// Indices of singles, in their order where that counts; a second list for a second subfamily.
    pub alternatives: Vec<Vec<usize>>,
    pub support: usize,
    pub bits: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Front {
    pub composites: Vec<Composite>,
    /// How many whole or partial combinations were looked at.
    pub visited: u64,
    /// The supports at which the search ran out of steps, so that a better combination may exist.
    pub unproven: Vec<usize>,
}

/// The chance that at least `needed` of independent events happen.
pub fn chance_of(needed: usize, chances: impl Iterator<Item = f64>) -> f64 {
    let mut at_least = [0.0; 9];
    at_least[0] = 1.0;
    for chance in chances {
        (1..=needed)
            .rev()
            .for_each(|count| at_least[count] += chance * (at_least[count - 1] - at_least[count]));
    }
    at_least[needed].max(f64::MIN_POSITIVE)
}
