//! Differences between two contact maps: loops and boundaries that one of them lacks, and how alike
//! the maps are as a whole.
//!
//! Each chromosome is measured on its own by [`compare`], in time linear in its band. The
//! measurements of all chromosomes are then tested together by [`judge`].

mod contrast;
mod peaks;
pub mod register;
pub mod similarity;
mod testing;
#[cfg(test)]
mod tests;

pub use contrast::{Contrast, Feature};
pub use testing::{Verdict, judge};

use super::features::boundaries::{self, Dip};
use super::features::pictures::{self, Excerpt};
use super::features::{Band, Modelled, Sums, loops};
use contrast::Level;
use peaks::{Found, Kernel};
use register::Register;
use serde::{Deserialize, Serialize};

/// A dip with a larger p-value is not sure enough to be compared.
const LARGEST_DIP_PVALUE: f64 = 1e-3;
/// Dips of two maps within this many bins are one boundary.
const SAME_BOUNDARY: usize = 2;
/// A squared step of over this many variances is a feature, and no noise.
const LARGEST_STEP: f64 = 12.0;

/// A loop that either map, or their sum, holds.
#[derive(Serialize, Deserialize)]
pub struct Peak {
    pub bins: [usize; 2],
    pub contrast: Contrast,
    /// Observed over expected around it, in each map.
    pub surroundings: [Vec<f32>; 2],
}

/// What two maps show of one chromosome.
#[derive(Serialize, Deserialize)]
pub struct Compared {
    /// In the order of the chromosome.
    pub peaks: Vec<Peak>,
    /// Each lies at the start of its bin.
    pub boundaries: Vec<(usize, Contrast)>,
    /// How many pixels, and how many places, were searched.
    pub searched: [u64; 2],
    /// The peaks that are junctions of rearrangements, and no loops.
    pub junctions: Vec<[usize; 2]>,
    pub insulation: [Vec<f32>; 2],
    pub register: Register,
    /// Both maps around the peak that differs most, with its index.
    pub excerpts: Option<(usize, [Excerpt; 2])>,
    /// For each condition, whether the values of a library were not plain counts.
    pub is_rescaled: [bool; 2],
}

/// The libraries of one condition.
struct Condition {
    sum: Modelled,
    /// Empty where there is only one.
    replicates: Vec<Modelled>,
}

impl Condition {
    fn new(bands: Vec<Band>) -> Self {
        let mut replicates: Vec<Modelled> = bands.into_iter().map(Modelled::new).collect();
        if replicates.len() == 1 {
            return Self { sum: replicates.remove(0), replicates };
        }
        let mut sum = Modelled::fit(Band::sum(replicates.iter().map(|one| &one.band)));
        sum.is_rescaled = replicates.iter().any(|one| one.is_rescaled);
        Self { sum, replicates }
    }
}

/// The variance of the split of a pixel's contacts between the maps, over the binomial's. Noise is
/// what neighbouring pixels do not share, in the outer part of the band, where features are few.
fn dispersion(maps: [&Modelled; 2]) -> f64 {
    const MOST_ROWS: usize = 1000;
    let (Band { bins, width, .. }, mut sums) = (&maps[0].band, [0.0; 2]);
    for row in (0..*bins as isize).step_by(bins.div_ceil(MOST_ROWS).max(1)) {
        let residual = |apart: usize| {
            let [[a, of_a], [b, of_b]] = maps.map(|map| map.at(row, row + apart as isize));
            let share = of_a / (of_a + of_b);
            (a + b > 0.0).then(|| (a - (a + b) * share) / ((a + b) * share * (1.0 - share)).sqrt())
        };
        let residuals: Vec<f64> = (width / 3..*width).filter_map(residual).collect();
        for pair in residuals.windows(2) {
            let square = (pair[0] - pair[1]).powi(2) / 2.0;
            sums = [sums[0] + square.min(LARGEST_STEP), sums[1] + 1.0];
        }
    }
    (sums[0] / sums[1]).max(1.0)
}

