//! Motifs: frequencies, integer scores, and comparison.

pub mod compare;
mod matrix;
pub mod naming;
mod scores;
pub mod search;
pub mod similarity;

pub use matrix::MAX_WIDTH;

pub use matrix::{Column, Matrix};
pub use scores::{SCORE_UNITS_PER_BIT, ScoreMatrix};

use serde::{Deserialize, Serialize};

/// The number of sites that the MEME Suite, and so Motifold, assumes where a file gives none.
pub const ASSUMED_SITES: f64 = 20.0;

/// A matrix with its names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Motif {
    /// Such as "MA0139.2".
    pub id: String,
    /// Such as "CTCF"; it may be empty.
    pub name: String,
    /// The structural family of the factor; empty where it is not known.
    pub family: String,
    /// How many sites the frequencies rest on.
    pub sites: f64,
    /// The letter frequencies.
    pub matrix: Matrix,
}

impl Motif {
    /// A motif of no known family.
    pub fn new(id: &str, name: &str, matrix: Matrix, sites: f64) -> Self {
        Self { id: id.to_owned(), name: name.to_owned(), family: String::new(), sites, matrix }
    }

    /// What to call it in a sentence.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }
}
