//! The test of a model on sequences that it has not seen, and of the motifs that it has learnt.

use super::accuracy::{Measure, roc_curve};
use super::baselines::{best_motif, best_sites, composition, scores_from};
use super::patterns::{Pattern, patterns};
use super::prior::Prior;
use super::ridge::{Examples, fit};
use super::weights::Weights;
use crate::base::motif::{Matrix, Motif, ScoreMatrix};
use crate::base::seq::{Background, Sequences};
use crate::base::stats::{Adjustment, Log10, Random, binomial_tail};
use crate::base::thresholds::LEAST_FOLD;
use crate::motifs::modules::regression::{Response, all_covariates};
use crate::motifs::repeats::copies::{hide_copies, without_common_repeats};
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// A fifth is held out, but up to a third to reach the first number of sequences. More letters than
/// the second number would add little.
const AMPLE_HELD_OUT: usize = 200;
const MOST_HELD_OUT_LETTERS: usize = 500_000;
const FEWEST_HELD_OUT: usize = 10;
/// The least that can be split.
pub const FEWEST_EXAMPLES: usize = 3 * FEWEST_HELD_OUT;
/// The one-sided p-value below which a model has learnt more than composition.
const LEVEL: f64 = 1e-3;
/// Motifs are drawn from a sample of this many letters.
const PATTERN_LETTERS: usize = 400_000;
/// That of a site, when a motif is tested.
const SITE_PVALUE: f64 = 5e-4;
/// For a plot of values against scores.
const MOST_POINTS: usize = 500;

/// What is learnt from, and how it is judged.
#[derive(Serialize, Deserialize)]
pub struct Problem {
    pub examples: Examples,
    pub measure: Measure,
    pub is_held_out: Vec<bool>,
    pub library: Vec<Motif>,
    /// Each worker makes its own from the library.
    #[serde(skip)]
    pub prior: OnceLock<Prior>,
    /// Whether a finding must also hold outside the common repeats and simple runs.
    pub doubts_repeats: bool,
    /// Whether the low values are those of shuffles, from which any real DNA can be told.
    pub against_shuffles: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Model,
    RepeatsAlone,
    /// It beats shuffles, but with no motif.
    AnyDna,
    CompositionAlone,
    Nothing,
}

#[derive(Serialize, Deserialize)]
pub struct Accuracy {
    pub value: f64,
    pub interval: [f64; 2],
    /// The ROC curve, or else a sample of the scores with their values.
    pub points: Vec<[f64; 2]>,
}

/// A pattern of the model that also holds in the held-out sequences.
#[derive(Serialize, Deserialize)]
pub struct Confirmed {
    pub matrix: Matrix,
    pub sites: usize,
    pub raises: bool,
    /// The shares of the held-out sequences with a site: of those with high values, and of the rest.
    pub shares: [f64; 2],
    /// Given composition and the patterns before it, and corrected for all that were tried.
    pub pvalue: Log10,
}

#[derive(Serialize, Deserialize)]
pub struct Validation {
    pub verdict: Verdict,
    pub model: Accuracy,
    /// Of the model's scores with the values, given composition.
    pub pvalue: Log10,
    pub outside_repeats: Option<f64>,
    pub composition: Accuracy,
    pub best_motif: Option<(Motif, Accuracy)>,
    /// The share of the training letters that were hidden as copies of held-out ones.
    pub hidden_copies: f64,
    pub motifs: Vec<Confirmed>,
}

/// Whether each of the bound sequences, and then of the control, is held out.
pub fn split(bound: &Sequences, control: &Sequences, random: &mut Random) -> Vec<bool> {
    let ample = (AMPLE_HELD_OUT as f64 / bound.count() as f64).clamp(1.0 / 5.0, 1.0 / 3.0);
    let mut draw = |set: &Sequences| {
        let (count, most) = (set.count(), MOST_HELD_OUT_LETTERS as f64 / set.letters() as f64);
        let held = ((ample.min(most) * count as f64) as usize).max(FEWEST_HELD_OUT);
        let mut all: Vec<bool> = (0..count).map(|index| index < held).collect();
        all.shuffle(random);
        all
    };
    let ours = draw(bound);
    // A shuffle stays with its sequence, whose composition it has.
    let theirs = match control.count() % bound.count() {
        0 => ours.repeat(control.count() / bound.count()),
        _ => draw(control),
    };
    [ours, theirs].concat()
}

fn one_sided(zscore: f64) -> Log10 {
    if zscore > 0.0 { Adjustment::pvalue(zscore).times(0.5) } else { Log10::ONE }
}

fn visible(sequences: &Sequences) -> f64 {
    let runs = (0..sequences.count()).flat_map(|index| sequences.runs(index));
    runs.map(|run| run.len()).sum::<usize>() as f64
}

/// Whether each value is in the upper half, which for classes is the bound one.
fn are_high(values: &[f64], measure: Measure) -> Vec<bool> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let middle = if measure == Measure::Auc { 0.5 } else { sorted[sorted.len() / 2] };
    values.iter().map(|&value| value > middle || value == sorted[sorted.len() - 1]).collect()
}

impl Problem {
    fn prior(&self) -> &Prior {
        self.prior.get_or_init(|| Prior::new(&self.library, self.examples.strand))
    }

    /// The model of all the examples, the held-out ones too.
    pub fn model(&self) -> Weights {
        fit(&self.examples, self.prior()).0
    }