/// The sure dips of the sum, then those that only one map has, each with whether it is the sum's.
fn dips(crossings: &[Vec<Option<Sums>>; 2], window: usize) -> (Vec<(Dip, bool)>, [usize; 2]) {
    let add =
        |(a, b): (&Option<Sums>, &Option<Sums>)| a.zip(*b).map(|(a, b)| [a[0] + b[0], a[1] + b[1]]);
    let sure = |crossings: &[Option<Sums>]| {
        let mut dips = boundaries::dips(crossings, window);
        dips.retain(|dip| dip.pvalue.value() <= LARGEST_DIP_PVALUE);
        dips
    };
    let of_sum = sure(&Vec::from_iter(crossings[0].iter().zip(&crossings[1]).map(add)));
    let mut all: Vec<(Dip, bool)> = of_sum.into_iter().map(|dip| (dip, true)).collect();
    let own = crossings.each_ref().map(|crossings| sure(crossings));
    for dip in own.iter().flatten() {
        let at = all.partition_point(|other| other.0.bin + SAME_BOUNDARY < dip.bin);
        if all.get(at).is_none_or(|other| other.0.bin > dip.bin + SAME_BOUNDARY) {
            all.insert(at, (*dip, false));
        }
    }
    (all, own.map(|dips| dips.len()))
}

fn level_of_dip(map: &Modelled, dip: &Dip, window: usize) -> Option<Level> {
    let crossing = |bin: usize| boundaries::crossing(map, bin, window);
    let (own, sides) =
        (crossing(dip.bin)?, [crossing(dip.shoulders[0])?, crossing(dip.shoulders[1])?]);
    Level::new(own, own[1], &sides, sides[0][1] + sides[1][1])
}

/// `libraries` are the bands of each condition, all of one size. Loops are sought up to `farthest`
/// bins from the diagonal.
pub fn compare(libraries: [Vec<Band>; 2], resolution: u64, farthest: usize) -> Compared {
    let [mut first, mut second] = libraries.map(Condition::new);
    Modelled::keep_shared([&mut first.sum, &mut second.sum]);
    let (conditions, maps) = ([&first, &second], [&first.sum, &second.sum]);
    let (kernel, window) = (Kernel::new(resolution), boundaries::window(resolution));
    let dispersion = dispersion(maps);
    let measure = |feature, is_of_sum, level: &dyn Fn(&Modelled) -> Option<Level>| {
        let replicates =
            conditions.map(|one| Vec::from_iter(one.replicates.iter().filter_map(level)));
        let levels = [level(maps[0])?, level(maps[1])?];
        Some(Contrast::new(feature, levels, &replicates, dispersion, is_of_sum))
    };

    let found = peaks::search(maps, &kernel, farthest);
    let peak = |found @ &Found { bins, is_of_sum, .. }: &Found| {
        let shape = kernel.shape(maps, found);
        let contrast = measure(Feature::Loop, is_of_sum, &|map| kernel.level(map, bins, &shape))?;
        Some(Peak { bins, contrast, surroundings: maps.map(|map| loops::surroundings(map, bins)) })
    };
    let peaks: Vec<Peak> = found.peaks.iter().filter_map(peak).collect();
    let clearest = (0..peaks.len())
        .max_by(|&a, &b| peaks[a].contrast.prominence().total_cmp(&peaks[b].contrast.prominence()));

    let crossings = maps.map(|map| boundaries::crossings(map, window));
    let (dips, own_boundaries) = dips(&crossings, window);
    let boundary = |(dip, is_of_sum): &(Dip, bool)| {
        let level = |map: &Modelled| level_of_dip(map, dip, window);
        Some((dip.bin, measure(Feature::Boundary, *is_of_sum, &level)?))
    };
    let insulation = crossings.each_ref().map(|crossings| boundaries::scores(crossings));
    Compared {
        boundaries: dips.iter().filter_map(boundary).collect(),
        searched: [found.searched, crossings[0].iter().flatten().count() as u64],
        junctions: found.junctions,
        register: Register::new(&insulation, own_boundaries),
        insulation,
        excerpts: clearest.map(|at| (at, maps.map(|map| pictures::around(map, peaks[at].bins)))),
        is_rescaled: maps.map(|map| map.is_rescaled),
        peaks,
    }
}
