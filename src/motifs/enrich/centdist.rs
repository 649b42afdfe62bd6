//! CENTDIST (Zhang 2013, chapter III): a test for the enrichment of a motif's sites near peak
//! summits.
//!
//! The sites of one scan fill a histogram of cut-off by distance, in time linear in their number.
//! The window and cut-off with the highest frequency Z are chosen, and the velocity Z there is
//! added to give the score that ranks motifs. Significance comes from a separate binomial test in
//! which each sequence votes once, with its best site.

use super::summits::Expectation;
use super::{Cutoffs, Summits};
use crate::base::motif::Matrix;
use crate::base::scan::{Hit, best_of_each};
use crate::base::stats::{Log10, binomial_tail};
use serde::{Deserialize, Serialize};

/// The windows that are tried, in bins, as far as they stay within `WIDEST`.
const WINDOWS: [usize; 13] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30];
/// Bins with under this share of the fullest one's room would be mostly noise once scaled up.
const LEAST_ROOM: f64 = 0.2;
/// Velocity is the slope over one such part of all bins, which evens out the noise of single ones.
const LAGS_PER_PROFILE: usize = 10;
/// A window takes at most this fraction of the bins, which leaves the rest to compare it with.
const WIDEST: (usize, usize) = (3, 5);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Centrality {
    pub pvalue: Log10,
    pub frequency_z: f64,
    pub velocity_z: f64,
    /// The enriched region reaches this many bp to each side of the summit.
    pub window: usize,
    pub site_pvalue: f64,
    /// The share of sequences with a site in the window.
    pub share: f64,
    pub graphs: Option<Graphs>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Graphs {
    pub bin_width: usize,
    /// Sites by bin, scaled up where fewer positions are available than at the summit.
    pub frequency: Vec<f64>,
    /// Sites by bin, as predicted from each bin's composition.
    pub expected: Vec<f64>,
    pub velocity: Vec<f64>,
}

/// A site, as far as the test needs it.
#[derive(Clone, Copy)]
struct Binned {
    sequence: u32,
    bin: u16,
    level: u16,
}

/// Sites in order of position, each with the index of its sequence.
struct Placed {
    sites: Vec<Hit>,
    sequences: Vec<u32>,
}

impl Placed {
    /// A run of overlapping sites, such as a palindrome or a tandem repeat, is one site.
    #[inline(never)]
    fn distinct(hits: &[Hit], width: usize, summits: &Summits) -> Self {
        let is_apart = hits.windows(2).map(|two| two[1].position >= two[0].position + width as u32);
        Self::new(best_of_each(hits, is_apart).map(|at| hits[at]).collect(), summits)
    }

    fn new(sites: Vec<Hit>, summits: &Summits) -> Self {
        let sequences = sites.iter().map(|site| summits.sequence_at(site.position)).collect();
        Self { sites, sequences }
    }

    /// The index of each sequence's best site.
    fn votes(&self) -> impl Iterator<Item = usize> {
        best_of_each(&self.sites, self.sequences.windows(2).map(|two| two[0] != two[1]))
    }

    #[inline(always)]
    fn binned(&self, at: usize, width: usize, cutoffs: &Cutoffs, summits: &Summits) -> Binned {
        let (site, sequence) = (self.sites[at], self.sequences[at]);
        Binned {
            sequence,
            bin: summits.bin_of(sequence as usize, site.position, width) as u16,
            level: cutoffs.level_of(site.score) as u16,
        }
    }
}

/// Observed and expected sites by bin, at one cut-off.
#[derive(Clone)]
struct Profile {
    observed: Vec<f64>,
    expected: Vec<f64>,
}

impl Profile {
    /// The profile at each cut-off.
    #[inline(never)]
    fn by_level(
        sites: &[Binned],
        expectation: Expectation,
        cutoffs: &Cutoffs,
        at: &Summits,
    ) -> Vec<Self> {
        let mut levels = vec![(vec![0.0; at.bins], expectation); cutoffs.count()];
        for site in sites {
            let (observed, expectation) = &mut levels[usize::from(site.level)];
            observed[usize::from(site.bin)] += 1.0;
            expectation.add_site_in(site.sequence as usize);
        }
        let mut sum = Self { observed: vec![0.0; at.bins], expected: vec![0.0; at.bins] };
        let accumulate = |(observed, expectation): (Vec<f64>, Expectation)| {
            sum.observed.iter_mut().zip(observed).for_each(|(total, n)| *total += n);
            sum.expected.iter_mut().zip(expectation.by_bin()).for_each(|(total, n)| *total += n);
            sum.clone()
        };
        let mut profiles: Vec<Self> = levels.into_iter().rev().map(accumulate).collect();
        profiles.reverse();
        profiles
    }

    /// Takes a window's bins, and gives its sites, all sites and its share under the null. That share
    /// follows its room, or its composition where this gives more.
    fn windows(&self, composition: &[f64]) -> impl Fn(usize) -> (f64, f64, f64) + use<> {
        let mut sums = [0.0; 3];
        let add = |((observed, expected), odds): ((&f64, &f64), &f64)| {
            sums = [sums[0] + observed, sums[1] + expected, sums[2] + expected * odds];
            sums
        };
        let within: Vec<[f64; 3]> =
            self.observed.iter().zip(&self.expected).zip(composition).map(add).collect();
        move |bins| {
            let share = |of: usize| within[bins - 1][of] / sums[of].max(1e-12);
            (within[bins - 1][0], sums[0], share(1).max(share(2)))
        }
    }

    fn graphs(&self, bin_width: usize, composition: &[f64]) -> Graphs {
        let fullest = self.expected.iter().copied().fold(1e-12, f64::max);
        let shown =
            self.expected.iter().rposition(|&e| e > LEAST_ROOM * fullest).map_or(1, |at| at + 1);
        let frequency: Vec<f64> = (self.observed.iter().zip(&self.expected).take(shown))
            .map(|(observed, expected)| observed * fullest / expected.max(LEAST_ROOM * fullest))
            .collect();
        let tilted: f64 = self.expected.iter().zip(composition).map(|(e, c)| e * c).sum();
        let level = fullest * self.observed.iter().sum::<f64>() / tilted.max(1e-12);
        let lag = (self.observed.len() / LAGS_PER_PROFILE).max(1);
        Graphs {
            bin_width,
            expected: composition[..shown].iter().map(|odds| odds * level).collect(),
            velocity: frequency.windows(lag + 1).map(|w| (w[0] - w[lag]) / lag as f64).collect(),
            frequency,
        }
    }
}

fn z_score((inside, all, chance): (f64, f64, f64)) -> f64 {
    // The added 1 keeps a handful of sites from reaching a large Z.
    (inside - all * chance) / (all * chance * (1.0 - chance) + 1.0).sqrt()
}

/// Equation 3.2: falling inside the window and rising outside it count for the motif.
fn velocity_z(velocity: &[f64], window: usize) -> f64 {
    let signed = velocity.iter().enumerate().map(|(bin, v)| if bin < window { *v } else { -v });
    signed.fold(0.0, |sum, v| sum + v)
        / velocity.iter().map(|v| v.abs()).sum::<f64>().max(1e-12).sqrt()
}

/// The windows that are tried, and the odds of a site in each bin from its composition.
struct Windows<'a> {
    widths: &'a [usize],
    composition: Vec<f64>,
}

