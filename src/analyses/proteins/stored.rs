//! What `report.json` holds of the proteins behind its motifs.

use crate::base::motif::Motif;
use serde::{Deserialize, Serialize};

/// The members of each finding's family, with their expression.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Proteins {
    /// The columns of expression that were used. Other fields count them from 0.
    pub samples: Vec<ExpressionSample>,
    /// In the order of the findings. Findings of one family with the same likely protein have one entry.
    pub families: Vec<ProteinFamily>,
}

/// One column of expression, or the mean of its replicates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ExpressionSample {
    /// Its heading.
    pub name: String,
    /// A gene with a lower level is silent. It is a millionth of the sum of all levels, or 1 in a short table.
    pub silent_below: f64,
}

/// The proteins that could bind the sites of one motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ProteinFamily {
    /// Such as "GATA".
    pub name: String,
    /// The finding that the members were judged against.
    pub motif: Motif,
    /// In the order of their symbols.
    pub members: Vec<Protein>,
    /// For each sample, an index into `members`; nothing where all that fit are silent.
    pub likely: Vec<Option<usize>>,
    /// Where conditions were compared: for each sample, the motif's effect in its condition.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub activity: Vec<f32>,
    /// The member whose expression follows that activity, as an index into `members`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub follower: Option<usize>,
}

/// One member of a family.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Protein {
    /// As the table of expression spells it, or else as the library does.
    pub symbol: String,
    /// Whether it can be the protein.
    pub fit: ProteinFit,
    /// The correlation of its closest matrix with the motif.
    pub likeness: Option<f32>,
    /// One for each sample; nothing where the table lacks it.
    pub levels: Vec<Option<f64>>,
    /// The correlation of the logarithm of its level with the activity, if its level changes at least twofold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trend: Option<f32>,
}

/// Whether a member of a family can be the protein behind a motif.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum ProteinFit {
    /// It can.
    Fits,
    /// Other members' matrices are clearly more like the motif.
    OtherSite,
    /// Its matrix is like the family's, but its DNA-binding domain is not.
    OtherDomain,
}

impl Proteins {
    /// Whether one that was deserialised holds what this type promises.
    pub(crate) fn is_sound(&self) -> bool {
        let count = self.samples.len();
        count > 0
            && self.families.iter().all(|family| {
                let mut named = family.likely.iter().chain([&family.follower]).flatten();
                family.likely.len() == count
                    && [0, count].contains(&family.activity.len())
                    && named.all(|&member| member < family.members.len())
                    && family.members.iter().all(|member| member.levels.len() == count)
            })
    }
}
