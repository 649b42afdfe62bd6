//! Similarity of two motifs at their best offset and strand, and greedy clustering by it.

use super::{Column, Matrix, Motif};
use crate::base::seq::Strand;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The fewest aligned columns of a PWM divergence, as its definition has it.
const DIVERGENCE_OVERLAP: usize = 6;
/// The fewest aligned columns of a correlation, since any two motifs agree on a column or two.
const CORRELATION_OVERLAP: usize = 4;
/// The longest shift at which a motif is compared with itself: the longest unit of a simple run.
const LONGEST_PERIOD: usize = 6;

/// Where one motif lies along another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    /// The column of the first motif under which the second one starts; negative before it.
    pub offset: i32,
    /// Whether the second motif is reverse-complemented.
    pub reverse: bool,
}

impl Placement {
    /// The offsets at which at least `overlap` columns meet.
    pub fn offsets(first: usize, second: usize, overlap: usize) -> Range<i32> {
        let overlap = overlap.min(first).min(second) as i32;
        overlap - second as i32..first as i32 - overlap + 1
    }

    /// Every placement at which at least `overlap` columns meet, on both strands.
    pub fn all(first: usize, second: usize, overlap: usize) -> impl Iterator<Item = Self> {
        Self::offsets(first, second, overlap)
            .flat_map(|offset| [false, true].map(|reverse| Self { offset, reverse }))
    }

    /// The columns of the first motif that the second one covers.
    pub fn overlap(self, first: usize, second: usize) -> Range<usize> {
        self.offset.max(0) as usize..first.min((self.offset + second as i32) as usize)
    }

    fn pairs<'a>(
        self,
        a: &'a Matrix,
        b: &'a Matrix,
    ) -> impl Iterator<Item = (Column, Column)> + 'a {
        self.overlap(a.width(), b.width()).map(move |index| {
            let other = (index as i32 - self.offset) as usize;
            let mut column = b.columns()[if self.reverse { b.width() - 1 - other } else { other }];
            if self.reverse {
                column.reverse();
            }
            (a.columns()[index], column)
        })
    }
}

pub fn distance(a: &Column, b: &Column) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

/// PWM divergence (Linhart et al. 2008): the mean distance between aligned columns, from 0 to 1, on
/// the best alignment of at least 6 columns.
pub fn divergence(a: &Matrix, b: &Matrix) -> f64 {
    let mean_distance = |placement: Placement| {
        let total: f64 = placement.pairs(a, b).map(|(x, y)| distance(&x, &y)).sum();
        total / placement.overlap(a.width(), b.width()).len() as f64
    };
    Placement::all(a.width(), b.width(), DIVERGENCE_OVERLAP)
        .map(mean_distance)
        .fold(f64::MAX, f64::min)
        / std::f64::consts::SQRT_2
}

/// A motif's columns less the uniform one, on each strand, which is all that a correlation needs.
struct Centred {
    strands: [Vec<[f32; 4]>; 2],
    energy: f64,
}

/// The dot products of these columns with both strands of another motif, in one pass.
#[inline(always)]
fn products(columns: &[[f32; 4]], [forward, reverse]: [&[[f32; 4]]; 2]) -> [f32; 2] {
    dispatch!(Level::baseline(), simd => {
        let mut sums = [f32x4::splat(simd, 0.0); 2];
        for ((&column, &forward), &reverse) in columns.iter().zip(forward).zip(reverse) {
            let column = f32x4::load_array(simd, column);
            sums[0] += column * f32x4::load_array(simd, forward);
            sums[1] += column * f32x4::load_array(simd, reverse);
        }
        sums.map(|sum| sum.to_array()).map(|[a, c, g, t]| (a + t) + (c + g))
    })
}

impl Centred {
    fn new(matrix: &Matrix) -> Self {
        let strands = [false, true].map(|reverse| {
            let centred = |column: &Column| column.map(|share| (share - 0.25) as f32);
            matrix.oriented(reverse).columns().iter().map(centred).collect::<Vec<_>>()
        });
        Self { energy: products(&strands[0], [&strands[0]; 2])[0].into(), strands }
    }

