//! A and B compartments: a leading eigenvector of observed over expected contacts, less 1
//! (Lieberman-Aiden et al. 2009; Imakaev et al. 2012), with its saddle plot.
//!
//! A pair's weight falls in a straight line with its separation, since the farthest pairs have the
//! fewest contacts and mostly tell the arms apart. A chromosome of n bins takes O(n²).

mod enrichment;
mod saddle;
#[cfg(test)]
mod tests;

pub use saddle::Saddle;

use super::features::pictures::Excerpt;
use super::features::{Band, Modelled};
use super::{Bin, Contacts, lanczos};
use crate::base::stats::{Stream, spearman};
use enrichment::{Enrichment, times};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LANCZOS_STEPS: usize = 30;
/// The eigenvectors that a reference may choose among.
const CANDIDATES: usize = 3;
/// The random stream of Lanczos's starting vector. It is fixed, so compartments depend on no seed.
const START: Stream = Stream::named("start of the eigenvector");

/// With a weaker rank correlation, a reference does not tell which side is A.
const LEAST_CORRELATION: f64 = 0.2;
/// A later eigenvector is taken if it follows the reference this much better than the first.
const HEAD_START: f64 = 0.15;
/// Noise gives eigenvalues of one size at both ends of the spectrum. A pattern's is this much larger.
const LEAST_OVER_NOISE: f64 = 1.2;
/// Contacts must reach across this share of the chromosome, or its parts are not tied together.
const LEAST_REACH: f64 = 0.2;
/// An eigenvector follows the arms if one step explains this share of it, unless a reference has
/// this correlation with it.
const ARMS_SHARE: f64 = 0.5;
const SURE_CORRELATION: f64 = 0.5;
const FEWEST_BINS: usize = 12;
/// A bin is clearly on one side if it lies this far from 0, and by this many standard errors.
const LEAST_CLEAR: f32 = 0.2;
const CLEAR_ERRORS: f32 = 2.0;

const MOST_DRAWN_CELLS: usize = 160;

/// What an eigenvector is worth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pattern {
    Compartments,
    /// It parts one end of the chromosome from the other.
    Arms,
    /// The map holds no contacts far from the diagonal.
    Cut,
    /// It does not stand out from noise.
    Noise,
    TooShort,
}

/// The compartments of one chromosome.
#[derive(Serialize, Deserialize)]
pub struct Track {
    pub pattern: Pattern,
    /// With a root mean square of 1. NaN for a bin with too little data.
    pub values: Vec<f32>,
    /// The standard error of each value.
    errors: Vec<f32>,
    /// Which eigenvector it is, from 1.
    pub rank: usize,
    /// The reference that turned it so that A is positive, and their correlation.
    pub turned_by: Option<(usize, f64)>,
    /// Where each arm was taken alone, the first bin of the second.
    pub arms_from: Option<usize>,
    /// The largest separation with a contact, in bins.
    pub reach: usize,
    pub saddle: Saddle,
    pub excerpt: Excerpt,
}

/// The share of the variance that the best single step explains, and how many values lie before it.
fn best_step(vector: &[f64]) -> (f64, usize) {
    let size = vector.len() as f64;
    let mean = vector.iter().sum::<f64>() / size;
    let (mut sum, mut best) = (0.0, (0.0, 0));
    for (before, value) in (1..vector.len()).zip(vector) {
        sum += value - mean;
        let explained = sum * sum * size / (before as f64 * (size - before as f64));
        best = if explained > best.0 { (explained, before) } else { best };
    }
    (best.0 / vector.iter().map(|value| (value - mean).powi(2)).sum::<f64>(), best.1)
}

/// The first reference that one of the vectors follows: its index, that vector's, and their correlation.
fn follow(
    vectors: &[&Vec<f64>],
    live: &[usize],
    references: &[Vec<f64>],
) -> Option<(usize, usize, f64)> {
    references.iter().enumerate().find_map(|(index, reference)| {
        let correlation = |vector: &&Vec<f64>| {
            let pairs = vector.iter().zip(live).map(|(&value, &bin)| (value, reference[bin]));
            let (own, given): (Vec<f64>, Vec<f64>) =
                pairs.filter(|pair| pair.1.is_finite()).unzip();
            if 2 * own.len() < live.len() { 0.0 } else { spearman(&own, &given) }
        };
        let merit =
            |(rank, found): &(usize, f64)| found.abs() + if *rank == 0 { HEAD_START } else { 0.0 };
        let (rank, found) = vectors
            .iter()
            .map(correlation)
            .enumerate()
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        (found.abs() >= LEAST_CORRELATION).then_some((index, rank, found))
    })
}

