//! Letters that every read has in the same place: primers, adapters and barcodes.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::{N, decode};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// This many distinct sequences show what all have.
const MOST_SAMPLED: usize = 2000;
/// Reads have errors, and some lack their adapter.
const NEARLY_ALL: f64 = 0.8;
/// A barcode must be held by a least number of reads, and by a least share of them.
const FEWEST_HOLDERS: usize = 10;
const MOST_BARCODES: usize = 100;
/// The shortest fixed stretch: at an end, within a read that has a fixed end, and within any other
/// sequence, where a shorter one may be a site on which the sequences were aligned.
const SHORTEST: [usize; 3] = [3, 6, 20];
/// With fewer free letters, the sequences are aligned sites or copies of one, and no reads.
const FEWEST_FREE: usize = 8;

/// The fixed stretches, counted from the start of a sequence and from its end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fixed([Vec<Range<usize>>; 2]);

/// How many letters are fixed at the start. Each free letter adds about two bits to the entropy of the
/// prefixes, and a fixed one none, so the best length has the most letters beyond its bits.
fn fixed_prefix(reads: &[Vec<u8>], longest: usize) -> usize {
    let (mut groups, mut best) = (vec![Vec::from_iter(reads)], (0.0, 0));
    let fewest = FEWEST_HOLDERS.max(reads.len() / MOST_BARCODES);
    for at in 0..longest {
        let with = |group: &Vec<_>, base: u8| {
            Vec::from_iter(
                group.iter().copied().filter(|read: &&Vec<u8>| read.get(at) == Some(&base)),
            )
        };
        let split = groups.iter().flat_map(|group| (0..N).map(move |base| with(group, base)));
        groups = split.filter(|group| group.len() >= fewest).collect();
        let held = groups.iter().map(Vec::len).sum::<usize>() as f64;
        if held < NEARLY_ALL * reads.len() as f64 {
            break;
        }
        let bits =
            |group: &Vec<_>| group.len() as f64 / held * libm::log2(held / group.len() as f64);
        let merit = (at + 1) as f64 - groups.iter().map(bits).sum::<f64>();
        if merit > best.0 && merit.round() >= SHORTEST[0] as f64 {
            best = (merit, at + 1);
        }
    }
    best.1
}

