//! Variants as pairs of short sequences: each allele between the same flanks.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use serde::{Deserialize, Serialize};
use std::iter::repeat_n;
use std::ops::Range;

/// By the usual convention, a longer change is a structural variant.
pub const LONGEST_ALLELE: usize = 50;
/// The longest change that alters about as few windows as a single letter does.
const LONGEST_SHORT: usize = 3;
/// Flanks are at least this long, which lets variants that share a site be recognised.
const SHORTEST_FLANK: usize = 30;

/// A repeat around an indel is followed for up to this many letters.
pub const LONGEST_REPEAT: usize = 200;

/// A longer change moves occupancy further, so each class has random variants of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Class {
    Single,
    Short,
    Long,
}

impl Class {
    pub const ALL: [Self; 3] = [Self::Single, Self::Short, Self::Long];

    /// From the lengths of the letters that differ.
    pub fn of(lengths: [usize; 2]) -> Self {
        match lengths {
            [1, 1] => Self::Single,
            _ if lengths[0].max(lengths[1]) <= LONGEST_SHORT => Self::Short,
            _ => Self::Long,
        }
    }
}

/// One variant: REF and then ALT, each with `flank` letters on either side of those that differ.
#[derive(Clone, Copy)]
pub struct Alleles<'a> {
    pub letters: [&'a [u8]; 2],
    pub flank: usize,
}

impl Alleles<'_> {
    /// How many letters two alleles share at their start, and then at their end.
    pub fn shared([reference, alternative]: [&[u8]; 2]) -> (usize, usize) {
        let start = reference.iter().zip(alternative).take_while(|(a, b)| a == b).count();
        let ends = reference[start..].iter().rev().zip(alternative[start..].iter().rev());
        (start, ends.take_while(|(a, b)| a == b).count())
    }

    /// Where the letters that differ lie in this allele, with the repeat in which an indel could lie
    /// anywhere. It may be empty beside an insertion.
    pub fn changed(&self, allele: usize) -> Range<usize> {
        self.flank..self.letters[allele].len() - self.flank
    }

    /// The lengths of the fewest letters that differ.
    pub fn lengths(&self) -> [usize; 2] {
        let changed = [0, 1].map(|allele| &self.letters[allele][self.changed(allele)]);
        let (start, end) = Self::shared(changed);
        changed.map(|letters| letters.len() - start - end)
    }

    pub fn class(&self) -> Class {
        Class::of(self.lengths())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variants {
    flank: usize,
    /// REF and ALT in turn.
    letters: Sequences,
}

impl Variants {
    /// The flank that motifs up to this width need.
    pub fn flank_for(widest: usize) -> usize {
        SHORTEST_FLANK.max(widest - 1)
    }

    pub fn new(flank: usize) -> Self {
        Self { flank, letters: Sequences::default() }
    }

    /// Letters that both alleles share count as flank, and N fills a flank that is too short. An indel
    /// takes in its whole repeat, so that it is one variant wherever in the repeat it was written.
    ///
    /// Returns where the letters begin, counted from the first of REF.
    pub fn push(&mut self, left: &[u8], alleles: [&[u8]; 2], right: &[u8]) -> i32 {
        let (start, end) = Alleles::shared(alleles);
        let changed = alleles.map(|allele| &allele[start..allele.len() - end]);
        let before = || left.iter().chain(&alleles[0][..start]).rev().copied();
        let after = || alleles[0][alleles[0].len() - end..].iter().chain(right).copied();
        let [back, on] = match changed {
            [[], unit] | [unit, []] => {
                let back = repeated(before(), unit.iter().rev().copied()).min(LONGEST_REPEAT);
                [back, repeated(after(), unit.iter().copied()).min(LONGEST_REPEAT - back)]
            }
            _ => [0, 0],
        };
        let mut before: Vec<u8> =
            before().chain(repeat_n(N, self.flank)).take(back + self.flank).collect();
        before.reverse();
        let after: Vec<u8> = after().chain(repeat_n(N, self.flank)).take(on + self.flank).collect();
        for letters in changed {
            self.letters.push(&[&before, letters, &after].concat());
        }
        start as i32 - before.len() as i32
    }

    pub fn push_alleles(&mut self, alleles: Alleles) {
        debug_assert_eq!(alleles.flank, self.flank);
        alleles.letters.iter().for_each(|letters| self.letters.push(letters));
    }

    pub fn flank(&self) -> usize {
        self.flank
    }

    pub fn count(&self) -> usize {
        self.letters.count() / 2
    }

    pub fn get(&self, index: usize) -> Alleles<'_> {
        let letters = [0, 1].map(|allele| self.letters.get(2 * index + allele));
        Alleles { letters, flank: self.flank }
    }

    pub fn iter(&self) -> impl Iterator<Item = Alleles<'_>> {
        (0..self.count()).map(|index| self.get(index))
    }
}

/// For how many letters a flank goes on repeating a unit.
fn repeated(flank: impl Iterator<Item = u8>, unit: impl Iterator<Item = u8> + Clone) -> usize {
    flank.zip(unit.cycle()).take_while(|(letter, expected)| letter == expected).count()
}