impl Windows<'_> {
    fn new(matrix: &Matrix, summits: &Summits) -> Self {
        let count = WINDOWS.partition_point(|&w| WIDEST.1 * w <= WIDEST.0 * summits.bins).max(1);
        Self { widths: &WINDOWS[..count], composition: summits.composition_odds(matrix) }
    }

    /// The highest Z-score, with its window in bins and what that holds.
    fn best(&self, profile: &Profile) -> (f64, usize, (f64, f64, f64)) {
        let window = profile.windows(&self.composition);
        let z = self.widths.iter().map(|&bins| (z_score(window(bins)), bins, window(bins)));
        z.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is always a window")
    }
}

/// Each sequence votes with its best site.
fn pvalue_of_votes(
    best: &[Binned],
    width: usize,
    cutoffs: &Cutoffs,
    summits: &Summits,
    windows: &Windows,
) -> Log10 {
    let votes = Profile::by_level(best, Expectation::new(summits, width), cutoffs, summits);
    let pvalues = votes.iter().map(|profile| {
        let (inside, all, chance) = windows.best(profile).2;
        binomial_tail(inside as u64, all as u64, chance)
    });
    pvalues.fold(Log10::ONE, Log10::min).corrected_for(windows.widths.len() * votes.len())
}

pub fn test(matrix: &Matrix, cutoffs: &Cutoffs, hits: &[Hit], summits: &Summits) -> Centrality {
    let (width, windows) = (matrix.width(), Windows::new(matrix, summits));
    let placed = Placed::distinct(hits, width, summits);
    let distinct: Vec<Binned> =
        (0..placed.sites.len()).map(|at| placed.binned(at, width, cutoffs, summits)).collect();
    let best: Vec<Binned> = placed.votes().map(|at| distinct[at]).collect();
    let profiles =
        Profile::by_level(&distinct, Expectation::rough(summits, width), cutoffs, summits);
    let (level, (frequency_z, window, _)) =
        (profiles.iter().map(|profile| windows.best(profile)).enumerate())
            .max_by(|a, b| a.1.0.total_cmp(&b.1.0))
            .expect("there is always a cut-off");
    let graphs = profiles[level].graphs(summits.bin_width, &windows.composition);
    let mut has_site = vec![false; summits.sequences.count()];
    for (site, hit) in distinct.iter().zip(&placed.sites) {
        has_site[site.sequence as usize] |=
            (usize::from(site.bin) < window) & (hit.score >= cutoffs.site.0);
    }
    Centrality {
        pvalue: pvalue_of_votes(&best, width, cutoffs, summits, &windows),
        frequency_z,
        velocity_z: velocity_z(&graphs.velocity, window),
        window: window * summits.bin_width,
        site_pvalue: cutoffs.site.1,
        share: has_site.iter().filter(|&&has| has).count() as f64 / has_site.len() as f64,
        graphs: Some(graphs),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::Motif;
    use crate::base::seq::{Background, Sequences, Strand};
    use crate::base::stats::random;
    use crate::teach::simulate::{plant, planted, random_sequence};
    use rand::RngExt;

    fn centrality(pattern: &str, sequences: &Sequences) -> Centrality {
        let motif = Motif::new("m", "", Matrix::from_pattern(pattern).unwrap(), 100.0);
        let summits = Summits::new(sequences, Strand::Both);
        let (cutoffs, matcher) = Cutoffs::new(&motif, &Background::of(sequences), Strand::Both);
        test(&motif.matrix, &cutoffs, &matcher.scan(&summits.sequences), &summits)
    }

    #[test]
    fn finds_the_window_of_planted_sites_at_any_length() {
        let matrix = Matrix::from_pattern("TGTTTACA").unwrap();
        for (length, spread) in [(100, 10), (500, 50), (2001, 100)] {
            let near = length / 2 - 4 - spread..length / 2 - 4 + spread;
            let place = |rank, r: &mut crate::base::stats::Random| {
                (rank % 2 == 0).then(|| r.random_range(near.clone()))
            };
            let found =
                centrality("TGTTTACA", &planted((600, length), &matrix, place, &mut random(1, 0)));
            assert!(found.pvalue.value() < 1e-50 && found.velocity_z > 0.0);
            assert!(found.window.abs_diff(spread) <= spread / 4, "{}", found.window);
        }
    }

    #[test]
    fn one_site_in_each_peak_of_any_length_is_not_central() {
        let (matrix, random) = (Matrix::from_pattern("TGTTTACA").unwrap(), &mut random(2, 0));
        let peaks = (0..3000).map(|index| {
            let length = [60, 150, 900][index % 3];
            let mut peak = random_sequence(length, |_| 0.5, random);
            plant(&mut peak, random.random_range(0..length - 7), &matrix, random);
            peak
        });
        assert!(centrality("TGTTTACA", &peaks.collect()).pvalue.value() > 0.01);
    }

    #[test]
    fn a_few_tandem_repeats_are_not_significant() {
        let random = &mut random(3, 0);
        let peaks = (0..300).map(|index| {
            let mut peak = random_sequence(1000, |_| 0.5, random);
            if index < 3 {
                peak[420..580].iter_mut().enumerate().for_each(|(at, code)| *code = at as u8 % 2);
            }
            peak
        });
        assert!(centrality("CACACACA", &peaks.collect()).pvalue.value() > 0.01);
    }
}
