//! The result of `learn` in `report.json`.

use crate::analyses::compare::stored::Match;
use crate::base::motif::Motif;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// A model, and how one that was fitted without the held-out sequences did on those.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Learning {
    /// What the model was to learn.
    pub learnt: Learnt,
    /// Whether it did.
    pub verdict: Verdict,
    /// How many sequences were held out, those of a control included.
    pub held_out: usize,
    /// The share of the other sequences' letters that were hidden, as copies of held-out ones.
    pub hidden_copies: f64,
    /// The model's accuracy.
    pub model: Accuracy,
    /// One-sided, of the model's scores with the values, given composition and length.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// The model's accuracy with the common repeats and simple runs hidden.
    pub outside_repeats: Option<f64>,
    /// The accuracy of GC content, pairs of letters and length.
    pub composition: Accuracy,
    /// The known motif whose best site predicted the training sequences best.
    pub best_motif: Option<BestMotif>,
    /// What the model's strongest words spell, as far as that holds in the held-out sequences.
    pub motifs: Vec<LearntMotif>,
    /// The model, fitted on all sequences.
    pub weights: WordWeights,
}

/// A weight for every word of one length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct WordWeights {
    /// The letters of a word.
    pub length: usize,
    /// If so, a word is left out where its reverse complement comes before it, as it weighs the same.
    pub symmetric: bool,
    /// The weights of the words in alphabetical order, as little-endian 32-bit floats in base64.
    pub base64: String,
}

/// What a model was to learn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Learnt {
    /// How accuracy is measured.
    pub measure: Measure,
    /// What it tells apart or predicts, such as "the sequences from the control".
    pub what: String,
    /// Whether the control is shuffles, and no real DNA.
    pub against_shuffles: bool,
    /// The central letters of each sequence that were taken, if not all.
    pub centre: Option<usize>,
    /// How many sequences there were, and how many in the control or the lower class.
    pub counts: [usize; 2],
}

/// A measure of accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "AccuracyMeasure"))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The area under the ROC curve, for two classes.
    Auc,
    /// The correlation of ranks, for values.
    Spearman,
}

/// What a model's accuracy rests on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "ModelVerdict"))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// It has learnt more than composition.
    Model,
    /// It beats composition only where it sees repeats.
    RepeatsAlone,
    /// It beats shuffles, as it would for any real DNA, and has no motif that holds.
    AnyDna,
    /// Composition predicts the values, and the model does no better.
    CompositionAlone,
    /// Neither predicts them.
    Nothing,
}

/// How well one predictor did on the held-out sequences.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Accuracy {
    /// The AUC, or Spearman's correlation.
    pub value: f64,
    /// Its 95% confidence interval.
    pub interval: [f64; 2],
    /// The ROC curve, or else a sample of the scores with their values.
    pub points: Vec<[f32; 2]>,
}

/// The best single motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct BestMotif {
    /// As the library has it.
    pub motif: Motif,
    /// That of its best site's score.
    pub accuracy: Accuracy,
}

/// A motif of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LearntMotif {
    /// It is named for the family of its match, if it has one.
    pub motif: Motif,
    /// Whether its sites raise the score, or else lower it.
    pub raises: bool,
    /// The shares of the held-out sequences with a site: the bound ones or the upper half, and the rest.
    pub shares: [f64; 2],
    /// On the held-out sequences, given composition and the motifs before it, and corrected for all that were tried.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// The known motif that names it.
    pub known: Option<Match<Motif>>,
}
