//! A per-base mask of the positions that motif sites cover.

use std::ops::Range;

/// One read holds this many bits, wherever in a byte they start.
const AT_ONCE: usize = 56;

/// The letters of a set of sequences that the motifs chosen so far lie on, a bit for each.
pub struct Cover {
    bits: Vec<u8>,
    letters: usize,
}

/// A span as the first byte and the mask of each read.
#[inline(always)]
fn pieces(span: Range<usize>, mut each: impl FnMut(usize, u64)) {
    let mut start = span.start;
    while start < span.end {
        each(start / 8, ((1 << (span.end - start).min(AT_ONCE)) - 1) << (start % 8));
        start += AT_ONCE;
    }
}

impl Cover {
    pub fn new(letters: usize) -> Self {
        Self { bits: vec![0; letters / 8 + 8], letters }
    }

    #[inline(always)]
    fn read(&self, byte: usize) -> u64 {
        self.bits[byte..].first_chunk().map_or(0, |eight| u64::from_le_bytes(*eight))
    }

    /// Marks a span, which may reach past the last letter.
    pub fn add(&mut self, span: Range<usize>) {
        pieces(span.start..span.end.min(self.letters), |byte, mask| {
            let marked = self.read(byte) | mask;
            self.bits[byte..][..8].copy_from_slice(&marked.to_le_bytes());
        });
    }

    #[inline]
    pub fn letters_within(&self, span: Range<usize>) -> usize {
        let mut count = 0;
        pieces(span, |byte, mask| count += (self.read(byte) & mask).count_ones());
        count as usize
    }

    /// The share of all letters that are covered, judged from a sample.
    pub fn share(&self) -> f64 {
        let sample = || (0..self.letters).step_by(97).map(|at| self.letters_within(at..at + 1));
        sample().sum::<usize>() as f64 / sample().len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn counts_equal_those_of_a_flag_for_each_letter(
            spans in prop::collection::vec((0usize..300, 0usize..130), 0..5),
            (start, length) in (0usize..170, 0usize..131),
        ) {
            let mut cover = Cover::new(300);
            spans.iter().for_each(|&(start, length)| cover.add(start..start + length));
            let is_covered = |at: &usize| spans.iter().any(|&(start, length)| (start..start + length).contains(at));
            let span = start..start + length;
            prop_assert_eq!(cover.letters_within(span.clone()), span.filter(is_covered).count());
        }
    }
}
