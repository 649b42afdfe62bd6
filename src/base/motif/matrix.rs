//! Position frequency matrices.

use crate::base::seq::{Background, alphabet};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The widest motif that any reader accepts.
pub const MAX_WIDTH: usize = 100;

/// One value for each of A, C, G and T.
pub type Column = [f64; 4];

/// The frequencies of A, C, G and T by position. Each column sums to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Matrix(Vec<Column>);

impl Matrix {
    /// From the counts of A, C, G and T at each position. A column with no counts becomes uniform.
    pub fn from_counts(counts: impl IntoIterator<Item = Column>) -> Self {
        let normalise = |column: Column| match column.iter().sum::<f64>() {
            total if total > 0.0 => column.map(|count| count / total),
            _ => [0.25; 4],
        };
        Self(counts.into_iter().map(normalise).collect())
    }

    /// The matrix of an IUPAC string such as `TGASTCA`; nothing if it is empty or has another sign.
    pub fn from_pattern(pattern: &str) -> Option<Self> {
        let column = |set: u8| [1, 2, 4, 8].map(|base| f64::from(set & base != 0));
        let columns = pattern.bytes().map(|letter| alphabet::bases_of(letter).map(column));
        columns.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()).map(Self::from_counts)
    }

    /// From left to right.
    pub fn columns(&self) -> &[Column] {
        &self.0
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// Whether one that was deserialised holds what this type promises.
    pub(crate) fn is_sound(&self) -> bool {
        let is_shares = |column: &Column| {
            column.iter().all(|&share| share >= 0.0)
                && (column.iter().sum::<f64>() - 1.0).abs() < 0.01
        };
        (1..=super::MAX_WIDTH).contains(&self.width()) && self.0.iter().all(is_shares)
    }

    /// The same motif, read on the other strand.
    pub fn reverse_complement(&self) -> Self {
        Self(self.0.iter().rev().map(|&[a, c, g, t]| [t, g, c, a]).collect())
    }

    #[doc(hidden)]
    pub fn oriented(&self, reverse: bool) -> Self {
        if reverse { self.reverse_complement() } else { self.clone() }
    }

    #[doc(hidden)]
    pub fn slice(&self, columns: Range<usize>) -> Self {
        Self(self.0[columns].to_vec())
    }

    /// Keeps this share of each column, and makes the rest uniform.
    pub(crate) fn diluted(&self, kept: f64) -> Self {
        Self(self.0.iter().map(|column| column.map(|p| kept * p + (1.0 - kept) / 4.0)).collect())
    }

    /// James and Stein's estimate, for a matrix counted from `sites` sites. Each column loses as much
    /// of its departure from the background as chance would give it.
    pub(crate) fn shrunk(&self, sites: f64, background: &Background) -> Self {
        const FREEDOM: f64 = 3.0;
        let usual = background.frequencies();
        let shrunk = |column: &Column| {
            let departure = |base: usize| (column[base] - usual[base]).powi(2) / usual[base];
            let kept = (1.0 - FREEDOM / (sites * (0..4).map(departure).sum::<f64>())).max(0.0);
            std::array::from_fn(|base| usual[base] + kept * (column[base] - usual[base]))
        };
        Self(self.0.iter().map(shrunk).collect())
    }

    /// The most that any frequency differs from that of a matrix of the same width.
    pub(crate) fn change_from(&self, other: &Self) -> f64 {
        let cells = self.0.as_flattened().iter().zip(other.0.as_flattened());
        cells.map(|(before, after)| (before - after).abs()).fold(0.0, f64::max)
    }

    /// Bits of information in each column, from 0 to 2.
    pub fn information(&self) -> impl Iterator<Item = f64> {
        let entropy = |p: &f64| if *p > 0.0 { -p * libm::log2(*p) } else { 0.0 };
        self.0.iter().map(move |column| (2.0 - column.iter().map(entropy).sum::<f64>()).max(0.0))
    }

    /// The columns from the first to the last that hold at least `bits`; all, where none does.
    #[doc(hidden)]
    pub fn informative(&self, bits: f64) -> Range<usize> {
        let strong: Vec<bool> = self.information().map(|held| held >= bits).collect();
        let first = strong.iter().position(|&is| is).unwrap_or(0);
        first..strong.iter().rposition(|&is| is).map_or(strong.len(), |last| last + 1)
    }

    /// Without the flanks that carry next to nothing, even if a faint column lies beyond them.
    pub(crate) fn trimmed(&self) -> Self {
        self.with_flanks(0)
    }

    /// The same, but with up to `most` columns of those flanks, which are taken from the richer side.
    pub(crate) fn with_flanks(&self, most: usize) -> Self {
        let (mut kept, bits) = (self.core(), Vec::from_iter(self.information()));
        for _ in 0..most.min(self.width() - kept.len()) {
            match kept.start.checked_sub(1).map(|at| bits[at]) > bits.get(kept.end).copied() {
                true => kept.start -= 1,
                false => kept.end += 1,
            }
        }
        self.slice(kept)
    }

    fn core(&self) -> Range<usize> {
        // A flank stays only if its columns hold more than this on average.
        const COLUMN_COST_BITS: f64 = 0.25;
        let (mut best, mut open) = ((0.0, 0..self.width()), (0.0, 0));
        for (bits, end) in self.information().zip(1..) {
            open.0 += bits - COLUMN_COST_BITS;
            if open.0 <= 0.0 {
                open = (0.0, end);
            } else if open.0 > best.0 {
                best = (open.0, open.1..end);
            }
        }
        let (start, letters) = (best.1.start, self.slice(best.1).consensus());
        let first = letters.find(|letter| letter != 'N').unwrap_or(0);
        let end = letters.rfind(|letter| letter != 'N').map_or(letters.len(), |last| last + 1);
        start + first..start + end
    }

    /// IUPAC letters by the rules of Cavener (1987).
    pub fn consensus(&self) -> String {
        let letter = |column: &Column| {
            let mut order = [0, 1, 2, 3];
            order.sort_by(|&a, &b| column[b].total_cmp(&column[a]));
            let [first, second, _, last] = order.map(|base| column[base]);
            let bases = if first > 0.5 && first > 2.0 * second {
                1
            } else if first + second > 0.75 {
                2
            } else if last < 0.02 {
                3
            } else {
                4
            };
            alphabet::letter_of(order[..bases].iter().map(|base| 1 << base).sum())
        };
        self.0.iter().map(letter).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flanks_are_kept_from_the_richer_side_first() {
        let (sure, faint, flat) = ([9.0, 0.0, 0.0, 0.0], [2.0, 1.0, 1.0, 1.0], [1.0; 4]);
        let matrix = Matrix::from_counts([flat, flat, sure, sure, faint, faint]);
        for (most, kept) in [(0, 2..4), (1, 2..5), (3, 1..6), (9, 0..6)] {
            assert_eq!(matrix.with_flanks(most), matrix.slice(kept));
        }
    }

    #[test]
    fn patterns_survive_as_consensus_on_both_strands() {
        let matrix = Matrix::from_pattern("nACGURYSWKMBDHVn").unwrap();
        assert_eq!(matrix.consensus(), "NACGTRYSWKMBDHVN");
        assert_eq!(matrix.reverse_complement().consensus(), "NBDHVKMWSRYACGTN");
        assert_eq!(matrix.informative(1.0), 1..11);
        assert_eq!(Matrix::from_pattern("ACGE"), None);
    }
}
