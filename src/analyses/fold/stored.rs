//! The result of `fold` in `report.json`.

use crate::hic::Bin;
use serde::{Deserialize, Serialize};

/// A folded region.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Fold {
    /// The chromosomes that were folded, in a phrase.
    pub region: String,
    /// The size of a bin, in bp.
    pub resolution: u64,
    /// How the map was normalised, in a phrase.
    pub balance: String,
    /// Where each bin lies.
    pub structure: Structure,
    /// Nothing while the solver is still at work.
    pub fit: Option<Fit>,
    /// One value for each bin. Positive is A only if they were oriented.
    pub compartments: Vec<f64>,
    /// Whether a genome's GC content, or else its genes, told A from B.
    pub compartments_oriented: bool,
    /// What was painted on it.
    pub tracks: Vec<Track>,
    /// A second structure, laid over this one.
    pub versus: Option<Versus>,
    /// What the contacts show. Nothing while the solver is at work, and in older reports.
    #[serde(default)]
    pub verdict: Option<Verdict>,
    /// The figures behind the verdict.
    #[serde(default)]
    pub verdict_evidence: Option<VerdictEvidence>,
    /// Whether it was the genes that told A from B.
    #[serde(default)]
    pub oriented_by_genes: bool,
    /// A population of cells, if one was asked for.
    #[serde(default)]
    pub ensemble: Option<Ensemble>,
    /// A hash of the contacts and the settings that decided the structure. Nothing in older reports.
    #[serde(default)]
    pub fingerprint: Option<String>,
}

/// A population of structures whose contacts reproduce the map. Its unit of length is the cells'
/// root-mean-square radius of gyration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Ensemble {
    /// Cells drawn from it, each with the x, y and z of every bin, and turned to fit the structure.
    pub cells: Vec<Vec<[f64; 3]>>,
    /// In the whole population: of each bin from every one before it, row after row.
    pub mean_distances: Vec<f64>,
    /// Between the observed contacts and the population's.
    pub spearman: f64,
    /// For each bin, Spearman's correlation between its distances in the structure and its mean
    /// distances in the population, each over the mean at that separation.
    pub agreement: Vec<f64>,
    /// For each bin, its root-mean-square distance in the cells from its place in the structure.
    pub spread: Vec<f64>,
}

/// What a map shows, given its noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// There is a pattern beyond decay with separation, and one structure explains nearly all of it.
    OneStructure,
    /// There is such a pattern, and the best structure found leaves more of it than noise would.
    Mixture,
    /// Decay with separation and a bias for each bin explain the contacts.
    DecayOnly,
    /// The noise is too large to tell these apart.
    TooFewContacts,
}

/// How well decay alone, and one structure, explain a map before it is balanced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct VerdictEvidence {
    /// What was taken to be noise.
    pub noise: Noise,
    /// How many bins were judged: those of a large map are sampled.
    pub bins: usize,
    /// The contacts among them. Nothing if the values are not raw counts.
    pub contacts: Option<u64>,
    /// What decay with separation does not explain. Nothing if there were too few pairs to fit it.
    pub left_by_decay: Option<Excess>,
    /// The same for the best structure found.
    pub left_by_structure: Option<Excess>,
    /// Spearman's correlation between the distances in that structure and in the reported one.
    pub agreement: Option<f64>,
}

/// An account of the noise in a map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Noise {
    /// That of Poisson counts.
    Counting,
    /// Whatever neighbouring pairs do not share, for values that are not Poisson counts.
    Estimated,
}

/// How far contacts stray from a model, beyond their noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Excess {
    /// As a share of the squared expected contacts, so 0.04 is about 20%. Chance can make it negative.
    pub variance: f64,
    /// That of the variance.
    pub standard_error: f64,
}

/// Loci in space. Its scale, rotation and mirror image are arbitrary.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Structure {
    /// In the order of the genome, without those that had too few contacts.
    pub bins: Vec<Bin>,
    /// The x, y and z of each bin.
    pub points: Vec<[f64; 3]>,
}

/// How well a structure fits its map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Fit {
    /// Distance is contacts to the power of minus alpha.
    pub alpha: f64,
    /// Each alpha that was tried, with the error of its predicted contacts.
    pub alpha_curve: Vec<(f64, f64)>,
    /// How well one structure in three dimensions explains the contacts, from 0 to 1.
    /// Noise lowers it and mere decay raises it, so the verdict does not rest on it.
    pub consensus_index: f64,
    /// The kernel's largest, as shares of their sum.
    pub eigenvalues: Vec<f64>,
    /// How close the solver came to the optimum.
    pub certificate: Certificate,
    /// Between observed and fitted contacts.
    pub spearman: f64,
    /// Observed and fitted contacts of some pairs, as logarithms.
    pub sample: Vec<(f32, f32)>,
    /// Both at a size that can be drawn.
    pub heat_map: HeatMap,
}

/// The bound on how far a solution of the semidefinite program is from its optimum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Certificate {
    /// The program's objective at the solution.
    pub objective: f64,
    /// How far, at most, the objective is above the optimum, as a share of it.
    pub relative_gap: f64,
    /// Whether that gap met the solver's tolerance.
    pub certified: bool,
    /// That of the gradient with respect to the kernel.
    pub lowest_eigenvalue: f64,
    /// The number of dimensions of the solution.
    pub rank: usize,
    /// The weight of the term that spreads the structure out.
    pub lambda: f64,
}

/// A square picture of the contacts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct HeatMap {
    /// A character for each cell: from `!` up by the logarithm of its contacts, or a space for none.
    /// Observed contacts lie above the diagonal, and fitted ones below.
    pub rows: Vec<String>,
    /// The row of each bin.
    pub row_of: Vec<usize>,
}

impl HeatMap {
    /// How many characters from `!` on are used.
    pub const LEVELS: u8 = 64;
}

/// Values along the folded bins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Track {
    /// That of its file or motif.
    pub name: String,
    /// What the values count.
    pub unit: String,
    /// Nothing for a bin that the track does not cover.
    pub values: Vec<Option<f64>>,
    /// Nothing where it varies too little to be tested.
    pub clustering: Option<Clustering>,
}

/// The test of whether a track gathers in space.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Clustering {
    /// The mean distance between sites, as a share of the null's.
    pub ratio: f64,
    /// The chance of as small a ratio when the track is slid along the genome.
    pub pvalue: f64,
    /// The same ratio for each draw of the null, ascending.
    pub null: Vec<f32>,
}

/// A second structure, and how alike the two are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Versus {
    /// That of its file.
    pub name: String,
    /// In the frame of the first structure.
    pub structure: Structure,
    /// How many loci the two share.
    pub loci: usize,
    /// As a share of the radius of gyration.
    pub rmsd: f64,
    /// Between the distances in the two.
    pub spearman: f64,
    /// The chromosome of the second structure, if it is not that of the first.
    #[serde(default)]
    pub other_chromosome: Option<String>,
    /// As for the first structure. Nothing for one that was read from a file.
    #[serde(default)]
    pub fingerprint: Option<String>,
}
