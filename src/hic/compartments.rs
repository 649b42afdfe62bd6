//! A and B compartments: a leading eigenvector of observed over expected contacts, less 1
//! (Lieberman-Aiden et al. 2009; Imakaev et al. 2012), with its saddle plot.
//!
//! A pair's weight falls in a straight line with its separation, since the farthest pairs have the
//! fewest contacts and mostly tell the arms apart. A chromosome of n bins takes O(n²).

use super::features::pictures::Excerpt;
use super::features::{Band, Modelled};
use super::{Bin, Contacts, lanczos, lbfgs};
use crate::base::stats::{Stream, ranks, spearman};
use serde::{Deserialize, Serialize};

/// The share of pixels whose enrichment is clipped, so that none makes an eigenvector of its own.
const CLIPPED: f64 = 0.001;
/// That quantile is taken from at most this many pixels.
const MOST_SAMPLED: usize = 200_000;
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

/// The saddle has this many groups of bins on a side, and each corner a fifth of them.
const GROUPS: usize = 20;
const CORNER: usize = GROUPS / 5;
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

/// For each two groups of bins, from B to A, the sum of observed over expected and the pairs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Saddle(Vec<[f64; 2]>);

impl Default for Saddle {
    fn default() -> Self {
        Self(vec![[0.0; 2]; GROUPS * GROUPS])
    }
}

impl Saddle {
    pub fn add(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own = [own[0] + other[0], own[1] + other[1]];
        }
    }

    fn mean(&self, cells: impl Iterator<Item = (usize, usize)>) -> f64 {
        let both_ways = cells.flat_map(|(a, b)| [self.0[a * GROUPS + b], self.0[b * GROUPS + a]]);
        let [sum, pairs] = both_ways.fold([0.0; 2], |all, one| [all[0] + one[0], all[1] + one[1]]);
        sum / pairs
    }

    /// NaN where there are no pairs.
    pub fn rows(&self) -> Vec<Vec<f64>> {
        let row = |a| (0..GROUPS).map(|b| self.mean([(a, b)].into_iter())).collect();
        (0..GROUPS).map(row).collect()
    }

    /// The mean of the corners AA and BB over that of AB.
    pub fn strength(&self) -> Option<f64> {
        let corner = |a: usize, b: usize| {
            self.mean((0..CORNER * CORNER).map(move |cell| (a + cell / CORNER, b + cell % CORNER)))
        };
        let last = GROUPS - CORNER;
        Some((corner(0, 0) + corner(last, last)) / (2.0 * corner(0, last)))
            .filter(|fold| fold.is_finite())
    }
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
    /// The largest separation with a contact, in bins.
    pub reach: usize,
    pub saddle: Saddle,
    pub excerpt: Excerpt,
}

/// Observed over expected between the bins that have data, where 0 is a separation that has none.
struct Enrichment<'a> {
    map: &'a Modelled,
    live: Vec<usize>,
    /// For each bin, 1 over its coverage; and the same for each separation's decay.
    by_bin: Vec<f32>,
    by_separation: Vec<f32>,
}

impl<'a> Enrichment<'a> {
    fn new(map: &'a Modelled) -> Self {
        let inverse = |all: &[f64]| {
            Vec::from_iter(
                all.iter().map(|&value| if value > 0.0 { 1.0 / value as f32 } else { 0.0 }),
            )
        };
        let live = (0..map.band.bins).filter(|&bin| map.coverage[bin] > 0.0).collect();
        Self { map, live, by_bin: inverse(&map.coverage), by_separation: inverse(&map.decay) }
    }

    /// The later bins of one, each with its index among the live ones, its separation and its value.
    fn row(&self, index: usize) -> impl Iterator<Item = (usize, usize, f32)> {
        let bin = self.live[index];
        let (seen, own) = (self.map.band.row(bin), self.by_bin[bin]);
        (index + 1..).zip(&self.live[index + 1..]).filter_map(move |(other, &later)| {
            let apart = later - bin;
            let factor = own * self.by_bin[later] * self.by_separation.get(apart)?;
            (factor > 0.0).then(|| (other, apart, seen[apart] * factor))
        })
    }

