//! Counts or levels for each sample. Most of what they vary by is shared by all samples, so a motif
//! of strong peaks would stand out in each of them unless every row is centred.

use super::{Cells, Column};
use crate::formats::choices::{CENTRING, Choices, NONE};

/// Samples whose logarithms agree this well with the mean of the others share their levels.
const SHARED: f64 = 0.5;
/// Values that may be changes already are only remarked on, and only where they agree this well.
const MOSTLY_SHARED: f64 = 0.8;
/// No logarithm of a level is larger.
const LARGEST_LOGARITHM: f64 = 30.0;

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn row_means(samples: &[&mut Vec<Option<f64>>], of: impl Fn(f64) -> f64) -> Vec<f64> {
    let mean = |row: usize| {
        let known = || samples.iter().filter_map(|sample| sample[row]).map(&of);
        known().sum::<f64>() / known().count() as f64
    };
    (0..samples[0].len()).map(mean).collect()
}

/// The mean correlation of neighbouring columns.
fn agreement(samples: &[&mut Vec<Option<f64>>], of: impl Fn(f64) -> f64) -> f64 {
    let correlation = |two: &[&mut Vec<Option<f64>>]| {
        let pairs =
            || two[0].iter().zip(two[1].iter()).filter_map(|(a, b)| Some([of((*a)?), of((*b)?)]));
        let mean = |term: &dyn Fn([f64; 2]) -> f64| {
            pairs().map(term).sum::<f64>() / pairs().count() as f64
        };
        let [a, b] = [0, 1].map(|side| mean(&|pair| pair[side]));
        let variances = mean(&|[x, _]| (x - a) * (x - a)) * mean(&|[_, y]| (y - b) * (y - b));
        Some(mean(&|[x, y]| (x - a) * (y - b)) / variances.sqrt())
            .filter(|r| r.is_finite())
            .unwrap_or(0.0)
    };
    samples.windows(2).map(correlation).sum::<f64>() / (samples.len() - 1) as f64
}

/// Takes logarithms, once each sample is scaled by its median ratio to the rows' means, as in DESeq2.
fn to_logarithms(samples: &mut [&mut Vec<Option<f64>>]) {
    let means = row_means(samples, libm::log2);
    for sample in samples {
        let ratios = sample
            .iter()
            .zip(&means)
            .filter_map(|(value, mean)| Some(libm::log2((*value)?) - mean));
        let depth =
            libm::exp2(median(ratios.filter(|ratio| ratio.is_finite()).collect()).unwrap_or(0.0));
        sample.iter_mut().flatten().for_each(|value| *value = libm::log2(*value / depth + 1.0));
    }
}

/// Centres the rows where the columns are levels, and says so.
pub fn centre(columns: &mut [Column], are_effects: bool, choices: &Choices) -> Option<String> {
    let samples = columns.iter_mut().map(|column| match &mut column.cells {
        Cells::Numbers(numbers) => Some(numbers),
        Cells::Labels(_) => None,
    });
    let mut samples: Vec<_> =
        samples.collect::<Option<_>>().filter(|all: &Vec<_>| all.len() > 1)?;
    let all = || samples.iter().flat_map(|sample| sample.iter().flatten().copied());
    let (is_signed, largest) = (all().any(|value| value < 0.0), all().fold(0.0, f64::max));
    let are_counts = !is_signed && largest > 1.0 && all().all(|value| value.fract() == 0.0);
    let is_linear = are_counts || !is_signed && largest > LARGEST_LOGARITHM;
    let are_sets = all().all(|value| value == 0.0 || value == 1.0);
    let agreement = agreement(&samples, |value| if is_linear { libm::log1p(value) } else { value });
    match choices.word(CENTRING) {
        Some(NONE) => return None,
        Some(_) => {}
        None if are_effects || are_sets => return None,
        None if are_counts || !is_signed && agreement >= SHARED => {}
        None => {
            return (agreement >= MOSTLY_SHARED).then(|| {
                "Its columns rise and fall together, so a motif of high rows will stand out in all of them. If they are levels and not changes, set columns to centring=rows.".into()
            });
        }
    }
    if is_linear {
        to_logarithms(&mut samples);
    }
    let means = row_means(&samples, |value| value);
    for sample in &mut samples {
        sample
            .iter_mut()
            .zip(&means)
            .for_each(|(value, mean)| *value = value.map(|value| value - mean));
    }
    let steps =
        if is_linear { "scaled to one depth, taken as logarithms, and centred" } else { "centred" };
    Some(format!(
        "Its columns are levels for each sample, so as values to explain they are {steps} on each row's mean. Set columns to centring=none to take them as they are."
    ))
}
