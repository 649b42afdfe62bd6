//! The result of `enrich` in `report.json`.

use crate::base::motif::Motif;
use crate::base::stats::Log10;
use crate::job::input::stored::InRepeats;
use serde::{Deserialize, Serialize};

/// The test of every known motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Enrichment {
    /// Which test was run.
    pub test: TestKind,
    /// What it compared, in a sentence.
    pub summary: String,
    /// Every motif of the library: the significant ones first, and each part by falling score.
    pub motifs: Vec<Enriched>,
    /// Groups of alike significant motifs, best first.
    pub families: Vec<Family>,
    /// The motifs that stand on their own, best first, each followed by those that it explains.
    /// A report in which echoes were not tested has none.
    #[serde(default)]
    pub standing: Option<Vec<Family>>,
    /// True where the control was taken unasked, as the sequences showed no centre.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_fallback: bool,
}

/// A test of enrichment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum TestKind {
    /// CENTDIST: whether sites gather at the middle of the sequences.
    Central,
    /// Fisher's exact test against a control.
    Control,
}

/// The test of one known motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Enriched {
    /// The motif's id.
    pub id: String,
    /// Its name, which may be empty.
    pub name: String,
    /// The false discovery rate among the library's motifs that are as enriched.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
    /// Whether the q-value is below 0.05.
    pub significant: bool,
    /// An index into `families`.
    pub family: Option<usize>,
    /// The figures of its test.
    pub evidence: Evidence,
    /// The id of the stronger motif whose sites account for this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explained_by: Option<String>,
    /// Its q-value once the sites of the stronger motifs are hidden.
    #[serde(
        default,
        rename = "log10_qvalue_given_stronger",
        skip_serializing_if = "Option::is_none"
    )]
    pub given_stronger: Option<Log10>,
    /// Given for a motif that stands on its own, where the sequences have repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_repeats: Option<InRepeats>,
    /// For a motif that stands on its own, the id of the discovered motif that has its sites.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub discovered_as: Option<String>,
    /// With a table of expression, the protein that most likely binds its sites. It is empty where none is expressed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub likely_factor: Option<String>,
}

/// A group of known motifs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Family {
    /// Its best member.
    pub motif: Motif,
    /// Indices into `motifs`, best first.
    pub members: Vec<usize>,
}

/// The figures of either test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// From CENTDIST.
    Central(Centrality),
    /// From the test against a control.
    Control(Difference),
}

/// How a motif's sites gather at the summit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Centrality {
    /// Before the correction for the size of the library.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// The Z-score of the number of sites in the window.
    pub frequency_z: f64,
    /// The Z-score of how steadily the sites thin out away from the summit.
    pub velocity_z: f64,
    /// The enriched region reaches this many bp to each side of the summit.
    pub window: usize,
    /// The p-value of the loosest match that counts as a site.
    pub site_pvalue: f64,
    /// The share of sequences with a site in the window.
    pub share: f64,
    /// Kept for the motifs that the report has a card for.
    pub graphs: Option<Graphs>,
}

/// Sites by their distance from the summit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Graphs {
    /// In bp.
    pub bin_width: usize,
    /// Sites by bin, scaled up where fewer positions are available than at the summit.
    pub frequency: Vec<f64>,
    /// The same, as predicted from each bin's composition.
    pub expected: Vec<f64>,
    /// The fall in sites for each bin further out.
    pub velocity: Vec<f64>,
}

/// How much commoner a motif is than in the control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Difference {
    /// Before the correction for the size of the library.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// The p-value of the loosest match that counts as a site.
    pub site_pvalue: f64,
    /// The share of the sequences with a site.
    pub share: f64,
    /// The same share in the control.
    pub control_share: f64,
}
