//! The result of `survey` in `report.json`, which `analyze` also has for its one sample.

use crate::base::motif::Motif;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// A verdict for each sample, and what the samples share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Survey {
    /// What was tested, in sentences.
    pub summary: String,
    /// In the order of their files.
    pub samples: Vec<Sample>,
    /// The number of the cell's open peaks, if they were given.
    pub open: Option<u64>,
    /// The rows of the overview: the families that stand out in some sample.
    pub overview: Vec<Row>,
}

/// What a sample's motifs say of its ChIP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The factor's own family is enriched and central.
    Direct,
    /// Another family is, and its own is not.
    Indirect,
    /// Its peaks are open peaks, and nothing stands out against the others.
    LikeOpenChromatin,
    /// No family is enriched and central.
    NoMotif,
    /// The library has no motif of its factor.
    UnknownFactor,
}

/// One file of peaks.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Sample {
    /// Its file's name, less the endings.
    pub name: String,
    /// How many of its peaks were read.
    pub peaks: u64,
    /// The library's symbol for its factor, or else the name that was given; it may be empty.
    pub factor: String,
    /// Whether the user named the factor, and not only the file.
    pub is_factor_given: bool,
    /// Nothing if it could not be judged.
    pub verdict: Option<Verdict>,
    /// Why it could not be.
    pub fault: Option<String>,
    /// Why it may be of another assembly, though it was judged.
    pub doubt: Option<String>,
    /// How many distinct peaks were tested.
    pub tested: u64,
    /// The usual length of their windows, in bp.
    pub window: u32,
    /// The share of its summits that lie in open peaks.
    pub in_open: Option<f64>,
    /// The share of the open peaks that hold one of its summits.
    pub of_open: f64,
    /// Those that pass a test, the strongest first, and then the factor's own if it passes none.
    pub families: Vec<Family>,
    /// The peaks with a site of the factor's own family.
    pub with_own: u64,
    /// The peaks that only have a site of another family that stands out.
    pub with_other: u64,
    /// For each sample, how many of this one's summits it has too; empty if this has no places.
    pub shared: Vec<u64>,
    /// Where its peaks lie.
    pub places: Vec<Places>,
}

/// A family of motifs in one sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[cfg_attr(test, schemars(rename = "SurveyedFamily"))]
pub struct Family {
    /// Such as "GATA", or the letters of a word that is no known motif.
    pub name: String,
    /// The member whose sites are counted.
    pub motif: Motif,
    /// Whether it is the family of the sample's factor.
    pub is_own: bool,
    /// The E-value of its gathering at the summits, if that is significant.
    #[serde(rename = "log10_central")]
    pub central: Option<Log10>,
    /// The E-value against the open peaks, if that is significant.
    #[serde(rename = "log10_beyond_open")]
    pub beyond_open: Option<Log10>,
    /// How many of the peaks have a site.
    pub with_site: u64,
    /// The share of the open peaks that it was set against, or else of shuffles, that have one.
    pub expected: f64,
    /// The sites of the tested peaks, in equal bins along their windows.
    pub positions: Vec<u32>,
    /// With a table of expression, the protein that most likely binds its sites. It is empty where none is expressed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub likely_factor: Option<String>,
}

/// A family in all samples.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Row {
    /// That of the family.
    pub name: String,
    /// Its matrix in the sample where it is strongest, which is counted where a sample has none.
    pub motif: Motif,
    /// For each sample that was judged, the share of its peaks with a site and the share expected.
    pub shares: Vec<Option<[f64; 2]>>,
}

/// A sample's peaks on one chromosome.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Places {
    /// As the genome spells it.
    pub chromosome: String,
    /// For each peak: the bp from the last summit or from 0 to its own, and from there to its ends.
    pub peaks: Vec<[u32; 3]>,
}
