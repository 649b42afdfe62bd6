//! The summed occupancy of two alleles: the odds of a site, added over every window that holds a
//! changed letter. Motifs of one width are scored side by side, in O(width²) for a variant.

use super::{Alleles, Variants};
use crate::base::motif::{Column, Motif};
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, along};
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::ops::Range;

/// Both strands of this many motifs fill four 128-bit registers.
pub const SIDE_BY_SIDE: usize = 4;
const LANES: usize = 2 * SIDE_BY_SIDE;
/// The sites' worth of even letters that is added to a motif. It is more than a scan adds, as the
/// size of a loss rests on the rarest letters of a column, which few sites cannot measure.
const PSEUDOCOUNT: f64 = 1.0;

type Lanes = [f64; LANES];

/// A change in occupancy, as the gain or loss over the lower of the two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shift(f64);

impl Shift {
    /// `floor` is added to both, so that a change between two poor matches counts for little.
    fn new([reference, alternative]: [f64; 2], floor: f64) -> Self {
        Self((alternative - reference) / (reference.min(alternative) + floor))
    }

    /// It orders shifts as the size of their `delta` does, and takes no logarithm.
    pub fn size(self) -> f32 {
        self.0.abs() as f32
    }

    /// The log2 of ALT's occupancy over REF's.
    pub fn delta(self) -> f64 {
        (libm::log1p(self.0.abs()) / std::f64::consts::LN_2).copysign(self.0)
    }
}

fn odds(motif: &Motif) -> Vec<Column> {
    let smoothed =
        |share: f64| (4.0 * share * motif.sites + PSEUDOCOUNT) / (motif.sites + PSEUDOCOUNT);
    motif.matrix.columns().iter().map(|column| column.map(smoothed)).collect()
}

/// The score of the word that begins with these letters. An N counts for nothing.
pub fn bits(motif: &Motif, codes: impl Iterator<Item = u8>) -> f64 {
    let letters = odds(motif).into_iter().zip(codes);
    letters
        .filter_map(|(column, code)| column.get(usize::from(code)).copied())
        .map(libm::log2)
        .sum()
}

/// The starts of the windows that hold a changed letter, or that span the place of an insertion.
fn starts(alleles: Alleles, allele: usize, width: usize) -> Range<usize> {
    let changed = alleles.changed(allele);
    changed.start + 1 - width..changed.end
}

/// Up to `SIDE_BY_SIDE` motifs of one width.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Group {
    /// Their indices in the library.
    pub members: Vec<usize>,
    /// By column and letter, each motif's odds on the forward strand, then each on the reverse. They
    /// are 0 for N. Eight letters spare the kernel a check of bounds.
    columns: Vec<[Lanes; 8]>,
    strand: Strand,
}

impl Group {
    pub fn all(motifs: &[Motif], strand: Strand) -> Vec<Self> {
        let width = |&index: &usize| motifs[index].matrix.width();
        let mut order: Vec<usize> = (0..motifs.len()).collect();
        order.sort_by_key(width);
        let alike = order.chunk_by(|a, b| width(a) == width(b));
        alike
            .flat_map(|alike| alike.chunks(SIDE_BY_SIDE))
            .map(|few| Self::new(motifs, few, strand))
            .collect()
    }

    pub fn new(motifs: &[Motif], members: &[usize], strand: Strand) -> Self {
        let width = motifs[members[0]].matrix.width();
        let mut columns = vec![[[0.0; LANES]; 8]; width];
        for (lane, &member) in members.iter().enumerate() {
            for (at, column) in odds(&motifs[member]).into_iter().enumerate() {
                for (letter, odds) in column.into_iter().enumerate() {
                    columns[at][letter][lane] = odds;
                    columns[width - 1 - at][3 - letter][SIDE_BY_SIDE + lane] =
                        if strand.is_given() { 0.0 } else { odds };
                }
            }
        }
        Self { members: members.to_vec(), columns, strand }
    }

    /// That of each member, and 0 for the places that no motif takes.
    pub fn shifts(&self, alleles: Alleles) -> [Shift; SIDE_BY_SIDE] {
        let sums = match alleles.letters.map(<[u8]>::len) == [2 * alleles.flank + 1; 2] {
            true => self.sums_of_one_letter(alleles),
            false => [0, 1].map(|allele| self.sums(alleles, allele)),
        };
        // A window of random letters has odds of 1 on average.
        let floor = self.strand.count() * self.columns.len() as f64;
        from_fn(|lane| Shift::new(sums.map(|sum| sum[lane] + sum[SIDE_BY_SIDE + lane]), floor))
    }

    /// Each member's `delta` for every variant.
    pub fn deltas(&self, variants: &Variants) -> Vec<Vec<f64>> {
        let mut deltas = vec![Vec::with_capacity(variants.count()); self.members.len()];
        for alleles in variants.iter() {
            deltas
                .iter_mut()
                .zip(self.shifts(alleles))
                .for_each(|(all, one)| all.push(one.delta()));
        }
        deltas
    }

