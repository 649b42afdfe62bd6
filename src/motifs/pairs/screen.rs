//! Screening of all pairs of boxes in one sweep, by their quorum (the number of sequences that hold
//! the pair), so that only the promising ones are assembled.

use super::boxes::WIDTHS;
use super::{BoxSearch, LEAST_CHI, Pattern, SHORTEST_FIXED_GAP, chi, take_while};
use std::ops::Range;

/// Fixed gaps are tried up to this one, and only after the most enriched boxes.
const LONGEST_FIXED_GAP: u32 = 20;
/// How many of the most enriched boxes are tried with fixed gaps, each of which is one more test.
const ANCHORS: usize = 60;
/// How many partners of a first box go on to the full test, which costs more than the screen.
const FREE_PARTNERS: usize = 8;
/// How many partners of an anchor go on, with a free gap and again with a fixed one.
const FIXED_PARTNERS: usize = 40;
/// How many go on at a gap under `SHORTEST_FIXED_GAP`, where most are pieces of the anchor's motif.
const ADJACENT_PARTNERS: usize = 20;
/// A fixed gap is the best of many, so it needs a higher chi than a free one.
const LEAST_PEAK_CHI: f64 = 2.0 * LEAST_CHI;

/// The text is swept in parts of about this many letters, whose index stays in the cache.
const PART_LETTERS: u32 = 1 << 15;

/// Some whole sequences, with the boxes that start at each of their places.
struct Part {
    sequences: Range<usize>,
    origin: u32,
    /// By box.
    starts: Vec<Vec<u32>>,
    offsets: Vec<u32>,
    boxes: Vec<u16>,
}

impl Part {
    /// Nothing if there is no sequence from the `first` on.
    fn new(search: &BoxSearch, first: usize) -> Option<Self> {
        let (strands, count) = (&search.strands, search.strands.sequences());
        let origin = (first < count).then(|| strands.span(2 * first).start)?;
        let end_of = |sequence: usize| strands.span(2 * sequence + 1).end;
        let last =
            (first..count).find(|&at| end_of(at) - origin >= PART_LETTERS).unwrap_or(count - 1);
        let starts: Vec<_> = (0..search.boxes.len())
            .map(|index| search.pages().starts(index, origin..end_of(last)))
            .collect();
        let (mut offsets, mut total) = (vec![0u32; (end_of(last) - origin) as usize + 2], 0);
        starts.iter().flatten().for_each(|&at| offsets[(at - origin) as usize] += 1);
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut boxes = vec![0; total as usize];
        for (index, starts) in starts.iter().enumerate() {
            for &at in starts {
                let offset = &mut offsets[(at - origin) as usize];
                *offset -= 1;
                boxes[*offset as usize] = index as u16;
            }
        }
        Some(Self { sequences: first..last + 1, origin, starts, offsets, boxes })
    }

    fn within(&self, places: Range<u32>) -> impl Iterator<Item = usize> {
        let offset = |place: u32| self.offsets[(place - self.origin) as usize] as usize;
        self.boxes[offset(places.start)..offset(places.end.max(places.start))]
            .iter()
            .map(|&index| index.into())
    }
}

fn best<T>(mut scored: Vec<(f64, T)>, most: usize) -> impl Iterator<Item = T> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(most).map(|entry| entry.1)
}

impl BoxSearch {
    /// How many boxes, from the first, are long enough to tell with a free gap.
    pub fn long_boxes(&self) -> usize {
        self.boxes.partition_point(|word| word.codes.len() >= *WIDTHS.start())
    }

    /// The number of pairs that E-values correct for. A pair and its mirror image count once.
    pub fn pairs_tried(&self) -> f64 {
        let (long, gaps) =
            (self.long_boxes() as f64, f64::from(self.joining.max_gap.min(LONGEST_FIXED_GAP) + 1));
        long * (long + 1.0) / self.strands.read.count()
            + long.min(ANCHORS as f64) * self.boxes.len() as f64 * gaps
    }

    /// The tested pairs that begin with these boxes.
    pub fn pairs(&self, firsts: &[usize]) -> Vec<Pattern> {
        let (long, tests, counts) = (self.long_boxes(), self.pairs_tried(), &self.pages().counts);
        let ((quorums, by_gap), mut found) = (self.sweep(firsts), Vec::new());
        let rows = quorums.chunks(self.boxes.len().next_multiple_of(64));
        for ((&first, quorums), by_gap) in firsts.iter().zip(rows).zip(by_gap) {
            let promise = |last: usize| {
                let rate = self.rate(counts[first], counts[last]);
                (chi(quorums[last], self.strands.expected_quorum(rate) + 1.0), last)
            };
            let lasts = (0..long)
                .filter(|last| self.strands.read.is_given() || first <= last ^ 1)
                .map(promise)
                .filter(|&(score, _)| score >= LEAST_CHI);
            let partners = if first < ANCHORS { FIXED_PARTNERS } else { FREE_PARTNERS };
            found.extend(self.extend(
                &Pattern::starting_with(first, None),
                best(lasts.collect(), partners),
                tests,
            ));
            if first < ANCHORS {
                for (last, gap) in self.fixed_partners(&by_gap) {
                    found.extend(self.extend(
                        &Pattern::starting_with(first, Some(gap)),
                        [last].into_iter(),
                        tests,
                    ));
                }
            }
        }
        found
    }

    fn fixed_gaps(&self) -> usize {
        self.joining.max_gap.min(LONGEST_FIXED_GAP) as usize + 1
    }

