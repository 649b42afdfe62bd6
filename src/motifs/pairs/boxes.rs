//! Selection and search of the boxes (short words) that DFGP builds patterns from: maximal words
//! (DMP) and their representatives (DRP).

use crate::base::seq::alphabet::{N, reverse_complement};
use crate::base::seq::{Sequences, Strand};
use serde::{Deserialize, Serialize};

/// The lengths of the maximal words that may be boxes.
pub const WIDTHS: std::ops::RangeInclusive<usize> = 5..=12;
/// With a mismatch, a shorter word would occur every few dozen letters.
const SHORTEST_WITH_MISMATCH: usize = 6;
/// Even at these lengths a mismatch drowns a rare pair, so the most enriched words are tried exact too.
const LONGEST_ALSO_EXACT: usize = 7;
/// This many of the most enriched words are also tried exact, since each adds boxes to pair up.
const MOST_ALSO_EXACT: usize = 20;
/// Words are usually neighbours if their longest common subsequence is this share of their mean length.
pub const USUAL_SIMILARITY: f64 = 0.8;
/// Bounds the boxes, since the pairs to screen grow with the square of their number.
pub const MOST_REPRESENTATIVES: usize = 250;
/// A maximal word occurs at least this often, however small the input.
const FEWEST_OCCURRENCES: usize = 5;
/// In a large input it usually occurs once for every 20 sequences.
const USUAL_FREQUENCY: f64 = 0.05;

/// The thesis's two thresholds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Thresholds {
    /// th_f, as occurrences for each sequence.
    pub frequency: f64,
    /// th_s, at which one word stands for another.
    pub similarity: f64,
}

impl Thresholds {
    pub const USUAL: Self = Self { frequency: USUAL_FREQUENCY, similarity: USUAL_SIMILARITY };