    fn correlation(&self, other: &Self, strand: Strand) -> (f64, Placement) {
        let (columns, mut best) = (&self.strands[0], (0.0, Placement::default()));
        for offset in Placement::offsets(columns.len(), other.strands[0].len(), CORRELATION_OVERLAP)
        {
            let [first, second] = [offset, -offset].map(|start| start.max(0) as usize);
            let sums = products(
                &columns[first..],
                other.strands.each_ref().map(|strand| &strand[second..]),
            );
            for (reverse, sum) in strand.sides().iter().copied().zip(sums) {
                if sum > best.0 {
                    best = (sum, Placement { offset, reverse });
                }
            }
        }
        (f64::from(best.0) / (self.energy * other.energy).max(1e-12).sqrt(), best.1)
    }
}

/// The correlation of two whole motifs, each padded with uniform columns, where it is highest.
pub fn correlation(a: &Matrix, b: &Matrix, strand: Strand) -> (f64, Placement) {
    Centred::new(a).correlation(&Centred::new(b), strand)
}

/// The correlation of a motif with the stretch of another that it is most like.
pub fn likeness_to_part(piece: &Matrix, whole: &Matrix, strand: Strand) -> f64 {
    let (outer, inner) = (Centred::new(whole), Centred::new(piece));
    let (value, placement) = outer.correlation(&inner, strand);
    let covered = &outer.strands[0][placement.overlap(whole.width(), piece.width())];
    value * (outer.energy / f64::from(products(covered, [covered; 2])[0]).max(1e-12)).sqrt()
}

/// How well a motif matches itself when shifted by up to 6 columns. It is near 1 for a run.
pub fn periodicity(matrix: &Matrix) -> f64 {
    let Centred { strands: [columns, _], energy } = Centred::new(matrix);
    let shifted = (1..columns.len().min(LONGEST_PERIOD + 1))
        .map(|shift| products(&columns, [&columns[shift..]; 2])[0]);
    f64::from(shifted.fold(0.0, f32::max)) / energy.max(1e-12)
}

/// Groups motifs, given best first. Each joins the leader that it correlates with most, or leads a
/// new group if none reaches `least`. Returns each motif's leader and where it lies along it.
pub fn leaders(motifs: &[&Motif], least: f64, strand: Strand) -> Vec<(usize, Placement)> {
    /// Factors that are known to share a fold need to look less alike.
    const SAME_FAMILY_BONUS: f64 = 0.1;
    let centred: Vec<Centred> = motifs.iter().map(|motif| Centred::new(&motif.matrix)).collect();
    let mut leaders: Vec<usize> = Vec::new();
    let assign = |(index, motif): (usize, &&Motif)| {
        let likeness = |&leader: &usize| {
            let (value, placement) = centred[leader].correlation(&centred[index], strand);
            let related = !motif.family.is_empty() && motif.family == motifs[leader].family;
            (value + if related { SAME_FAMILY_BONUS } else { 0.0 }, (leader, placement))
        };
        match leaders.iter().map(likeness).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((value, found)) if value >= least => found,
            _ => {
                leaders.push(index);
                (index, Placement::default())
            }
        }
    };
    motifs.iter().enumerate().map(assign).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(pattern: &str) -> Matrix {
        Matrix::from_pattern(pattern).unwrap()
    }

    #[test]
    fn divergence_counts_differing_columns_on_either_strand() {
        assert_eq!(divergence(&matrix("GGATTACA"), &matrix("TGTAATCCGG")), 0.0);
        assert!((divergence(&matrix("GATTAC"), &matrix("GATCAC")) - 1.0 / 6.0).abs() < 1e-12);
    }

    #[test]
    fn shifted_and_flipped_spellings_share_a_leader() {
        let motifs = ["AGATAAGG", "CACGTG", "NNCTTATCT", "CCACGTGG"]
            .map(|pattern| Motif::new(pattern, "", matrix(pattern), 20.0));
        let found = leaders(&motifs.iter().collect::<Vec<_>>(), 0.8, Strand::Both);
        assert_eq!(found.iter().map(|member| member.0).collect::<Vec<_>>(), [0, 1, 0, 1]);
        assert_eq!(found[2].1, Placement { offset: 0, reverse: true });
        assert_eq!(found[3].1.offset, -1);
    }
}