fn excerpt(map: &Modelled) -> Excerpt {
    Excerpt::new(map, 0..map.band.bins, map.band.bins.div_ceil(MOST_DRAWN_CELLS).max(1))
}

impl Track {
    /// `band` is as wide as the chromosome. Each reference has a value for each bin, which is higher
    /// in A, or NaN; the first that the map follows is used.
    pub fn new(mut band: Band, references: &[Vec<f64>]) -> Self {
        // Contacts between neighbouring bins tell more of the digestion than of the folding.
        band.clear(1);
        let map = Modelled::fit(band);
        let whole = Self::of(&map, references);
        let is_split = whole.pattern == Pattern::Arms && !references.is_empty();
        is_split.then(|| whole.by_arm(&map, references)).flatten().unwrap_or(whole)
    }

    /// Each side of this track's step alone, if a reference tells A from B on both.
    fn by_arm(&self, map: &Modelled, references: &[Vec<f64>]) -> Option<Self> {
        let known = self.values.iter().enumerate().filter(|bin| bin.1.is_finite());
        let (live, values): (Vec<usize>, Vec<f64>) =
            known.map(|(bin, &value)| (bin, f64::from(value))).unzip();
        let split = live[best_step(&values).1];
        let arm = |bins: Range<usize>| {
            let own = Vec::from_iter(references.iter().map(|all| all[bins.clone()].to_vec()));
            Some(Self::of(&Modelled::fit(map.band.part(bins)), &own))
                .filter(|arm| arm.pattern == Pattern::Compartments && arm.turned_by.is_some())
        };
        let (mut track, second) = (arm(0..split)?, arm(split..map.band.bins)?);
        if second.values.len() > split {
            (track.rank, track.turned_by) = (second.rank, second.turned_by);
        }
        track.values.extend(second.values);
        track.errors.extend(second.errors);
        track.saddle.add(&second.saddle);
        Some(Self { arms_from: Some(split), reach: self.reach, excerpt: excerpt(map), ..track })
    }

    fn of(map: &Modelled, references: &[Vec<f64>]) -> Self {
        let (bins, enrichment) = (map.band.bins, Enrichment::new(map));
        let (live, size) = (&enrichment.live, enrichment.live.len());
        let mut track = Self {
            pattern: Pattern::TooShort,
            values: vec![f32::NAN; bins],
            errors: vec![f32::NAN; bins],
            rank: 1,
            turned_by: None,
            reach: map.decay.iter().rposition(|&level| level > 0.0).unwrap_or(0),
            saddle: Saddle::default(),
            excerpt: excerpt(map),
            arms_from: None,
        };
        if size < FEWEST_BINS {
            return track;
        }
        let mut rows = enrichment.excess();
        let apply = |vector: &[f64]| times(&rows, vector);
        let (highest, lowest) =
            lanczos::highest(size, apply, LANCZOS_STEPS, CANDIDATES, &mut START.random(0));
        let sure = highest.iter().take_while(|pair| pair.0 > LEAST_OVER_NOISE * lowest.abs());
        let sure: Vec<&Vec<f64>> = sure.map(|pair| &pair.1).collect();
        let is_cut = (track.reach as f64) < LEAST_REACH * (live[size - 1] - live[0]) as f64;
        let followed = follow(&sure, live, references).filter(|_| !is_cut);
        let (rank, correlation) = followed.map_or((0, 0.0), |found| (found.1, found.2));
        let (eigenvalue, vector) = &highest[rank];
        let scale = (size as f64).sqrt().copysign(correlation);
        let vector: Vec<f64> = vector.iter().map(|value| value * scale).collect();

        // Each value is a sum over its row, whose terms vary on their own.
        rows.iter_mut().flatten().for_each(|value| *value *= *value);
        let variances = times(&rows, &Vec::from_iter(vector.iter().map(|value| value * value)));
        for ((&bin, value), variance) in live.iter().zip(&vector).zip(variances) {
            (track.values[bin], track.errors[bin]) =
                (*value as f32, (variance.sqrt() / eigenvalue) as f32);
        }
        track.pattern = if is_cut {
            Pattern::Cut
        } else if sure.is_empty() {
            Pattern::Noise
        } else if best_step(&vector).0 >= ARMS_SHARE && correlation.abs() < SURE_CORRELATION {
            Pattern::Arms
        } else {
            Pattern::Compartments
        };
        track.turned_by = followed.map(|found| (found.0, found.2.abs()));
        Self { rank: rank + 1, saddle: enrichment.saddle(&vector), ..track }
    }

