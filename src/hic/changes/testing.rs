//! Which features have changed: a test that allows for the spread between libraries, a least size of
//! change, and an adaptive false discovery rate (Storey, Taylor and Siegmund 2004).

use super::{Contrast, Feature};
use crate::base::stats::{Log10, qvalues_of, student_tail};

/// Libraries of one condition now and then differ in a loop by far more than their spread allows, so
/// differences are taken to follow Student's distribution with this many degrees of freedom.
const TAIL_FREEDOM: usize = 16;
/// A feature's own replicates are weighed against this many degrees of freedom from all the others.
const PRIOR_FREEDOM: f64 = 4.0;
/// One library may show all features a little higher than another does. Half of a general
/// difference, up to this factor, is put down to that when the size of a change is judged.
const MOST_TILT: f64 = 1.2;
/// Fewer features do not tell a general difference.
const FEWEST_FOR_TILT: usize = 20;

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    /// Its height in each map, as a natural logarithm.
    pub heights: [f64; 2],
    /// For a difference of any size.
    pub difference_qvalue: Log10,
    /// For a change, which is 1 where the difference is too small to be one.
    pub qvalue: Log10,
}

pub struct Judgement {
    pub verdicts: Vec<Verdict>,
    /// The median height in each map, among the features of the sum.
    pub medians: Option<[f64; 2]>,
    /// The spread between libraries that was allowed for.
    pub spread: f64,
}

fn medians(contrasts: &[&Contrast]) -> Option<[f64; 2]> {
    let median = |map: usize| {
        let of_sum = contrasts.iter().filter(|one| one.is_of_sum);
        let mut heights: Vec<f64> = of_sum.map(|one| one.heights[map]).collect();
        heights.sort_by(f64::total_cmp);
        heights.get(heights.len() / 2).copied()
    };
    Some([median(0)?, median(1)?])
}

fn height(contrast: &Contrast) -> f64 {
    let [first, second] = contrast.lifted(1.0);
    first.max(second).max(0.0)
}

/// By the method of moments, in which features with few contacts count for little.
fn spread(contrasts: &[&Contrast]) -> f64 {
    let least = contrasts.first().map_or(Feature::Loop, |one| one.feature).least_spread();
    let (mut squares, mut heights) = (0.0, 0.0);
    for one in contrasts {
        let squared = height(one).powi(2);
        let weight = squared / (one.counting + least * least * squared).powi(2);
        squares += weight * one.scatter.0;
        heights += weight * one.scatter.1 as f64 * squared;
    }
    (squares / heights).sqrt().max(least)
}

/// The `contrasts` are of one kind of feature. `searched` counts the places that they were found among,
/// and `libraries` those of each condition.
pub fn judge(contrasts: &[&Contrast], searched: u64, libraries: [usize; 2]) -> Judgement {
    let (medians, spread, count) = (medians(contrasts), spread(contrasts), contrasts.len() as f64);
    let general = |heights: [f64; 2]| {
        let [first, second] = heights.map(|height| height.max(f64::MIN_POSITIVE));
        (first / second).sqrt().clamp(1.0 / MOST_TILT, MOST_TILT).sqrt()
    };
    let tilt = medians.filter(|_| contrasts.len() >= FEWEST_FOR_TILT).map_or(1.0, general);
    let per_library: f64 = libraries.iter().map(|&count| 1.0 / count as f64).sum();
    let pvalue = |one: &&Contrast| {
        let (usual, (squares, freedom)) = ((spread * height(one)).powi(2), one.scatter);
        let own = (PRIOR_FREEDOM * usual + squares) / (PRIOR_FREEDOM + freedom as f64);
        let variance = one.counting + per_library * own.max(usual);
        let pvalue = student_tail(one.root * one.root * one.assumed / variance, TAIL_FREEDOM);
        // What one map alone shows may be the luckiest of all the places that were searched.
        if one.is_of_sum { pvalue } else { pvalue.times(searched as f64 / count).min(Log10::ONE) }
    };
    let is_large = |one: &Contrast| {
        let (strong, weak) = if one.root > 0.0 { (0, 1) } else { (1, 0) };
        let [plain, tilted] = [1.0, tilt].map(|tilt| one.lifted(tilt));
        plain[strong] > plain[weak].max(one.feature.least_height())
            && tilted[weak] < one.feature.most_kept(tilted[strong])
    };
    let pvalues: Vec<Log10> = contrasts.iter().map(pvalue).collect();
    let large = pvalues.iter().filter(|pvalue| pvalue.value() > 0.5).count() as f64;
    let null_share = (2.0 * (large + 1.0) / count).min(1.0);
    let of_change = |(one, &pvalue): (&&Contrast, &Log10)| {
        if is_large(one) { pvalue } else { Log10::ONE }
    };
    let of_changes: Vec<Log10> = contrasts.iter().zip(&pvalues).map(of_change).collect();
    let [any, changes] = [&pvalues, &of_changes].map(|all| qvalues_of(all.iter().copied()));
    // A q-value is never put below its p-value, however few of the features are unchanged.
    let adapted = |qvalue: Log10, pvalue: Log10| {
        Some(qvalue.times(null_share)).filter(|adapted| *adapted > pvalue).unwrap_or(pvalue)
    };
    let verdict = |at: usize| Verdict {
        heights: contrasts[at].lifted(1.0),
        difference_qvalue: adapted(any[at], pvalues[at]),
        qvalue: adapted(changes[at], of_changes[at]),
    };
    Judgement { verdicts: (0..contrasts.len()).map(verdict).collect(), medians, spread }
}
