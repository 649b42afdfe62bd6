//! Linear and logistic regression of a measured value on a sequence's score, given the
//! sequence's GC content and length.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::{N, gc_share};
use crate::base::stats::logistic::dot;
use crate::base::stats::{Adjustment, Log10, chi_square_tail, ranks, spline};
use serde::{Deserialize, Serialize};

/// Two models whose adjusted scores correlate this well mostly match the same sites.
pub const ALIKE_SCORES: f64 = 0.5;
/// A covariate's curve gets one straight piece for this many sequences, up to the second number.
const SEQUENCES_PER_PIECE: usize = 50;
const MOST_PIECES: usize = 8;
/// Ends a logistic fit that does not converge.
const MOST_NEWTON_STEPS: usize = 50;
/// A Newton step may overshoot, so it is tried at this many lengths, each half of the last.
const MOST_HALVINGS: u32 = 12;
/// The fit has converged once no step lowers the deviance by this much.
const LEAST_GAIN: f64 = 1e-7;

#[derive(Serialize, Deserialize)]
pub struct Fit {
    pub intercept: f64,
    pub slope: f64,
    /// The share of the variance that is explained; of the deviance, in a logistic fit.
    pub explained: f64,
}

/// The values of a set of sequences, with what their GC content and length explain taken out.
#[derive(Clone, Serialize, Deserialize)]
pub struct Response {
    given: Adjustment,
    values: Vec<f64>,
    /// The residuals of the values, which are fitted, and of their ranks, which are tested.
    pub left: Vec<f64>,
    ranks_left: Vec<f64>,
}

/// The columns that stand for GC content, and those for the length with and without hidden letters.
pub fn covariates(sequences: &Sequences, is_dna: bool) -> [Vec<Vec<f64>>; 2] {
    let pieces = (sequences.count() / SEQUENCES_PER_PIECE).clamp(1, MOST_PIECES);
    let each = |of: &dyn Fn(usize) -> f64| (0..sequences.count()).map(of).collect::<Vec<f64>>();
    let gc = each(&|index| if is_dna { gc_share(sequences.get(index)) } else { 0.0 });
    let open =
        each(
            &|index| libm::log1p(sequences.runs(index).map(|run| run.len()).sum::<usize>() as f64),
        );
    let mut lengths = spline(&open, pieces);
    if pieces > 1 {
        lengths.extend(spline(
            &each(&|index| libm::log1p(sequences.span(index).len() as f64)),
            pieces,
        ));
    }
    [spline(&gc, pieces), lengths]
}

fn cpg_share(codes: &[u8]) -> f64 {
    const C: u8 = 1;
    const G: u8 = 2;
    let pairs = || codes.iter().zip(codes.iter().skip(1));
    let known = pairs().filter(|&(a, b)| (a | b) < N).count();
    pairs().filter(|&(&a, &b)| (a == C) & (b == G)).count() as f64 / known.max(1) as f64
}

/// Those, with their product and with CpG content.
pub fn all_covariates(sequences: &Sequences, is_dna: bool) -> Vec<Vec<f64>> {
    let [gc, lengths] = covariates(sequences, is_dna);
    // A site's chance is a product of what GC content and length give.
    let both = (gc.len() > 1)
        .then(|| gc[0].iter().zip(&lengths[0]).map(|(gc, length)| gc * length).collect());
    // CpG islands differ from other DNA of their GC content, in their values and in their sites.
    let cpg: Vec<f64> = sequences.iter().map(cpg_share).collect();
    let cpg = spline(&cpg, if is_dna && gc.len() > 1 { gc.len() } else { 0 });
    gc.into_iter().chain(lengths).chain(both).chain(cpg).collect()
}

impl Response {
    pub fn new(values: Vec<f64>, covariates: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let given = Adjustment::new(values.len(), covariates);
        Self {
            left: given.residual(&values),
            ranks_left: given.residual(&ranks(&values)),
            given,
            values,
        }
    }

    pub fn of(sequences: &Sequences, values: Vec<f64>, is_dna: bool) -> Self {
        Self::new(values, all_covariates(sequences, is_dna))
    }

    /// From now on, everything is also tested given these scores.
    pub fn condition_on(&mut self, scores: &[f64]) {
        self.given.add(scores);
        self.left = self.given.residual(&self.left);
        self.ranks_left = self.given.residual(&self.ranks_left);
    }

    pub fn adjusted(&self, scores: &[f64]) -> Vec<f64> {
        self.given.residual(scores)
    }

    /// The adjusted scores at a length of 1, so that the product of two is their correlation.
    pub fn direction(&self, scores: &[f64]) -> Vec<f64> {
        let adjusted = self.adjusted(scores);
        let length = dot(&adjusted, &adjusted).sqrt().max(f64::MIN_POSITIVE);
        adjusted.iter().map(|score| score / length).collect()
    }

    /// The share of the values' variance that the covariates explain, and its test.
    pub fn explained_by_covariates(&self) -> (f64, Log10) {
        let share_of = |values: &[f64], left: &[f64]| {
            let centred = Adjustment::new(values.len(), []).residual(values);
            let total = dot(&centred, &centred);
            if total > 0.0 { 1.0 - dot(left, left) / total } else { 0.0 }
        };
        let statistic = share_of(&ranks(&self.values), &self.ranks_left) * self.values.len() as f64;
        let pvalue = match self.given.covariates() {
            0 => Log10::ONE,
            count => chi_square_tail(statistic, count),
        };
        (share_of(&self.values, &self.left), pvalue)
    }

