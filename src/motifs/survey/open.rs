//! The open peaks that a sample is set against.
//!
//! A failed ChIP yields the most accessible DNA, whose motifs differ from those of the usual open
//! peak. So the control is the open peaks that the sample lacks, drawn to be as accessible as those
//! that it has.

use super::overlap::{Peak, Peaks, SAME_SUMMIT};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The parts that the ranking of the open peaks is cut into.
const STRATA: usize = 5;
/// Where a sample leaves less than this share of a part, it is set against the whole part.
const LEAST_FREE: f64 = 0.1;
/// More open peaks for each tested one would add little power.
const CONTROL_PER_PEAK: usize = 4;
const CONTROL_SIZES: RangeInclusive<usize> = 2000..=5000;
/// Fewer open peaks are no control.
pub const FEWEST_OPEN: usize = 200;

/// Up to `most` of `count` places, evenly spread.
pub fn evenly(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(most);
    (0..taken).map(move |at| (at as u64 * count as u64 / taken as u64) as usize)
}

/// An open peak's start, with the farthest end up to it and the rank of the peak that ends there.
type Reach = (u32, u32, usize);

pub struct OpenPeaks {
    count: usize,
    by_chromosome: BTreeMap<String, Vec<Reach>>,
}

/// How a sample lies in the open peaks.
pub struct Placed {
    /// The share of its summits that do; nothing if either side has no coordinates.
    pub in_open: Option<f64>,
    /// The share of the open peaks that hold one of its summits.
    pub of_open: f64,
    /// The ranks of the open peaks to set it against.
    pub control: Vec<usize>,
}

impl OpenPeaks {
    /// The strongest first, each with its place if it has one.
    pub fn new<'a>(peaks: impl Iterator<Item = Option<(&'a str, Peak)>>) -> Self {
        let (mut by_chromosome, mut count) = (BTreeMap::<String, Vec<Reach>>::new(), 0);
        for peak in peaks {
            if let Some((chromosome, Peak { start, end, summit })) = peak {
                let start = start.min(summit.saturating_sub(SAME_SUMMIT));
                let end = end.max(summit.saturating_add(SAME_SUMMIT + 1));
                by_chromosome.entry(chromosome.into()).or_default().push((start, end, count));
            }
            count += 1;
        }
        for all in by_chromosome.values_mut() {
            all.sort_unstable();
            for at in 1..all.len() {
                if all[at - 1].1 > all[at].1 {
                    all[at] = (all[at].0, all[at - 1].1, all[at - 1].2);
                }
            }
        }
        Self { count, by_chromosome }
    }

    fn holder(&self, chromosome: &str, summit: u32) -> Option<usize> {
        let all = self.by_chromosome.get(chromosome)?;
        let &(_, end, rank) = all[..all.partition_point(|peak| peak.0 <= summit)].last()?;
        (summit < end).then_some(rank)
    }

    /// `tested` is how many of the sample's peaks are set against the control.
    pub fn place(&self, sample: &Peaks, tested: usize) -> Placed {
        let stratum = |rank: usize| rank * STRATA / self.count;
        let (mut is_held, mut weights, mut inside) = (vec![false; self.count], [1.0; STRATA], 0);
        for (chromosome, peak) in sample.iter() {
            match self.holder(chromosome, peak.summit) {
                Some(rank) => {
                    (is_held[rank], inside) = (true, inside + 1);
                    weights[stratum(rank)] += 1.0;
                }
                None => weights.iter_mut().for_each(|weight| *weight += 1.0 / STRATA as f64),
            }
        }
        let held = is_held.iter().filter(|&&is| is).count();
        let mut strata = [const { Vec::new() }; STRATA];
        (0..self.count).for_each(|rank| strata[stratum(rank)].push(rank));
        for ranks in &mut strata {
            let free = Vec::from_iter(ranks.iter().copied().filter(|&rank| !is_held[rank]));
            // What is left of a part that the sample has nearly whole is too little to stand for it.
            if free.len() as f64 >= LEAST_FREE * ranks.len() as f64 {
                *ranks = free;
            }
        }

        // The scarcest part limits the others, unless the control would then be too small.
        let (least, most) = CONTROL_SIZES.into_inner();
        let all: f64 = weights.iter().sum();
        let room = strata.iter().zip(weights).map(|(ranks, weight)| ranks.len() as f64 / weight);
        let wanted = (CONTROL_PER_PEAK * tested).clamp(least, most) as f64;
        let scale = room.fold(wanted / all, f64::min).max(least as f64 / all);
        let drawn = strata.iter().zip(weights).flat_map(|(ranks, weight)| {
            evenly(ranks.len(), (weight * scale).ceil() as usize).map(|at| ranks[at])
        });
        let has_places = sample.count() > 0 && !self.by_chromosome.is_empty();
        Placed {
            in_open: has_places.then(|| f64::from(inside) / sample.count() as f64),
            of_open: held as f64 / self.count as f64,
            control: drawn.collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peak(rank: u32) -> (&'static str, Peak) {
        ("chr1", Peak { start: 1000 * rank, end: 1000 * rank + 150, summit: 1000 * rank + 75 })
    }

    #[test]
    fn the_control_lacks_the_samples_peaks_and_is_as_accessible() {
        let open = OpenPeaks::new((0..50_000).map(|rank| Some(peak(rank))));
        let sample = Peaks::from_iter((0..10_000).step_by(10).chain(60_000..60_250).map(peak));
        let Placed { in_open, of_open, control } = open.place(&sample, 1250);
        assert_eq!((in_open, of_open), (Some(0.8), 0.02));
        let strong = Vec::from_iter(control.iter().filter(|&&rank| rank < 10_000));
        assert!(strong.iter().all(|&rank| rank % 10 != 0));
        assert!((strong.len() as f64 / control.len() as f64 - 0.84).abs() < 0.01);
    }

    #[test]
    fn the_strongest_open_peaks_are_not_set_against_weaker_ones() {
        let open = OpenPeaks::new((0..5000).map(|rank| Some(peak(rank))));
        let control = open.place(&Peaks::from_iter((0..1200).map(peak)), 1200).control;
        assert_eq!(control.iter().filter(|&&rank| rank < 1000).count(), 1000);
        assert!(control.iter().all(|rank| !(1000..1200).contains(rank)));
    }

    #[test]
    fn a_summit_is_found_in_a_long_peak_that_holds_others() {
        let long = ("chr1", Peak { start: 0, end: 9000, summit: 10 });
        let open = OpenPeaks::new([long, peak(2), peak(20)].map(Some).into_iter());
        let found = [5000, 9000, 19_975, 19_974].map(|summit| open.holder("chr1", summit));
        assert_eq!(found, [Some(0), None, Some(2), None]);
    }
}
