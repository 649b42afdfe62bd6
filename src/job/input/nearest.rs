//! The gene whose start is nearest to each peak.

use super::genes::{Nearest, check_assembly, nearest, read_genes};
use super::settings::Windows;
use super::{Inputs, Loaded, Record};
use crate::formats::genes::Gene;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::{base_name, counted, quoted};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// One for each record, or none at all where the job has no genes. `genome` is empty where it has none.
pub fn nearest_genes(
    inputs: &mut Inputs,
    windows: &Windows,
    loaded: &Loaded,
    genome: &[Chromosome],
) -> Result<Vec<Option<Nearest>>> {
    let Some(file) = &windows.genes else { return Ok(Vec::new()) };
    if loaded.are_promoters {
        let own = |record: &Record| {
            Some(Nearest { name: record.name.clone(), id: record.alias.clone()?, distance: 0 })
        };
        return Ok(loaded.records.iter().map(own).collect());
    }
    let genes = read_genes(inputs, file)?;
    let mut by_chromosome = BTreeMap::<&str, Vec<&Gene>>::new();
    genes.iter().for_each(|gene| by_chromosome.entry(&gene.chromosome).or_default().push(gene));
    by_chromosome.values_mut().for_each(|genes| genes.sort_by_key(|gene| gene.first_letter()));

    check_assembly(&genes, genome).map_err(|error| error.in_file(file))?;

    let annotated: Vec<Chromosome> =
        by_chromosome.keys().map(|&name| Chromosome { name: name.into(), length: 0 }).collect();
    let (names, sorted) = (Names::new(&annotated), Vec::from_iter(by_chromosome.into_values()));
    let of_record = |index: usize| {
        // A spliced window has no one place, but its peak has.
        let of_peak =
            || loaded.peaks.get(index).map(|peak| (peak.chromosome.as_str(), peak.centre()));
        let (chromosome, centre) = loaded.centre(index).or_else(of_peak)?;
        nearest(&sorted[names.find(chromosome)?], centre)
    };
    let found: Vec<Option<Nearest>> = (0..loaded.records.len()).map(of_record).collect();
    let lacking = found.iter().filter(|gene| gene.is_none()).count();
    if lacking == found.len() {
        let (cause, remedy) = match loaded.centre(0) {
            Some((chromosome, _)) => (
                format!(
                    "no gene lies on the chromosomes of the peaks, such as {}",
                    quoted(chromosome)
                ),
                "Give the annotation of the same genome",
            ),
            None => (
                "the sequences have no positions, so no gene is near them".into(),
                "Give peaks with a genome, or headers such as chr1:100-200",
            ),
        };
        return Err(Error::refused(cause, remedy).in_file(file));
    } else if lacking > 0 {
        inputs.warn(format!(
            "{}: there is no gene on the chromosome of {}.",
            base_name(file),
            counted(lacking, "peak")
        ));
    }
    Ok(found)
}
