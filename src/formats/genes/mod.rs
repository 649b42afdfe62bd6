//! Gene annotations as GTF, GFF3 or BED12, reduced to each gene's names and its start.
//!
//! The parsers of `noodles` hold a file to the letter of its specification, which one that a
//! spreadsheet has saved again does not meet, so these are read as any other table.

mod features;
mod gene;

pub use gene::Gene;

use super::peaks::{self, is_strand};
use super::table::{Head, Table};
use super::{Source, limits};
use crate::{Notices, Result};
use features::{Level, TYPE};

pub struct Genes {
    pub format: &'static str,
    pub genes: Vec<Gene>,
    pub warnings: Notices,
}

/// Whether the rows have a strand and exons, and some have several.
fn is_bed12(head: &Head) -> bool {
    head.width == 12
        && is_strand(head, 5)
        && head.rows.iter().all(|row| row.get(5).is_some_and(|strand| strand != "."))
        && peaks::has_blocks(head, 0)
}

/// Whether a table holds genes with their parts, and not just intervals.
pub fn is_annotation(head: &Head) -> bool {
    match peaks::gff(head) {
        // Ensembl's files begin with many rows of other types.
        Some(_) => head.cells(TYPE).any(|feature| {
            Level::of(feature) != Level::Other
                || ["chromosome", "biological_region"].contains(&feature)
        }),
        None => is_bed12(head),
    }
}

pub fn read(source: &Source) -> Result<Genes> {
    let mut table = Table::open(source, limits::GENOME_BYTES)?;
    let (format, mut genes, warnings) = match peaks::gff(&table.head) {
        Some(columns) => (columns.format, features::genes(&mut table)?, table.warnings()),
        None => from_intervals(source)?,
    };
    if genes.is_empty() {
        return Err(source.refuse("there are no genes", "Give an annotation as GTF, GFF3 or BED12"));
    }
    genes
        .iter_mut()
        .filter(|gene| gene.name.is_empty())
        .for_each(|gene| gene.name = gene.id.clone());
    Ok(Genes { format, genes, warnings })
}

/// Each row of a table of named, stranded intervals is a gene.
fn from_intervals(source: &Source) -> Result<(&'static str, Vec<Gene>, Notices)> {
    let file = peaks::read(source, None)?;
    let gene = |peak: peaks::Peak| match (peak.name, peak.is_minus) {
        (Some(id), Some(is_minus)) => Ok(Gene {
            id,
            chromosome: peak.chromosome,
            start: peak.start,
            end: peak.end,
            is_minus,
            ..Gene::default()
        }),
        _ => Err(source
            .refuse("a gene needs a name and a strand", "Give an annotation as GTF, GFF3 or BED12")
            .at_line(peak.line)),
    };
    Ok((file.format, file.peaks.into_iter().map(gene).collect::<Result<_>>()?, file.warnings))
}
