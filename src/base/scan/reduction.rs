//! One number for all of a motif's sites in a sequence. The odds are whole numbers, so a GPU may add
//! them in any order and still give the CPU's result.

use super::Hit;
use crate::base::motif::SCORE_UNITS_PER_BIT;
use crate::base::seq::{Directory, Sequences};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    /// 1 more than the best site's score above the threshold, or 0 with no site.
    Best,
    /// What [`occupancies`] gives.
    Occupancy,
}

/// These three must equal the shader's constants. A byte of steps reaches 32 bits above the threshold.
const UNITS_PER_BIT: usize = SCORE_UNITS_PER_BIT as usize;
const STEPS_PER_BIT: usize = 8;
const FRACTION_BITS: u32 = 16;
/// The first 20 bits of the fraction of an `f64`, in its upper half.
const FRACTION: u32 = (1 << 20) - 1;

pub const CONSTANTS: usize = UNITS_PER_BIT + STEPS_PER_BIT;

/// The odds of a site that is under a bit above the threshold.
fn fraction(above: usize) -> u32 {
    libm::exp2(f64::from(FRACTION_BITS) + above as f64 / SCORE_UNITS_PER_BIT).round() as u32
}

fn upper_half(value: f64) -> u32 {
    (value.to_bits() >> 32) as u32
}

/// The fraction from which a sum is rounded up to the next step.
fn edge(step: usize) -> u32 {
    upper_half(libm::exp2((step as f64 + 0.5) / STEPS_PER_BIT as f64)) & FRACTION
}

/// What the shader needs for the same sums: the fractions, and then the edges.
pub fn constants() -> impl Iterator<Item = u32> {
    (0..UNITS_PER_BIT).map(fraction).chain((0..STEPS_PER_BIT).map(edge))
}

/// For each sequence, log2 of 1 plus its sites' odds, where a site at the threshold has odds of 1.
#[inline(never)]
pub fn occupancies(
    sites: &[Hit],
    threshold: i32,
    sequences: &Sequences,
    directory: &Directory,
) -> Vec<u8> {
    static ODDS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let odds = |above| u64::from(fraction(above % UNITS_PER_BIT)) << (above / UNITS_PER_BIT);
        (0..=256 / STEPS_PER_BIT * UNITS_PER_BIT).map(|above| odds(above) as f64).collect()
    });
    let (odds, mut sums) = (&ODDS[..], vec![ODDS[0]; sequences.count()]);
    for site in sites {
        let above = ((site.score - threshold) as usize).min(odds.len() - 1);
        sums[directory.index_at(sequences, site.position)] += odds[above];
    }
    // The exponent gives the whole bits, and the rest is rounded by comparing the fraction.
    let (edges, least): ([u32; STEPS_PER_BIT], _) =
        (std::array::from_fn(edge), upper_half(odds[0]));
    let steps = |&sum: &f64| {
        let half = upper_half(sum) - least;
        let passed: u32 = edges.iter().map(|&edge| u32::from(half & FRACTION >= edge)).sum();
        (half / (FRACTION + 1) * STEPS_PER_BIT as u32 + passed).min(255) as u8
    };
    sums.iter().map(steps).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_occupancy_is_the_rounded_logarithm_of_the_summed_odds() {
        let sequences: Sequences = [[0; 9]; 400].iter().collect();
        let site =
            |at: u32| Hit { position: 5 * at, reverse: false, score: (at * at / 150) as i32 - 7 };
        let sites: Vec<Hit> = (2..800).map(site).collect();
        let found = occupancies(&sites, -7, &sequences, &Directory::new(&sequences));
        let expected = sites.chunks(2).map(|two| {
            let odds: f64 = two.iter().map(|site| (f64::from(site.score + 7) / 100.0).exp2()).sum();
            (8.0 * (1.0 + odds).log2()).round() as u8
        });
        assert_eq!(found, Vec::from_iter([0].into_iter().chain(expected)));
    }
}
