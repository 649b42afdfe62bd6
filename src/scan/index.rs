//! An index of a stretch of sequence by its words of seven letters, which many motifs share.
//!
//! Few words can be the core of a motif's site. So a motif visits only the places of those, and each
//! place carries the letters on either side, which rule out most of them. What is left is scored exactly.

use super::marks::{self, Marks};
use crate::{
    motif::{MAX_WIDTH, ScoreMatrix},
    seq::alphabet::N,
};

const WORD: usize = 7;
const WORDS: usize = 1 << (2 * WORD);
/// The letters that are kept on each side of a word.
const FLANK: usize = 8;
/// Places that are indexed at a time, few enough to stay in the cache.
pub const SPAN: usize = marks::MOST;
/// The sites that start in so many of them are found whole. The next stretch begins there.
pub const OWNED: usize = SPAN - MAX_WIDTH.next_multiple_of(128);
/// A site may fall short of the best score by a budget, which is scaled to this.
const BUDGET: u64 = 254;

/// The words that a motif's site on one strand can have at its core.
#[derive(Clone, Debug)]
pub struct Cores {
    /// Where the core starts in the site.
    offset: usize,
    /// Each with what it leaves of the budget, in the order of the index.
    words: Vec<(u16, u8)>,
    /// The deficit of each four letters of the flanks, the last four first.
    flanks: Box<[[u8; 256]; 4]>,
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
            let longer = |&(word, left): &(u16, u8)| {
                (0..).zip(column).filter_map(move |(code, &deficit)| {
                    Some((word << 2 | code, left.checked_sub(deficit)?))
                })
            };
            words = words.iter().flat_map(longer).collect();
        }
        let table = |start: usize| {
            let columns = &padded[offset + start..][..4];
            std::array::from_fn(|four| {
                (0..4)
                    .fold(0u8, |sum, at| sum.saturating_add(columns[at][four >> (6 - 2 * at) & 3]))
            })
        };
        (words.len() as f64 <= most * WORDS as f64).then(|| {
            let flanks = Box::new([FLANK + WORD + 4, FLANK + WORD, 4, 0].map(table));
            Self { offset, words, flanks }
        })
    }
}

#[derive(Default)]
pub struct Index {
    /// Where each word's places begin, and last where they all end.
    starts: Vec<u32>,
    /// The letters before and after the word, and its position.
    places: Vec<(u32, u32)>,
    letters: Vec<u8>,
}

impl Index {
    /// Indexes the start of `codes`. Exact scoring rejects every N, so it may be read as any letter.
    /// Read as A, a gap would be a candidate of each A-rich motif at every position.
    #[inline(never)]
    pub fn fill(&mut self, codes: &[u8], stand_ins: &[u8]) {
        let count = codes.len().min(SPAN);
        self.letters.clear();
        self.letters.resize(FLANK, 0);
        for part in codes[..codes.len().min(SPAN + WORD + FLANK)].chunks(stand_ins.len()) {
            let letter =
                |(&code, stand_in): (&u8, &u8)| if code & N == 0 { code } else { stand_in & 3 };
            self.letters.extend(part.iter().zip(stand_ins).map(letter));
        }
        self.letters.resize(FLANK + count + WORD + FLANK, 0);

        let (first, rest) = self.letters.split_at(FLANK + WORD + FLANK - 1);
        let shifted = |window: u64, &letter: &u8| window << 2 | u64::from(letter);
        let word_of = |window: u64| (window >> (2 * FLANK)) as usize % WORDS;
        // Each word's count stands two along, so that filling in its places leaves its start.
        self.starts.clear();
        self.starts.resize(WORDS + 2, 0);
        let (counts, mut window) = (&mut self.starts[2..][..WORDS], first.iter().fold(0, shifted));
        for letter in &rest[..count] {
            window = shifted(window, letter);
            counts[word_of(window)] += 1;
        }
        (1..WORDS).for_each(|word| counts[word] += counts[word - 1]);

        self.places.resize(count, (0, 0));
        let (ends, mut window) = (&mut self.starts[1..][..WORDS], first.iter().fold(0, shifted));
        for (position, letter) in (0..).zip(&rest[..count]) {
            window = shifted(window, letter);
            let (end, before) = (&mut ends[word_of(window)], (window >> (2 * WORD)) as u32);
            self.places[*end as usize] = (before & 0xffff_0000 | window as u32 & 0xffff, position);
            *end += 1;
        }
    }

    /// Marks each start that may be a site. Those from `OWNED` on mean nothing.
    #[inline(never)]
    pub fn mark(&self, cores: &Cores, marks: &mut Marks) {
        let (starts, tables) = (&self.starts[..=WORDS], &*cores.flanks);
        for &(word, left) in &cores.words {
            let word = usize::from(word) % WORDS;
            for &(flanks, position) in
                &self.places[starts[word] as usize..starts[word + 1] as usize]
            {
                let of =
                    |four: usize| u32::from(tables[four][(flanks >> (8 * four)) as usize & 255]);
                if of(0) + of(1) + of(2) + of(3) <= u32::from(left) {
                    let start = (position as usize).wrapping_sub(cores.offset);
                    marks.add(start / 64, 1 << (start % 64));
                }
            }
        }
    }
}
