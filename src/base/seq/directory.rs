//! Finding the sequence that a position lies in, in constant time.

use super::Sequences;
use serde::{Deserialize, Serialize};

/// This many letters seldom hold the ends of two sequences.
const BLOCK: usize = 64;

/// For each block of a set's letters, the sequence that it starts in, and where that ends.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Directory(Vec<(u32, u32)>);

impl Directory {
    pub fn new(sequences: &Sequences) -> Self {
        let firsts = (0..sequences.codes().len()).step_by(BLOCK).map(sequences.locator());
        Self(firsts.map(|index| (index as u32, sequences.span(index).end as u32)).collect())
    }

    #[inline]
    pub fn index_at(&self, sequences: &Sequences, position: u32) -> usize {
        let (first, end) = self.0[position as usize / BLOCK];
        // The likely step is taken without a branch.
        sequences.locate_from((first + u32::from(end < position)) as usize, position as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_binary_search() {
        let set: Sequences = [0, 1, 61, 64, 3, 0, 0, 200, 63].map(|n| vec![0; n]).iter().collect();
        let directory = Directory::new(&set);
        for position in 0..set.codes().len() {
            assert_eq!(directory.index_at(&set, position as u32), set.index_at(position));
        }
    }
}
