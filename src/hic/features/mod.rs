//! Loops and domain boundaries, from the band of a contact map that lies along its diagonal.

pub mod anchors;
mod band;
pub mod boundaries;
pub mod calls;
pub mod loops;
mod modelling;
mod noise;
pub mod pictures;
mod units;

pub use band::{Band, Modelled};

use crate::base::stats::{Log10, binomial_tail};

/// Observed and expected contacts.
pub type Sums = [f64; 2];

/// The chance that `part` gets at least its share of the contacts that it and `other` have, if it is no
/// more than `fold` times as rich. Unlike a Poisson test, it allows for the noise in `other`.
pub(super) fn excess_chance(part: Sums, other: Sums, fold: f64) -> Log10 {
    let share = fold * part[1] / (fold * part[1] + other[1]);
    let [ours, theirs] = [part[0].floor() as u64, other[0].ceil() as u64];
    binomial_tail(ours, ours + theirs, share)
}

#[cfg(test)]
mod tests;