    /// Positive where high scores go with high values. It uses the values' ranks, so that a few
    /// extreme ones cannot make a finding.
    pub fn zscore(&self, scores: &[f64]) -> f64 {
        self.given.zscore(&self.adjusted(scores), &self.ranks_left)
    }

    /// The weaker of that and the same on the values. Effects that add up in the values do not in
    /// their ranks, so an interaction must show in both.
    pub fn interaction_zscore(&self, scores: &[f64]) -> f64 {
        let adjusted = self.adjusted(scores);
        let [ranks, values] =
            [&self.ranks_left, &self.left].map(|y| self.given.zscore(&adjusted, y));
        values.clamp(ranks.min(0.0), ranks.max(0.0))
    }

    /// The fit of the adjusted scores, about their mean.
    pub fn fit(&self, scores: &[f64], is_logistic: bool) -> Fit {
        let about = |left: &[f64], centre: f64| {
            left.iter().map(|value| value + centre).collect::<Vec<f64>>()
        };
        let x = about(&self.adjusted(scores), mean(scores));
        if is_logistic {
            logistic(&x, &self.values)
        } else {
            linear(&x, &about(&self.left, mean(&self.values)))
        }
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// Least squares.
fn linear(x: &[f64], y: &[f64]) -> Fit {
    let (mean_x, mean_y) = (mean(x), mean(y));
    if is_constant(x) || is_constant(y) {
        return Fit { intercept: mean_y, slope: 0.0, explained: 0.0 };
    }
    let sum = |term: fn(f64, f64) -> f64| {
        x.iter().zip(y).map(|(x, y)| term(x - mean_x, y - mean_y)).sum::<f64>()
    };
    let (xx, xy, yy) = (sum(|x, _| x * x), sum(|x, y| x * y), sum(|_, y| y * y));

    Fit { intercept: mean_y - xy / xx * mean_x, slope: xy / xx, explained: xy * xy / (xx * yy) }
}

pub fn logistic_curve(logit: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-logit))
}

/// Logistic regression by Newton's method. A value between 0 and 1 is a graded membership.
fn logistic(x: &[f64], y: &[f64]) -> Fit {
    /// Keeps the slope finite where the score parts the two classes fully.
    const RIDGE: f64 = 0.01;
    let share = mean(y).clamp(1e-9, 1.0 - 1e-9);
    let deviance = |[a, b]: [f64; 2]| {
        let miss = |(x, y): (&f64, &f64)| {
            let fitted = logistic_curve(a + b * x);
            let term = |seen: f64, chance: f64| {
                if seen > 0.0 { seen * libm::log(seen / chance.max(1e-300)) } else { 0.0 }
            };
            2.0 * (term(*y, fitted) + term(1.0 - y, 1.0 - fitted))
        };
        x.iter().zip(y).map(miss).sum::<f64>() + RIDGE * b * b
    };
    let mut fit = [libm::log(share / (1.0 - share)), 0.0];
    let (null, mut least) = (deviance(fit), deviance(fit));
    for _ in 0..if is_constant(x) { 0 } else { MOST_NEWTON_STEPS } {
        let (mut ga, mut gb, mut haa, mut hab, mut hbb) = (0.0, -RIDGE * fit[1], 1e-9, 0.0, RIDGE);
        for (x, y) in x.iter().zip(y) {
            let p = logistic_curve(fit[0] + fit[1] * x);
            let weight = p * (1.0 - p);
            (ga, gb) = (ga + y - p, gb + (y - p) * x);
            (haa, hab, hbb) = (haa + weight, hab + weight * x, hbb + weight * x * x);
        }
        let step =
            [hbb * ga - hab * gb, haa * gb - hab * ga].map(|part| part / (haa * hbb - hab * hab));
        let tried = (0..MOST_HALVINGS)
            .map(|halvings| [0, 1].map(|i| fit[i] + step[i] / f64::from(1 << halvings)));
        let Some(better) = tried
            .map(|fit| (fit, deviance(fit)))
            .find(|&(_, reached)| reached < least - LEAST_GAIN)
        else {
            break;
        };
        (fit, least) = better;
    }
    Fit {
        intercept: fit[0],
        slope: fit[1],
        explained: if null > 0.0 { 1.0 - least / null } else { 0.0 },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fits_agree_with_closed_forms() {
        let line = linear(&[0.0, 1.0, 2.0, 3.0], &[1.0, 3.0, 5.0, 7.0]);
        assert_eq!((line.intercept, line.slope, line.explained), (1.0, 2.0, 1.0));
        // With two groups, the slope is the log odds ratio: 1 in 4 against 3 in 4.
        let x: Vec<f64> = (0..800).map(|n| f64::from(n / 400)).collect();
        let y: Vec<f64> = (0..800).map(|n| f64::from((n % 4 == 0) == (n < 400))).collect();
        assert!((logistic(&x, &y).slope - 9f64.ln()).abs() < 0.01);
        // Memberships of 1/4 and 3/4 say the same, and are fitted in full.
        let graded = logistic(&x, &x.iter().map(|x| 0.25 + x / 2.0).collect::<Vec<_>>());
        assert!((graded.slope - 9f64.ln()).abs() < 0.01 && graded.explained > 0.999);
    }
}