    fn sums(&self, alleles: Alleles, allele: usize) -> Lanes {
        let mut sum = [0.0; LANES];
        for start in starts(alleles, allele, self.columns.len()) {
            let odds = times([1.0; LANES], &self.columns, &alleles.letters[allele][start..]);
            sum = from_fn(|lane| sum[lane] + odds[lane]);
        }
        sum
    }

    /// The two alleles share each window's product over its other letters.
    fn sums_of_one_letter(&self, Alleles { letters, flank }: Alleles) -> [Lanes; 2] {
        let [reference, alternative] = letters.map(|letters| usize::from(letters[flank] & 7));
        let (mut of_reference, mut of_alternative) = ([0.0; LANES], [0.0; LANES]);
        for (at, column) in self.columns.iter().enumerate() {
            let before = times([1.0; LANES], &self.columns[..at], &letters[0][flank - at..]);
            let rest = times(before, &self.columns[at + 1..], &letters[0][flank + 1..]);
            for lane in 0..LANES {
                of_reference[lane] += rest[lane] * column[reference][lane];
                of_alternative[lane] += rest[lane] * column[alternative][lane];
            }
        }
        [of_reference, of_alternative]
    }
}

#[inline(always)]
fn times(mut product: Lanes, columns: &[[Lanes; 8]], letters: &[u8]) -> Lanes {
    for (column, letter) in columns.iter().zip(letters) {
        let odds = &column[usize::from(letter & 7)];
        for lane in 0..LANES {
            product[lane] *= odds[lane];
        }
    }
    product
}

/// A window of one allele.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub start: usize,
    pub reverse: bool,
    pub odds: f64,
}

/// Every window that the sum is taken over, one at a time.
fn windows(
    motif: &Motif,
    alleles: Alleles,
    allele: usize,
    strand: Strand,
) -> impl Iterator<Item = Window> {
    let columns = odds(motif);
    let places = starts(alleles, allele, columns.len())
        .flat_map(move |at| strand.sides().iter().map(move |&reverse| (at, reverse)));
    places.map(move |(start, reverse)| {
        let letters = along(&alleles.letters[allele][start..][..columns.len()], reverse);
        let factor =
            |(column, code): (&Column, u8)| if code == N { 0.0 } else { column[code as usize] };
        Window { start, reverse, odds: columns.iter().zip(letters).map(factor).product() }
    })
}

/// The window that adds most to an allele's occupancy. One column has none beside an insertion.
pub fn best_window(motif: &Motif, alleles: Alleles, allele: usize, strand: Strand) -> Window {
    windows(motif, alleles, allele, strand)
        .reduce(|best, next| if next.odds > best.odds { next } else { best })
        .unwrap_or(Window { start: alleles.flank, reverse: false, odds: 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::reverse_complement;
    use crate::base::stats::{property_config, random};
    use crate::teach::simulate::{random_matrix, random_sequence};
    use proptest::prelude::*;

    /// The occupancy of a whole sequence, of which the windows without a change cancel out.
    fn whole(motif: &Motif, codes: &[u8]) -> f64 {
        let columns = odds(motif);
        let window = |word: &[u8]| -> f64 {
            let factors = columns.iter().zip(word);
            factors.map(|(column, &code)| column.get(code as usize).unwrap_or(&0.0)).product()
        };
        let strands = [codes.to_vec(), reverse_complement(codes)];
        strands.iter().flat_map(|strand| strand.windows(columns.len())).map(window).sum()
    }

    proptest! {
        #![proptest_config(property_config(200))]
        #[test]
        fn the_kernel_agrees_with_a_sum_over_whole_sequences(
            seed: u64,
            widths in prop::collection::vec(prop_oneof![1usize..4, 1usize..40], 1..10),
            flanks in [0usize..45, 0usize..45],
            lengths in prop_oneof![Just([1, 1]), [0usize..8, 0usize..8]],
        ) {
            let random = &mut random(seed, 0);
            let motifs: Vec<Motif> =
                widths.iter().map(|&width| Motif::new("m", "", random_matrix(width, random), 20.0)).collect();
            let [left, right] = flanks.map(|length| random_sequence(length, |_| 0.5, random));
            let given = lengths.map(|length| random_sequence(length, |_| 0.5, random));
            let mut variants = Variants::new(Variants::flank_for(40));
            variants.push(&left, [&given[0], &given[1]], &right);
            let alleles = variants.get(0);

            for group in Group::all(&motifs, Strand::Both) {
                for (&member, shift) in group.members.iter().zip(group.shifts(alleles)) {
                    let motif = &motifs[member];
                    let sums = [0, 1].map(|allele| windows(motif, alleles, allele, Strand::Both).map(|w| w.odds).sum::<f64>());
                    let wholes = given.each_ref().map(|allele| whole(motif, &[&left[..], allele, &right].concat()));
                    let scale = 1.0 + wholes[0] + wholes[1];
                    prop_assert!(((sums[1] - sums[0]) - (wholes[1] - wholes[0])).abs() < 1e-9 * scale);
                    let floor = 2.0 * widths[member] as f64;
                    prop_assert!((shift.delta() - ((sums[1] + floor) / (sums[0] + floor)).log2()).abs() < 1e-9);
                }
            }
        }
    }
}
