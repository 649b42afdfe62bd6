//! What a job found: the content of `report.json`. Fields may be added, but never change or go.

use super::settings::Analysis;
use crate::{
    discover::{Assessment, preference::Preference, words::Word, xprime::gibbs::Chain},
    enrich::{centdist::Centrality, contrast::Difference},
    motif::{Matrix, Motif, compare::Match, similarity::Placement},
    seq::Background,
    stats::Log10,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub version: String,
    pub analysis: Analysis,
    pub settings: Map<String, Value>,
    pub inputs: Vec<Input>,
    /// How the inputs were understood, and anything else that could change a conclusion.
    pub warnings: Vec<String>,
    /// Where scans ran: "cpu", "gpu", or "gpu+cpu" if the device was lost on the way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backend: Option<String>,
    /// The number of rows in `sites.tsv`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site_count: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub discovery: Option<Discovery>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub enrichment: Option<Enrichment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan: Option<Scan>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub comparison: Option<Comparison>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<super::fold::report::Fold>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pairs: Option<super::grammar::report::Pairs>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub modules: Option<super::grammar::report::Modules>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scores: Option<super::grammar::report::Scores>,
    /// For simulated sequences.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub truth: Vec<super::truth::Recovery>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    /// The setting that names it, or "input".
    pub role: String,
    pub name: String,
    pub records: u64,
    /// How it was used, in a phrase.
    pub summary: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discovery {
    /// What was searched, against which control, and where the E-values come from.
    pub summary: String,
    pub background: Background,
    /// The median length of the sequences that the position plots span.
    pub length: usize,
    pub motifs: Vec<Discovered>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discovered {
    pub motif: Motif,
    pub consensus: String,
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    pub significant: bool,
    pub assessment: Assessment,
    pub position: Preference,
    pub rank: Preference,
    /// The most alike known motifs, best first.
    pub matches: Vec<Match<Motif>>,
    pub detail: Option<Detail>,
}

/// What only one method of discovery gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Detail {
    Xprime(Posterior),
    /// The best words of the group, its leader first.
    Words(Vec<Word>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Posterior {
    pub prior: Option<Matrix>,
    /// The share of all windows, on both strands, that are sites.
    pub proportion: f64,
    pub expected_sites: f64,
    /// Mutual information in bits, of each column with each one before it.
    pub dependence: Vec<f32>,
    pub chain: Option<Chain>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Enrichment {
    /// "central" or "control".
    pub test: String,
    pub summary: String,
    /// Every motif of the library: the significant ones first, and each part by falling score.
    pub motifs: Vec<Enriched>,
    /// Groups of alike significant motifs, best first.
    pub families: Vec<Family>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Enriched {
    pub id: String,
    pub name: String,
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
    pub significant: bool,
    /// An index into `families`.
    pub family: Option<usize>,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    Central(Centrality),
    Control(Difference),
}

impl Evidence {
    pub fn pvalue(&self) -> Log10 {
        match self {
            Self::Central(found) => found.pvalue,
            Self::Control(found) => found.pvalue,
        }
    }

    pub fn score(&self) -> f64 {
        match self {
            Self::Central(found) => found.score(),
            Self::Control(found) => 0.0 - found.pvalue.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Family {
    /// Its best member.
    pub motif: Motif,
    /// Indices into `motifs`, best first.
    pub members: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scan {
    pub summary: String,
    pub background: Background,
    pub letters: u64,
    pub motifs: Vec<SiteCount>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteCount {
    pub id: String,
    pub name: String,
    pub consensus: String,
    /// A place that matches on both strands counts once here, and has two rows in `sites.tsv`.
    pub sites: u64,
    /// How many sequences hold a site.
    pub sequences: u64,
    /// Whether the motif's best site reaches the p-value at all.
    pub reachable: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub queries: Vec<Query>,
    /// The library's motifs that some query matches.
    pub targets: Vec<Motif>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Query {
    pub motif: Motif,
    /// The query that leads its group of alike ones, and where it lies along that.
    pub leader: usize,
    pub placement: Placement,
    /// Each `target` is an index into `targets`.
    pub matches: Vec<Match<usize>>,
}

impl Discovered {
    /// The known motif that it is named for, if any is alike beyond chance.
    pub fn best_match(&self) -> Option<&Match<Motif>> {
        self.matches.first().filter(|best| best.evalue < Log10::ONE)
    }
}