    /// The quorum of each first box with every box, a row for each; and for each that is an anchor,
    /// how often every box follows it at each fixed gap.
    fn sweep(&self, firsts: &[usize]) -> (Vec<u32>, Vec<Vec<u32>>) {
        let (mut quorums, gaps) =
            (vec![0; firsts.len() * self.boxes.len().next_multiple_of(64)], self.fixed_gaps());
        let table =
            |&first: &usize| vec![0; if first < ANCHORS { self.boxes.len() * gaps } else { 0 }];
        let mut by_gap: Vec<Vec<u32>> = firsts.iter().map(table).collect();
        for part in
            std::iter::successors(Part::new(self, 0), |part| Part::new(self, part.sequences.end))
        {
            self.add_quorums(&part, firsts, &mut quorums);
            for (&first, counts) in
                firsts.iter().zip(&mut by_gap).filter(|(first, _)| **first < ANCHORS)
            {
                for &start in &part.starts[first] {
                    let after = start + self.width(first)..self.strands.span_at(start).end;
                    for (gap, at) in after.take(gaps).enumerate() {
                        part.within(at..at + 1).for_each(|last| counts[last * gaps + gap] += 1);
                    }
                }
            }
        }
        (quorums, by_gap)
    }

    /// The set of boxes within reach slides along the text.
    fn add_quorums(&self, index: &Part, firsts: &[usize], quorums: &mut [u32]) {
        let words = self.boxes.len().div_ceil(64);
        let mut rests: Vec<&[u32]> = firsts.iter().map(|&first| &index.starts[first][..]).collect();
        let mut ends = Vec::<(u32, u32)>::new();
        let mut seen = vec![0u64; firsts.len() * words];
        let (mut counts, mut live, mut window) =
            (vec![0u32; words * 64], vec![0u64; words], index.origin..index.origin);
        for sequence in index.sequences.clone() {
            let limit = self.strands.span(2 * sequence + 1).end;
            ends.clear();
            for ((row, rest), &first) in (0..).zip(&mut rests).zip(firsts) {
                let starts = take_while(rest, |&start| start < limit);
                ends.extend(starts.iter().map(|start| (start + self.width(first), row)));
            }
            ends.sort_unstable_by_key(|end| end.0);
            for &(end, row) in &ends {
                let reach = (end + self.joining.max_gap + 1).min(self.strands.span_at(end).end);
                for entering in index.within(window.end.max(end)..reach) {
                    counts[entering] += 1;
                    live[entering / 64] |= 1 << (entering % 64);
                }
                for leaving in index.within(window.start..end.min(window.end)) {
                    counts[leaving] -= 1;
                    live[leaving / 64] &= !(u64::from(counts[leaving] == 0) << (leaving % 64));
                }
                window = end..reach;
                seen[row as usize * words..]
                    .iter_mut()
                    .zip(&live)
                    .for_each(|(seen, live)| *seen |= live);
            }
            for (seen, quorums) in seen.iter_mut().zip(quorums.chunks_mut(64)) {
                while *seen != 0 {
                    quorums[seen.trailing_zeros() as usize] += 1;
                    *seen &= *seen - 1;
                }
            }
        }
    }

    /// The boxes that follow an anchor at one gap far more often than at the others.
    fn fixed_partners(&self, counts: &[u32]) -> impl Iterator<Item = (usize, u32)> {
        let gaps = self.fixed_gaps();
        let peaks = |boxes: usize, among: Range<usize>| {
            let peak = |(last, counts): (usize, &[u32])| {
                let tried = (0..).zip(counts).take(among.end).skip(among.start);
                let (gap, &count) = tried.max_by_key(|entry| entry.1)?;
                let usual =
                    f64::from(counts.iter().sum::<u32>() - count) / (gaps - 1).max(1) as f64;
                Some((chi(count, usual + 1.0), (last, gap))).filter(|peak| peak.0 >= LEAST_PEAK_CHI)
            };
            counts.chunks(gaps).take(boxes).enumerate().filter_map(peak).collect()
        };
        // The pieces of the first box's own motif would crowd out its partners, so each has its quota.
        best(peaks(self.boxes.len(), SHORTEST_FIXED_GAP..gaps), FIXED_PARTNERS)
            .chain(best(peaks(self.long_boxes(), 0..SHORTEST_FIXED_GAP), ADJACENT_PARTNERS))
    }
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use crate::base::seq::{Sequences, Strand};
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;

    #[test]
    fn the_sweep_gives_the_quorums_of_the_assembled_pairs() {
        let random = &mut random(1, 0);
        let sequences: Sequences =
            (0..90).map(|n| random_sequence(20 + 5 * n, |_| 0.5, random)).collect();
        for max_gap in [0, 7, 500] {
            let strands = Strands::new(sequences.iter(), Strand::Both);
            let boxes = boxes::choose(
                &strands.text,
                Some(boxes::MOST_REPRESENTATIVES),
                boxes::Thresholds::USUAL,
                Strand::Both,
            );
            let search = BoxSearch::new(strands, boxes, Joining { max_gap, complete: false });
            let (firsts, count) = ([0, 5, 30], search.boxes.len());
            let quorums = search.sweep(&firsts).0;
            for (first, row) in firsts.into_iter().zip(quorums.chunks(count.next_multiple_of(64))) {
                let assembled = |last| {
                    search
                        .strands
                        .quorum(search.occurrences(&[first, last], None)[1].iter().map(|o| o.start))
                };
                assert_eq!(row[..count], (0..count).map(assembled).collect::<Vec<_>>());
            }
        }
    }
}
