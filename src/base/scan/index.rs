//! An index of a stretch of sequence by its words of seven letters, which many motifs share.
//!
//! Few words can be the core of a motif's site. So a motif visits only the places of those, and each
//! place carries the letters on either side, which rule out most of them. What is left is scored exactly.
//!
//! A word has about as many places as a vector has lanes. Each step writes a list for the next one,
//! in place of a branch that would often be mispredicted.

use super::marks::{self, Marks};
use crate::base::motif::{MAX_WIDTH, ScoreMatrix};
use crate::base::seq::alphabet::N;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};

const WORD: usize = 7;
const WORDS: usize = 1 << (2 * WORD);
/// The letters that are kept on each side of a word.
const FLANK: usize = 8;
/// Where each four letters of the flanks begin, counted from the start of the left one.
const QUARTERS: [usize; 4] = [0, 4, FLANK + WORD, FLANK + WORD + 4];
const LANES: usize = 16;
/// Places that are indexed at a time, few enough to stay in the cache.
pub const SPAN: usize = marks::MOST;
/// The sites that start in this many of them are found whole. The next stretch begins there.
pub const OWNED: usize = SPAN - MAX_WIDTH.next_multiple_of(128);
/// A site may fall short of the best score by a budget, which is scaled to this.
const BUDGET: u64 = 254;
/// Every word and every full vector of places may be listed, with room to spare.
const MOST_LISTED: usize = 2 * (WORDS + SPAN / LANES);

/// The words that a motif's site on one strand can have at its core.
#[derive(Clone, Debug)]
pub struct Cores {
    /// Where the core starts in the site.
    offset: usize,
    /// Each with what it leaves of the budget, in the order of the index.
    words: Vec<(u16, u8)>,
    /// The quarters of the flanks that the motif reaches, with the deficits of their two pairs of letters.
    flanks: Vec<(usize, [[u8; 16]; 2])>,
}

impl Cores {
    /// Nothing if more than this share of all words can be a core.
    pub fn new(scores: &ScoreMatrix, threshold: i32, most: f64) -> Option<Self> {
        let budget = (i64::from(scores.best()) - i64::from(threshold)).max(0) as u64;
        // Rounded down, so that no site is lost.
        let scaled =
            |deficit: u32| (u64::from(deficit) * BUDGET / budget.max(1)).min(BUDGET + 1) as u8;
        let own = scores.deficits().into_iter().map(|column| column.map(scaled));
        let padded: Vec<[u8; 4]> =
            [[0; 4]; FLANK].into_iter().chain(own).chain([[0; 4]; WORD + FLANK]).collect();
        let weight = |offset: &usize| {
            padded[FLANK + offset..][..WORD]
                .as_flattened()
                .iter()
                .map(|&deficit| u32::from(deficit))
                .sum::<u32>()
        };
        let offset = (0..=scores.width().saturating_sub(WORD)).max_by_key(weight)?;

        let mut words = vec![(0u16, BUDGET as u8)];
        for column in &padded[FLANK + offset..][..WORD] {
            let (mut longer, mut count) = (vec![(0, 0); 4 * words.len()], 0);
            for (word, left) in words {
                for (code, &deficit) in (0..).zip(column) {
                    longer[count] = (word << 2 | code, left.wrapping_sub(deficit));
                    count += usize::from(deficit <= left);
                }
            }
            longer.truncate(count);
            words = longer;
        }
        words.shrink_to_fit();
        let table = |start: usize| {
            let two = &padded[offset + start..][..2];
            std::array::from_fn(|pair| two[0][pair >> 2].saturating_add(two[1][pair & 3]))
        };
        let flanks = QUARTERS.iter().map(|&start| [start, start + 2].map(table)).enumerate();
        let flanks = flanks.filter(|(_, tables)| *tables != [[0; 16]; 2]).collect();
        (words.len() as f64 <= most * WORDS as f64).then_some(Self { offset, words, flanks })
    }
}

/// Up to a vector of one word's places.
#[derive(Clone, Copy, Default)]
struct Visit {
    first: u32,
    /// How many places there are, with the budget that is left above them. Later, a bit for each that passed.
    detail: u32,
}

pub struct Index {
    /// Where each word's places begin, and last where they all end. Any `u16` is in bounds.
    starts: Box<[u32; (1 << 16) + 2]>,
    positions: Box<[u32; SPAN]>,
    /// For each quarter of the flanks, its letters at each place.
    flanks: Box<[[u8; SPAN + LANES]; 4]>,
    /// The four letters that begin at each position, from the first flank on.
    fours: Box<[u8; SPAN + 2 * LANES]>,
    visits: Box<[Visit; MOST_LISTED]>,
}

/// On the heap from the start, as these are larger than a worker's stack.
fn boxed<T: Clone + Default, const COUNT: usize>() -> Box<[T; COUNT]> {
    vec![T::default(); COUNT].try_into().ok().expect("it has this length")
}

impl Index {
    pub fn new() -> Self {
        let flanks = vec![[0; SPAN + LANES]; 4].try_into().expect("it has this length");
        Self { starts: boxed(), positions: boxed(), flanks, fours: boxed(), visits: boxed() }
    }

    /// Indexes the start of `codes`. No site's core begins with an N, so those places are left out.
    /// Any other N is read as A, since exact scoring rejects it.
    pub fn fill(&mut self, codes: &[u8]) {
        let words = self.spell(codes);
        self.sort(&words);
        self.copy_flanks();
    }

