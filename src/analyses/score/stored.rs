//! The result of `score` in `report.json`.

use crate::base::motif::Matrix;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// The sequences' scores by each model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scores {
    /// How they were scored and ranked, in sentences.
    pub summary: String,
    /// The names of the sequences.
    pub names: Vec<String>,
    /// One for each name, if a table was given.
    pub values: Vec<Option<f64>>,
    /// Whether the regression is logistic, and not linear.
    pub logistic: bool,
    /// Best first, if there are values to explain.
    pub models: Vec<Scored>,
    /// The search for modules that explain the values; nothing where there was none.
    #[serde(default)]
    pub explanation: Option<Explanation>,
}

/// One model's scores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scored {
    /// The model's name.
    pub name: String,
    /// How many sequences score above 0; of those that were tested, if there are values.
    pub sequences: usize,
    /// Nothing where there are no values.
    pub fit: Option<Fit>,
    /// The false discovery rate among the models that fit as well.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Option<Log10>,
    /// In bits, one for each name. Only the leading models keep theirs.
    pub scores: Vec<f32>,
    /// For a significant model that is a form of a stronger one or adds nothing to those, the one
    /// that it is most like.
    #[serde(default)]
    pub explained_by: Option<String>,
    /// Its DNA components. Only the leading models have them.
    #[serde(default)]
    pub logos: Vec<Logo>,
}

/// The regression of the values on a model's scores, given GC content and length.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Fit {
    /// The value, or its log-odds, at a score of 0.
    pub intercept: f64,
    /// Its change for each bit.
    pub slope: f64,
    /// The share of the variance that is explained; of the deviance, in a logistic fit.
    pub explained: f64,
    /// The test that the slope is 0.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
}

/// One component of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Logo {
    /// The component's name.
    pub name: String,
    /// Its letter frequencies.
    pub matrix: Matrix,
}

/// The modules that explain the values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Explanation {
    /// On how many sequences they were chosen and weighted.
    pub fitted: usize,
    /// On how many others they were judged.
    pub held_out: usize,
    /// At most one that raises the value, and one that lowers it.
    pub modules: Vec<ValueModule>,
    /// All their terms in one prediction; nothing where there are none.
    pub together: Option<Judgement>,
    /// The best single model of the fitted sequences, alone.
    pub best_single: Option<Judgement>,
}

/// Motifs, and pairs of them, that all go with high values or all with low ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ValueModule {
    /// Whether they go with high values.
    pub raises: bool,
    /// In the order in which they were chosen.
    pub terms: Vec<Term>,
    /// Whether the held-out sequences confirm it, at 0.05 for both modules together.
    pub significant: bool,
    /// The prediction from all its terms.
    pub held_out: Judgement,
    /// The best single model of the fitted sequences that goes the same way.
    pub best_single_name: String,
    /// The prediction from that model alone.
    pub best_single: Judgement,
}

/// One motif or pair of a module.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Term {
    /// Such as "SFP1", or "SFP1 within 25 of TOD6".
    pub name: String,
    /// Its DNA components.
    pub logos: Vec<Logo>,
    /// The other models that mostly match the same sites, the likest first.
    pub alike: Vec<String>,
    /// The change in the value for each bit of its score, given all other terms.
    pub weight: f64,
    /// Its test on the held-out sequences, given all other terms.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
}

/// How a prediction fares on the held-out sequences.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Judgement {
    /// The share of the variance that it explains, of what GC content and length leave.
    pub explained: f64,
    /// The chance that a prediction would follow the values as well.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
}
