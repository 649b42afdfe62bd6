//! What a file holds, which decides the roles that it can take in a job.

use serde::{Deserialize, Serialize};

/// `motifold inspect` prints these names, so they are kept for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileKind {
    Sequences,
    /// 2bit, or FASTA whose records are as long as chromosomes.
    Genome,
    Peaks,
    /// An annotation with exons.
    Genes,
    Motifs,
    Background,
    Contacts,
    /// The table of a sparse matrix's bins.
    Bins,
    /// One of Juicer's normalisation vectors.
    Weights,
    Structure,
    Track,
    /// Ids or gene names.
    Names,
    /// A number for each name.
    Values,
    Protein,
    /// Protein patterns.
    Patterns,
    /// The `report.json` of an earlier job.
    Report,
    Variants,
    Loops,
    /// A factor for each sample.
    SampleSheet,
    /// A model, as a weight for each word.
    WordWeights,
    /// A genome's `.fai` or `.gzi`.
    Index,
}

impl FileKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Sequences => "sequences",
            Self::Genome => "genome",
            Self::Peaks => "peaks",
            Self::Genes => "genes",
            Self::Motifs => "motifs",
            Self::Background => "background",
            Self::Contacts => "contacts",
            Self::Bins => "bins",
            Self::Weights => "weights",
            Self::Structure => "structure",
            Self::Track => "track",
            Self::Names => "names",
            Self::Values => "values",
            Self::Protein => "protein",
            Self::Patterns => "patterns",
            Self::Report => "report",
            Self::Variants => "variants",
            Self::Loops => "loops",
            Self::SampleSheet => "samples",
            Self::WordWeights => "word weights",
            Self::Index => "index",
        }
    }

    /// Genes, a track or a table of bins are intervals too, and may be meant as peaks.
    pub fn has_intervals(self) -> bool {
        matches!(self, Self::Peaks | Self::Genes | Self::Track | Self::Bins)
    }

    /// A table of values is a list of genes too.
    pub fn has_names(self) -> bool {
        matches!(self, Self::Names | Self::Values)
    }
}

/// How sequences are written as text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Fasta,
    Fastq,
    /// Whole GenBank records.
    GenBank,
    /// One sequence in numbered lines, as copied from a GenBank record.
    Numbered,
    OnePerLine,
    /// In a column of a table.
    Table,
}

impl Layout {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
            Self::GenBank => "GenBank",
            Self::Numbered => "numbered sequence",
            Self::OnePerLine => "one sequence a line",
            Self::Table => "table",
        }
    }
}