    /// The word at each position, which is `WORDS` for an N.
    #[inline(never)]
    fn spell(&mut self, codes: &[u8]) -> Vec<u16> {
        let (fours, count) = (&mut self.fours, codes.len().min(SPAN));
        let mut letters = vec![0; FLANK + count + WORD + FLANK];
        letters[FLANK..].iter_mut().zip(codes).for_each(|(letter, code)| *letter = code & 3);
        let pairs = |from: usize| letters[from..].iter().zip(&letters[from + 1..]);
        for (four, ((a, b), (c, d))) in fours.iter_mut().zip(pairs(0).zip(pairs(2))) {
            *four = a << 6 | b << 4 | c << 2 | d;
        }
        let halves = fours[FLANK..][..count].iter().zip(&fours[FLANK + WORD - 4..]);
        let word = |((&a, &b), &code)| {
            (u16::from(a) << 6 | u16::from(b) | u16::from(code & N) << 12).min(WORDS as u16)
        };
        halves.zip(codes).map(word).collect()
    }

    #[inline(never)]
    fn sort(&mut self, words: &[u16]) {
        let (starts, positions) = (&mut *self.starts, &mut *self.positions);
        // Each word's count stands two along, so that filling in its places leaves its start.
        starts[..WORDS + 3].fill(0);
        words.iter().for_each(|&word| starts[2 + usize::from(word)] += 1);
        (2..WORDS + 2).for_each(|word| starts[word] += starts[word - 1]);
        for (position, &word) in (0..).zip(words) {
            let place = starts[1 + usize::from(word)];
            starts[1 + usize::from(word)] = place + 1;
            positions[place as usize % SPAN] = position;
        }
    }

    #[inline(never)]
    fn copy_flanks(&mut self) {
        let (fours, flanks) = (&*self.fours, &mut *self.flanks);
        let count = (self.starts[WORDS] as usize).min(SPAN);
        for (place, &position) in self.positions[..count].iter().enumerate() {
            for (letters, start) in flanks.iter_mut().zip(QUARTERS) {
                letters[place] = fours[position as usize % SPAN + start];
            }
        }
    }

    /// Marks each start that may be a site. Those from `OWNED` on mean nothing.
    pub fn mark(&mut self, level: Level, cores: &Cores, marks: &mut Marks) {
        let listed = self.list(cores);
        let passed = self.sift(level, cores, listed);
        self.mark_passed(passed, cores.offset, marks);
    }

    #[inline(never)]
    fn list(&mut self, cores: &Cores) -> usize {
        let mut count = 0;
        for &(word, left) in &cores.words {
            let word = usize::from(word);
            let (mut first, end) = (self.starts[word], self.starts[word + 1]);
            // Nearly every word has few enough places for one turn.
            loop {
                for _ in 0..2 {
                    let places = (end - first).min(LANES as u32);
                    self.visits[count % MOST_LISTED] =
                        Visit { first, detail: u32::from(left) << 8 | places };
                    count += usize::from(places > 0);
                    first += places;
                }
                if first == end {
                    break;
                }
            }
        }
        count
    }

    #[inline(never)]
    fn sift(&mut self, level: Level, cores: &Cores, listed: usize) -> usize {
        dispatch!(level, simd => match cores.flanks[..] {
            [] => self.sift_by(simd, [], listed),
            [a] => self.sift_by(simd, [a], listed),
            [a, b] => self.sift_by(simd, [a, b], listed),
            [a, b, c] => self.sift_by(simd, [a, b, c], listed),
            [a, b, c, d, ..] => self.sift_by(simd, [a, b, c, d], listed),
        })
    }

    /// Keeps the visits in which the flanks of some place are within the budget.
    #[inline(always)]
    fn sift_by<S: Simd, const REACHED: usize>(
        &mut self,
        simd: S,
        flanks: [(usize, [[u8; 16]; 2]); REACHED],
        listed: usize,
    ) -> usize {
        let (visits, mut count) = (&mut *self.visits, 0);
        let flanks = flanks.map(|(quarter, tables)| (&self.flanks[quarter], tables));
        for at in 0..listed {
            let Visit { first, detail } = visits[at % MOST_LISTED];
            let mut sum = u8x16::splat(simd, 0);
            for (letters, tables) in flanks {
                let four = u8x16::from_slice(simd, &letters[first as usize % SPAN..][..LANES]);
                for (table, pair) in tables.into_iter().zip([four >> 4, four & 15]) {
                    let deficit = u8x16::load_array(simd, table).swizzle_dyn_within_blocks(pair);
                    sum = sum.saturating_add(deficit);
                }
            }
            let within = sum.simd_le((detail >> 8) as u8).to_bitmask() as u32;
            let passed = within & ((1 << (detail & 31)) - 1);
            visits[count % MOST_LISTED] = Visit { first, detail: passed };
            count += usize::from(passed != 0);
        }
        count
    }

    /// Each turn marks one place of every visit that has any left.
    #[inline(never)]
    fn mark_passed(&mut self, mut count: usize, offset: usize, marks: &mut Marks) {
        while count > 0 {
            for at in 0..std::mem::take(&mut count) {
                let Visit { first, detail } = self.visits[at % MOST_LISTED];
                let position = self.positions[(first + detail.trailing_zeros()) as usize % SPAN];
                let (start, rest) =
                    ((position as usize).wrapping_sub(offset), detail & detail.wrapping_sub(1));
                marks.add(start / 64, 1 << (start % 64));
                self.visits[count % MOST_LISTED] = Visit { first, detail: rest };
                count += usize::from(rest != 0);
            }
        }
    }
}
