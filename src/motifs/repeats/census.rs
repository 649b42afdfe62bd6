//! Counts of each kind of repeat, and a test of whether the peaks are enriched for it.

use super::{Kind, Stretch};
use crate::base::seq::{Sequences, central};
use crate::base::stats::{Log10, fisher_tail};
use std::collections::BTreeMap;
use std::ops::Range;

/// The bp at the middle and at each end of a window in which repeats are compared.
const PROBE: usize = 50;
/// Peaks sit on a repeat if this share of them have it, this many times as often as ordinary DNA.
const LEAST_SHARE: f64 = 0.05;
const LEAST_FOLD: f64 = 3.0;
/// Or if this share of them have an interspersed one at their middle, whatever the control has.
const FILLING_SHARE: f64 = 0.35;
/// Strict, since every kind of repeat is tried.
const LEVEL: f64 = 1e-6;
/// No genome has one mixed run, such as (AG)n, once in so few letters.
const LETTERS_PER_BOUND_RUN: usize = 2_500;
/// Fewer sequences with a run could reach that density by chance in a small input.
const FEWEST_WITH_BOUND_RUN: u64 = 10;

/// One kind of repeat in a set of sequences.
#[derive(Clone, Default)]
pub struct Tally {
    pub sequences: u64,
    pub letters: u64,
    /// Sequences that have it in the searched centre, and at the very middle.
    pub in_centre: u64,
    at_middle: u64,
    /// Ends that have it; a sequence has two.
    at_ends: u64,
    /// The index of its longest stretch.
    pub longest: usize,
}

pub struct Census {
    pub kinds: BTreeMap<Kind, Tally>,
    sequences: u64,
    letters: usize,
    centre_letters: usize,
}

impl Census {
    /// The stretches come in order of sequence. `width` is that of the searched centre.
    pub fn new(sequences: &Sequences, stretches: &[Stretch], width: usize) -> Self {
        let mut kinds = BTreeMap::<Kind, Tally>::new();
        let mut indexed: Vec<(usize, &Stretch)> = stretches.iter().enumerate().collect();
        indexed.sort_by_key(|(_, stretch)| (stretch.sequence, &stretch.kind));
        for group in indexed.chunk_by(|a, b| (a.1.sequence, &a.1.kind) == (b.1.sequence, &b.1.kind))
        {
            let (first, Stretch { sequence, kind, .. }) = group[0];
            let length = sequences.span(*sequence as usize).len();
            let touches = |part: Range<usize>| {
                let meets = |span: &Range<u32>| {
                    (span.start as usize) < part.end && part.start < span.end as usize
                };
                u64::from(group.iter().any(|(_, stretch)| meets(&stretch.span)))
            };
            let probe = PROBE.min(length / 4);
            let tally =
                kinds.entry(kind.clone()).or_insert(Tally { longest: first, ..Tally::default() });
            tally.sequences += 1;
            tally.in_centre += touches(central(length, width));
            tally.at_middle += touches(central(length, probe));
            tally.at_ends += touches(0..probe) + touches(length - probe..length);
            for &(index, stretch) in group {
                tally.letters += stretch.span.len() as u64;
                if stretch.span.len() > stretches[tally.longest].span.len() {
                    tally.longest = index;
                }
            }
        }
        Self {
            kinds,
            sequences: sequences.count() as u64,
            letters: sequences.letters(),
            centre_letters: sequences.iter().map(|codes| codes.len().min(width)).sum(),
        }
    }

    /// The share of this control's sequences with a kind in their centre, were they like the input's.
    pub fn share_as_in(&self, input: &Self, kind: &Kind) -> f64 {
        (self.in_centre(kind) as f64 / self.worth(input).max(1) as f64).min(1.0)
    }

    fn in_centre(&self, kind: &Kind) -> u64 {
        self.kinds.get(kind).map_or(0, |tally| tally.in_centre)
    }

    /// How many of the input's centres have as many letters as these.
    fn worth(&self, input: &Self) -> u64 {
        (input.sequences as f64 * self.centre_letters as f64 / input.centre_letters as f64) as u64
    }

    /// Whether a kind is far commoner here than in ordinary DNA: than at the ends of the windows,
    /// than in a control, or, with no control, than in any genome.
    pub fn is_bound(&self, kind: &Kind, control: Option<&Self>) -> bool {
        let (tally, count) = (&self.kinds[kind], self.sequences);
        let exceeds = |hits: u64, other_hits: u64, others: u64| {
            let share = hits as f64 / count as f64;
            share >= LEAST_SHARE
                && share * others as f64 >= LEAST_FOLD * other_hits as f64
                && fisher_tail(hits, count, other_hits, others.max(other_hits)) < Log10::of(LEVEL)
        };
        let by_number = match (control, kind) {
            (Some(control), _) => {
                exceeds(tally.in_centre, control.in_centre(kind), control.worth(self))
            }
            (None, Kind::Run(unit)) => {
                // Runs of A and T, or of C and G, do fill some genomes, and CpG islands.
                unit.contains(['A', 'T'])
                    && unit.contains(['C', 'G'])
                    && tally.sequences >= FEWEST_WITH_BOUND_RUN
                    && tally.sequences as usize * LETTERS_PER_BOUND_RUN >= self.letters
            }
            (None, _) => false,
        };
        let fills_them =
            !matches!(kind, Kind::Run(_)) && tally.at_middle as f64 >= FILLING_SHARE * count as f64;
        by_number || fills_them || exceeds(tally.at_middle, tally.at_ends, 2 * count)
    }
}
