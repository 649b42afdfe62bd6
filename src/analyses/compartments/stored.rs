//! The result of `compartments` in `report.json`.

pub use crate::job::input::stored::Reference;
use crate::report::maps::{Excerpt, Profile};
use serde::{Deserialize, Serialize};

/// The A and B compartments of a contact map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Compartments {
    /// The size of a bin, in bp.
    pub resolution: u64,
    /// In the order of the map.
    pub chromosomes: Vec<Eigenvector>,
    /// Observed over expected contacts between groups of bins, from B to A, on the chromosomes that
    /// show compartments. It is empty where none does.
    pub saddle: Vec<Vec<Option<f64>>>,
    /// The mean of the saddle's corners AA and BB, over that of AB.
    pub strength: Option<f64>,
    /// The map of the longest chromosome that shows compartments.
    pub excerpt: Option<Excerpt>,
}

/// The compartment track of one chromosome.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Eigenvector {
    /// With a root mean square of 1. It has no values unless it shows compartments or arms.
    pub track: Profile,
    /// What it shows.
    pub shows: Shows,
    /// Which eigenvector it is, from 1.
    pub rank: usize,
    /// Where the whole chromosome's followed the arms and each was taken alone, the start of the second.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arms_from: Option<u64>,
    /// What turned it so that A is positive. Without one, its sign means nothing.
    pub turned_by: Option<Reference>,
    /// Its rank correlation with that.
    pub correlation: Option<f64>,
    /// That of this chromosome's own saddle.
    pub strength: Option<f64>,
    /// The largest separation with a contact, in bp.
    pub reach: u64,
}

/// What an eigenvector shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Shows {
    /// Two kinds of bins that each keep to their own kind.
    Compartments,
    /// One end of the chromosome against the other.
    Arms,
    /// Nothing, since the map is cut near its diagonal.
    CutMap,
    /// Nothing that stands out from noise.
    Noise,
    /// Nothing, since too few bins have data.
    TooShort,
}
