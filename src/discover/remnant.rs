//! Recognition of candidate motifs that are artefacts: pieces of repeats and low-complexity tracts
//! that masking left behind.

use super::{Assessment, matcher};
use crate::seq::Strand;
use crate::{
    enrich::contrast::Contrast,
    motif::{Matrix, similarity::periodicity},
    repeats::{
        known,
        pieces::{Context, LETTERS_PER_COMMON, Placed},
    },
    scan::{Hit, best_of, by_sequence},
    seq::Background,
};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// A tract is at least this long, and has under so many sharp columns or is this periodic.
const SHORTEST_TRACT: usize = 10;
const FEWEST_SHARP_COLUMNS: usize = 3;
const TRACT_PERIODICITY: f64 = 0.5;
/// The tracts of random human and yeast windows are under 3 times as dense as in their shuffles, and
/// words of A and T alone under 2 times. The site of a factor that binds such DNA stands out more.
const TRACT_FOLD: f64 = 3.5;
const WEAK_WORD_FOLD: f64 = 2.2;
/// Twenty bits: chance matches the known repeats this well once in a thousand motifs.
const KNOWN_SCORE: i32 = 2000;
/// A column is sharp if it holds this much information, half of the most that it can.
const SHARP_BITS: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Remnant {
    Piece,
    /// A piece that is too common for ordinary DNA, and so may be what the factor binds.
    CommonPiece,
    /// Biased or periodic letters, as G-rich tracts and the codons of genes have.
    Tract,
}

impl Remnant {
    pub fn name(self) -> &'static str {
        match self {
            Self::Piece | Self::CommonPiece => "Piece of a repeat",
            Self::Tract => "Low-complexity tract",
        }
    }

    /// The kind of remnant that a candidate is, if any, given its sites in the searched sequences.
    pub fn of(
        matrix: &Matrix,
        assessment: &Assessment,
        sites: &[Hit],
        sets: &Contrast,
        context: &Context,
    ) -> Option<Self> {
        let best = by_sequence(sites, &sets.bound)
            .filter_map(|(index, hits)| Some((index, *best_of(hits)?)));
        let mut best: Vec<(usize, Hit)> = best.collect();
        // Only the sites beyond chance can show what they lie in.
        best.sort_by_key(|(_, site)| Reverse(site.score));
        best.truncate(
            ((assessment.share - assessment.control_share) * sets.bound.count() as f64) as usize,
        );
        let place = |&(index, site): &(usize, Hit)| {
            let start = site.position as usize - sets.bound.span(index).start;
            (index, start..start + matrix.width(), site.reverse)
        };
        let placed: Vec<Placed> = best.iter().map(place).collect();
        let is_common = placed.len() * LETTERS_PER_COMMON >= sets.bound.letters();
        let is_in_known = !matcher(matrix, KNOWN_SCORE, &Background::UNIFORM, Strand::Both)
            .scan(&known())
            .is_empty();
        if is_in_known || context.is_piece(&placed) || !is_common && context.is_leftover(&placed) {
            let stands_out = is_common && assessment.fold() >= TRACT_FOLD;
            return Some(if stands_out { Self::CommonPiece } else { Self::Piece });
        }
        // Many proteins bind RNA at just such tracts.
        if sets.strand.is_given() {
            return None;
        }
        let is_vague =
            matrix.information().filter(|&bits| bits >= SHARP_BITS).count() < FEWEST_SHARP_COLUMNS;
        let is_tract = matrix.width() >= SHORTEST_TRACT
            && (is_vague || periodicity(matrix) >= TRACT_PERIODICITY);
        let is_weak_word = matrix.consensus().chars().all(|letter| "ATWN".contains(letter));
        let stands_out =
            |fold| assessment.fold() >= fold && (is_common || sets.is_real() && !is_vague);
        (is_tract && !stands_out(TRACT_FOLD) || is_weak_word && !stands_out(WEAK_WORD_FOLD))
            .then_some(Self::Tract)
    }
}
