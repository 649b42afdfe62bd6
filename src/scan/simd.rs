//! The SIMD scanner: one source for simd128, AVX2 and NEON.
//!
//! Each position is coded as its pair of letters, so one byte swizzle looks up two columns for a
//! whole vector of positions. What passes the filter is scored exactly. All motifs run over one
//! block before the next is coded, which keeps the block in the first-level cache.

use super::{Hit, Matcher, filter::Filter};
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

/// The sites of each matcher, by position and then strand.
pub fn scan(codes: &[u8], matchers: &[Matcher]) -> Vec<Vec<Hit>> {
    scan_at(Level::new(), codes, matchers)
}

pub(super) fn scan_at(level: Level, codes: &[u8], matchers: &[Matcher]) -> Vec<Vec<Hit>> {
    let exact: Vec<_> = matchers.iter().map(exact_scores).collect();
    let mut hits = vec![Vec::new(); matchers.len()];
    let mut pairs = vec![0; BLOCK + MAX_WIDTH];
    let mut passed = [[0; BLOCK / LANES]; 2];
    for start in (0..codes.len()).step_by(BLOCK) {
        let rest = &codes[start..];
        code_pairs(rest, &mut pairs);
        let vectors = rest.len().min(BLOCK).next_multiple_of(STRIDE) / LANES;
        for ((matcher, exact), hits) in matchers.iter().zip(&exact).zip(&mut hits) {
            if matcher.threshold > matcher.scores.best() {
                continue;
            }
            let strands = matcher.strand.sides().len();
            for (filter, passed) in matcher.filters.iter().zip(&mut passed).take(strands) {
                run_filter(level, filter, &pairs, &mut passed[..vectors]);
            }
            let passed =
                passed[0].iter().zip(&passed[strands - 1]).take(vectors).map(|(a, b)| a | b);
            rescore(passed, rest, start, exact, matcher.threshold, hits);
        }
    }
    hits
}

/// For each column and letter, N included, the forward and the reverse score.
type ExactScores = Vec<[[i32; 2]; 8]>;

fn exact_scores(matcher: &Matcher) -> ExactScores {
    let reverse = matcher.scores.reverse_complement();
    let if_read = |score: i32| if matcher.strand.is_given() { N_SCORE } else { score };
    (matcher.scores.columns().iter().zip(reverse.columns()))
        .map(|(f, r)| {
            std::array::from_fn(|b| if b < 4 { [f[b], if_read(r[b])] } else { [N_SCORE; 2] })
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

/// Sets one bit for each position that passes. It is not inlined, since a browser only optimises
/// functions that it enters again.
#[inline(never)]
fn run_filter(level: Level, filter: &Filter, pairs: &[u8], passed: &mut [u64]) {
    dispatch!(level, simd => filter_kernel(simd, filter, pairs, passed));
}

#[inline(always)]
fn filter_kernel<S: Simd>(simd: S, filter: &Filter, pairs: &[u8], passed: &mut [u64]) {
    for (stride, masks) in passed.as_chunks_mut::<2>().0.iter_mut().enumerate() {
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
        for half in 0..2 {
            let signed: i8x64<S> = sums[half].bitcast();
            masks[half] = !signed.simd_lt(0).to_bitmask();
        }
    }
}

#[inline(never)]
fn rescore(
    passed: impl Iterator<Item = u64>,
    codes: &[u8],
    start: usize,
    exact: &ExactScores,
    threshold: i32,
    hits: &mut Vec<Hit>,
) {
    for (vector, mut mask) in passed.enumerate() {
        while mask != 0 {
            let at = vector * LANES + mask.trailing_zeros() as usize;
            mask &= mask - 1;
            let Some(window) = codes.get(at..at + exact.len()) else { return };
            let mut scores = [0; 2];
            for (column, &code) in exact.iter().zip(window) {
                let [forward, reverse] = column[code as usize & 7];
                scores = [scores[0] + forward, scores[1] + reverse];
            }
            for (reverse, score) in [(false, scores[0]), (true, scores[1])] {
                if score >= threshold {
                    hits.push(Hit { position: (start + at) as u32, reverse, score });
                }
            }
        }
    }
}