    /// Whether a bin is on the positive side, if it is clearly on either.
    pub fn side(&self, bin: usize) -> Option<bool> {
        let (value, least) = (self.values[bin], LEAST_CLEAR.max(CLEAR_ERRORS * self.errors[bin]));
        (self.pattern == Pattern::Compartments && value.abs() >= least).then_some(value > 0.0)
    }

    /// The tracks of two maps of one chromosome. The second is turned by the first where that shows
    /// compartments, and the flag says whether it was, so that their sides can be compared.
    pub fn pair([first, second]: [Band; 2], references: &[Vec<f64>]) -> ([Self; 2], bool) {
        let first = Self::new(first, references);
        if first.pattern != Pattern::Compartments {
            return ([first, Self::new(second, references)], false);
        }
        let mut second =
            Self::new(second, &[first.values.iter().map(|&value| value.into()).collect()]);
        let are_alike = second.pattern == Pattern::Compartments && second.turned_by.is_some();
        second.turned_by = first.turned_by.filter(|_| are_alike).map(|(index, _)| {
            let pairs =
                second.values.iter().zip(&references[index]).map(|(&a, &b)| (f64::from(a), b));
            let (own, given): (Vec<f64>, Vec<f64>) =
                pairs.filter(|pair| (pair.0 + pair.1).is_finite()).unzip();
            (index, spearman(&own, &given))
        });
        ([first, second], are_alike)
    }
}

/// For a dense map of some chromosomes, which may have gaps: a value for each bin, and the reference
/// that turned most of the bins, if any did. The references have a value for each of the `bins`.
pub fn of_bins(
    contacts: &Contacts,
    bins: &[Bin],
    references: &[Vec<f64>],
) -> (Vec<f64>, Option<usize>) {
    let width = bins.iter().map(|bin| bin.end - bin.start).max().unwrap_or(1);
    let (mut values, mut turned) = (Vec::new(), vec![0; references.len()]);
    for chromosome in bins.chunk_by(|a, b| a.chrom == b.chrom) {
        let place = |bin: &Bin| ((bin.start - chromosome[0].start) / width) as usize;
        let (places, first): (Vec<usize>, _) =
            (chromosome.iter().map(place).collect(), values.len());
        let span = places[places.len() - 1] + 1;
        let mut band = Band::new(span, span);
        for (i, j) in (0..places.len()).flat_map(|i| (i + 1..places.len()).map(move |j| (i, j))) {
            band.add(places[i], places[j], contacts.get(first + i, first + j));
        }
        let spread = |reference: &Vec<f64>| {
            let mut all = vec![f64::NAN; span];
            places.iter().zip(&reference[first..]).for_each(|(&place, &value)| all[place] = value);
            all
        };
        let track = Track::new(band, &Vec::from_iter(references.iter().map(spread)));
        if let Some((index, _)) = track.turned_by.filter(|_| track.pattern == Pattern::Compartments)
        {
            turned[index] += places.len();
        }
        let known = |value: f32| if value.is_finite() { value.into() } else { 0.0 };
        values.extend(places.iter().map(|&place| known(track.values[place])));
    }
    let is_turned = 2 * turned.iter().sum::<usize>() > bins.len();
    (values, (0..turned.len()).max_by_key(|&index| turned[index]).filter(|_| is_turned))
}
