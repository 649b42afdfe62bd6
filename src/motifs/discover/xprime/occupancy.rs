//! A positional prior on motif sites, from the openness of the chromatin at each base.

use crate::base::seq::Sequences;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Levels run from 0, closed, to this, open.
pub const OPEN: u8 = 254;
pub const UNKNOWN: u8 = 255;
/// Odds below this are under the average of 1 by more than rounding.
const CLOSED_BELOW: f32 = 0.999;

#[derive(Clone, Serialize, Deserialize)]
pub struct Openness {
    /// A level for each letter, laid out as the sequences are.
    levels: Sequences,
    /// The prior odds of a site at each level. They average 1, which is also what is unknown gets.
    odds: Vec<f32>,
}

impl Openness {
    /// A site is e^`strength` times likelier where it is fully open than where it is fully closed.
    /// The thesis multiplies odds over every letter of a window, which swamps the sequence.
    pub fn new(levels: Sequences, strength: f64) -> Self {
        let mut odds: Vec<f64> = (0..=OPEN)
            .map(|level| libm::exp(strength * f64::from(level) / f64::from(OPEN)))
            .collect();
        let known = || levels.iter().flatten().filter(|&&level| level != UNKNOWN);
        let mean = (known().map(|&level| odds[level as usize]).sum::<f64>() + 1.0)
            / (known().count() + 1) as f64;
        odds.push(mean);
        Self { odds: odds.iter().map(|odds| (odds / mean) as f32).collect(), levels }
    }

    pub fn odds(&self, span: Range<usize>) -> f64 {
        let levels = &self.levels.codes()[span];
        levels.iter().map(|&level| f64::from(self.odds[level as usize])).sum::<f64>()
            / levels.len() as f64
    }

    /// The sequences with every letter hidden at which a site is less likely than on average.
    pub fn open_parts(&self, sequences: &Sequences) -> Sequences {
        let mut open = sequences.clone();
        let closed = self
            .levels
            .codes()
            .iter()
            .enumerate()
            .filter(|(_, level)| self.odds[**level as usize] < CLOSED_BELOW);
        closed.for_each(|(at, _)| open.mask(at..at + 1));
        open
    }
}
