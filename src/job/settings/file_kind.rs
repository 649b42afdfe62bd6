//! What a file holds, which decides the roles that it can take in a job.

use crate::formats::sniff::Kind;
use serde::{Deserialize, Serialize};

/// `motifold inspect` prints these names, so they are kept for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileKind {
    Sequences,
    Genome,
    Peaks,
    Motifs,
    Background,
    Contacts,
    Bins,
    Weights,
    Structure,
    Track,
    Names,
    Values,
    Protein,
    Patterns,
    Report,
    Index,
    Genes,
    Variants,
    Loops,
}

impl From<Kind> for FileKind {
    fn from(format: Kind) -> Self {
        match format {
            Kind::Sequences(_) => Self::Sequences,
            Kind::FastaGenome | Kind::TwoBit => Self::Genome,
            Kind::FastaIndex | Kind::GzipIndex => Self::Index,
            Kind::Peaks => Self::Peaks,
            Kind::Genes => Self::Genes,
            Kind::Motifs => Self::Motifs,
            Kind::Background => Self::Background,
            Kind::Contacts => Self::Contacts,
            Kind::Bins => Self::Bins,
            Kind::Weights => Self::Weights,
            Kind::Structure => Self::Structure,
            Kind::Track => Self::Track,
            Kind::Names => Self::Names,
            Kind::Values => Self::Values,
            Kind::Protein => Self::Protein,
            Kind::Patterns => Self::Patterns,
            Kind::Report => Self::Report,
            Kind::Variants => Self::Variants,
            Kind::Loops => Self::Loops,
        }
    }
}
