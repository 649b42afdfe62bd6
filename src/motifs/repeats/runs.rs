//! Detection of simple runs (microsatellites): tandem copies of a unit of 1 to 6 bases, with a few
//! mismatches.

use super::words::extend;
use crate::base::seq::alphabet::{N, decode, reverse_complement};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};
use std::ops::Range;

/// The scores of a letter that equals the one a unit before it, and of one that does not.
const SCORES: [i32; 2] = [1, -2];
/// The score that a run needs, by the length of its unit. The shortest runs are thus 10 to 18 bp,
/// which leaves alone the motifs that only stutter once, such as TGTTTGTTT and GGGGCGGGGC.
const LEAST_SCORES: [i32; LONGEST] = [9, 10, 11, 11, 12, 12];
const LONGEST: usize = 6;
/// A run ends this far below its best score, which is three mismatches in a row.
const DROP: i32 = 6;

/// Turns each run into N, and returns it with its unit.
pub fn take_runs(codes: &mut [u8]) -> Vec<(Range<usize>, String)> {
    let (mut found, suspects) =
        (Vec::new(), dispatch!(Level::baseline(), simd => suspects(simd, codes)));
    for (period, least) in (1..).zip(LEAST_SCORES) {
        let mut from = 0;
        for &(at, periods) in &suspects {
            let is_suspect = at >= from && periods >> (LONGEST - period) & 1 == 1;
            if !is_suspect || !ends_in_run(&codes[from..=at], period, least) {
                continue;
            }
            let agrees = |at: usize| {
                (codes[at] != N && codes[at - period] != N).then(|| codes[at] == codes[at - period])
            };
            let before = extend((period..=at).rev().map(agrees), SCORES, DROP).1;
            let after = extend((at + 1..codes.len()).map(agrees), SCORES, DROP).1;
            let span = at + 1 - before - period..at + 1 + after;
            found.push((span.clone(), unit_of(&codes[span.clone()], period)));
            from = span.end;
            codes[span].fill(N);
        }
    }
    found
}

/// The places at which a run may reach its score, with a bit for each such period, the longest lowest.
/// Each lane follows one period. An N counts as a mere mismatch, so no score is too low.
#[inline(always)]
fn suspects<S: Simd>(simd: S, codes: &[u8]) -> Vec<(usize, u64)> {
    let mut padded = vec![u8::MAX; LONGEST + codes.len() + 16];
    let unmatched = |&code: &u8| if code == N { u8::MAX } else { code };
    padded[LONGEST..].iter_mut().zip(codes).for_each(|(to, code)| *to = unmatched(code));
    let (mut gains, mut least) = ([0; 16], [u8::MAX; 16]);
    for (lane, &score) in LEAST_SCORES.iter().rev().enumerate() {
        (gains[lane], least[lane]) = ((SCORES[0] - SCORES[1]) as u8, score as u8);
    }
    let (gains, least) = (u8x16::load_array(simd, gains), u8x16::load_array(simd, least));
    let (zero, loss) = (u8x16::splat(simd, 0), u8x16::splat(simd, -SCORES[1] as u8));
    let (mut scores, mut found) = (zero, Vec::new());
    for (at, (&letter, before)) in codes.iter().zip(padded.windows(16)).enumerate() {
        let gain = u8x16::from_slice(simd, before).simd_eq(letter).select(gains, zero);
        scores = scores.saturating_add(gain).saturating_sub(loss);
        let periods = scores.simd_ge(least).to_bitmask();
        if periods != 0 {
            found.push((at, periods));
        }
    }
    found
}

/// Whether the letters reach the score at their end, if they have not done so before.
fn ends_in_run(codes: &[u8], period: usize, least: i32) -> bool {
    let mut score = 0;
    for (&earlier, &letter) in codes.iter().zip(codes.get(period..).unwrap_or_default()).rev() {
        score += SCORES[usize::from(earlier != letter)];
        if (earlier | letter) & N != 0 || score <= 0 {
            return false;
        } else if score >= least {
            return true;
        }
    }
    false
}

/// The run's commonest letters at each phase, in the spelling that comes first in the alphabet.
fn unit_of(run: &[u8], period: usize) -> String {
    let commonest = |phase: usize| {
        let count =
            |base| run[phase..].iter().step_by(period).filter(|&&code| code == base).count();
        (0..4).max_by_key(|&base| count(base)).unwrap_or(0)
    };
    let unit: Vec<u8> = (0..period).map(commonest).collect();
    let repeats_after = |&length: &usize| unit.chunks(length).all(|part| *part == unit[..length]);
    let unit = &unit[..(1..period).find(repeats_after).unwrap_or(period)];
    let doubled = [unit.repeat(2), reverse_complement(unit).repeat(2)];
    decode(doubled.iter().flat_map(|twice| twice.windows(unit.len())).min().unwrap_or(unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::Sequences;

    fn runs(letters: &str) -> Vec<(Range<usize>, String)> {
        take_runs(&mut Sequences::of(&[letters]).get(0).to_vec())
    }

    #[test]
    fn a_run_is_found_whole_across_a_slip_and_named_on_either_strand() {
        assert_eq!(runs("CCATGTGTGTGTGTGTATGTGTGTGCCA"), [(3..25, "AC".into())]);
        assert_eq!(runs("GCTTTTTTTTTTTGC"), [(2..13, "A".into())]);
        assert_eq!(runs(&"GGAA".repeat(6)), [(0..24, "AAGG".into())]);
    }

    #[test]
    fn no_run_is_left_that_a_plain_count_would_find() {
        use rand::RngExt;
        let random = &mut crate::base::stats::random(1, 0);
        for _ in 0..200 {
            let (mut codes, period) = (vec![0, 1, 2, 3, 3, 1], random.random_range(1..=LONGEST));
            for at in LONGEST..400 {
                let is_copied = random.random_bool(0.75);
                codes.push(if is_copied {
                    codes[at - period]
                } else {
                    random.random_range(0..41) / 10
                });
            }
            take_runs(&mut codes);
            for (period, least) in (1..).zip(LEAST_SCORES) {
                let mut score = 0;
                for (&earlier, &letter) in codes.iter().zip(&codes[period..]) {
                    score = (score + SCORES[usize::from(earlier != letter)]).max(0);
                    score *= i32::from(earlier != N && letter != N);
                    assert!(score < least);
                }
            }
        }
    }

    #[test]
    fn stuttering_motifs_and_gaps_are_no_runs() {
        for letters in ["ATGTTTGTTTAC", "AGGGGCGGGGCCA", "CAAAAGAGGAAGT", &"N".repeat(40), ""] {
            assert_eq!(runs(letters), [], "{letters}");
        }
    }
}