    fn ceiling(&self) -> f32 {
        let size = self.live.len();
        let rows = (0..size).step_by((size * size / 2).div_ceil(MOST_SAMPLED));
        let mut sample: Vec<f32> =
            rows.flat_map(|row| self.row(row).map(|pixel| pixel.2)).collect();
        let Some(last) = sample.len().checked_sub(1) else { return 1.0 };
        let at = last - (CLIPPED * last as f64) as usize;
        sample.select_nth_unstable_by(at, f32::total_cmp).1.max(1.0)
    }

    /// The rows of the upper triangle of the matrix whose eigenvectors are wanted.
    fn excess(&self) -> Vec<Vec<f32>> {
        let (size, ceiling) = (self.live.len(), self.ceiling());
        let span = (self.live[size - 1] + 1 - self.live[0]) as f32;
        let row = |index: usize| {
            let mut row = vec![0.0; size - index - 1];
            for (other, apart, value) in self.row(index) {
                row[other - index - 1] = (value.min(ceiling) - 1.0) * (1.0 - apart as f32 / span);
            }
            row
        };
        (0..size).map(row).collect()
    }

    fn saddle(&self, vector: &[f64]) -> Saddle {
        let group = |rank: &f64| *rank as usize * GROUPS / vector.len();
        let (groups, mut saddle): (Vec<usize>, _) =
            (ranks(vector).iter().map(group).collect(), Saddle::default());
        for (index, own) in groups.iter().enumerate() {
            for (other, _, value) in self.row(index) {
                let cell = &mut saddle.0[own * GROUPS + groups[other]];
                *cell = [cell[0] + f64::from(value), cell[1] + 1.0];
            }
        }
        saddle
    }
}

/// The product of a symmetric matrix, given as its rows beyond the diagonal, with a vector.
fn times(rows: &[Vec<f32>], vector: &[f64]) -> Vec<f64> {
    let vector: Vec<f32> = vector.iter().map(|&value| value as f32).collect();
    let mut product = vec![0.0; vector.len()];
    for (index, row) in rows.iter().enumerate() {
        product[index] += lbfgs::dot(row, &vector[index + 1..]);
        let (own, later) = (vector[index], &mut product[index + 1..]);
        later.iter_mut().zip(row).for_each(|(sum, value)| *sum += own * value);
    }
    product.into_iter().map(f64::from).collect()
}

