//! Hashed canonical k-mers and ungapped X-drop extension, for seed-and-extend alignment.

use crate::base::seq::alphabet::N;

#[derive(Clone, Copy)]
pub struct Seed {
    pub start: usize,
    pub hash: u64,
    /// Whether the hash is that of the reverse complement.
    pub reverse: bool,
}

/// Hands over about one in `spacing` of the N-free words of `length` letters, at most 31. The choice
/// depends on the letters alone, so two copies of a stretch give the same words.
#[inline(always)]
pub fn for_seeds(codes: &[u8], length: usize, spacing: u32, mut each: impl FnMut(Seed)) {
    let (mut chooser, mut start) = (Chooser::new(length, spacing), 0);
    for end in memchr::memchr_iter(N, codes).chain([codes.len()]) {
        if end - start >= length {
            chooser.choose(&codes[start..start + length - 1]);
            for (batch, first) in
                codes[start + length - 1..end].chunks(BATCH).zip((start..).step_by(BATCH))
            {
                for &(mixed, place) in chooser.choose(batch) {
                    let hash = (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
                    each(Seed { start: first + place as usize / 2, hash, reverse: place % 2 == 1 });
                }
            }
        }
        start = end + 1;
    }
}

/// Letters that are hashed at a time.
const BATCH: usize = 64;

struct Chooser {
    length: usize,
    highest: u64,
    /// The latest letters, and their reverse complement.
    strands: [u64; 2],
    /// Each word's first hash, and twice its place plus its strand.
    chosen: [(u64, u32); BATCH],
}

impl Chooser {
    fn new(length: usize, spacing: u32) -> Self {
        let highest = u64::from(u32::MAX / spacing) << 32 | u64::from(u32::MAX);
        Self { length, highest, strands: [0; 2], chosen: [(0, 0); BATCH] }
    }

    /// Of the words that end in these letters.
    #[inline(never)]
    fn choose(&mut self, letters: &[u8]) -> &[(u64, u32)] {
        let (all, highest, mut count) = ((1 << (2 * self.length)) - 1, self.highest, 0);
        let (top, [mut forward, mut backward]) = (1 << (2 * self.length - 2), self.strands);
        // Every word is written, and only a chosen one is kept: a branch would guess wrong too often.
        for (&code, place) in letters.iter().zip((0..).step_by(2)) {
            forward = (forward << 2 | u64::from(code)) & all;
            backward = (backward >> 2) + u64::from(code ^ 3) * top;
            let mixed = forward.min(backward).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            self.chosen[count % BATCH] = (mixed, place + u32::from(backward < forward));
            count += usize::from(mixed <= highest);
        }
        self.strands = [forward, backward];
        &self.chosen[..count]
    }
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
