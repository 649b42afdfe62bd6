//! The result of `score` in `report.json`.

use crate::stats::Log10;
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
}

/// One model's scores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scored {
    /// The model's name.
    pub name: String,
    /// How many sequences score above 0.
    pub sequences: usize,
    /// Nothing where there are no values.
    pub fit: Option<Fit>,
    /// The false discovery rate among the models that fit as well.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Option<Log10>,
    /// In bits, one for each name. Only the leading models keep theirs.
    pub scores: Vec<f32>,
}

/// The regression of the values on a model's scores.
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
