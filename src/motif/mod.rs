//! Motifs: frequencies, integer scores, and comparison.

pub mod compare;
mod matrix;
pub mod naming;
mod scores;
pub mod search;
pub mod similarity;

pub use matrix::{Column, Matrix};
pub use scores::{SCORE_UNITS_PER_BIT, ScoreMatrix};

use serde::{Deserialize, Serialize};

/// The widest motif that any reader accepts.
pub const MAX_WIDTH: usize = 100;

/// The number of sites that the MEME Suite, and so Motifold, assumes where a file gives none.
pub const ASSUMED_SITES: f64 = 20.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motif {
    pub id: String,
    pub name: String,
    /// The structural family of the factor; empty where it is not known.
    pub family: String,
    /// How many sites the frequencies rest on.
    pub sites: f64,
    pub matrix: Matrix,
}

impl Motif {
    pub fn new(id: &str, name: &str, matrix: Matrix, sites: f64) -> Self {
        Self { id: id.to_owned(), name: name.to_owned(), family: String::new(), sites, matrix }
    }

    /// What to call it in a sentence.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }
}
