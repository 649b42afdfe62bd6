//! Both strands of a set of sequences as one text, with look-up of the sequence at a position.

use crate::base::seq::alphabet::reverse_complement;
use crate::base::seq::{Sequences, Strand};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

/// The strand is tabled for one place in this many, as a table of all would outgrow the cache.
const LOOKUP_STEP: usize = 32;

/// Each sequence followed by its reverse complement, so that a search in one direction sees both.
/// Where only the given strand is read, the other is empty.
#[derive(Serialize, Deserialize)]
pub struct Strands {
    pub text: Sequences,
    pub read: Strand,
    /// How many sequences have each length, rounded to its five leading bits.
    lengths: Vec<(f64, f64)>,
    #[serde(skip)]
    strand_at: OnceLock<Vec<u32>>,
}

impl Strands {
    pub fn new<'a>(sequences: impl Iterator<Item = &'a [u8]>, read: Strand) -> Self {
        let (mut text, mut classes) = (Sequences::default(), BTreeMap::<usize, (f64, f64)>::new());
        for sequence in sequences {
            text.push(sequence);
            text.push(&reverse_complement(if read.is_given() { &[] } else { sequence }));
            let shift = sequence.len().max(1).ilog2().saturating_sub(4);
            let class = classes.entry(sequence.len() >> shift << shift).or_default();
            *class = (class.0 + sequence.len() as f64, class.1 + 1.0);
        }
        let lengths =
            classes.into_values().map(|(letters, count)| (letters / count, count)).collect();
        Self { text, read, lengths, strand_at: OnceLock::new() }
    }

    pub fn codes(&self) -> &[u8] {
        self.text.codes()
    }

    pub fn sequences(&self) -> usize {
        self.text.count() / 2
    }

    pub fn strand_of(&self, at: u32) -> usize {
        let table = self.strand_at.get_or_init(|| {
            let places = (0..self.codes().len()).step_by(LOOKUP_STEP);
            places.map(self.text.locator()).map(|strand| strand as u32).collect()
        });
        self.text.locate_from(table[at as usize / LOOKUP_STEP] as usize, at as usize)
    }

    pub fn sequence_of(&self, at: u32) -> usize {
        self.strand_of(at) / 2
    }

    pub fn span_at(&self, at: u32) -> Range<u32> {
        self.span(self.strand_of(at))
    }

    pub fn span(&self, strand: usize) -> Range<u32> {
        let span = self.text.span(strand);
        span.start as u32..span.end as u32
    }

    /// The letter that pairs with this one; itself where there is no other strand.
    pub fn opposite(&self, at: u32) -> u32 {
        if self.read.is_given() {
            return at;
        }
        self.text.span(self.strand_of(at) ^ 1).end as u32 - 1 - (at - self.span_at(at).start)
    }

    /// Where a letter or its opposite would be if the text had no second strands.
    pub fn on_first_strand(&self, at: u32) -> usize {
        let strand = self.strand_of(at);
        let first = self.text.span(strand & !1);
        match (self.read.is_given(), strand % 2) {
            (true, _) => at as usize,
            (false, 0) => at as usize - first.start / 2,
            (false, _) => first.start / 2 + self.text.span(strand).end - 1 - at as usize,
        }
    }

    /// The number of sequences among places that come in order of sequence.
    pub fn quorum(&self, places: impl Iterator<Item = u32>) -> u32 {
        let mut last = usize::MAX;
        places
            .map(|at| self.sequence_of(at))
            .filter(|&sequence| std::mem::replace(&mut last, sequence) != sequence)
            .count() as u32
    }

    /// How many sequences would hold something that starts at each place with this chance.
    pub fn expected_quorum(&self, rate: f64) -> f64 {
        self.lengths
            .iter()
            .map(|(length, count)| count * -libm::expm1(-rate * self.read.count() * length))
            .sum()
    }
}
