//! Detection of interspersed repeats, as stretches that align with other DNA for longer than any
//! motif does.
//!
//! Shared words are extended without gaps, as in BLAST. Time is linear, since a word is only tried
//! against its first place in the library.

use super::words::{Diagonal, Seed, extend, for_seeds};
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::OnceLock;

/// The match and mismatch scores of blastn, which suit copies that are 75% alike or more.
const SCORES: [i32; 2] = [2, -3];
/// An extension ends this far below its best score, which is eight mismatches in a row.
const DROP: i32 = 24;
/// What an entry of the table has left beside its place, in a library of up to a million letters.
const CHECK_BITS: u32 = 10;
/// The length of a patch, and the mismatches that make it the copy's own. It may then be a site.
const PATCH: (usize, usize) = (9, 6);
/// Letters beside a patch that stay in sight too, since a site may reach past its mismatches.
const PATCH_MARGIN: usize = 3;
/// The smallest table, so that a short library's words seldom take each other's slots.
const FEWEST_SLOTS: usize = 1 << 13;

/// How a library is searched.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Bar {
    /// The length of seeds, and one in how many is tried.
    pub seeding: (usize, u32),
    /// The least score and length of a copy.
    pub whole: (i32, usize),
    /// The least score and length of a copy that the end of the window cuts off, or that follows on
    /// from another.
    pub partial: (i32, usize),
}

/// The bar for a library that is a sample of the input. A million random letters reach the score
/// less than once against each other, and no factor's site has the length.
pub const AMONG_PEAKS: Bar = Bar { seeding: (12, 2), whole: (50, 45), partial: (50, 25) };
/// The bar for a library of consensus sequences, which chance matches far less often.
pub const WITH_CONSENSUS: Bar = Bar { seeding: (9, 1), whole: (36, 28), partial: (28, 15) };
/// An insertion or deletion parts a copy into pieces that are at most this far apart.
const LARGEST_BREAK: usize = 30;

/// DNA that other sequences are aligned with.
#[derive(Serialize, Deserialize)]
pub struct Library {
    pub sequences: Sequences,
    bar: Bar,
    /// By hash: a word's first place, its strand and a little more of its hash. Each worker makes its own.
    #[serde(skip)]
    firsts: OnceLock<Vec<u32>>,
}

impl Library {
    pub fn new(sequences: Sequences, bar: Bar) -> Self {
        Self { sequences, bar, firsts: OnceLock::new() }
    }

    fn firsts(&self) -> &[u32] {
        self.firsts.get_or_init(|| {
            let (codes, (length, spacing)) = (self.sequences.codes(), self.bar.seeding);
            let mut table = vec![u32::MAX; codes.len().next_power_of_two().max(FEWEST_SLOTS)];
            for_seeds(codes, length, spacing, |seed| {
                let slot = slot_of(seed.hash, &table);
                let first = 2 * seed.start as u32 + u32::from(seed.reverse);
                table[slot] = table[slot].min(first << CHECK_BITS | check_of(seed.hash));
            });
            table
        })
    }

