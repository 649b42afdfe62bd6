//! The stretches of a set of sequences that were in lower case, as RepeatMasker leaves repeats.

use super::alphabet::SOFT_MASKED;
use std::ops::Range;

/// For each sequence, its stretches in order.
#[derive(Clone, Default)]
pub struct SoftMask(Vec<Vec<Range<u32>>>);

impl SoftMask {
    /// Takes the marks out of the next sequence's codes.
    pub fn take_from(&mut self, codes: &mut [u8]) {
        let (mut stretches, mut start) = (Vec::new(), 0);
        for part in codes.chunk_by_mut(|a, b| (a ^ b) & SOFT_MASKED == 0) {
            let span = start..start + part.len() as u32;
            start = span.end;
            if part[0] & SOFT_MASKED != 0 {
                part.iter_mut().for_each(|code| *code &= !SOFT_MASKED);
                stretches.push(span);
            }
        }
        self.0.push(stretches);
    }

    pub fn of(&self, sequence: usize) -> impl Iterator<Item = Range<usize>> {
        self.0
            .get(sequence)
            .into_iter()
            .flatten()
            .map(|span| span.start as usize..span.end as usize)
    }

    pub fn of_some(&self, indices: impl Iterator<Item = usize>) -> Self {
        Self(indices.map(|index| self.0.get(index).cloned().unwrap_or_default()).collect())
    }

    pub fn letters(&self) -> usize {
        self.0.iter().flatten().map(|span| span.len()).sum()
    }
}
