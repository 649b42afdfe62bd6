//! The result of `discover` in `report.json`.

use crate::analyses::compare::stored::Match;
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Background;
use crate::base::stats::Log10;
use crate::job::input::stored::InRepeats;
use serde::{Deserialize, Serialize};

/// The motifs that were discovered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Discovery {
    /// What was searched, against which control, and where the E-values come from.
    pub summary: String,
    /// What the scores of sites refer to.
    pub background: Background,
    /// The median length of the sequences that the position plots span.
    pub length: usize,
    /// True where only the given strand was searched, as for RNA.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_strand: bool,
    /// The significant ones first, and each part best first.
    pub motifs: Vec<Discovered>,
    /// Which peaks hold the significant ones.
    #[serde(default)]
    pub peaks: Option<PeakList>,
}

/// One discovered motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Discovered {
    /// Its id is its place and consensus, and its name the family that it is like, if any.
    pub motif: Motif,
    /// Its IUPAC letters.
    pub consensus: String,
    /// How many motifs as good the search would find by chance.
    #[serde(rename = "log10_evalue")]
    pub evalue: Log10,
    /// Whether the E-value is below 0.05.
    pub significant: bool,
    /// How well it tells the sequences from their control.
    pub assessment: Assessment,
    /// Where along the sequences its sites lie.
    pub position: Preference,
    /// Where in the ranking of the sequences its sites lie.
    pub rank: Preference,
    /// The most alike known motifs, best first.
    pub matches: Vec<Match<Motif>>,
    /// What only its method gives.
    pub detail: Option<Detail>,
    /// The part of the sequences that it was found in, and the control that its figures refer to.
    #[serde(default)]
    pub scope: Option<String>,
    /// The id of the known motif that it was grown from, where the search on its own had missed it.
    #[serde(default)]
    pub started_from: Option<String>,
    /// Nothing where the sequences have no repeats.
    #[serde(default)]
    pub in_repeats: Option<InRepeats>,
    /// The id of the known motif that lends it its name, where only their sites show them to be one.
    #[serde(default)]
    pub named_for: Option<String>,
    /// The id of the discovered motif whose site it is a further part of.
    #[serde(default)]
    pub part_of: Option<String>,
    /// With a table of expression, the protein that most likely binds its sites. It is empty where none is expressed.
    #[serde(default)]
    pub likely_factor: Option<String>,
}

/// How well a motif tells the sequences from their control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Assessment {
    /// The chance that a sequence's best site beats a control sequence's.
    pub auc: f64,
    /// How far the number of sequences with a site exceeds what the control predicts.
    pub zscore: f64,
    /// The least score of a site, in hundredths of a bit.
    pub threshold: i32,
    /// The chance that a window of the background reaches that score.
    pub site_pvalue: f64,
    /// The share of the sequences with a site.
    pub share: f64,
    /// The same share in the control.
    pub control_share: f64,
    /// The difference of the two.
    #[serde(default)]
    pub excess: Option<Excess>,
}

/// The share of the sequences that have a site beyond what the control predicts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Excess {
    /// The estimate.
    pub share: f64,
    /// The lower end of its 95% interval.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

/// A histogram of sites, and the test of whether it is even.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Preference {
    /// The sites in each bin.
    pub observed: Vec<f64>,
    /// The same with no preference.
    pub expected: Vec<f64>,
    /// The chance of a histogram as uneven.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// Whether the report states a preference.
    pub significant: bool,
}

/// What only one method of discovery gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Detail {
    /// From XPRIME's EM or its Gibbs sampler.
    Xprime(Posterior),
    /// The best words of the group, its leader first.
    Words(Vec<Word>),
}

/// XPRIME's fit of one motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Posterior {
    /// The matrix that the user expected.
    pub prior: Option<Matrix>,
    /// The share of all windows, on both strands, that are sites.
    pub proportion: f64,
    /// The sum of the windows' posteriors.
    pub expected_sites: f64,
    /// Mutual information in bits, of each column with each one before it.
    pub dependence: Vec<f32>,
    /// Nothing for EM.
    pub chain: Option<Chain>,
}

/// The Gibbs sampler's draws for one motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Chain {
    /// How many sweeps were thrown away.
    pub burn_in: usize,
    /// The first chain's sweeps, with the number of sites that each drew.
    pub trace: Vec<(u32, u32)>,
    /// The 2.5% point of each letter's frequency, by column.
    pub lower: Vec<[f64; 4]>,
    /// The 97.5% point.
    pub upper: Vec<[f64; 4]>,
    /// The traces of the other chains. The intervals pool all of them.
    #[serde(default)]
    pub other_traces: Vec<Vec<(u32, u32)>>,
    /// The largest split R-hat, of the share of sites and of each frequency. Above 1.1 the chains disagree.
    #[serde(default)]
    pub r_hat: Option<f64>,
}

/// A counted word. Its p-values are before the correction for the number of words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Word {
    /// Its IUPAC letters.
    pub word: String,
    /// How many bound regions hold it.
    pub bound: u32,
    /// How many of all regions hold it.
    pub all: u32,
    /// By the hypergeometric test.
    #[serde(rename = "log10_hypergeometric")]
    pub hypergeometric: Log10,
    /// By the binomial test.
    #[serde(rename = "log10_binomial")]
    pub binomial: Log10,
    /// By the sum-of-products test, which only the best words get.
    #[serde(rename = "log10_sum_of_products")]
    pub sum_of_products: Option<Log10>,
    /// Against unbound regions that are reweighted for length and composition.
    #[serde(default, rename = "log10_reweighted")]
    pub reweighted: Option<Log10>,
}

/// The input's peaks or sequences, with the best sites of the significant motifs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PeakList {
    /// Whether they are windows around the starts of listed genes, each read along its gene.
    pub are_promoters: bool,
    /// In the order of the input file.
    pub rows: Vec<PeakRow>,
}

/// One peak or sequence. Its parts are arrays, as a report may have a million of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PeakRow {
    /// Its name in the input, or else its region.
    pub name: String,
    /// Nothing for a sequence with no position.
    pub place: Option<Place>,
    /// Nothing where the job had no genes, or its chromosome has none.
    pub gene: Option<NearestGene>,
    /// For each significant motif, in their order; nothing where it has no site.
    pub sites: Vec<Option<BestSite>>,
}

/// A chromosome, and the start, the end and the summit or midpoint on it, counted from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Place(pub String, pub u64, pub u64, pub u64);

/// A gene's name, its id, and the distance from its start to the summit, which is negative before the gene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct NearestGene(pub String, pub String, pub i64);

/// A site's start from 0, whether it is on the minus strand, the distance of its middle from the
/// summit, and its score in hundredths of a bit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct BestSite(pub u64, pub bool, pub i64, pub i32);