/// The runs of places at which nearly all reads have one letter.
fn fixed_runs(reads: &[Vec<u8>], length: usize, shortest: usize) -> Vec<Range<usize>> {
    let is_fixed = |at: usize| {
        let mut counts = [0; 5];
        reads
            .iter()
            .filter_map(|read| read.get(at))
            .for_each(|&code| counts[usize::from(code)] += 1);
        counts[..4].iter().any(|&count| f64::from(count) >= NEARLY_ALL * reads.len() as f64)
    };
    let places = Vec::from_iter((0..length).filter(|&at| is_fixed(at)));
    let runs = places.chunk_by(|a, b| a + 1 == *b).filter(|run| run.len() >= shortest);
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

impl Fixed {
    pub fn of(all: &Sequences) -> Self {
        /// No read is longer, and a peak need not be looked at further.
        const LONGEST_READ: usize = 300;
        let step = all.count().div_ceil(MOST_SAMPLED).max(1);
        let distinct: BTreeSet<&[u8]> = all.iter().step_by(step).collect();
        if distinct.len() < FEWEST_HOLDERS {
            return Self::default();
        }
        let length = all.median_length();
        let sides = [false, true].map(|from_end| {
            let read = |codes: &&[u8]| match from_end {
                true => Vec::from_iter(codes.iter().rev().take(LONGEST_READ).copied()),
                false => Vec::from_iter(codes.iter().take(LONGEST_READ).copied()),
            };
            Vec::from_iter(distinct.iter().map(read))
        });
        let seen = length.min(LONGEST_READ);
        let ends = sides.each_ref().map(|reads| fixed_prefix(reads, seen));
        let shortest = SHORTEST[if ends == [0, 0] { 2 } else { 1 }];
        let fixed = Self([0, 1].map(|side| {
            let end = (ends[side] > 0).then_some(0..ends[side]);
            end.into_iter().chain(fixed_runs(&sides[side], seen, shortest)).collect()
        }));
        let free = length - fixed.spans(length).iter().map(Range::len).sum::<usize>();
        if free < FEWEST_FREE { Self::default() } else { fixed }
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// Where they lie in a sequence of this length, in order and apart.
    pub fn spans(&self, length: usize) -> Vec<Range<usize>> {
        let cut = |span: &Range<usize>| span.start.min(length)..span.end.min(length);
        let mirrored = self.0[1].iter().map(cut).map(|span| length - span.end..length - span.start);
        let mut spans = Vec::from_iter(self.0[0].iter().map(cut).chain(mirrored));
        spans.sort_by_key(|span| span.start);
        spans.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            earlier.end = earlier.end.max(if touches { later.end } else { 0 });
            touches
        });
        spans
    }

    /// Turns them into N.
    pub fn hide(&self, sequences: &mut Sequences) {
        for index in 0..sequences.count() {
            let whole = sequences.span(index);
            for span in self.spans(whole.len()) {
                sequences.mask(whole.start + span.start..whole.start + span.end);
            }
        }
    }

    /// Each stretch's commonest letters, with where it starts from 1 in a sequence of the usual length.
    pub fn examples(&self, all: &Sequences) -> Vec<(usize, String)> {
        let length = all.median_length();
        let example = |span: Range<usize>| {
            let mut counts = BTreeMap::<&[u8], usize>::new();
            for codes in all.iter().filter(|codes| codes.len() == length).take(MOST_SAMPLED) {
                *counts.entry(&codes[span.clone()]).or_default() += 1;
            }
            let commonest = counts.into_iter().max_by_key(|entry| entry.1);
            (span.start + 1, commonest.map_or(String::new(), |entry| decode(entry.0)))
        };
        self.spans(length).into_iter().map(example).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;
    use rand::RngExt;

    /// The spans in reads made of parts, each with its length and how many spellings it has.
    fn spans_in(parts: &[(usize, usize)], count: usize) -> Vec<(usize, usize)> {
        let random = &mut random(count as u64, 0);
        let mut draw = |&(length, spellings): &(usize, usize)| {
            Vec::from_iter((0..spellings).map(|_| random_sequence(length, |_| 0.5, random)))
        };
        let spellings = Vec::from_iter(parts.iter().map(&mut draw));
        let mut read = |_| {
            let part = |all: &Vec<Vec<u8>>| all[random.random_range(0..all.len())].clone();
            let mut codes: Vec<u8> = spellings.iter().flat_map(part).collect();
            codes.iter_mut().for_each(|code| *code ^= u8::from(random.random_bool(0.002)));
            codes
        };
        let reads: Sequences = (0..count).map(&mut read).collect();
        let spans = Fixed::of(&reads).spans(reads.median_length());
        spans.into_iter().map(|span| (span.start, span.end)).collect()
    }

    #[test]
    fn primers_barcodes_and_linkers_are_fixed_and_aligned_sites_are_not() {
        const FREE: usize = 20_000;
        assert_eq!(spans_in(&[(4, 1), (20, FREE), (4, 1)], 1000), [(0, 4), (24, 28)]);
        assert_eq!(spans_in(&[(36, FREE), (24, 1)], 40), [(36, 60)]);
        assert_eq!(spans_in(&[(6, 8), (10, 1), (30, FREE)], 1000), [(0, 16)]);
        let construct = [(15, 1), (100, FREE), (12, 1), (10, FREE), (15, 1)];
        assert_eq!(spans_in(&construct, 500), [(0, 15), (115, 127), (137, 152)]);
        assert_eq!(spans_in(&[(40, FREE), (14, 1), (40, FREE)], 500), []);
        assert!([12, 30, 3000].iter().all(|&count| spans_in(&[(60, FREE)], count).is_empty()));
    }
}
