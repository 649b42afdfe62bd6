//! The SIMD scanner: one source for simd128, AVX2 and NEON.
//!
//! Each position is coded as its pair of letters, so one byte swizzle looks up two columns for a
//! whole vector of positions. What passes the filter is scored exactly. All motifs run over one
//! block before the next is coded, which keeps the block in the first-level cache. Where there are
//! many motifs, most use an `Index` in place of the filter.

use super::filter::Filter;
use super::index::{Index, OWNED};
use super::marks::Marks;
use super::{Hit, Matcher};
use crate::base::motif::MAX_WIDTH;
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i8x64, u8x16, u8x64};

/// Positions that are coded at a time, few enough to stay in the first-level cache.
const BLOCK: usize = 16_384;
/// Positions in one vector, which narrower hardware holds in several registers.
const LANES: usize = 64;
/// Positions in flight at once. Two vectors fill half of the 16 registers of SSE and simd128.
const STRIDE: usize = 2 * LANES;
/// Low enough that a window with an N reaches no threshold, and too high to overflow a sum.
const N_SCORE: i32 = i32::MIN / (2 * MAX_WIDTH as i32);

/// With fewer motifs or letters than these, an index costs more than it saves.
const FEWEST_INDEXED: (usize, usize) = (12, 60_000);

/// This many letters fill a few indexes exactly, and have few enough sites to hold for many motifs.
pub const PART: usize = 4 * OWNED;

impl Matcher {
    /// This motif's sites, by position and then strand.
    pub fn scan(&self, sequences: &Sequences) -> Vec<Hit> {
        scan(sequences.codes(), std::slice::from_ref(self)).swap_remove(0)
    }
}

/// The sites of each matcher, by position and then strand.
pub fn scan(codes: &[u8], matchers: &[Matcher]) -> Vec<Vec<Hit>> {
    let has_index = matchers.len() >= FEWEST_INDEXED.0 && codes.len() >= FEWEST_INDEXED.1;
    scan_at(Level::new(), codes, matchers, has_index)
}

struct Sought<'a> {
    matcher: &'a Matcher,
    exact: ExactScores,
    hits: &'a mut Vec<Hit>,
}

pub(super) fn scan_at(
    level: Level,
    codes: &[u8],
    matchers: &[Matcher],
    has_index: bool,
) -> Vec<Vec<Hit>> {
    let mut hits = vec![Vec::new(); matchers.len()];
    let reachable = matchers
        .iter()
        .zip(&mut hits)
        .filter(|(matcher, _)| matcher.threshold <= matcher.scores.best());
    let (indexed, filtered): (Vec<_>, Vec<_>) = reachable
        .map(|(matcher, hits)| Sought { matcher, exact: exact_scores(matcher), hits })
        .partition(|sought| has_index && sought.matcher.cores().is_some());
    if !indexed.is_empty() {
        by_index(level, codes, indexed);
    }
    if !filtered.is_empty() {
        by_filter(level, codes, filtered);
    }
    hits
}

fn by_index(level: Level, codes: &[u8], mut all: Vec<Sought>) {
    let (mut index, mut marks, mut marked) = (Index::new(), Marks::new(), Vec::new());
    for start in (0..codes.len()).step_by(OWNED) {
        index.fill(&codes[start..]);
        for sought in &mut all {
            let strands = sought.matcher.cores().into_iter().flatten();
            strands
                .take(sought.matcher.strand.sides().len())
                .for_each(|cores| index.mark(level, cores, &mut marks));
            marks.drain_into(&mut marked);
            sought.rescore(
                &marked[..marked.partition_point(|&at| (at as usize) < OWNED)],
                codes,
                start,
            );
        }
    }
}

fn by_filter(level: Level, codes: &[u8], mut all: Vec<Sought>) {
    let (mut pairs, mut marks, mut marked) = (vec![0; BLOCK + MAX_WIDTH], Marks::new(), Vec::new());
    for start in (0..codes.len()).step_by(BLOCK) {
        code_pairs(&codes[start..], &mut pairs);
        let strides = (codes.len() - start).min(BLOCK).div_ceil(STRIDE);
        for sought in &mut all {
            for filter in sought.matcher.filters.iter().take(sought.matcher.strand.sides().len()) {
                run_filter(level, filter, &pairs, strides, &mut marks);
            }
            marks.drain_into(&mut marked);
            sought.rescore(&marked, codes, start);
        }
    }
}

/// For each four columns, a table for each two. At the first letter plus 8 times the second, N
/// included, it has the forward score plus 2^32 times the reverse one.
type ExactScores = Vec<[[i64; 64]; 2]>;

fn exact_scores(matcher: &Matcher) -> ExactScores {
    let reverse = matcher.scores.reverse_complement();
    let both = |forward: i32, reverse: i32| {
        i64::from(forward)
            + (i64::from(if matcher.strand.is_given() { N_SCORE } else { reverse }) << 32)
    };
    let mut columns: Vec<[i64; 8]> = (matcher.scores.columns().iter().zip(reverse.columns()))
        .map(|(f, r)| {
            std::array::from_fn(|b| if b < 4 { both(f[b], r[b]) } else { both(N_SCORE, N_SCORE) })
        })
        .collect();
    columns.resize(columns.len().next_multiple_of(4), [0; 8]);
    let table = |two: &[[i64; 8]]| std::array::from_fn(|pair| two[0][pair % 8] + two[1][pair / 8]);
    columns.chunks(4).map(|four| [table(&four[..2]), table(&four[2..])]).collect()
}

