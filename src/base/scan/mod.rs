//! Finding the sites of motifs in sequence, on one strand or both, with exact p-values.
//!
//! `simd::scan` does the work. `scalar::scan` is the plain statement of the same result, and the
//! tests hold every other back end to it.

mod compact;
mod filter;
mod index;
mod marks;
mod matcher;
mod reduction;
pub mod scalar;
mod simd;
mod tail;
pub mod word_table;

pub use matcher::{Hit, Matcher};

pub use compact::CompactHits;
pub use reduction::{Reduction, occupancies};
pub use simd::{PART, scan};
pub use tail::Tail;

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use std::hint::select_unpredictable;

/// Splits sites, in order of position, by the sequence that they lie in.
pub fn by_sequence<'a>(
    mut hits: &'a [Hit],
    sequences: &'a Sequences,
) -> impl Iterator<Item = (usize, &'a [Hit])> {
    let mut locate = sequences.locator();
    std::iter::from_fn(move || {
        let index = locate(hits.first()?.position as usize);
        let end = sequences.span(index).end as u32;
        let count = hits.iter().take_while(|hit| hit.position < end).count();
        Some((index, hits.split_off(..count)?))
    })
}

/// Like `retain`, without its branch, which would often be mispredicted.
#[inline(never)]
pub fn retain_hits(hits: &mut Vec<Hit>, is_kept: impl Fn(&Hit) -> bool) {
    let mut count = 0;
    for at in 0..hits.len() {
        let hit = hits[at];
        hits[count] = hit;
        count += usize::from(is_kept(&hit));
    }
    hits.truncate(count);
}

/// Drops the sites that have had a letter turned into N since they were found.
pub fn keep_visible(hits: &mut Vec<Hit>, width: usize, sequences: &Sequences) {
    let codes = sequences.codes();
    retain_hits(hits, |hit| codes[hit.span(width)].iter().fold(0, |any, code| any | code) & N == 0);
}

/// Orders sites by score. A hash breaks ties, as taking the first would favour the left end.
#[inline(always)]
fn merit(hit: &Hit) -> i64 {
    i64::from(hit.score) << 32 | (crate::base::stats::mix(hit.position.into(), 0) >> 32) as i64
}

pub fn best_of(hits: &[Hit]) -> Option<&Hit> {
    hits.iter().max_by_key(|hit| merit(hit))
}

/// The index of the best site in each group. `is_new` says of each site after the first whether it
/// begins one. Groups are short and uneven, so a loop for each would be mispredicted.
#[inline(never)]
pub fn best_of_each<New: Iterator<Item = bool>>(
    hits: &[Hit],
    is_new: New,
) -> impl Iterator<Item = usize> + use<New> {
    let (mut winners, mut group) = (vec![0; hits.len()], 0);
    let (mut highest, mut winner) = (hits.first().map_or(0, merit), 0);
    for ((hit, is_new), at) in hits.get(1..).unwrap_or_default().iter().zip(is_new).zip(1..) {
        let wins = is_new | (merit(hit) >= highest);
        highest = select_unpredictable(wins, merit(hit), highest);
        winner = select_unpredictable(wins, at, winner);
        group += usize::from(is_new);
        winners[group] = winner;
    }
    winners.truncate(group + 1);
    winners.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::ScoreMatrix;
    use crate::base::seq::{Background, Strand};
    use crate::base::simulate::{random_matrix, random_sequence};
    use crate::base::stats::{property_config, random};
    use fearless_simd::Level;
    use proptest::prelude::*;

    /// Every instruction set that this processor has.
    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let lesser = [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)];
        #[cfg(not(target_arch = "x86_64"))]
        let lesser = [None];
        lesser.into_iter().flatten().chain([Level::baseline(), best]).collect()
    }

    #[test]
    fn no_site_is_lost_where_two_stretches_of_the_index_meet() {
        let (mut random, background) = (random(1, 0), Background::UNIFORM);
        let mut codes = random_sequence(index::SPAN + 200, |_| 0.5, &mut random);
        for (width, before) in [(5, 2), (12, 0), (30, 1), (30, 29), (100, 1)] {
            let word: Vec<u8> = random_sequence(width, |_| 0.5, &mut random);
            let scores = ScoreMatrix::new(
                &crate::base::simulate::word(&crate::base::seq::alphabet::decode(&word)),
                50.0,
                &background,
            );
            let matchers = [Matcher::new(scores.clone(), scores.best(), &background)];
            for start in [0, index::OWNED - before, codes.len() - width] {
                codes[start..start + width].copy_from_slice(&word);
            }
            assert!(matchers[0].cores().is_some());
            assert_eq!(
                simd::scan_at(Level::new(), &codes, &matchers, true),
                [scalar::scan(&codes, &matchers[0])]
            );
        }
    }

    proptest! {
        #![proptest_config(property_config(150))]
        #[test]
        fn simd_finds_the_sites_of_the_scalar_reference(
            seed: u64,
            length in prop_oneof![0usize..200, 16_000usize..17_000, Just(40_000)],
            widths in prop::collection::vec(1usize..=50, 1..4),
            gaps in prop::collection::vec((0.0f64..1.0, 1usize..300), 0..4),
            gc in 0.2..0.8,
            strictness in 0.0f64..6.0,
            is_given: bool,
        ) {
            let mut random = random(seed, 0);
            let background = Background::with_gc(gc);
            let mut codes = random_sequence(length, |_| gc, &mut random);
            for (place, run) in gaps {
                codes.iter_mut().skip((place * length as f64) as usize).take(run).for_each(|c| *c = 4);
            }
            let matchers: Vec<Matcher> = widths.iter().map(|&width| {
                let scores = ScoreMatrix::new(&random_matrix(width, &mut random), 50.0, &background);
                let threshold = Tail::new(&scores, &background, 10f64.powf(-strictness)).threshold();
                Matcher::new(scores, threshold, &background).on(Strand::given_if(is_given))
            }).collect();
            let expected: Vec<_> = matchers.iter().map(|m| scalar::scan(&codes, m)).collect();
            for level in levels() {
                prop_assert_eq!(&simd::scan_at(level, &codes, &matchers, false), &expected, "{:?}", level);
            }
            prop_assert_eq!(&simd::scan_at(Level::new(), &codes, &matchers, true), &expected);
        }
    }
}
