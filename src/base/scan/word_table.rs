//! The GPU's index: for each word of seven letters, the motifs whose core it can be.
//!
//! A site may fall short of its motif's best score by a budget. A table is one buffer of `u32`:
//!
//! | Part | Each value |
//! | --- | --- |
//! | shapes | for one strand of a motif: its first quarter table, its width and its core's offset |
//! | starts | where a word's entries begin |
//! | constants | one of those of `reduction.rs` |
//! | quarter tables | the deficit of four letters beside a core: to the right, and then to the left |
//! | entries | twice a motif's number plus its strand, and what the word leaves of its budget |

use super::{Hit, Matcher, reduction};
use crate::base::motif::MAX_WIDTH;
use crate::base::seq::alphabet::N;
use std::ops::Range;

pub const SHADER: &str = include_str!("shader.wgsl");

/// The positions that one workgroup scans. This and the next four must equal the shader's constants.
pub const TILE: usize = 1024;
const MARGIN: usize = 128;
const CORE: usize = 7;
const MOTIFS: usize = 1024;
const BUDGET_BITS: u32 = 20;

/// In one dispatch.
pub const MOST_LETTERS: usize = 1 << 23;

const BUDGET: u32 = (1 << BUDGET_BITS) - 1;
const WORDS: usize = 1 << (2 * CORE);
const STARTS: usize = 2 * MOTIFS;
const CONSTANTS: usize = STARTS + WORDS + 1;
const QUARTERS: usize = (CONSTANTS + reduction::CONSTANTS).next_multiple_of(256);

/// The workgroups for the sites that start in the first `owned` letters. Their cores start later.
pub fn tiles(owned: usize) -> usize {
    (owned + MAX_WIDTH).div_ceil(TILE)
}

/// For each sixteen letters, their bases and then their N, with a margin of N on either side.
pub fn pack_letters(codes: &[u8], tiles: usize) -> Vec<u32> {
    const UNKNOWN: [u32; 2] = [0, 0xFFFF];
    let block = |letters: &[u8; 16]| {
        let [first, second] = [0, 1].map(|half| u64::from_le_bytes(letters.as_chunks().0[half]));
        // Each step joins neighbours: two letters to a byte's half, then four, then eight.
        let bases = |eight: u64| {
            let twos = eight & 0x0303_0303_0303_0303;
            let fours = (twos | twos >> 6) & 0x000F_000F_000F_000F;
            let eights = (fours | fours >> 12) & 0x0000_00FF_0000_00FF;
            u32::from((eights | eights >> 24) as u16)
        };
        let unknown = |eight: u64| {
            ((eight >> 2 & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
        };
        [bases(first) | bases(second) << 16, unknown(first) | unknown(second) << 8]
    };
    let (whole, rest) = codes.as_chunks();
    let mut blocks = vec![UNKNOWN; MARGIN / 16];
    blocks.extend(whole.iter().map(block));
    blocks.push(block(&std::array::from_fn(|at| *rest.get(at).unwrap_or(&N))));
    blocks.resize((tiles * TILE + 2 * MARGIN) / 16, UNKNOWN);
    blocks.into_flattened()
}

/// One strand of one motif.
struct Pattern {
    width: usize,
    offset: usize,
    /// Each possible core, with what it leaves of the budget.
    cores: Vec<(u16, u32)>,
    quarters: Vec<[u32; 256]>,
}

impl Pattern {
    fn new(deficits: &[[u32; 4]], budget: u32) -> Self {
        let width = deficits.len();
        let column = |at: isize| *deficits.get(at as usize).unwrap_or(&[0; 4]);
        let weight = |&offset: &usize| -> u32 {
            let core = &deficits[offset..width.min(offset + CORE)];
            core.as_flattened().iter().map(|&deficit| deficit.min(budget + 1)).sum()
        };
        let offset = (0..=width.saturating_sub(CORE)).max_by_key(weight).unwrap_or(0);
        let mut cores = vec![(0, budget)];
        for at in 0..CORE {
            let (shorter, letters) = (std::mem::take(&mut cores), column((offset + at) as isize));
            for (code, deficit) in (0..).zip(letters) {
                let within = shorter.iter().filter(|core| core.1 >= deficit);
                cores.extend(within.map(|(word, left)| (word | code << (2 * at), left - deficit)));
            }
        }
        let right = (offset + CORE..width).step_by(4).map(|at| at as isize);
        let left = (1..=offset.div_ceil(4)).map(|step| offset as isize - 4 * step as isize);
        let quarter = |start: isize| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| column(start + at));
            std::array::from_fn(|four| {
                a[four & 3] + b[four >> 2 & 3] + c[four >> 4 & 3] + d[four >> 6]
            })
        };
        let quarters = right.chain(left).map(quarter).collect();
        Self { width, offset, cores, quarters }
    }

    fn size(&self) -> usize {
        self.cores.len() + 256 * self.quarters.len()
    }
}