    /// The paper's threshold th_f, as a count of sequences.
    pub fn least_count(self, sequences: usize) -> usize {
        ((self.frequency * sequences as f64 + 1e-9) as usize).max(FEWEST_OCCURRENCES)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Word {
    pub codes: Vec<u8>,
    /// How many mismatches an occurrence may have: 0 or 1.
    pub mismatches: u8,
}

impl Word {
    pub fn width(&self) -> u32 {
        self.codes.len() as u32
    }

    pub fn reverse_complement(&self) -> Self {
        Self { codes: reverse_complement(&self.codes), mismatches: self.mismatches }
    }
}

/// The letter before a place and the bases from there on. It stands in for the place, so that
/// sorting places never has to look into the text.
#[derive(Clone, Copy)]
struct Context(u32);

impl Context {
    const BASES: usize = *WIDTHS.end();

    /// The context of every place, from the last to the first.
    fn of_all(codes: &[u8]) -> impl Iterator<Item = Self> {
        let (mut bases, mut count) = (0, 0);
        let of = move |at: usize| {
            count = if codes[at] == N { 0 } else { (count + 1).min(Self::BASES as u32) };
            bases = bases << 2 | u32::from(codes[at] & 3);
            let before = at.checked_sub(1).map_or(N, |at| codes[at]);
            Self(bases << 8 | count << 4 | u32::from(before))
        };
        (0..codes.len()).rev().map(of)
    }

    fn before(&self) -> u8 {
        self.0 as u8 & 15
    }

    fn letter(self, offset: usize) -> u8 {
        if offset < (self.0 >> 4 & 15) as usize {
            (self.0 >> (8 + 2 * offset)) as u8 & 3
        } else {
            N
        }
    }
}

/// Each word that occurs `least` times and loses occurrences with any further letter, with its count.
/// Places are parted by their next letter, which walks the suffix tree without building it.
fn maximal(codes: &[u8], least: usize) -> Vec<(Vec<u8>, usize)> {
    // One first letter at a time, which takes a quarter of the memory.
    let starting_with = |first: u8| {
        let mut places = Vec::with_capacity(codes.iter().filter(|&&code| code == first).count());
        places.extend(Context::of_all(codes).filter(|place| place.letter(0) == first));
        (places, 1)
    };
    let (mut found, mut open, mut roots) =
        (Vec::new(), Vec::new(), (0..4).rev().map(starting_with));
    while let Some((places, length)) = open.pop().or_else(|| roots.next()) {
        let mut by_next: [Vec<Context>; 5] = Default::default();
        places.iter().for_each(|&place| by_next[place.letter(length) as usize].push(place));
        let first = places.first().map_or(N, Context::before);
        let grows_left = first != N && places.iter().all(|place| place.before() == first);
        let grows_right = by_next[..4].iter().any(|group| group.len() == places.len());
        if length > 1 && (length == Context::BASES || !(grows_left || grows_right)) {
            found
                .push(((0..length).map(|offset| places[0].letter(offset)).collect(), places.len()));
        }
        let frequent = by_next.into_iter().take(4).filter(|group| group.len() >= least);
        open.extend(frequent.map(|group| (group, length + 1)));
    }
    found
}

/// The longest common subsequence as a share of the mean length, by Hyyrö's bit vectors.
fn similarity(a: &[u8], b: &[u8]) -> f64 {
    let mut places = [0u32; 4];
    a.iter().enumerate().for_each(|(at, &code)| places[code as usize] |= 1 << at);
    let unmatched = b.iter().fold(u32::MAX, |row, &code| {
        let matched = row & places[code as usize];
        row.wrapping_add(matched) | (row - matched)
    });
    f64::from(2 * (!unmatched << (32 - a.len())).count_ones()) / (a.len() + b.len()) as f64
}

fn are_similar(a: &[u8], b: &[u8], least: f64) -> bool {
    similarity(a, b) >= least - 1e-9
}

/// What counts as another spelling of a pattern, whatever threshold chose the boxes (Procedure 1).
pub(super) fn are_neighbours(a: &[u8], b: &[u8]) -> bool {
    are_similar(a, b, USUAL_SIMILARITY)
}

/// Takes each word in turn, unless it is as similar as `least` to one already taken.
fn representatives(
    words: Vec<Vec<u8>>,
    both_strands: bool,
    most: usize,
    least: f64,
) -> Vec<Vec<u8>> {
    let mut taken: Vec<Vec<u8>> = Vec::new();
    for word in words {
        let mirror = if both_strands { reverse_complement(&word) } else { word.clone() };
        if !taken
            .iter()
            .any(|other| are_similar(other, &word, least) || are_similar(other, &mirror, least))
        {
            taken.push(word);
        }
        if taken.len() == most {
            break;
        }
    }
    taken
}

/// A run of one or two letters, with at most one slip in a long word.
fn is_simple(word: &[u8]) -> bool {
    let slips = |period: usize| word.iter().zip(&word[period..]).filter(|(a, b)| a != b).count();
    slips(1) <= word.len().saturating_sub(4).min(2)
        || (word.len() > 4 && slips(2) <= word.len() / 6)
}

/// The boxes for a text of both strands, the most enriched first, each followed by its reverse
/// complement, unless only the given strand is read. The words of three letters come last: they only tell at a fixed gap.
/// `most` is the number of representatives; without it, all maximal words are boxes.
pub fn choose(
    text: &Sequences,
    most: Option<usize>,
    thresholds: Thresholds,
    strand: Strand,
) -> Vec<Word> {
    let mut pairs = [[1.0; 5]; 5];
    text.codes().windows(2).for_each(|pair| pairs[pair[0] as usize][pair[1] as usize] += 1.0);
    let total = |code: u8| pairs[code as usize][..4].iter().sum::<f64>();
    let enrichment = |(word, count): &(Vec<u8>, usize)| {
        let steps =
            word.windows(2).map(|pair| pairs[pair[0] as usize][pair[1] as usize] / total(pair[0]));
        let (count, expected) = (*count as f64, total(word[0]) * steps.product::<f64>());
        let surprise =
            (count * libm::log(count / expected) - count + expected).copysign(count - expected);
        // A palindrome is counted on both strands.
        if !strand.is_given() && *word == reverse_complement(word) {
            surprise / 2.0
        } else {
            surprise
        }
    };
    let is_wanted =
        |word: &[u8]| !is_simple(word) && (strand.is_given() || *word <= *reverse_complement(word));
    let least = thresholds.least_count(text.count() / 2);
    let mut words: Vec<_> = maximal(text.codes(), least)
        .into_iter()
        .filter(|(word, _)| WIDTHS.contains(&word.len()) && is_wanted(word))
        .map(|found| (enrichment(&found), found.0))
        .collect();
    words.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut words: Vec<_> = words.into_iter().map(|word| word.1).collect();
    if let Some(most) = most {
        words = representatives(words, !strand.is_given(), most, thresholds.similarity);
    }
    let usual = |codes: &Vec<u8>| Word {
        mismatches: u8::from(codes.len() >= SHORTEST_WITH_MISMATCH),
        codes: codes.clone(),
    };
    let also_exact = (words.iter().take(MOST_ALSO_EXACT).map(usual))
        .filter(|word| word.mismatches == 1 && word.codes.len() <= LONGEST_ALSO_EXACT)
        .map(|word| Word { mismatches: 0, ..word });
    let short = (0..64).map(|n| vec![n >> 4, n >> 2 & 3, n & 3]).filter(|word| is_wanted(word));
    let all = words.iter().map(usual).chain(also_exact).chain(short.map(|codes| usual(&codes)));
    all.flat_map(|word| {
        [word.clone(), word.reverse_complement()].into_iter().take(strand.sides().len())
    })
    .collect()
}

/// Where each word starts, for 64 places at a time. No occurrence holds an N.
pub fn locate(words: &[Word], codes: &[u8]) -> Vec<Vec<u32>> {
    let mut planes = vec![[0u64; 5]; codes.len() / 64 + 2];
    codes
        .iter()
        .enumerate()
        .for_each(|(at, &code)| planes[at / 64][code as usize] |= 1 << (at % 64));
    let longest = words.iter().map(|word| word.codes.len()).max().unwrap_or(0);
    let (mut starts, mut shifted) = (vec![Vec::new(); words.len()], vec![[0u64; 5]; longest]);
    for (block, pair) in (0u32..).zip(planes.windows(2)) {
        // For each offset, where each base is, and where all letters so far are bases.
        let mut known = u64::MAX;
        for (offset, masks) in shifted.iter_mut().enumerate() {
            *masks = std::array::from_fn(|code| {
                ((u128::from(pair[1][code]) << 64 | u128::from(pair[0][code])) >> offset) as u64
            });
            known &= masks[0] | masks[1] | masks[2] | masks[3];
            masks[4] = known;
        }
        for (word, starts) in words.iter().zip(&mut starts) {
            let (mut exact, mut close) = (u64::MAX, u64::MAX);
            for (&code, masks) in word.codes.iter().zip(&shifted) {
                close = close & masks[code as usize] | exact;
                exact &= masks[code as usize];
            }
            let mut found =
                if word.mismatches == 0 { exact } else { close & shifted[word.codes.len() - 1][4] };
            while found != 0 {
                starts.push(block * 64 + found.trailing_zeros());
                found &= found - 1;
            }
        }
    }
    starts
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::base::seq::alphabet::decode;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;

    pub fn table_1() -> Sequences {
        Sequences::of(&["GTTCGCATGTATACGA", "GATGTTAATGAGC", "TTCCAGCGTATCACT"])
    }

    #[test]
    fn the_thesis_example_of_representatives() {
        let found = maximal(table_1().codes(), 2);
        let words: Vec<Vec<u8>> =
            found.iter().map(|word| word.0.clone()).filter(|word| !is_simple(word)).collect();
        let neighbours = |word: &[u8]| -> Vec<String> {
            words
                .iter()
                .filter(|other| *other != word && are_neighbours(word, other))
                .map(|w| decode(w))
                .collect()
        };
        assert_eq!(words.len(), 15);
        assert!(found.contains(&(vec![0, 3, 2], 3)));
        assert_eq!(neighbours(&[0, 3, 2]), ["AT", "ATGT"]);
        let mut ordered = words.clone();
        ordered.sort_by_key(|word| (usize::MAX - neighbours(word).len(), word.len().abs_diff(3)));
        assert_eq!(representatives(ordered, false, 99, USUAL_SIMILARITY).len(), 8);
    }

    #[test]
    fn words_are_located_as_a_plain_search_does() {
        let random = &mut random(1, 0);
        let text: Sequences = (0..9).map(|n| random_sequence(30 * n, |_| 0.5, random)).collect();
        let words: Vec<_> = (0..12)
            .map(|n| Word {
                codes: random_sequence(2 + n / 2, |_| 0.5, random),
                mismatches: n as u8 % 2,
            })
            .collect();
        for (word, starts) in words.iter().zip(locate(&words, text.codes())) {
            let fits = |w: &[u8]| {
                !w.contains(&N)
                    && w.iter().zip(&word.codes).filter(|(a, b)| a != b).count()
                        <= word.mismatches.into()
            };
            let plain = (0..)
                .zip(text.codes().windows(word.codes.len()))
                .filter(|w| fits(w.1))
                .map(|w| w.0);
            assert_eq!(starts, plain.collect::<Vec<u32>>());
        }
    }
}
