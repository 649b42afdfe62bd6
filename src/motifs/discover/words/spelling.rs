//! Enumeration of IUPAC words with a limited number of wildcards. Each letter is a set of bases,
//! with bit 0 for A.

use crate::base::seq::{Strand, alphabet};
use crate::motifs::enrich::seeds::Shape;
use serde::{Deserialize, Serialize};

const ANY: u8 = 15;
/// The four bases, the six pairs and any base, in the thesis's order, where any comes last.
const ELEMENTS: [u8; 11] = [1, 2, 4, 8, 3, 5, 9, 6, 10, 12, ANY];

/// Words of one shape, with a limit on their wildcards.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Family {
    letters: usize,
    gap: usize,
    wildcards: usize,
    pub(super) strand: Strand,
}

fn complement(set: u8) -> u8 {
    set.reverse_bits() >> 4
}

impl Family {
    /// No word starts with any base, as it would be a shorter word.
    pub const FIRSTS: [u8; 10] = [1, 2, 4, 8, 3, 5, 9, 6, 10, 12];

    pub fn plain(letters: usize, wildcards: usize) -> Self {
        Self { letters, gap: 0, wildcards, strand: Strand::Both }
    }

    /// Two halves of three letters.
    pub fn spaced(gap: usize, wildcards: usize) -> Self {
        Self { letters: 6, gap, wildcards, strand: Strand::Both }
    }

    pub fn on(self, strand: Strand) -> Self {
        Self { strand, ..self }
    }

    /// The width includes the gap.
    pub fn width(self) -> usize {
        self.letters + self.gap
    }

    pub(super) fn shape(self) -> Shape {
        Shape { letters: self.letters, gap: self.gap }
    }

    /// A word in IUPAC letters, without the N at its end, which add nothing.
    pub(super) fn spell(self, sets: &[u8]) -> String {
        let mut text: String = sets.iter().map(|&set| alphabet::letter_of(set)).collect();
        text.insert_str(self.letters / 2, &"N".repeat(self.gap));
        text.trim_end_matches('N').to_owned()
    }

    /// Calls `each` with every canonical word, and the codes of the plain words that it stands for.
    pub(super) fn for_each_word(self, firsts: &[u8], each: &mut dyn FnMut(&[u8], &[u32])) {
        let mut codes = vec![Vec::new(); self.letters + 1];
        codes[0].push(0);
        self.extend(&mut Vec::new(), &mut codes, firsts, self.wildcards, each);
    }

    fn extend(
        self,
        sets: &mut Vec<u8>,
        codes: &mut [Vec<u32>],
        choices: &[u8],
        wildcards: usize,
        each: &mut dyn FnMut(&[u8], &[u32]),
    ) {
        let [prefixes, deeper @ ..] = codes else { return };
        if sets.len() == self.letters {
            // Any order that ends with the set of all bases gives one word of each two strands.
            if self.strand.is_given()
                || sets.iter().copied().le(sets.iter().rev().map(|&set| complement(set)))
            {
                each(sets, prefixes);
            }
            return;
        }
        for &set in choices.iter().filter(|set| wildcards > 0 || set.is_power_of_two()) {
            deeper[0].clear();
            deeper[0].extend(prefixes.iter().flat_map(|code| {
                (0..4).filter(move |base| set >> base & 1 == 1).map(move |base| code << 2 | base)
            }));
            sets.push(set);
            self.extend(
                sets,
                deeper,
                &ELEMENTS,
                wildcards - usize::from(!set.is_power_of_two()),
                each,
            );
            sets.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_as_many_words_as_the_thesis_counts() {
        let mut words = 0;
        Family::plain(7, 2).for_each_word(&Family::FIRSTS, &mut |_, _| words += 1);
        assert_eq!(words, 634_976);
    }

    /// Table 2.4 lists them on one strand, so ACG is counted here with its reverse complement, CGT.
    #[test]
    fn acg_is_within_61_words() {
        let mut words = 0;
        Family::plain(3, 2).for_each_word(&ELEMENTS, &mut |sets, codes| {
            let is_palindrome =
                sets.iter().copied().eq(sets.iter().rev().map(|&set| complement(set)));
            words += usize::from(codes.contains(&0b00_01_10))
                + usize::from(codes.contains(&0b01_10_11) && !is_palindrome);
        });
        assert_eq!(words, 61);
    }
}
