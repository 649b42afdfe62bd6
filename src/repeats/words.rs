//! Hashed canonical k-mers and ungapped X-drop extension, for seed-and-extend alignment.

use crate::seq::alphabet::N;

#[derive(Clone, Copy)]
pub struct Seed {
    pub start: usize,
    pub hash: u64,
    /// Whether the hash is that of the reverse complement.
    pub reverse: bool,
}

/// About one in `spacing` of the N-free words of `length` letters, at most 31. The choice depends
/// on the letters alone, so two copies of a stretch give the same words.
pub fn seeds(codes: &[u8], length: usize, spacing: u32) -> impl Iterator<Item = Seed> {
    /// Letters hashed at a time, so that a place among them fits a byte.
    const BATCH: usize = 256;
    let (all, most) = ((1u64 << (2 * length)) - 1, u32::MAX / spacing);
    let (mut forward, mut backward, mut known) = (0u64, 0u64, 0);
    // Every word is written, and only a chosen one is kept: a branch would guess wrong too often.
    codes.chunks(BATCH).zip((0..).step_by(BATCH)).flat_map(move |(batch, first)| {
        let (mut chosen, mut count) = ([(0u64, 0u8, false); BATCH], 0);
        for (at, &code) in batch.iter().enumerate() {
            known = if code == N { 0 } else { known + 1 };
            forward = (forward << 2 | u64::from(code & 3)) & all;
            backward = backward >> 2 | u64::from(!code & 3) << (2 * length - 2);
            let mixed = forward.min(backward).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            chosen[count % BATCH] = (mixed, at as u8, backward < forward);
            count += usize::from((known >= length) & ((mixed >> 32) as u32 <= most));
        }
        let seed = move |&(mixed, at, reverse): &(u64, u8, bool)| Seed {
            start: first + usize::from(at) + 1 - length,
            hash: (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9),
            reverse,
        };
        chosen[..count].iter().map(seed).collect::<Vec<_>>()
    })
}

/// An alignment without gaps: which place of another text each place of a sequence faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagonal {
    /// The place that the first letter faces.
    pub origin: i64,
    pub reverse: bool,
}

impl Diagonal {
    /// The diagonal through a seed of `length` letters and the same word at `start` of the other
    /// text.
    pub fn through(seed: Seed, length: usize, start: usize, reverse: bool) -> Self {
        let (seed_start, start, reverse) =
            (seed.start as i64, start as i64, seed.reverse != reverse);
        Self {
            origin: if reverse {
                start + length as i64 - 1 + seed_start
            } else {
                start - seed_start
            },
            reverse,
        }
    }

    pub fn facing(self, at: usize) -> i64 {
        if self.reverse { self.origin - at as i64 } else { self.origin + at as i64 }
    }

    /// Whether the letter at a place is the one that it faces; nothing if either is N or missing.
    pub fn agrees(self, codes: &[u8], other: &[u8], at: usize) -> Option<bool> {
        let (&letter, &faced) =
            (codes.get(at)?, other.get(usize::try_from(self.facing(at)).ok()?)?);
        (letter != N && faced != N).then(|| letter == if self.reverse { 3 - faced } else { faced })
    }
}

/// Follows an alignment for as long as its score stays within `drop` of its best. Returns that
/// best score, and how many letters gave it.
pub fn extend(
    agreements: impl Iterator<Item = Option<bool>>,
    [same, different]: [i32; 2],
    drop: i32,
) -> (i32, usize) {
    let (mut score, mut best) = (0, (0, 0));
    for (agrees, length) in agreements.map_while(|agrees| agrees).zip(1..) {
        score += if agrees { same } else { different };
        if score > best.0 {
            best = (score, length);
        } else if score < best.0 - drop {
            break;
        }
    }
    best
}
