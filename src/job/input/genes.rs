//! Reading genes, and checking that they fit the genome.

use super::Inputs;
use crate::formats::genes::{Gene, Genes};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::{counted, genes};
use crate::{Error, Result};

/// A circular chromosome has a gene or two across its end.
const MOST_PAST_END: usize = 2;

pub const GENES: &str = "genes";

pub fn read_genes(inputs: &mut Inputs, name: &str) -> Result<Vec<Gene>> {
    let file = open_genes(inputs, name)?;
    Ok(noted(inputs, name, file))
}

pub fn open_genes(inputs: &Inputs, name: &str) -> Result<Genes> {
    genes::read(&inputs.files.open_as_stage(name, "Reading the genes")?)
}

pub fn noted(
    inputs: &mut Inputs,
    name: &str,
    Genes { format, genes, warnings }: Genes,
) -> Vec<Gene> {
    let summary = format!("{}, {format}", counted(genes.len(), "gene"));
    // The symbols of a table of expression may have been taken from it already.
    if inputs.used().iter().all(|input| input.role != GENES) {
        inputs.note(GENES, name, genes.len(), summary, &warnings);
    }
    genes
}

#[derive(Clone, Debug, PartialEq)]
pub struct Nearest {
    pub name: String,
    pub id: String,
    /// From the gene's start to the peak's centre, along the gene: negative before it.
    pub distance: i64,
}

/// `sorted` are the genes of one chromosome, by their first letters.
pub fn nearest(sorted: &[&Gene], centre: u64) -> Option<Nearest> {
    let after = sorted.partition_point(|gene| gene.first_letter() < centre);
    let sides = &sorted[after.saturating_sub(1)..sorted.len().min(after + 1)];
    let gene = sides.iter().min_by_key(|gene| gene.first_letter().abs_diff(centre))?;
    let distance = centre as i64 - gene.first_letter() as i64;
    Some(Nearest {
        name: gene.name.clone(),
        id: gene.id.clone(),
        distance: if gene.is_minus { -distance } else { distance },
    })
}

/// Refuses genes that reach beyond the genome's chromosomes.
pub(crate) fn check_assembly(genes: &[Gene], genome: &[Chromosome]) -> Result<()> {
    let names = Names::new(genome);
    let past_end = |same: &[Gene]| {
        let length = names.find(&same[0].chromosome).map_or(u64::MAX, |at| genome[at].length);
        same.iter().filter(|gene| gene.end > length).count()
    };
    let past_end: usize = genes.chunk_by(|a, b| a.chromosome == b.chromosome).map(past_end).sum();
    if past_end <= MOST_PAST_END {
        return Ok(());
    }
    let cause = format!(
        "{} end beyond their chromosomes, so these are not this genome's",
        counted(past_end, "gene")
    );
    Err(Error::refused(cause, "Give the annotation of the same assembly"))
}
