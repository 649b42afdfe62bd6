//! DFGP (Zhuang 2014): patterns of short boxes with flexible gaps between them.
//!
//! Frequent words are thinned to representatives, every pair of those is screened in one sweep, and
//! the best are tested on their delegate occurrences and extended box by box. Time is linear in the
//! input, and does not grow with the largest gap.

pub mod beside;
pub mod boxes;
pub mod chosen;
pub mod describe;
mod distinct;
pub mod flexible;
pub mod nearness;
mod occurrences;
mod pages;
pub mod screen;
pub mod sets;
pub mod spacing;
mod strands;

pub use occurrences::{Joining, Occurrence};
pub use strands::Strands;

use crate::base::stats::{Log10, binomial_tail};
use boxes::Word;
use pages::Pages;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// A pattern whose chi is below this is not extended or reported. It is no test of significance.
pub const LEAST_CHI: f64 = 1.96;
/// In real DNA, alike words lie together in tracts. So a pair with a free gap must be this many
/// times as common as independent boxes would be.
pub const FREE_MARGIN: f64 = 1.3;
/// The margin for a pair with a fixed gap.
const FIXED_MARGIN: f64 = 1.4;
/// The margin for boxes that lie side by side, and so may be pieces of one motif.
const ADJACENT_MARGIN: f64 = 2.0;
/// The letters at a box's far end that must add to a pattern with a fixed gap.
const OUTER_LETTERS: usize = 2;
/// Twice the share of the commonest two letters in a genome.
const OUTER_CHANCE: f64 = 0.2;
/// A pattern in fewer sequences is not tested, since chi is large for any count where next to none
/// is expected.
const LEAST_QUORUM: u32 = 5;

/// At a shorter fixed gap, a box of three letters is only more of the first one's motif.
const SHORTEST_FIXED_GAP: usize = 5;

#[derive(Serialize, Deserialize)]
pub struct BoxSearch {
    pub strands: Strands,
    /// The words that patterns are made of, each followed by its reverse complement if that is read.
    pub boxes: Vec<Word>,
    pub joining: Joining,
    #[serde(skip)]
    pages: OnceLock<Pages>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    /// Indices into the search's boxes.
    pub boxes: Vec<usize>,
    /// Set where the first two boxes keep to one gap.
    pub fixed_gap: Option<u32>,
    pub quorum: u32,
    pub expected: f64,
    /// The E-value of the weakest join, corrected for all the joins tried at its step.
    pub evalue: Log10,
}

pub fn chi(quorum: u32, expected: f64) -> f64 {
    (f64::from(quorum) - expected) / expected.max(1e-9).sqrt()
}

/// Cuts off the first items, for as long as they pass.
fn take_while<'a, T>(items: &mut &'a [T], passes: impl Fn(&T) -> bool) -> &'a [T] {
    let taken;
    (taken, *items) = items.split_at(items.iter().take_while(|item| passes(item)).count());
    taken
}

impl BoxSearch {
    pub fn new(strands: Strands, boxes: Vec<Word>, joining: Joining) -> Self {
        Self { strands, boxes, joining, pages: OnceLock::new() }
    }

    fn pages(&self) -> &Pages {
        self.pages.get_or_init(|| Pages::new(&self.boxes, self.strands.codes()))
    }

    pub fn starts(&self, index: usize) -> Vec<u32> {
        self.pages().starts(index, 0..u32::MAX)
    }

    fn width(&self, index: usize) -> u32 {
        self.boxes[index].width()
    }

    /// The occurrences of the first box, of the first two, and so on.
    pub fn occurrences(&self, boxes: &[usize], fixed_gap: Option<u32>) -> Vec<Vec<Occurrence>> {
        let starts: Vec<_> = boxes.iter().map(|&index| self.starts(index)).collect();
        let parts =
            starts.iter().zip(boxes).map(|(starts, &index)| (&starts[..], self.width(index)));
        self.joining.chain(&self.strands, parts, fixed_gap)
    }

    /// The chance of an occurrence at one place (section 5.2), given how many each side has.
    fn rate(&self, prefixes: usize, lasts: usize) -> f64 {
        let letters = self.strands.codes().len() as f64;
        self.joining.rate(prefixes as f64 / letters, lasts as f64 / letters)
    }

    /// Tests the join of a last box. Sequences differ in composition, so the expected quorum is the
    /// larger of the thesis's and of what each sequence's own numbers of the two sides predict.
    fn join(&self, prefix: &[Occurrence], last: usize, fixed_gap: Option<u32>) -> (u32, f64) {
        let (strands, starts) = (&self.strands, &self.starts(last)[..]);
        let joined = self.joining.join(strands, prefix, (starts, self.width(last)), fixed_gap);
        let gaps = fixed_gap.map_or(0..=self.joining.max_gap, |gap| gap..=gap);
        let (mut conditional, mut rest, mut prefixes) = (0.0, starts, prefix);
        // The sequence that was met last, and the chance that its strands so far hold no join.
        let (mut sequence, mut missed) = (0, 1.0);
        while let Some(first) = prefixes.first() {
            let strand = strands.strand_of(first.start);
            let span = strands.span(strand);
            let on_strand = take_while(&mut prefixes, |found| found.start < span.end);
            take_while(&mut rest, |&start| start < span.start);
            let lasts = take_while(&mut rest, |&start| start < span.end);
            if lasts.is_empty() {
                continue;
            }
            let (limit, mut covered) = ((span.end + 1).saturating_sub(self.width(last)), 0);
            let mut reachable = 0;
            for occurrence in on_strand {
                let end = (occurrence.end + gaps.end() + 1).min(limit).max(covered);
                reachable += end.saturating_sub((occurrence.end + gaps.start()).max(covered));
                covered = end;
            }
            // The last box seldom lies on the letters of the prefix.
            let taken = first.end - first.start + self.width(last) - 1;
            let room = (limit - span.start).saturating_sub(taken).max(reachable).max(1);
            let earlier = if strand / 2 == sequence { missed } else { 1.0 };
            let each = 1.0 - f64::from(reachable) / f64::from(room);
            (sequence, missed) = (strand / 2, lasts.iter().fold(earlier, |all, _| all * each));
            conditional += earlier - missed;
        }
        let independent = match fixed_gap {
            Some(_) => 0.0,
            None => strands.expected_quorum(self.rate(prefix.len(), starts.len())),
        };
        (strands.quorum(joined.iter().map(|found| found.start)), independent.max(conditional))
    }