/// What the host keeps of a table once the device has it.
pub struct Legend {
    /// The indices of its motifs.
    pub motifs: Range<usize>,
    /// The mean number of entries of a word.
    pub candidates: f64,
}

impl Legend {
    /// Adds the hits of the stretch at `start`, which come in any order, to their motifs' lists.
    pub fn unpack(&self, words: &[u32], start: usize, matchers: &[Matcher], hits: &mut [Vec<Hit>]) {
        for [position, entry] in in_order(words.as_chunks().0) {
            let motif = self.motifs.start + (entry >> (BUDGET_BITS + 1)) as usize;
            let score = matchers[motif].threshold + (entry & BUDGET) as i32;
            let reverse = entry >> BUDGET_BITS & 1 == 1;
            hits[motif].push(Hit { position: start as u32 + position, reverse, score });
        }
    }
}

/// By position and then strand. A radix sort has no branch to mispredict.
fn in_order(hits: &[[u32; 2]]) -> Vec<[u32; 2]> {
    const DIGIT: u32 = (MOST_LETTERS.ilog2() + 1).div_ceil(2);
    let by_digit = |hits: &[[u32; 2]], shift: u32| {
        let digit = |&[position, entry]: &[u32; 2]| {
            ((position << 1 | entry >> BUDGET_BITS & 1) >> shift) as usize % (1 << DIGIT)
        };
        let (mut next, mut sorted) = (vec![0; (1 << DIGIT) + 1], vec![[0; 2]; hits.len()]);
        hits.iter().for_each(|hit| next[digit(hit) + 1] += 1);
        (1..next.len()).for_each(|at| next[at] += next[at - 1]);
        for hit in hits {
            sorted[next[digit(hit)]] = *hit;
            next[digit(hit)] += 1;
        }
        sorted
    };
    by_digit(&by_digit(hits, 0), DIGIT)
}

pub struct WordTable {
    pub values: Vec<u32>,
    pub legend: Legend,
}

impl WordTable {
    /// As few tables as hold the motifs, with at most `most_values` in each. Nothing if a budget is
    /// too large to store, which takes a threshold some 10,000 bits below the best score.
    pub fn all(matchers: &[Matcher], most_values: usize) -> Option<Vec<Self>> {
        let (mut tables, mut motifs, mut size) = (Vec::new(), Vec::new(), QUARTERS);
        for (index, matcher) in matchers.iter().enumerate() {
            let mut strands = Vec::new();
            if let Some(budget) = matcher.budget() {
                let budget = Some(budget).filter(|&budget| budget <= BUDGET)?;
                let sides = [matcher.scores.clone(), matcher.scores.reverse_complement()];
                let read = sides.iter().take(matcher.strand.sides().len());
                strands.extend(read.map(|scores| Pattern::new(&scores.deficits(), budget)));
            }
            let added: usize = strands.iter().map(Pattern::size).sum();
            if motifs.len() == MOTIFS || size + added > most_values {
                tables.push(Self::of(&std::mem::take(&mut motifs), index));
                size = QUARTERS;
            }
            size += added;
            motifs.push(strands);
        }
        tables.push(Self::of(&motifs, matchers.len()));
        tables.retain(|table| table.legend.candidates > 0.0);
        Some(tables)
    }

    /// Of the strands of the motifs before the one with the index `end`.
    fn of(motifs: &[Vec<Pattern>], end: usize) -> Self {
        let patterns = || (0u32..).zip(motifs).flat_map(|(at, strands)| (2 * at..).zip(strands));
        let mut values = vec![0; CONSTANTS];
        values.extend(reduction::constants());
        values.resize(QUARTERS, 0);
        for (number, pattern) in patterns() {
            values[number as usize] =
                ((values.len() / 256) << 14 | pattern.width << 7 | pattern.offset) as u32;
            values.extend(pattern.quarters.as_flattened());
            pattern.cores.iter().for_each(|core| values[STARTS + 1 + usize::from(core.0)] += 1);
        }
        let first = values.len();
        values[STARTS] = first as u32;
        (STARTS..STARTS + WORDS).for_each(|word| values[word + 1] += values[word]);
        let mut next = values[STARTS..][..WORDS].to_vec();
        values.resize(values[STARTS + WORDS] as usize, 0);
        for (number, pattern) in patterns() {
            for &(word, left) in &pattern.cores {
                values[next[usize::from(word)] as usize] = number << BUDGET_BITS | left;
                next[usize::from(word)] += 1;
            }
        }
        let legend = Legend {
            motifs: end - motifs.len()..end,
            candidates: (values.len() - first) as f64 / WORDS as f64,
        };
        Self { values, legend }
    }

