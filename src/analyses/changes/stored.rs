//! The result of `changes` in `report.json`.

use crate::analyses::compartments::stored::Compartments;
use crate::base::stats::Log10;
use crate::hic::Bin;
use crate::report::maps::{Excerpt, PileUp, Profile};
use serde::{Deserialize, Serialize};

/// How two contact maps differ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Changes {
    /// The first, and the second.
    pub conditions: [Condition; 2],
    /// The stretch of each chromosome that all maps hold.
    pub regions: Vec<Bin>,
    /// The size of a bin for loops and boundaries, in bp.
    pub resolution: u64,
    /// The least and the greatest distance between the anchors of a loop that was sought, in bp.
    pub lengths: [u64; 2],
    /// All that were tested, in the order of the genome.
    pub loops: Vec<LoopChange>,
    /// All that were tested, in the order of the genome.
    pub boundaries: Vec<BoundaryChange>,
    /// The standard deviation of a loop's height among libraries of one condition, as a share of
    /// that height. It is assumed unless replicates show a larger one.
    pub spread: f64,
    /// The stratum-adjusted correlation of the maps, at the resolution of their compartments.
    pub correlation: Option<f64>,
    /// The bins on each side over which the maps were averaged for that.
    pub smoothing: usize,
    /// The bins whose compartments could be compared.
    pub compared_bins: usize,
    /// Those that are clearly on different sides in the two maps.
    pub switches: Vec<Switch>,
    /// What changed anchors and bins have more or less often than unchanged ones, the surest first.
    pub associations: Vec<Association>,
}

/// The maps of one condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Condition {
    /// As the user gave it, or from the file's name.
    pub name: String,
    /// The places of its libraries among the job's maps, from 0.
    pub libraries: Vec<usize>,
    /// The median loop's contacts over those of its surroundings.
    pub median_fold: Option<f64>,
    /// The insulation score of each chromosome, in log2.
    pub insulation: Vec<Profile>,
    /// Separations in bp, each with the contacts between two places that far apart, over those at
    /// the first separation.
    pub decay: Vec<[f64; 2]>,
    /// Those of the summed libraries.
    pub compartments: Compartments,
    /// This map around the lost, the gained and the kept loops.
    pub pile_ups: [Option<PileUp>; 3],
    /// This map around the loop that differs most.
    pub excerpt: Option<Excerpt>,
}

/// What became of a loop or a boundary, from the first map to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Change {
    /// It is clearly weaker in the second map.
    Lost,
    /// It is clearly stronger in the second map.
    Gained,
    /// No clear change was shown.
    Kept,
}

/// The test of one loop or boundary.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Difference {
    /// In each map, how many times richer than its surroundings a loop is, or how many times poorer
    /// a boundary.
    pub folds: [f64; 2],
    /// Of the first fold to the second.
    pub log2_ratio: f64,
    /// For a change. It is 1 where the difference is too small to be one.
    pub qvalue: Log10,
    /// For a difference of any size.
    pub difference_qvalue: Log10,
    /// At the job's false discovery rate.
    pub change: Change,
}

/// A loop that either map, or their sum, holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LoopChange {
    /// The lower first.
    pub anchors: [Bin; 2],
    /// How it differs.
    pub difference: Difference,
}

/// A boundary that either map, or their sum, holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct BoundaryChange {
    /// One bin wide, around the edge between two bins.
    pub place: Bin,
    /// How it differs.
    pub difference: Difference,
}

/// A bin that is in different compartments in the two maps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Switch {
    /// The bin.
    pub place: Bin,
    /// Its value in each map's track.
    pub values: [f64; 2],
    /// Whether positive is known to be A on its chromosome.
    pub is_named: bool,
}

/// How often some changed anchors or bins have something, against unchanged ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Association {
    /// What a place may have, in a phrase.
    pub feature: String,
    /// The changed places, and the unchanged ones.
    pub groups: [PlaceGroup; 2],
    /// Of Fisher's two-sided test, among all associations.
    pub qvalue: Log10,
}

/// The anchors or the bins that changed in one way, or did not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PlaceGroup {
    /// Such as "lost anchors" or "stable-A bins".
    pub name: String,
    /// How many have the feature.
    pub with_feature: u64,
    /// How many there are.
    pub size: u64,
}
