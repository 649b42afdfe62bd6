//! The result of `modules` in `report.json`, and the models that `pairs` stores and `score` reads.

use crate::base::motif::Matrix;
use crate::base::seq::Background;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// The Pareto front of modules: at each support, the most significant one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Modules {
    /// What was combined, in sentences.
    pub summary: String,
    /// How many sequences were searched.
    pub sequences: usize,
    /// How many single motifs were combined.
    pub singles: usize,
    /// The share of all combinations that the search never had to look at.
    pub pruned: f64,
    /// Whether the search was completed at every support.
    pub exact: bool,
    /// By falling support.
    pub front: Vec<Module>,
}

/// One composite motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Module {
    /// Its components, and the rules for laying them on a sequence.
    pub model: Model,
    /// How many sequences hold it.
    pub support: usize,
    /// GCMD's significance, which the search maximises.
    pub bits: f64,
    /// How many modules as good the search would find by chance. `summary` says what is tested.
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    /// The support that it would have if its parts lay as they do in other, like sequences.
    pub expected_from_parts: f64,
    /// The chance of its support, given that prediction.
    #[serde(rename = "log10_pvalue_given_parts")]
    pub given_parts: Log10,
    /// How many sequences of the negative set hold it.
    pub control_support: Option<usize>,
    /// For each protein component and each of its columns, the residues that its sites have there.
    pub residues: Vec<Vec<String>>,
    /// The first sequences that hold it.
    pub map: Vec<MapRow>,
    /// In each sequence, the letters between neighbouring sites.
    pub distances: Vec<u32>,
    /// Its matrices and weights, fitted to its occurrences. The best significant DNA modules have one.
    #[serde(default)]
    pub refined: Option<Model>,
}

/// Where a module lies in one sequence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MapRow {
    /// The sequence's name.
    pub name: String,
    /// Its number of letters.
    pub length: usize,
    /// Each site's component, start and end; 0-based and half-open.
    pub sites: Vec<(usize, u32, u32)>,
}

/// A motif, pair or module in the form that finds and scores it in any sequences.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Model {
    /// Made of the names of its components.
    pub name: String,
    /// A sequence holds the model if it holds any of these: one, or one for each subfamily.
    pub alternatives: Vec<Vec<Component>>,
    /// How the components must lie.
    pub rules: Rules,
    /// What each component's bits are multiplied by in a score; empty where all count alike.
    #[serde(default)]
    pub weights: Vec<f32>,
    /// The distance function: for each class of gaps between neighbours, the gap at which the next
    /// class starts, and the bits that such a gap adds to a score.
    #[serde(default)]
    pub distance_bits: Vec<(u32, f32)>,
}

/// One single motif of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Component {
    /// The known motif's name, or else its letters.
    pub name: String,
    /// What counts as a site of it.
    pub shape: Shape,
}

/// What counts as a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    /// A window of DNA that scores well enough.
    Matrix {
        /// The letter frequencies.
        matrix: Matrix,
        /// The least score, in hundredths of a bit.
        threshold: i32,
        /// What the score refers to.
        background: Background,
    },
    /// A word of DNA.
    Word {
        /// Its letters, with A, C, G and T as 0 to 3.
        codes: Vec<u8>,
        /// How many letters of a site may differ: 0 or 1.
        mismatches: u8,
    },
    /// A match to a protein pattern.
    Protein {
        /// In the syntax of PROSITE.
        pattern: String,
        /// The score of any match.
        bits: f32,
    },
}

/// How the components of a model must lie in a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Rules {
    /// How many of the components must occur.
    pub needed: usize,
    /// Whether they keep their order.
    pub ordered: bool,
    /// As in DNA, the order may be read from either end.
    pub two_strands: bool,
    /// Every site must face the way in which the order is read.
    pub stranded: bool,
    /// The most letters between neighbours.
    pub max_distance: Option<u32>,
    /// The exact number of letters between the first two components.
    pub first_gap: Option<u32>,
    /// The most letters from the first one's start to the last one's end.
    pub window: Option<u32>,
}