    /// Turns into N, and returns, what aligns with the library's letters before place `limit`.
    /// Each stretch comes with the index of the library's sequence.
    pub fn take_copies(&self, codes: &mut [u8], limit: usize) -> Vec<(Range<usize>, usize)> {
        let (firsts, (length, spacing)) = (self.firsts(), self.bar.seeding);
        let library = &self.sequences.codes()[..limit.min(self.sequences.codes().len())];
        let (mut copies, mut partial, mut reached) = (Vec::new(), Vec::new(), 0);
        let mut known = Vec::<(Seed, usize)>::new();
        // Looked up all at once, the table's entries come from memory side by side.
        for_seeds(codes, length, spacing, |seed| {
            let entry = firsts[slot_of(seed.hash, firsts)];
            let first = (entry >> CHECK_BITS) as usize;
            if entry % (1 << CHECK_BITS) == check_of(seed.hash) && first / 2 < library.len() {
                known.push((seed, first));
            }
        });
        for (seed, first) in known {
            if seed.start + length <= reached {
                continue;
            }
            let diagonal = Diagonal::through(seed, length, first / 2, first % 2 == 1);
            let agrees = |at: usize| diagonal.agrees(codes, library, at);
            // Another word may have taken the slot.
            if !(seed.start..seed.start + length).all(|at| agrees(at) == Some(true)) {
                continue;
            }
            let left = extend((0..seed.start).rev().map(agrees), SCORES, DROP);
            let right = extend((seed.start..codes.len()).map(agrees), SCORES, DROP);
            let (score, span) = (left.0 + right.0, seed.start - left.1..seed.start + right.1);
            let reaches = |(least, shortest)| score >= least && span.len() >= shortest;
            let placed = |span| (span, first / 2);
            if reaches(self.bar.whole) {
                reached = span.end;
                copies.extend(
                    around_patches(span, |at| agrees(at) == Some(false)).into_iter().map(placed),
                );
            } else if reaches(self.bar.partial)
                && partial.last().is_none_or(|(last, _): &(Range<usize>, _)| *last != span)
            {
                partial.push(placed(span));
            }
        }
        partial.retain(|(piece, _)| {
            let adjoins = |(copy, _): &(Range<usize>, _)| {
                piece.start < copy.end + LARGEST_BREAK && copy.start < piece.end + LARGEST_BREAK
            };
            // A window that is shorter than two whole copies may be little but a site.
            let is_cut = piece.start < PATCH.0 || piece.end + PATCH.0 > codes.len();
            is_cut && codes.len() >= 2 * AMONG_PEAKS.whole.1 || copies.iter().any(adjoins)
        });
        copies.extend(partial);
        copies.sort_by_key(|copy| copy.0.start);
        copies.dedup_by(|(later, _), (earlier, _)| {
            let overlaps = later.start <= earlier.end;
            earlier.end = earlier.end.max(if overlaps { later.end } else { 0 });
            overlaps
        });
        for (span, place) in &mut copies {
            codes[span.clone()].fill(N);
            *place = self.sequences.index_at(*place);
        }
        copies
    }
}

fn check_of(hash: u64) -> u32 {
    (hash >> 24) as u32 % (1 << CHECK_BITS)
}

fn slot_of(hash: u64, table: &[u32]) -> usize {
    (hash >> (64 - table.len().ilog2())) as usize
}

fn around_patches(aligned: Range<usize>, differs: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let differing: Vec<usize> = aligned.clone().filter(|&at| differs(at)).collect();
    let (mut parts, mut start) = (Vec::new(), aligned.start);
    for patch in
        differing.windows(PATCH.1).filter(|places| places[PATCH.1 - 1] - places[0] < PATCH.0)
    {
        parts.push(start..patch[0].saturating_sub(PATCH_MARGIN));
        start = patch[PATCH.1 - 1] + 1 + PATCH_MARGIN;
    }
    parts.push(start..aligned.end);
    parts.retain(|part| !part.is_empty());
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::reverse_complement;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;

    #[test]
    fn a_diverged_copy_is_taken_on_either_strand_but_not_a_site_within_it() {
        let random = &mut random(1, 0);
        let library = Library::new(
            (0..50).map(|_| random_sequence(300, |_| 0.4, random)).collect(),
            AMONG_PEAKS,
        );
        let mut copy = library.sequences.get(7)[50..250].to_vec();
        (0..200).filter(|at| at % 17 == 8 || (100..107).contains(at)).for_each(|at| copy[at] ^= 1);
        for copy in [reverse_complement(&copy), copy] {
            let flank = random_sequence(100, |_| 0.4, random);
            let mut codes = [&flank[..], &copy, &flank].concat();
            assert_eq!(library.take_copies(&mut codes, library.sequences.span(7).start), []);
            library.take_copies(&mut codes, usize::MAX);
            let hidden = |span: Range<usize>| codes[span].iter().filter(|&&code| code == N).count();
            assert!(hidden(100..300) > 175 && hidden(0..90) + hidden(310..400) == 0);
            assert_eq!(hidden(197..203), 0);
        }
    }

    #[test]
    fn a_long_motif_and_random_letters_are_no_copies() {
        let random = &mut random(2, 0);
        let site = random_sequence(30, |_| 0.5, random);
        let mut peak = || {
            let mut codes = random_sequence(200, |_| 0.5, random);
            codes[80..110].copy_from_slice(&site);
            codes
        };
        let library = Library::new((0..500).map(|_| peak()).collect(), AMONG_PEAKS);
        let taken = (0..500).filter(|_| !library.take_copies(&mut peak(), usize::MAX).is_empty());
        assert!(taken.count() <= 15);
    }
}