#[inline(always)]
fn exact_score(exact: &[[[i64; 64]; 2]], window: &[u8]) -> i64 {
    let of_four = |([first, second], four): (&[[i64; 64]; 2], &[u8; 4])| {
        let four = u32::from_le_bytes(*four);
        let pairs = (four | four >> 5) as usize;
        first[pairs % 64] + second[(pairs >> 16) % 64]
    };
    exact.iter().zip(window.as_chunks().0).map(of_four).sum()
}

/// Exact scoring rejects every N, so the filter may read it as any letter. Read as A, a gap or a
/// hidden repeat would pass the filter of each A-rich motif at every position.
static STAND_INS: [u8; BLOCK + MAX_WIDTH] = {
    let (mut pairs, mut at, mut state) = ([0; BLOCK + MAX_WIDTH], 0, 1u32);
    while at < pairs.len() {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (pairs[at], at) = ((state >> 28) as u8, at + 1);
    }
    pairs
};

fn code_pairs(codes: &[u8], pairs: &mut [u8]) {
    let letters = codes.iter().zip(&codes[1..]).zip(&STAND_INS);
    for (pair, ((first, second), stand_in)) in pairs.iter_mut().zip(letters) {
        let in_gap = 0u8.wrapping_sub(u8::from(first & second & N != 0));
        *pair = (first & 3) << 2 | second & 3 | stand_in & in_gap;
    }
}

/// Marks each position that passes. It is not inlined, since a browser only optimises
/// functions that it enters again.
#[inline(never)]
fn run_filter(level: Level, filter: &Filter, pairs: &[u8], strides: usize, marks: &mut Marks) {
    dispatch!(level, simd => filter_kernel(simd, filter, pairs, strides, marks));
}

#[inline(always)]
fn filter_kernel<S: Simd>(
    simd: S,
    filter: &Filter,
    pairs: &[u8],
    strides: usize,
    marks: &mut Marks,
) {
    for stride in 0..strides {
        let mut sums = [u8x64::splat(simd, 0); 2];
        for lookup in &filter.0 {
            let table = u8x64::block_splat(u8x16::from_slice(simd, &lookup.deficits));
            let start = stride * STRIDE + lookup.column;
            let window = &pairs[start..start + STRIDE];
            for half in 0..2 {
                let indices = u8x64::from_slice(simd, &window[half * LANES..][..LANES]);
                sums[half] = sums[half].saturating_add(table.swizzle_dyn_within_blocks(indices));
            }
        }
        for (half, sums) in sums.into_iter().enumerate() {
            let signed: i8x64<S> = sums.bitcast();
            marks.add(2 * stride + half, !signed.simd_lt(0).to_bitmask());
        }
    }
}

impl Sought<'_> {
    /// `marked` count from `start`.
    fn rescore(&mut self, marked: &[u32], codes: &[u8], start: usize) {
        let (exact, rest) = (&self.exact[..], &codes[start..]);
        let (whole, cut_short) = marked
            .split_at(marked.partition_point(|&at| at as usize + 4 * exact.len() <= rest.len()));
        let mut sums = match exact.len() {
            2 => score_all::<2>(exact, whole, rest),
            3 => score_all::<3>(exact, whole, rest),
            4 => score_all::<4>(exact, whole, rest),
            _ => score_all::<0>(exact, whole, rest),
        };
        let padded =
            |at: u32| [rest.get(at as usize..).unwrap_or(&[]), &[N; MAX_WIDTH + 4]].concat();
        sums.extend(cut_short.iter().map(|&at| exact_score(exact, &padded(at))));
        self.keep(marked, &sums, start as u32);
    }

    #[inline(never)]
    fn keep(&mut self, marked: &[u32], sums: &[i64], start: u32) {
        const AT_ONCE: usize = 128;
        let mut found = [Hit { position: 0, reverse: false, score: 0 }; 2 * AT_ONCE];
        let threshold = self.matcher.threshold;
        for (marked, sums) in marked.chunks(AT_ONCE).zip(sums.chunks(AT_ONCE)) {
            let mut count = 0;
            for (at, &sum) in marked.iter().zip(sums) {
                let scores = [sum as i32, ((sum + (1 << 31)) >> 32) as i32];
                // Each is written, and kept or not, as a branch on the strand would be mispredicted.
                for (reverse, score) in [false, true].into_iter().zip(scores) {
                    found[count % found.len()] = Hit { position: start + at, reverse, score };
                    count += usize::from(score >= threshold);
                }
            }
            self.hits.extend_from_slice(&found[..count]);
        }
    }
}

/// The loop is unrolled for `FOURS` tables, unless that is 0.
#[inline(never)]
fn score_all<const FOURS: usize>(
    exact: &[[[i64; 64]; 2]],
    starts: &[u32],
    codes: &[u8],
) -> Vec<i64> {
    let exact = if FOURS > 0 { &exact[..FOURS] } else { exact };
    let score = |&at: &u32| exact_score(exact, &codes[at as usize..at as usize + 4 * exact.len()]);
    starts.iter().map(score).collect()
}
