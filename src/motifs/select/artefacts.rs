//! What no covariate of a window can show: that a matrix is itself a piece of a repeat, or simple.
//!
//! Shuffles hold neither, so against them nothing is left for a covariate to balance.

use crate::base::motif::similarity::periodicity;
use crate::base::motif::{ASSUMED_SITES, Matrix, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::{Hit, Matcher};
use crate::base::seq::{Background, Sequences};
use crate::base::thresholds::{KNOWN_REPEAT_BITS, SIMPLE_PERIODICITY};
use crate::motifs::repeats::{known, pieces};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Artefact {
    /// Of a repeat that is too old or too rare to have been masked.
    Piece,
    /// Biased or periodic letters, as G-rich tracts and the codons of genes have.
    Tract,
}

impl Artefact {
    pub fn name(self) -> &'static str {
        match self {
            Self::Piece => "Piece of a repeat",
            Self::Tract => "Low-complexity tract",
        }
    }
}

pub fn is_simple(matrix: &Matrix) -> bool {
    periodicity(matrix) >= SIMPLE_PERIODICITY
}

/// Whether the sites are alike far beyond their ends, or the matrix spells a part of a known repeat.
pub fn is_piece(matrix: &Matrix, sites: &[Hit], letters: &Sequences) -> bool {
    let place = |site: &Hit| {
        let index = letters.index_at(site.position as usize);
        let start = site.position as usize - letters.span(index).start;
        (index, start..start + matrix.width(), site.reverse)
    };
    let (background, least) = (&Background::UNIFORM, KNOWN_REPEAT_BITS * SCORE_UNITS_PER_BIT);
    let scores = ScoreMatrix::new(matrix, ASSUMED_SITES, background);
    !Matcher::new(scores, least as i32, background).scan(&known()).is_empty()
        || pieces::is_piece(letters, sites.iter().map(place))
}
