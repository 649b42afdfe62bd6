//! Do more of these sequences hold a site than of the control? Fisher's exact test at each
//! cut-off, corrected for the number of cut-offs.

use super::Cutoffs;
use crate::{
    scan::{Hit, by_sequence},
    seq::Sequences,
    stats::{Log10, fisher_tail},
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A set of sequences and its control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contrast {
    pub bound: Sequences,
    pub control: Sequences,
    /// For each set, how many sequences have each length.
    lengths: [Vec<(f64, f64)>; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    pub site_pvalue: f64,
    pub share: f64,
    pub control_share: f64,
}

impl Contrast {
    pub fn new(bound: Sequences, control: Sequences) -> Self {
        let lengths = [&bound, &control].map(|set| {
            let mut counts = BTreeMap::new();
            set.iter().for_each(|sequence| *counts.entry(sequence.len()).or_insert(0.0) += 1.0);
            counts.into_iter().map(|(length, count)| (length as f64, count)).collect()
        });
        Self { bound, control, lengths }
    }

    pub fn test(&self, cutoffs: &Cutoffs, in_bound: &[Hit], in_control: &[Hit]) -> Difference {
        let reaching = |hits, sequences| {
            let mut counts = vec![0; cutoffs.count()];
            for (_, sites) in by_sequence(hits, sequences) {
                let best = sites.iter().map(|site| site.score).max().unwrap_or_default();
                counts[..=cutoffs.level_of(best)].iter_mut().for_each(|count| *count += 1);
            }
            counts
        };
        let counts = reaching(in_bound, &self.bound).into_iter();
        let differences = counts.zip(reaching(in_control, &self.control)).enumerate().map(
            |(level, (bound, control))| {
                let size = self.bound.count() as u64;
                let control_size = self.control_size(bound + control).max(control).max(1);
                Difference {
                    pvalue: fisher_tail(bound, size, control, control_size)
                        .corrected_for(cutoffs.count()),
                    site_pvalue: cutoffs.site_pvalue(level),
                    share: bound as f64 / size.max(1) as f64,
                    control_share: control as f64 / control_size as f64,
                }
            },
        );
        differences.min_by(|a, b| a.pvalue.total_cmp(&b.pvalue)).expect("there is always a cut-off")
    }

    /// How many sequences like the bound ones the control is worth, given that `holders` of both
    /// sets have a site. Without this, longer sequences would look enriched for everything.
    fn control_size(&self, holders: u64) -> u64 {
        let sizes = [self.bound.count() as f64, self.control.count() as f64];
        let expected = |rate: f64| {
            self.lengths.each_ref().map(|lengths| {
                lengths.iter().map(|(length, n)| -n * libm::expm1(-rate * length)).sum::<f64>()
            })
        };
        // The expected count is concave in the rate, so this climbs toward the fit from below.
        let target = (holders as f64).clamp(1.0, 0.99 * (sizes[0] + sizes[1]).max(2.0));
        let mut rate = target / (self.bound.letters() + self.control.letters()).max(1) as f64;
        for _ in 0..6 {
            rate *= target / expected(rate).iter().sum::<f64>().max(f64::MIN_POSITIVE);
        }
        let [bound, control] = expected(rate);
        (sizes[0] * control / bound.max(f64::MIN_POSITIVE)).round() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        motif::{Matrix, Motif},
        seq::Background,
        simulate::planted,
        stats::random,
    };

    fn difference(bound_length: usize, planted_in: usize) -> Difference {
        let motif = Motif::new("m", "", Matrix::from_pattern("GATTAC").unwrap(), 100.0);
        let random = &mut random(1, 0);
        let place = |rank, _: &mut _| (rank < planted_in).then_some(9);
        let sets = Contrast::new(
            planted((1000, bound_length), &motif.matrix, place, random),
            planted((1500, 200), &motif.matrix, |_, _| None, random),
        );
        let (cutoffs, matcher) = Cutoffs::new(&motif, &Background::UNIFORM);
        sets.test(&cutoffs, &matcher.scan(&sets.bound), &matcher.scan(&sets.control))
    }

    #[test]
    fn planted_sites_are_enriched_and_length_alone_is_not() {
        assert!(difference(200, 200).pvalue.value() < 1e-15);
        assert!(difference(1000, 0).pvalue.value() > 0.01);
        assert!(difference(100, 200).pvalue.value() < 1e-15);
    }
}
