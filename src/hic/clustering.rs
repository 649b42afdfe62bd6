//! A permutation test of whether a track's sites cluster in the 3D structure.
//!
//! Each distance is divided by the mean at its separation along the chromosome, so sites that are
//! merely neighbours in sequence gain nothing. The null lays the chromosomes' tracks end to end,
//! in any order and either way round, and slides that along the genome, which keeps the spacing.
//! Sliding each chromosome on its own would cut a clump at every end, and double the false alarms.
//! Each draw takes O(n^2).
use super::lanczos::dot;
use super::{Bin, Contacts, Point, distance};
use crate::base::stats::Random;
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// The draws from the null, which make the smallest p-value 0.001.
const DRAWS: usize = 999;
/// Sites count less within this share of a mean chromosome's length from the genome's ends.
const END_SHARE: f64 = 0.1;
/// Weights run from 0 to 1 in this many steps, so that rounding in a track's unit changes none.
const LEVELS: f64 = (1 << 24) as f64;
/// Values within this share of each other differ only by the rounding of their bins' means.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Clustering {
    /// The mean distance between sites, as a share of the null's.
    pub ratio: f64,
    pub pvalue: f64,
    /// The same ratio for each draw of the null, ascending.
    pub null: Vec<f32>,
}

/// Tests one value for each bin, counted from the lowest, so that neither the track's zero nor its
/// unit matters; nothing if the values are all alike or only one bin is above the rest.
pub fn test(
    bins: &[Bin],
    points: &[Point],
    values: &[f64],
    random: &mut Random,
) -> Option<Clustering> {
    let (lowest, highest) =
        values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
    let weight = |value: &f64| ((value - lowest) / (highest - lowest) * LEVELS).round() / LEVELS;
    let weights: Vec<f64> = values.iter().map(weight).collect();
    if highest - lowest <= ROUNDING * highest.abs()
        || weights.iter().filter(|&&weight| weight > 0.0).count() < 2
    {
        return None;
    }
    let relative =
        Contacts::from_fn(bins.len(), |i, j| distance(&points[i], &points[j])).detrended(bins);
    // Only the real track is never cut at the genome's two ends, so what lies there counts less.
    let margin =
        END_SHARE * bins.len() as f64 / bins.chunk_by(|a, b| a.chrom == b.chrom).count() as f64;
    let taper = |at: usize| ((at.min(bins.len() - 1 - at) as f64 + 0.5) / margin).min(1.0);
    let spread = |weights: &[f64]| {
        let weights =
            &weights.iter().enumerate().map(|(at, weight)| weight * taper(at)).collect::<Vec<_>>();
        let single: Vec<f32> = weights.iter().map(|&weight| weight as f32).collect();
        let with_earlier = |j: usize| {
            if weights[j] > 0.0 {
                super::lbfgs::dot(relative.row(j), &single[..j]).into()
            } else {
                0.0
            }
        };
        let pairs = (weights.iter().sum::<f64>().powi(2) - dot(weights, weights)) / 2.0;
        dot(weights, &(0..bins.len()).map(with_earlier).collect::<Vec<f64>>()) / pairs
    };
    let mut rest = weights.iter().copied();
    let mut chromosomes: Vec<Vec<f64>> = bins
        .chunk_by(|a, b| a.chrom == b.chrom)
        .map(|chromosome| rest.by_ref().take(chromosome.len()).collect())
        .collect();
    let draw = |_| {
        for last in (1..chromosomes.len()).rev() {
            chromosomes.swap(last, random.random_range(0..=last as u32) as usize);
        }
        chromosomes.iter_mut().filter(|_| random.random()).for_each(|track| track.reverse());
        let mut moved = chromosomes.concat();
        moved.rotate_left(random.random_range(0..bins.len() as u32) as usize);
        spread(&moved)
    };
    let (observed, mut null) = (spread(&weights), (0..DRAWS).map(draw).collect::<Vec<f64>>());
    null.sort_by(f64::total_cmp);
    let mean = null.iter().sum::<f64>() / DRAWS as f64;
    Some(Clustering {
        ratio: observed / mean,
        pvalue: (1 + null.partition_point(|&other| other <= observed)) as f64 / (1 + DRAWS) as f64,
        null: null.iter().map(|other| (other / mean) as f32).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::Shape;

    fn genome(chromosomes: u64) -> (Vec<Bin>, Vec<Point>) {
        let bin =
            |at: u64| Bin { chrom: (at * chromosomes / 120).to_string(), start: at, end: at + 1 };
        ((0..120).map(bin).collect(), Shape::Brownian.points(120, &mut random(chromosomes, 0)))
    }

    #[test]
    fn random_tracks_give_uniform_pvalues_however_they_clump() {
        for (chromosomes, stickiness) in [(1, 0.0), (1, 0.9), (3, 0.9)] {
            let ((bins, points), random) = (genome(chromosomes), &mut random(7, 0));
            let mut pvalue = || {
                let mut state = random.random_bool(0.25);
                let mut next = |_| {
                    state = if random.random_bool(stickiness) {
                        state
                    } else {
                        random.random_bool(0.25)
                    };
                    f64::from(state)
                };
                let track: Vec<f64> = (0..120).map(&mut next).collect();
                test(&bins, &points, &track, random).map(|found| found.pvalue)
            };
            let pvalues: Vec<f64> = (0..400).filter_map(|_| pvalue()).collect();
            let share_below = |level: f64| {
                pvalues.iter().filter(|&&p| p <= level).count() as f64 / pvalues.len() as f64
            };
            assert!(
                (0.02..0.08).contains(&share_below(0.05))
                    && (0.42..0.58).contains(&share_below(0.5))
            );
        }
    }

    #[test]
    fn loci_that_gather_in_space_are_found() {
        let (bins, points) = (genome(3).0, Shape::Random.points(120, &mut random(1, 0)));
        let track: Vec<f64> =
            points.iter().map(|point| f64::from(distance(point, &points[0]) < 0.45)).collect();
        let found = test(&bins, &points, &track, &mut random(1, 0)).unwrap();
        assert!(found.pvalue <= 0.002 && found.ratio < 0.8);
    }
}