    /// Those of the `lasts` that join the prefix more often than chance. `tests` is their number
    /// over the whole step.
    pub fn extend(
        &self,
        prefix: &Pattern,
        lasts: impl Iterator<Item = usize>,
        tests: f64,
    ) -> Vec<Pattern> {
        let is_first_join = prefix.boxes.len() == 1;
        let mut occurrences =
            self.occurrences(&prefix.boxes, prefix.fixed_gap).pop().unwrap_or_default();
        // Complete occurrences that end together reach the same places.
        occurrences.sort_by_key(|occurrence| occurrence.end);
        occurrences.dedup_by_key(|occurrence| occurrence.end);
        let count = self.strands.sequences() as u64;
        let fixed_gap = prefix.fixed_gap.filter(|_| is_first_join);
        let margin = match fixed_gap {
            None => FREE_MARGIN,
            Some(gap) if gap as usize >= SHORTEST_FIXED_GAP => FIXED_MARGIN,
            Some(_) => ADJACENT_MARGIN,
        };
        let test = |last: usize| {
            let (quorum, expected) = self.join(&occurrences, last, fixed_gap);
            (chi(quorum, expected) >= LEAST_CHI && quorum >= LEAST_QUORUM).then(|| {
                let evalue = binomial_tail(quorum.into(), count, margin * expected / count as f64)
                    .times(tests);
                let evalue =
                    if is_first_join { evalue } else { Log10(evalue.0.max(prefix.evalue.0)) };
                let boxes = [&prefix.boxes[..], &[last]].concat();
                Pattern { boxes, fixed_gap: prefix.fixed_gap, quorum, expected, evalue }
            })
        };
        let is_whole = |found: &Pattern| match (fixed_gap, &found.boxes[..]) {
            (Some(gap), &[first, last]) if found.evalue.is_significant() => {
                self.has_outer_end(first, gap, last)
                    && match self.strands.read.is_given() {
                        true => self.has_outer_start(first, gap, last),
                        false => self.has_outer_end(last ^ 1, gap, first ^ 1),
                    }
            }
            _ => true,
        };
        lasts.filter_map(test).filter(is_whole).collect()
    }

    /// Whether the far end of a box that follows another at a fixed gap belongs to the pattern. If
    /// not, the box is the end of the other's motif, with two letters that are there by chance.
    fn has_outer_end(&self, anchor: usize, gap: u32, last: usize) -> bool {
        let (letters, codes) = (&self.boxes[last].codes, self.strands.codes());
        let (inner, outer) = letters.split_at(letters.len() - OUTER_LETTERS);
        let following = self.starts(anchor).into_iter().filter_map(|start| {
            codes
                .get((start + self.width(anchor) + gap) as usize..)?
                .get(..letters.len())?
                .strip_prefix(inner)
        });
        letters.len() < *boxes::WIDTHS.start() || is_common(outer, following)
    }

    /// The same for the start of the first box, where no other strand shows it as an end.
    fn has_outer_start(&self, first: usize, gap: u32, anchor: usize) -> bool {
        let (letters, codes) = (&self.boxes[first].codes, self.strands.codes());
        let (outer, inner) = letters.split_at(OUTER_LETTERS);
        let preceding = self.starts(anchor).into_iter().filter_map(|start| {
            codes[start.checked_sub(self.width(first) + gap)? as usize..][..letters.len()]
                .strip_suffix(inner)
        });
        is_common(outer, preceding)
    }
}

fn is_common<'a>(outer: &[u8], seen: impl Iterator<Item = &'a [u8]>) -> bool {
    let (whole, all) =
        seen.fold((0, 0), |(whole, all), rest| (whole + u64::from(rest == outer), all + 1));
    binomial_tail(whole, all, OUTER_CHANCE).is_significant()
}

impl Pattern {
    pub fn starting_with(first: usize, fixed_gap: Option<u32>) -> Self {
        Self { boxes: vec![first], fixed_gap, quorum: 0, expected: 0.0, evalue: Log10::ONE }
    }

    /// The pattern as the other strand reads. Only a pattern of two boxes keeps its fixed gap.
    pub fn mirrored(&self) -> Self {
        let boxes = self.boxes.iter().rev().map(|index| index ^ 1).collect();
        Self { boxes, fixed_gap: self.fixed_gap.filter(|_| self.boxes.len() == 2), ..self.clone() }
    }
}