    fn accuracy(&self, scores: &[f64], values: &[f64]) -> Accuracy {
        let value = self.measure.of(scores, values);
        let pairs = scores.iter().zip(values).map(|(&score, &value)| [score, value]);
        let points = match self.measure {
            Measure::Auc => roc_curve(scores, values),
            Measure::Spearman => pairs.step_by(values.len().div_ceil(MOST_POINTS)).collect(),
        };
        Accuracy { value, interval: self.measure.interval(value, values), points }
    }

    /// The patterns come from the training sequences alone, so their test is a fair one.
    fn motifs(
        &self,
        weights: &Weights,
        [training, held_out]: [&Examples; 2],
        mut given: Response,
    ) -> Vec<Confirmed> {
        let (strand, is_high) = (training.strand, are_high(&training.values, self.measure));
        let mut proposed = Vec::new();
        for raises in [true, false].into_iter().filter(|&raises| raises || !self.against_shuffles) {
            let mut sequences =
                training.subset(|at| is_high[at] == raises).sample(PATTERN_LETTERS).sequences;
            if self.doubts_repeats {
                sequences = without_common_repeats(&sequences, strand);
            }
            let sign = if raises { 1.0 } else { -1.0 };
            proposed.extend(
                patterns(weights, &sequences, sign, strand).into_iter().map(|one| (one, sign)),
            );
        }
        let (tried, is_high) = (proposed.len(), are_high(&held_out.values, self.measure));
        let confirmed = |(Pattern { matrix, sites }, sign): (Pattern, f64)| {
            let bits = ScoreMatrix::new(&matrix, sites as f64, &Background::UNIFORM);
            let scores = best_sites(&bits, SITE_PVALUE, held_out);
            let pvalue = one_sided(sign * given.zscore(&scores)).corrected_for(tried);
            let strict = scores_from(&bits, bits.site_threshold(&matrix), held_out);
            let [high, low] = [true, false].map(|side| {
                let own = || strict.iter().zip(&is_high).filter(|one| *one.1 == side);
                (own().filter(|one| *one.0 > 0.0).count() as u64, own().count().max(1) as f64)
            });
            let shares = [high, low].map(|(with_site, all)| with_site as f64 / all);
            let is_enriched = if self.against_shuffles {
                let chance = LEAST_FOLD * high.1 / (LEAST_FOLD * high.1 + low.1);
                binomial_tail(high.0, high.0 + low.0, chance).corrected_for(tried).is_significant()
            } else if sign > 0.0 {
                shares[0] > LEAST_FOLD * shares[1]
            } else {
                shares[1] > LEAST_FOLD * shares[0]
            };
            let holds = pvalue.is_significant() && is_enriched;
            holds.then(|| {
                given.condition_on(&scores);
                Confirmed { matrix, sites, raises: sign > 0.0, shares, pvalue }
            })
        };
        proposed.into_iter().filter_map(confirmed).collect()
    }

    pub fn validate(&self) -> Validation {
        let [whole, held_out] =
            [false, true].map(|side| self.examples.subset(|index| self.is_held_out[index] == side));
        let (strand, values) = (held_out.strand, &held_out.values);
        // A common repeat is no leak: new sequences will have it too.
        let plain = Examples {
            sequences: without_common_repeats(&held_out.sequences, strand),
            ..held_out.clone()
        };
        // The simpler predictors are too small to learn a copy, and hidden letters would only mislead them.
        let mut training = whole.clone();
        hide_copies(&plain.sequences, &mut training.sequences);
        let hidden_copies = 1.0 - visible(&training.sequences) / visible(&whole.sequences).max(1.0);

        let (weights, ranked) = fit(&training, self.prior());
        let scores_of = |set: &Examples| -> Vec<f64> {
            set.sequences.iter().map(|codes| weights.score(codes)).collect()
        };
        let both: Sequences = held_out.sequences.iter().chain(plain.sequences.iter()).collect();
        let expected = composition(&whole, &both);
        let (expected, expected_of_plain) = expected.split_at(values.len());
        let mut given = Response::of(&held_out.sequences, values.clone(), true);
        given.condition_on(expected);
        let of_whole = one_sided(given.zscore(&scores_of(&held_out)));
        let judged = if self.doubts_repeats { &plain } else { &held_out };
        if self.doubts_repeats {
            given.condition_on(expected_of_plain);
            all_covariates(&plain.sequences, true).iter().for_each(|one| given.condition_on(one));
        }
        let pvalue = one_sided(given.zscore(&scores_of(judged)));

        let [model, composition] =
            [&scores_of(&held_out), expected].map(|scores| self.accuracy(scores, values));
        let is_better = model.value > composition.value && of_whole.value() < LEVEL;
        let alone = Response::new(values.clone(), []).zscore(expected);
        let holds = is_better && pvalue.value() < LEVEL;
        let motifs =
            if holds { self.motifs(&weights, [&training, judged], given) } else { Vec::new() };
        let verdict = match is_better {
            true if !holds => Verdict::RepeatsAlone,
            true if self.against_shuffles && motifs.is_empty() => Verdict::AnyDna,
            true => Verdict::Model,
            false if one_sided(alone).value() < LEVEL => Verdict::CompositionAlone,
            false => Verdict::Nothing,
        };
        let ranked = ranked.into_iter().map(|index| &self.library[index]);
        let best = best_motif([&whole, &held_out], ranked, self.measure);
        Validation {
            verdict,
            model,
            pvalue,
            outside_repeats: self
                .doubts_repeats
                .then(|| self.measure.of(&scores_of(&plain), values)),
            composition,
            best_motif: best.map(|(motif, scores)| (motif.clone(), self.accuracy(&scores, values))),
            hidden_copies,
            motifs,
        }
    }
}