/// The share of the variance that the best single step explains.
fn step_share(vector: &[f64]) -> f64 {
    let size = vector.len() as f64;
    let mean = vector.iter().sum::<f64>() / size;
    let (mut sum, mut best) = (0.0, 0.0f64);
    for (before, value) in (1..vector.len()).zip(vector) {
        sum += value - mean;
        best = best.max(sum * sum * size / (before as f64 * (size - before as f64)));
    }
    best / vector.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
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

impl Track {
    /// `band` is as wide as the chromosome. Each reference has a value for each bin, which is higher
    /// in A, or NaN; the first that the map follows is used.
    pub fn new(mut band: Band, references: &[Vec<f64>]) -> Self {
        // Contacts between neighbouring bins tell more of the digestion than of the folding.
        band.clear(1);
        let (bins, map) = (band.bins, Modelled::fit(band));
        let enrichment = Enrichment::new(&map);
        let (live, size) = (&enrichment.live, enrichment.live.len());
        let mut track = Self {
            pattern: Pattern::TooShort,
            values: vec![f32::NAN; bins],
            errors: vec![f32::NAN; bins],
            rank: 1,
            turned_by: None,
            reach: map.decay.iter().rposition(|&level| level > 0.0).unwrap_or(0),
            saddle: Saddle::default(),
            excerpt: Excerpt::new(&map, 0..bins, bins.div_ceil(MOST_DRAWN_CELLS).max(1)),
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
        } else if step_share(&vector) >= ARMS_SHARE && correlation.abs() < SURE_CORRELATION {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::poisson;

    const BINS: usize = 150;

    fn side(bin: usize) -> f64 {
        if (bin * bin / 400 + bin / 9).is_multiple_of(2) { 1.0 } else { -1.0 }
    }

    fn arm(bin: usize) -> f64 {
        if bin < 60 { 1.0 } else { -1.0 }
    }

    fn map(depth: f64, reach: usize, pattern: impl Fn(usize, usize) -> f64) -> Band {
        let (mut band, random) = (Band::new(BINS, BINS), &mut random(1, 0));
        let coverage =
            |bin: usize| if bin == 70 { 0.0 } else { 0.6 + (bin * bin % 7) as f64 / 7.0 };
        for (i, j) in (0..BINS).flat_map(|i| (i + 1..BINS.min(i + reach)).map(move |j| (i, j))) {
            let mean = depth * coverage(i) * coverage(j) * pattern(i, j) / (j - i) as f64;
            band.add(i, j, poisson(mean, random));
        }
        band
    }

    fn plaid(i: usize, j: usize) -> f64 {
        1.0 + 0.4 * side(i) * side(j)
    }

    fn reference(sign: f64) -> Vec<f64> {
        (0..BINS).map(|bin| sign * side(bin) + (bin % 3) as f64).collect()
    }

    fn agreement(track: &Track) -> usize {
        (0..BINS).filter(|&bin| track.side(bin) == Some(side(bin) > 0.0)).count()
    }

    #[test]
    fn a_checkerboard_is_found_and_turned_by_the_first_reference_that_it_follows() {
        let unrelated: Vec<f64> = (0..BINS).map(|bin| (bin % 2) as f64).collect();
        let track = Track::new(map(300.0, BINS, plaid), &[unrelated, reference(1.0)]);
        assert_eq!((track.pattern, track.turned_by.unwrap().0), (Pattern::Compartments, 1));
        assert!(agreement(&track) == BINS - 1 && track.values[70].is_nan());
        // The planted corners are 1.4 and 0.6.
        assert!((track.saddle.strength().unwrap() - 1.4 / 0.6).abs() < 0.2);
        assert_eq!(agreement(&Track::new(map(300.0, BINS, plaid), &[reference(-1.0)])), 0);
    }

    #[test]
    fn decay_and_coverage_alone_are_noise_at_any_depth() {
        for depth in [3.0, 30.0, 3000.0] {
            let track = Track::new(map(depth, BINS, |_, _| 1.0), &[reference(1.0)]);
            assert_eq!((track.pattern, track.turned_by), (Pattern::Noise, None), "{depth}");
        }
    }

    #[test]
    fn arms_and_a_cut_map_are_told_from_compartments() {
        let both = |i, j| (1.0 + 0.25 * side(i) * side(j)) * (1.0 + 0.7 * arm(i) * arm(j));
        assert_eq!(
            Track::new(map(300.0, BINS, |i, j| 1.0 + 0.7 * arm(i) * arm(j)), &[]).pattern,
            Pattern::Arms
        );
        let track = Track::new(map(300.0, BINS, both), &[reference(1.0)]);
        assert!(
            track.pattern == Pattern::Compartments && agreement(&track) > 130,
            "{}",
            agreement(&track)
        );
        assert_eq!(Track::new(map(300.0, 15, plaid), &[reference(1.0)]).pattern, Pattern::Cut);
    }

    #[test]
    fn only_planted_bins_switch_between_a_deep_map_and_a_shallow_one() {
        let other = |bin: usize| if (100..106).contains(&bin) { -side(bin) } else { side(bin) };
        let maps =
            [map(1000.0, BINS, plaid), map(100.0, BINS, |i, j| 1.0 + 0.4 * other(i) * other(j))];
        let ([first, second], are_alike) = Track::pair(maps, &[]);
        let switches =
            |&bin: &usize| first.side(bin).zip(second.side(bin)).is_some_and(|(a, b)| a != b);
        assert!(are_alike);
        assert_eq!(Vec::from_iter((0..BINS).filter(switches)), Vec::from_iter(100..106));
    }
}
