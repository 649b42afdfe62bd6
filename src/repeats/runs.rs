//! Detection of simple runs (microsatellites): tandem copies of a unit of 1 to 6 bases, with a few
//! mismatches.

use super::words::extend;
use crate::seq::alphabet::{N, decode, reverse_complement};
use std::ops::Range;

/// The scores of a letter that equals the one a unit before it, and of one that does not.
const SCORES: [i32; 2] = [1, -2];
/// The score that a run needs, by the length of its unit. The shortest runs are thus 10 to 18 bp,
/// which leaves alone the motifs that only stutter once, such as TGTTTGTTT and GGGGCGGGGC.
const LEAST_SCORES: [i32; 6] = [9, 10, 11, 11, 12, 12];
/// A run ends this far below its best score, which is three mismatches in a row.
const DROP: i32 = 6;

/// Turns each run into N, and returns it with its unit.
pub fn take_runs(codes: &mut [u8]) -> Vec<(Range<usize>, String)> {
    let mut found = Vec::new();
    for (period, least) in (1..).zip(LEAST_SCORES) {
        let mut from = 0;
        while let Some(at) = first_reaching(&codes[from..], period, least).map(|at| from + at) {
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

fn first_reaching(codes: &[u8], period: usize, least: i32) -> Option<usize> {
    let mut score = 0;
    let reaches = |(&earlier, &letter): (&u8, &u8)| {
        let step = if earlier == letter { SCORES[0] } else { SCORES[1] };
        score = if (earlier | letter) & N == 0 { (score + step).max(0) } else { 0 };
        score >= least
    };
    Some(codes.iter().zip(codes.get(period..)?).position(reaches)? + period)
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
    use crate::seq::Sequences;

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
    fn stuttering_motifs_and_gaps_are_no_runs() {
        for letters in ["ATGTTTGTTTAC", "AGGGGCGGGGCCA", "CAAAAGAGGAAGT", &"N".repeat(40), ""] {
            assert_eq!(runs(letters), [], "{letters}");
        }
    }
}
