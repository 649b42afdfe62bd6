//! Whether two maps lie on the same coordinates. Names may be wrong or missing, and text states no
//! lengths, but most domains lie in the same places in all cells of an organism.

use super::similarity::agreement;
use serde::{Deserialize, Serialize};

/// The insulation of two maps of one chromosome agrees better than this, whatever their cells.
const LEAST_AGREEMENT: f64 = 0.15;
/// Chance seldom gives this much to unrelated tracks, even to short ones.
const SURE_AGREEMENT: f64 = 0.45;
/// Maps with fewer boundaries may disagree by chance, or because one has lost its domains.
const FEWEST_BOUNDARIES: usize = 20;
/// Shifts are sought in stretches of this many bins, and up to a stretch's length.
const STRETCH: usize = 300;
/// A shifted stretch agrees this much better than it does in place.
const LEAST_GAIN: f64 = 0.35;
/// The maps are of two assemblies if this share of the stretches is shifted, and at least two.
const LEAST_SHIFTED: f64 = 0.2;

/// How the insulation tracks of two maps of one chromosome lie to each other.
#[derive(Serialize, Deserialize)]
pub struct Register {
    /// Their rank correlation, and the bins that it rests on.
    agreement: (f64, usize),
    boundaries: [usize; 2],
    stretches: usize,
    /// For each stretch that matches another place, how many bins later that lies in the second map.
    shifts: Vec<isize>,
}

#[derive(Debug, PartialEq)]
pub enum Mismatch {
    /// Some of the stretches match only when shifted, by a median of `bins`.
    Shifted { shifted: usize, stretches: usize, bins: usize },
    /// With their correlation, and whether the maps show enough to be sure.
    Unrelated { agreement: f64, is_sure: bool },
}

/// Pearson's, and 0 unless half of a stretch has values on both sides.
fn correlation(first: &[f32], second: &[f32]) -> f64 {
    let mut sums = [0.0; 6];
    for (&a, &b) in first.iter().zip(second).filter(|(a, b)| (*a + *b).is_finite()) {
        let terms = [1.0, a, b, a * a, b * b, a * b];
        sums = std::array::from_fn(|at| sums[at] + f64::from(terms[at]));
    }
    let [count, a, b, aa, bb, ab] = sums;
    let spread = ((aa - a * a / count) * (bb - b * b / count)).sqrt();
    if 2.0 * count >= STRETCH as f64 && spread > 0.0 { (ab - a * b / count) / spread } else { 0.0 }
}

impl Register {
    /// `boundaries` are how many sure ones each map has.
    pub fn new([first, second]: &[Vec<f32>; 2], boundaries: [usize; 2]) -> Self {
        let shift = |(start, own): (usize, &[f32])| {
            let at = |other: usize| correlation(own, &second[other..]);
            let in_place = Some(at(start)).filter(|&found| found < SURE_AGREEMENT)?;
            let others = start.saturating_sub(STRETCH)..second.len().min(start + STRETCH);
            let (best, other) =
                others.map(|other| (at(other), other)).max_by(|a, b| a.0.total_cmp(&b.0))?;
            (best >= SURE_AGREEMENT.max(in_place + LEAST_GAIN))
                .then_some(other as isize - start as isize)
        };
        let stretches = || (0..).step_by(STRETCH).zip(first.chunks_exact(STRETCH));
        let shared = first.iter().zip(second).filter(|(a, b)| (*a + *b).is_finite()).count();
        Self {
            agreement: (agreement(first.iter().zip(second)), shared),
            boundaries,
            stretches: stretches().count(),
            shifts: stretches().filter_map(shift).collect(),
        }
    }
}

/// Of one chromosome or many. Where their lengths differ, only a clear agreement shows that the maps
/// are of the same ones.
pub fn mismatch(all: &[&Register], lengths_differ: bool) -> Option<Mismatch> {
    let sum = |of: &dyn Fn(&Register) -> usize| all.iter().map(|one| of(one)).sum::<usize>();
    let mut shifts: Vec<usize> =
        all.iter().flat_map(|one| &one.shifts).map(|shift| shift.unsigned_abs()).collect();
    shifts.sort_unstable();
    let (shifted, stretches) = (shifts.len(), sum(&|one| one.stretches));
    if shifted >= 2 && shifted as f64 >= LEAST_SHIFTED * stretches as f64 {
        return Some(Mismatch::Shifted { shifted, stretches, bins: shifts[shifted / 2] });
    }
    let weighted = all.iter().map(|one| one.agreement.0 * one.agreement.1 as f64);
    let agreement = weighted.sum::<f64>() / sum(&|one| one.agreement.1).max(1) as f64;
    let boundaries = [0, 1].map(|side| sum(&|one| one.boundaries[side]));
    let have_domains = boundaries.iter().all(|&count| count >= FEWEST_BOUNDARIES);
    let is_unrelated = match lengths_differ && !have_domains {
        true => agreement < SURE_AGREEMENT,
        false => agreement < LEAST_AGREEMENT && boundaries != [0, 0],
    };
    let is_sure = have_domains || lengths_differ;
    is_unrelated.then_some(Mismatch::Unrelated { agreement, is_sure })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::{normal, random};

    /// It changes over a few bins, as insulation does.
    fn track(seed: u64) -> Vec<f32> {
        let (random, mut level) = (&mut random(seed, 0), 0.0);
        let next = |_| {
            level = 0.7 * level + normal(random) as f32;
            level
        };
        (0..2400).map(next).collect()
    }

    #[test]
    fn another_cell_is_told_from_another_assembly_and_another_chromosome() {
        for seed in 0..5 {
            let [first, other] = [track(seed), track(seed + 10)];
            let cell: Vec<f32> = first.iter().zip(&other).map(|(a, b)| a + b).collect();
            let of = |second: Vec<f32>| {
                mismatch(&[&Register::new(&[first.clone(), second], [100; 2])], false)
            };
            // One arm lies 56 bins later.
            let moved = [&cell[..1200], &other[..56], &cell[1200..2344]].concat();
            assert_eq!(of(moved), Some(Mismatch::Shifted { shifted: 4, stretches: 8, bins: 56 }));
            assert_eq!(of(cell), None);
            assert!(matches!(of(other), Some(Mismatch::Unrelated { is_sure: true, .. })));
        }
    }
}
