//! The odds of a site in every window of a peak, weighed by how near to the peak's centre it lies.

use crate::base::motif::{Column, Motif};
use crate::base::seq::Chain;
use crate::base::seq::alphabet::N;
use std::array::from_fn;

/// The spread of bound sites around the centre, as a share of the stretch that is read: 45 of 200 bp.
const SPREAD: f64 = 0.225;
/// The letters that one look-up covers, at three bits each.
const STEP: usize = 3;

/// The letters' shares with one more site of even letters.
pub fn smoothed(motif: &Motif) -> Vec<Column> {
    let share = |share: f64| (share * motif.sites + 0.25) / (motif.sites + 1.0);
    motif.matrix.columns().iter().map(|column| column.map(share)).collect()
}

/// A matrix's odds against even letters, on the forward and the reverse strand. A window with an N has none.
pub struct Odds {
    pub width: usize,
    steps: Vec<[[f64; 2]; 1 << (3 * STEP)]>,
}

impl Odds {
    /// Each letter's odds are raised to `power`.
    pub fn new(shares: &[Column], power: f64) -> Self {
        let width = shares.len();
        let odds: Vec<Column> =
            shares.iter().map(|column| column.map(|share| libm::pow(4.0 * share, power))).collect();
        let of_letter = |at: usize, code: usize| match code {
            _ if at >= width => [1.0; 2],
            0..4 => [odds[at][code], odds[width - 1 - at][3 - code]],
            _ => [0.0; 2],
        };
        let step = |first: usize| {
            from_fn(|word| {
                let letters = (0..STEP).map(|at| of_letter(first + at, word >> (3 * at) & 7));
                letters.fold([1.0; 2], |all, one| [all[0] * one[0], all[1] * one[1]])
            })
        };
        Self { width, steps: (0..width).step_by(STEP).map(step).collect() }
    }
}

/// The letters around one peak's centre, ready for any matrix.
pub struct Stretch {
    /// The `STEP` letters from each position on.
    words: Vec<u16>,
    /// The odds of each letter in DNA of like composition, against even letters.
    usual: Vec<f64>,
    /// By half letters, as a window's middle may lie between two. Those of one width sum to about 1 over both strands.
    nearness: Vec<f64>,
}

impl Stretch {
    pub fn new(codes: &[u8], chain: &Chain) -> Self {
        let code = |at: usize| codes.get(at).copied().unwrap_or(N);
        let word = |at: usize| (0..STEP).map(|on| u16::from(code(at + on)) << (3 * on)).sum();
        let usual = |at: usize| {
            let chances = chain.after(code(at.wrapping_sub(2)), code(at.wrapping_sub(1)));
            chances.get(usize::from(codes[at])).map_or(1.0, |&chance| 4.0 * f64::from(chance))
        };
        // A bell curve by its ratios, which takes two exponentials in all.
        let (length, spread) = (codes.len(), SPREAD * codes.len() as f64);
        let fall = libm::exp(-1.0 / (8.0 * spread * spread));
        let (mut height, mut ratio) = (0.5 / (spread * std::f64::consts::TAU.sqrt()), fall);
        let next = |_| {
            let here = height;
            (height, ratio) = (height * ratio, ratio * fall * fall);
            here
        };
        Self {
            words: (0..length).map(word).collect(),
            usual: (0..length).map(usual).collect(),
            nearness: (0..=length).map(next).collect(),
        }
    }

    /// For each window, its odds on both strands, and its weight.
    pub fn windows<'a>(&'a self, odds: &'a Odds) -> impl Iterator<Item = ([f64; 2], f64)> + 'a {
        self.words.windows(odds.width).enumerate().map(|(start, words)| {
            let factors = odds.steps.iter().zip(words.iter().step_by(STEP));
            let both = factors.fold([1.0; 2], |all, (step, &word)| {
                let one = step[usize::from(word) % step.len()];
                [all[0] * one[0], all[1] * one[1]]
            });
            (both, self.nearness[(2 * start + odds.width).abs_diff(self.words.len())])
        })
    }

    /// For each window and strand, its term in the likelihood ratio of one site to none, in DNA of this composition.
    pub fn terms<'a>(&'a self, odds: &'a Odds) -> impl Iterator<Item = [f64; 2]> + 'a {
        let mut usual: f64 = self.usual.iter().take(odds.width - 1).product();
        self.windows(odds).enumerate().map(move |(start, (both, weight))| {
            usual *= self.usual[start + odds.width - 1];
            let factor = weight / usual;
            usual /= self.usual[start];
            both.map(|odds| odds * factor)
        })
    }

    pub fn likelihood_ratio(&self, odds: &Odds) -> f64 {
        self.terms(odds).map(|[forward, reverse]| forward + reverse).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::along;
    use crate::base::seq::{LocalBackground, Sequences, Strand};
    use crate::base::stats::random;
    use crate::teach::simulate::{random_matrix, random_sequence};

    #[test]
    fn the_ratio_is_that_of_a_sum_over_each_window_and_letter() {
        let random = &mut random(1, 0);
        for width in [1, 5, 6, 7, 20] {
            let mut codes = random_sequence(200, |_| 0.6, random);
            codes[40] = N;
            let all: Sequences = [codes.clone()].into_iter().collect();
            let background = LocalBackground::fit(&all, Strand::Both);
            let chain = background.of_sequence(0);
            let shares = smoothed(&Motif::new("m", "", random_matrix(width, random), 20.0));
            let before = |at: usize, back: usize| at.checked_sub(back).map_or(N, |at| codes[at]);
            let mut expected = 0.0;
            for (start, word) in codes.windows(width).enumerate().filter(|at| !at.1.contains(&N)) {
                let usual =
                    |at: usize| chain.after(before(at, 2), before(at, 1))[codes[at] as usize];
                let usual: f64 = (start..start + width).map(|at| f64::from(usual(at))).product();
                let off = (start as f64 + width as f64 / 2.0 - 100.0) / 45.0;
                let weight = (-off * off / 2.0).exp() / (2.0 * 45.0 * std::f64::consts::TAU.sqrt());
                for reverse in [false, true] {
                    let letters = along(word, reverse).zip(&shares);
                    let chance: f64 = letters.map(|(code, column)| column[code as usize]).product();
                    expected += weight * chance / usual;
                }
            }
            let found = Stretch::new(&codes, chain).likelihood_ratio(&Odds::new(&shares, 1.0));
            assert!((found / expected - 1.0).abs() < 1e-9, "{width}: {found} {expected}");
        }
    }
}