    /// Takes the shader's steps on the CPU. Gives its hits, and the number of its reads of the table.
    pub fn walk(&self, codes: &[u8]) -> (Vec<u32>, u64) {
        let (mut hits, reads) = (Vec::new(), std::cell::Cell::new(0));
        let read = |at: usize| {
            reads.update(|reads| reads + 1);
            self.values[at] as usize
        };
        let word = |start: isize, length: usize| -> usize {
            let code =
                |at: usize| codes.get((start + at as isize) as usize).map_or(0, |code| code & 3);
            (0..length).map(|at| usize::from(code(at)) << (2 * at)).sum()
        };
        for at in (0..codes.len()).filter(|&at| codes[at] != N) {
            let starts = STARTS + word(at as isize, CORE);
            for entry in (read(starts)..read(starts + 1)).map(|place| read(place) as u32) {
                let shape = read((entry >> BUDGET_BITS) as usize);
                let (offset, width) = (shape & 127, shape >> 7 & 127);
                let right = (CORE..width - offset).step_by(4).map(|after| after as isize);
                let beside = right.chain((1..=offset.div_ceil(4)).map(|step| -4 * step as isize));
                let left =
                    beside.zip(shape >> 14..).try_fold(entry & BUDGET, |left, (by, quarter)| {
                        left.checked_sub(read(256 * quarter + word(at as isize + by, 4)) as u32)
                    });
                let site = at.checked_sub(offset).and_then(|start| codes.get(start..start + width));
                if let Some(left) = left.filter(|_| site.is_some_and(|site| !site.contains(&N))) {
                    hits.extend([(at - offset) as u32, entry & !BUDGET | left]);
                }
            }
        }
        (hits, reads.get())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::ScoreMatrix;
    use crate::base::scan::{Tail, scalar};
    use crate::base::seq::{Background, Strand};
    use crate::base::simulate::{random_matrix, random_sequence};
    use crate::base::stats::random;

    #[test]
    fn packed_letters_have_each_base_and_each_n_in_its_place() {
        let codes = Vec::from_iter((0..1000).map(|at| (crate::base::stats::mix(1, at) % 5) as u8));
        let packed = pack_letters(&codes, 1);
        for (at, &code) in (MARGIN..).zip(&codes) {
            let [bases, unknown] = packed.as_chunks().0[at / 16];
            assert_eq!(
                bases >> (at % 16 * 2) & 3 | (unknown >> (at % 16) & 1) << 2,
                u32::from(code)
            );
        }
    }

    #[test]
    fn the_tables_give_the_scalar_sites_at_every_width_and_however_they_are_split() {
        let (random, background) = (&mut random(1, 0), &Background::UNIFORM);
        let mut codes = random_sequence(3000, |_| 0.5, random);
        (0..codes.len()).step_by(211).for_each(|at| codes[at] = N);
        let matchers = Vec::from_iter((3..30).chain([MAX_WIDTH]).map(|width| {
            let scores = ScoreMatrix::new(&random_matrix(width, random), 50.0, background);
            let threshold = Tail::new(&scores, background, 0.02).threshold();
            let strand = if width % 3 == 0 { Strand::Given } else { Strand::Both };
            Matcher::new(scores, threshold, background).on(strand)
        }));
        let expected = Vec::from_iter(matchers.iter().map(|one| scalar::scan(&codes, one)));
        assert!(expected.iter().map(Vec::len).sum::<usize>() > 1000);
        for most_values in [1 << 16, 1 << 22] {
            let mut hits = vec![Vec::new(); matchers.len()];
            for table in WordTable::all(&matchers, most_values).unwrap() {
                assert!(table.values.len() <= most_values);
                table.legend.unpack(&table.walk(&codes).0, 0, &matchers, &mut hits);
            }
            assert_eq!(hits, expected);
        }
    }
}
