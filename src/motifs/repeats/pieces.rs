//! Tests of whether the sites of a motif or pair are really part of a longer repeat.
//!
//! Old repeats such as MIR are too diverged for two copies to align. But where a search has stacked
//! many copies, their likeness goes on beyond the end of any site.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::{N, SOFT_MASKED, along};
use crate::base::thresholds::{CONSERVED_BITS, MOST_CONSERVED};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Letters on each side of the sites that are looked at.
const FLANK: usize = 30;
/// A column with fewer letters is too noisy to count as conserved.
const FEWEST_SITES: usize = 8;
/// What a column must add besides, since few letters differ from any composition by about 2 bits.
const CHANCE_BITS: f64 = 4.0;

/// A site this near to hidden letters lies in their repeat, or at its edge.
const NEAR: usize = 8;
/// The sites are left over from a repeat if more than this share of them are that near.
const MOSTLY: f64 = 0.6;

/// A site's sequence, its letters there, and whether it is on the reverse strand.
pub type Placed = (usize, Range<usize>, bool);

/// Searched sequences with the letters of their hidden repeats, which have `SOFT_MASKED` added.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Context(Sequences);

impl Context {
    pub fn new(given: &Sequences, searched: &Sequences) -> Self {
        let marked = |(given, searched): (&[u8], &[u8])| {
            let letter =
                |(&code, &seen): (&u8, &u8)| if code == seen { code } else { code | SOFT_MASKED };
            given.iter().zip(searched).map(letter).collect::<Vec<u8>>()
        };
        Self(given.iter().zip(searched.iter()).map(marked).collect())
    }

    /// Whether the sites lie in copies of one long repeat.
    pub fn is_piece(&self, sites: &[Placed]) -> bool {
        is_piece(&self.0, sites.iter().cloned())
    }

    /// Whether the sites lie mostly in the gaps of hidden repeats, or at their edges.
    pub fn is_leftover(&self, sites: &[Placed]) -> bool {
        let is_near = |(index, span, _): &&Placed| {
            let around = self.0.get(*index).iter().take(span.end + NEAR);
            around.skip(span.start.saturating_sub(NEAR)).any(|code| code & SOFT_MASKED != 0)
        };
        sites.iter().filter(is_near).count() as f64 > MOSTLY * sites.len() as f64
    }
}

/// The same for sequences with no marks.
pub fn is_piece(sequences: &Sequences, sites: impl Iterator<Item = Placed>) -> bool {
    let mut columns = Vec::<[f64; 4]>::new();
    for (index, span, reverse) in sites {
        let codes = sequences.get(index);
        let letter = |at: usize| {
            at.checked_sub(FLANK).and_then(|at| codes.get(at)).map_or(N, |code| code & !SOFT_MASKED)
        };
        let row: Vec<u8> = (span.start..span.end + 2 * FLANK).map(letter).collect();
        columns.resize(columns.len().max(row.len()), [0.0; 4]);
        for (column, code) in
            columns.iter_mut().zip(along(&row, reverse)).filter(|&(_, code)| code != N)
        {
            column[usize::from(code)] += 1.0;
        }
    }
    let totals: [f64; 4] =
        std::array::from_fn(|base| columns.iter().map(|column| column[base]).sum());
    let letters: f64 = totals.iter().sum();
    let is_conserved = |column: &&[f64; 4]| {
        let count: f64 = column.iter().sum();
        let gain =
            |base: usize| column[base] * libm::log2(column[base] / count * letters / totals[base]);
        let bits: f64 = (0..4).filter(|&base| column[base] > 0.0).map(gain).sum();
        count >= FEWEST_SITES as f64 && bits > CONSERVED_BITS * count + CHANCE_BITS
    };
    columns.iter().filter(is_conserved).count() > MOST_CONSERVED
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;
    use rand::RngExt;

    #[test]
    fn copies_of_a_diverged_repeat_are_told_from_the_sites_of_a_long_motif() {
        for (shared, expected) in [(20..100, true), (50..75, false)] {
            let random = &mut random(1, 0);
            let ancestor = random_sequence(120, |_| 0.4, random);
            let copy = |_| {
                let mut codes = random_sequence(120, |_| 0.4, random);
                shared
                    .clone()
                    .filter(|_| random.random_bool(0.65))
                    .for_each(|at| codes[at] = ancestor[at]);
                codes
            };
            let copies: Sequences = (0..40).map(copy).collect();
            assert_eq!(is_piece(&copies, (0..40).map(|index| (index, 55..67, false))), expected);
        }
    }
}
