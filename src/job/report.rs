//! What a job found: the content of `report.json`. Fields may be added, but never change or go.

use super::settings::Analysis;
pub use crate::enrich::Evidence;
use crate::{
    discover::{Assessment, preference::Preference, words::Word, xprime::gibbs::Chain},
    motif::{Matrix, Motif, compare::Match, naming, similarity::Placement},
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeats: Option<RepeatReport>,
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
    /// The part of the sequences that it was found in, and the control that its figures refer to.
    #[serde(default)]
    pub scope: Option<String>,
    /// The known motif that it was grown from, where the search on its own had missed it.
    #[serde(default)]
    pub started_from: Option<String>,
    #[serde(default)]
    pub in_repeats: Option<InRepeats>,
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
    /// The motifs that stand on their own, best first, each followed by those that it explains.
    #[serde(default)]
    pub standing: Option<Vec<Family>>,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_repeats: Option<InRepeats>,
}

impl Enriched {
    pub fn new(motif: &Motif, qvalue: Log10, evidence: Evidence) -> Self {
        Self {
            id: motif.id.clone(),
            name: motif.name.clone(),
            qvalue,
            significant: qvalue.is_significant(),
            family: None,
            evidence,
            explained_by: None,
            given_stronger: None,
            in_repeats: None,
        }
    }
}

impl Enrichment {
    /// What the report lists: the motifs that stand on their own, or else the families.
    pub fn findings(&self) -> &[Family] {
        self.standing.as_ref().unwrap_or(&self.families)
    }
}

/// How far a motif's sites lie in repeats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InRepeats {
    /// Of its sites, and of all letters around them.
    pub share: f64,
    pub letter_share: f64,
    /// What most of its sites lie in, such as "Alu repeats".
    pub mostly: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RepeatReport {
    /// False where the user had them searched like any other DNA.
    pub set_apart: bool,
    /// The share of the letters that are in lower case, if the input has a soft mask.
    pub soft_masked: Option<f64>,
    /// Those that the peaks sit on first, and each part by falling share of the letters.
    pub kinds: Vec<RepeatKind>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RepeatKind {
    pub name: String,
    pub is_run: bool,
    pub sequences: u64,
    /// Of the sequences, and of the letters.
    pub share: f64,
    pub letter_share: f64,
    /// The share of sequences with it in their searched centre, and the same in a real control.
    pub centre_share: f64,
    pub control_share: Option<f64>,
    /// Whether it is far commoner than in ordinary DNA, and so was searched.
    pub bound: bool,
    pub example: String,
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
    /// The known motif that it is named for, if any is like all of it beyond chance.
    pub fn best_match(&self) -> Option<&Match<Motif>> {
        self.matches
            .first()
            .filter(|best| naming::gives_name(&self.motif.matrix, best, &best.target))
    }
}
