//! The SIMD scanner: one source for simd128, AVX2 and NEON.
//!
//! Each position is coded as its pair of letters, so one byte swizzle looks up two columns for a
//! whole vector of positions. What passes the filter is scored exactly. All motifs run over one
//! block before the next is coded, which keeps the block in the first-level cache. Where there are
//! many motifs, most use an `Index` in place of the filter.

use super::{
    Hit, Matcher,
    filter::Filter,
    index::{Index, OWNED},
    marks::Marks,
};
use crate::{motif::MAX_WIDTH, seq::alphabet::N};
use fearless_simd::{Level, dispatch, i8x64, prelude::*, u8x16, u8x64};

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
        by_index(codes, indexed);
    }
    if !filtered.is_empty() {
        by_filter(level, codes, filtered);
    }
    hits
}

fn by_index(codes: &[u8], mut all: Vec<Sought>) {
    let (mut index, mut marks, mut marked) = (Index::default(), Marks::new(), Vec::new());
    for start in (0..codes.len()).step_by(OWNED) {
        index.fill(&codes[start..], &STAND_INS);
        for sought in &mut all {
            let strands = sought.matcher.cores().into_iter().flatten();
            strands
                .take(sought.matcher.strand.sides().len())
                .for_each(|cores| index.mark(cores, &mut marks));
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

/// For each column and letter, N included, the forward score plus 2^32 times the reverse one.
type ExactScores = Vec<[i64; 8]>;

fn exact_scores(matcher: &Matcher) -> ExactScores {
    let reverse = matcher.scores.reverse_complement();
    let both = |forward: i32, reverse: i32| {
        i64::from(forward)
            + (i64::from(if matcher.strand.is_given() { N_SCORE } else { reverse }) << 32)
    };
    (matcher.scores.columns().iter().zip(reverse.columns()))
        .map(|(f, r)| {
            std::array::from_fn(|b| if b < 4 { both(f[b], r[b]) } else { both(N_SCORE, N_SCORE) })
        })
        .collect()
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
    #[inline(never)]
    fn rescore(&mut self, marked: &[u32], codes: &[u8], start: usize) {
        let (exact, threshold, mut count) =
            (&self.exact[..], self.matcher.threshold, self.hits.len());
        self.hits.resize(count + 2 * marked.len(), Hit { position: 0, reverse: false, score: 0 });
        let hits = &mut self.hits[..];
        for position in marked.iter().map(|at| start as u32 + at) {
            let Some(window) = codes.get(position as usize..position as usize + exact.len()) else {
                break;
            };
            let sum: i64 =
                exact.iter().zip(window).map(|(column, &code)| column[usize::from(code) & 7]).sum();
            let forward = sum as i32;
            // Each is written, and kept or not, as a branch on the strand would be mispredicted.
            for (reverse, score) in
                [(false, forward), (true, ((sum - i64::from(forward)) >> 32) as i32)]
            {
                hits[count] = Hit { position, reverse, score };
                count += usize::from(score >= threshold);
            }
        }
        self.hits.truncate(count);
    }
}
