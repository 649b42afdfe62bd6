//! Detection of DNA that is no independent evidence for a motif: overlapping peaks, interspersed
//! repeats and simple repeats.
//!
//! All of it is found in the input itself, so it works for any species and needs no soft mask.

pub mod census;
pub mod copies;
pub mod fixed;
mod homology;
pub mod overlaps;
pub mod pieces;
mod runs;
pub mod search;
mod words;

use crate::base::seq::alphabet::encode;
use crate::base::seq::{Sequences, Strand};
use crate::base::stats::mix;
use homology::{AMONG_PEAKS, Library, WITH_CONSENSUS};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Each is the commonest letters of its copies on human chromosome 20. Alu is a tenth of a primate's
/// genome. MIR and L2 are in all mammals, and too old for two copies to align with each other; these
/// are their best kept parts.
const KNOWN: [(&str, &str); 3] = [
    (
        "Alu",
        "GGCCGGGCGCGGTGGCTCACGCCTGTAATCCCAGCACTTTGGGAGGCCGAGGCGGGCGGATCACGAGGTCAGGAGATCGAGACCATCCTGG\
         CTAACACGGTGAAACCCCGTCTCTACTAAAAATACAAAAATTAGCCAGGCATGGTGGCACACACCTGTAATCCCAGCTACTCAGGAGGCTG\
         AGGCAGGAGAATCGCTTGAACCCAGGAGGCGGAGGTTGCAGTGAGCCGAGATCATGCCACTGCACTCCAGCCTGGGCAACAGAGCAAGACT\
         CCATCTCAAAAA",
    ),
    (
        "MIR",
        "CCTGGGTTCAAATCCCAGCTCTGCCACTTACTAGCTGTGTGACCTTGGGCAAGTTACTTAACCTCTCTGAGCCTCAGTTTCCTCATCTGTA\
         AAATGGGGATAATAATAGTA",
    ),
    ("L2", "TTATTCATTGTTGTATCCCCAGTACCTAGCACAGTGCCTGGCACATAGTAGGTGCTCAATAAATATTTGTTGAATGAATAAAT"),
];
/// A repeat that could sway a search has many copies in a sample of this size.
const LIBRARY_LETTERS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    /// A repeat with a bundled consensus, by its name.
    Known(String),
    /// A copy of another stretch of the input.
    Interspersed,
    /// A simple run, with its unit.
    Run(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub sequence: u32,
    pub span: Range<u32>,
    pub kind: Kind,
}

impl Stretch {
    pub fn letters(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }

    /// Where it lies among the letters of all sequences.
    pub fn within(&self, sequences: &Sequences) -> Range<usize> {
        let start = sequences.span(self.sequence as usize).start;
        start + self.span.start as usize..start + self.span.end as usize
    }
}

#[derive(Serialize, Deserialize)]
pub struct Finder {
    known: Library,
    sample: Library,
    /// For each sequence of the input, how much of the sample comes before it.
    limits: Vec<u32>,
    /// On one strand simple runs are no repeats: they are the sites of many RNA binders.
    strand: Strand,
}

impl Finder {
    /// The sequences are put in a random order, and each is aligned with those before it. So the
    /// first copy of a repeat stays, and counts once.
    pub fn new(input: &Sequences, strand: Strand) -> Self {
        let mut order: Vec<usize> = (0..input.count()).collect();
        order.sort_by_key(|&index| mix(index as u64, 0));
        let (mut sample, mut limits) = (Sequences::default(), vec![0; input.count()]);
        for index in order {
            limits[index] = sample.codes().len() as u32;
            let (codes, room) =
                (input.get(index), LIBRARY_LETTERS.saturating_sub(sample.codes().len()));
            if room > 0 {
                sample.push(&codes[..room.min(codes.len())]);
            }
        }
        Self {
            known: Library::new(known(), WITH_CONSENSUS),
            sample: Library::new(sample, AMONG_PEAKS),
            limits,
            strand,
        }
    }

    /// Of some of the input's sequences, the one that is aligned with the fewest others.
    pub fn earliest(&self, indices: impl Iterator<Item = usize>) -> Option<usize> {
        indices.min_by_key(|&index| self.limits[index])
    }

    /// The repeats of a set's sequence with this index. It takes the `place` of one of the input's, so
    /// that a control loses its repeats alike, and a window that both have is no copy of itself.
    pub fn find(&self, index: usize, place: usize, codes: &[u8]) -> Vec<Stretch> {
        let (codes, limit) = (&mut codes.to_vec(), self.limits[place % self.limits.len()]);
        let known = self.known.take_copies(codes, usize::MAX).into_iter();
        let named = |(span, of): (_, usize)| (span, Kind::Known(KNOWN[of].0.into()));
        let runs = runs::take_runs(codes).into_iter().map(|(span, unit)| (span, Kind::Run(unit)));
        let copies = self.sample.take_copies(codes, limit as usize).into_iter();
        let stretch = |(span, kind): (Range<usize>, Kind)| Stretch {
            sequence: index as u32,
            span: span.start as u32..span.end as u32,
            kind,
        };
        let all = known.map(named).chain(runs.filter(|_| !self.strand.is_given()));
        all.chain(copies.map(|(span, _)| (span, Kind::Interspersed))).map(stretch).collect()
    }
}

/// The consensus of each repeat that is known by name.
pub fn known() -> Sequences {
    KNOWN
        .iter()
        .map(|(_, letters)| letters.bytes().filter_map(encode).collect::<Vec<u8>>())
        .collect()
}

/// Turns the stretches into N.
pub fn hide<'a>(sequences: &mut Sequences, stretches: impl IntoIterator<Item = &'a Stretch>) {
    stretches.into_iter().for_each(|stretch| sequences.mask(stretch.within(sequences)));
}

/// What is set apart, as the subject of a notice. On one strand, simple runs are searched.
pub fn hidden_kinds(strand: Strand) -> &'static str {
    if strand.is_given() { "Interspersed repeats" } else { "Repeats and simple runs" }
}
