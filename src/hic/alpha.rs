//! The search for alpha, the power that turns contacts into distances (Figure V-4).

use super::{Contacts, Point, distance};
use crate::base::stats::spearman;

/// The lowest and the highest alpha that are searched.
pub const RANGE: (f64, f64) = (0.1, 3.0);
/// The search ends when its bounds are within this ratio.
const PRECISION: f64 = 1.02;
/// Taking every k-th locus keeps alpha, so a large map is searched on about this many.
const MOST_LOCI: usize = 250;
/// A thinned map with fewer observed pairs for each locus has lost its rigidity.
const FEWEST_PAIRS_PER_LOCUS: usize = 6;

/// The loci to search on, which contacts link.
pub fn sample(contacts: &Contacts) -> Vec<usize> {
    let linked = |step: usize| {
        let loci: Vec<usize> = (0..contacts.size()).step_by(step).collect();
        let thinned = contacts.select(&loci);
        let is_rigid =
            step == 1 || thinned.observed().count() >= FEWEST_PAIRS_PER_LOCUS * loci.len();
        let largest = thinned.components().swap_remove(0);
        (is_rigid && 2 * largest.len() > loci.len())
            .then(|| largest.into_iter().map(|at| loci[at]).collect())
    };
    (1..=contacts.size().div_ceil(MOST_LOCI)).rev().find_map(linked).unwrap_or_default()
}

/// The contacts that a structure predicts, up to one factor.
pub fn predicted(a: &Point, b: &Point, alpha: f64) -> f64 {
    libm::pow(distance(a, b).max(1e-9), -1.0 / alpha)
}

/// How a structure reproduces the observed contacts.
pub struct Reproduction {
    /// A sample of the pairs: the predicted contacts, on the map's scale, and the observed ones.
    pub pairs: Vec<(f64, f64)>,
    /// What brings a prediction to that scale.
    pub scale: f64,
    pub spearman: f64,
}

pub fn reproduction(contacts: &Contacts, points: &[Point], alpha: f64) -> Reproduction {
    let pair = |(i, j, seen): (usize, usize, f64)| (predicted(&points[i], &points[j], alpha), seen);
    let (fitted, observed): (Vec<f64>, Vec<f64>) = contacts.sample().map(pair).unzip();
    let pairs = || fitted.iter().zip(&observed);
    let logs = pairs().map(|(fitted, seen)| libm::log(seen / fitted));
    let scale = libm::exp(logs.sum::<f64>() / fitted.len() as f64);
    Reproduction {
        pairs: pairs().map(|(fitted, &seen)| (scale * fitted, seen)).collect(),
        scale,
        spearman: spearman(&fitted, &observed),
    }
}

/// The absolute error of the predicted contacts, scaled to the same total, as a share of that
/// total. Both are taken as square roots, which evens out the noise of counts.
pub fn misfit(contacts: &Contacts, points: &[Point], alpha: f64) -> f64 {
    let root = |(i, j, seen): (usize, usize, f64)| {
        [predicted(&points[i], &points[j], alpha), seen].map(f64::sqrt)
    };
    let pairs: Vec<[f64; 2]> = contacts.observed().map(root).collect();
    let totals = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>());
    pairs.iter().map(|[fitted, seen]| (fitted / totals[0] - seen / totals[1]).abs()).sum()
}

/// The golden-section search on log alpha: the next value to try after those `tried`, each with its
/// misfit, or nothing once the minimum is closed in.
pub fn next(tried: &[(f64, f64)]) -> Option<f64> {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let Some(&(best, _)) = tried.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else {
        return Some(RANGE.0 * libm::pow(RANGE.1 / RANGE.0, GOLDEN));
    };
    let alphas = || tried.iter().map(|entry| entry.0);
    let low = alphas().filter(|&alpha| alpha < best).fold(RANGE.0, f64::max);
    let high = alphas().filter(|&alpha| alpha > best).fold(RANGE.1, f64::min);
    let far = if high / best > best / low { high } else { low };
    (high / low > PRECISION).then(|| best * libm::pow(far / best, GOLDEN))
}

#[cfg(test)]
mod tests {
    #[test]
    fn closes_in_on_a_minimum_anywhere_in_the_range() {
        for truth in [0.12, 0.5, 1.0, 2.9] {
            let mut tried: Vec<(f64, f64)> = Vec::new();
            while let Some(alpha) = super::next(&tried) {
                tried.push((alpha, (alpha / truth - 1.0f64).abs()));
            }
            assert!(tried.len() <= 13 && tried.iter().any(|entry| entry.1 < 0.01));
        }
    }
}
