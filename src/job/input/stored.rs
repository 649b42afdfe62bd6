//! The part of `report.json` on the input: its repeats, and what told compartment A from B.

use serde::{Deserialize, Serialize};

/// What tells compartment A from B, by being higher in A.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Reference {
    /// The user's track or peaks.
    Track,
    /// The genome's share of G and C.
    Gc,
    /// The number of genes that start in a bin.
    Genes,
}

/// The repeats and simple runs in the input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RepeatReport {
    /// False where the user had them searched like any other DNA.
    pub set_apart: bool,
    /// True where one strand was searched. Simple runs are then neither listed nor set apart.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keeps_runs: bool,
    /// True where a model learnt from them, and was then tested without the common ones too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub learnt: bool,
    /// The share of the letters that are in lower case, if the input has a soft mask.
    pub soft_masked: Option<f64>,
    /// Those that the peaks sit on first, and each part by falling share of the letters.
    pub kinds: Vec<RepeatKind>,
}

/// One family of repeats, or the runs of one unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RepeatKind {
    /// Such as "Alu" or "(AC)n".
    pub name: String,
    /// Whether it is a simple run, and not an interspersed repeat.
    pub is_run: bool,
    /// How many sequences hold it.
    pub sequences: u64,
    /// The share of the sequences that hold it.
    pub share: f64,
    /// The share of all letters that it covers.
    pub letter_share: f64,
    /// The share of the sequences with it in their searched centre.
    pub centre_share: f64,
    /// The same share in a control of real DNA.
    pub control_share: Option<f64>,
    /// Whether it is far commoner than in ordinary DNA, and so was searched.
    pub bound: bool,
    /// The middle of its longest copy.
    pub example: String,
}

/// How far a motif's sites lie in repeats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InRepeats {
    /// The share of its sites that do.
    pub share: f64,
    /// The share of all letters around them that do.
    pub letter_share: f64,
    /// What most of its sites lie in, such as "Alu repeats".
    pub mostly: Option<String>,
}
