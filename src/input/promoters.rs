//! A list of genes as windows around their starts, and the other genes as its control.

use super::{
    Files, GenomeSlot, Inputs, Loaded, capacity,
    directory::{Directory, unmatched},
    settings::Reading,
    windows::extract,
};
use crate::{
    Error, Result,
    formats::{
        Source, counted,
        genes::{self, Gene, Genes},
        genome::Names,
        grouped, names,
        peaks::{Peak, Peaks},
        quoted,
    },
};
use std::collections::BTreeSet;

/// Most sites of a promoter lie within 500 bp of the gene's start.
pub const PROMOTER_WINDOW: u32 = 1000;
/// More unlisted genes than this add time and no power.
const MOST_UNLISTED: usize = 5000;
pub const GENES: &str = "genes";

pub fn read_genes(inputs: &mut Inputs<impl Files>, name: &str) -> Result<Vec<Gene>> {
    let Genes { format, genes, warnings } =
        genes::read(&inputs.files.open_as_stage(name, "Reading the genes")?)?;
    inputs.note(
        GENES,
        name,
        genes.len(),
        format!("{}, {format}", counted(genes.len(), "gene")),
        &warnings,
    );
    Ok(genes)
}

/// The genes of an annotation that a list names.
pub struct GeneList {
    all: Vec<Gene>,
    /// In the order of the list, each with the name by which the list knows it.
    listed: Vec<(usize, String)>,
    column: Option<String>,
    warnings: Vec<String>,
}

impl GeneList {
    pub fn read(
        inputs: &mut Inputs<impl Files>,
        source: &Source,
        reading: Reading,
    ) -> Result<Self> {
        let Some(annotation) = &reading.windows.genes else {
            let remedy = "Give the genes as GTF, GFF3 or BED12 and the genome, to take their promoters; or give sequences or peaks here";
            return Err(source.refuse("this holds names, and no letters or positions", remedy));
        };
        let (all, names::Names { names, column }) =
            (read_genes(inputs, annotation)?, names::read(source)?);
        // A gene's own name counts before another's alias.
        let [mut own, mut aliases] = <[Directory; 2]>::default();
        for (index, gene) in all.iter().enumerate() {
            [&gene.id, &gene.name].iter().for_each(|name| own.add(index, name));
            gene.aliases.iter().for_each(|alias| aliases.add(index, alias));
        }
        let (mut listed, mut taken, mut missing, mut shared) =
            (Vec::new(), BTreeSet::new(), Vec::new(), Vec::new());
        for name in &names {
            match own.find(name).or_else(|| aliases.find(name)) {
                None => missing.push(name.as_str()),
                Some(found) => {
                    shared.extend((found.len() > 1).then_some(name));
                    // Patches and other haplotypes repeat genes, under longer names than chromosomes have.
                    let main = found.into_iter().min_by_key(|&at| all[at].chromosome.len());
                    listed.extend(main.filter(|&at| taken.insert(at)).map(|at| (at, name.clone())));
                }
            }
        }
        if listed.is_empty() {
            let remedy = format!(
                "Give names or ids such as {} or {}, from the same species",
                quoted(&all[0].name),
                quoted(&all[0].id)
            );
            return Err(
                source.refuse("no name on the list is that of a gene in the annotation", remedy)
            );
        }
        let shared = shared.first().map(|first| {
            format!(
                "{}, such as {}, had several entries in the annotation, and one was taken.",
                counted(shared.len(), "name"),
                quoted(first)
            )
        });
        let cut = (listed.len() > reading.top).then(|| {
            format!(
                "Only the first {} of {} genes were taken.",
                grouped(reading.top),
                grouped(listed.len())
            )
        });
        let warnings = unmatched(&missing, "gene").into_iter().chain(shared).chain(cut).collect();
        Ok(Self { all, listed, column, warnings })
    }

    pub fn promoters(
        &self,
        inputs: &mut Inputs<impl Files>,
        name: &str,
        reading: Reading,
        genome: &mut GenomeSlot,
    ) -> Result<Loaded> {
        let listed =
            self.listed.iter().take(reading.top).map(|(index, name)| (*index, name.as_str()));
        let mut loaded = self.cut(listed, inputs, name, reading, genome)?;
        loaded.summary +=
            &self.column.as_ref().map(|column| format!(" ({column})")).unwrap_or_default();
        loaded.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(loaded)
    }

    /// The promoters of genes that are not listed, of the same types as those that are. Against
    /// other DNA, any list would show what all promoters have.
    pub fn unlisted(
        &self,
        inputs: &mut Inputs<impl Files>,
        name: &str,
        reading: Reading,
        genome: &mut GenomeSlot,
    ) -> Result<Option<Loaded>> {
        let listed = || self.listed.iter().map(|(index, _)| &self.all[*index]);
        let taken: BTreeSet<&str> =
            listed().flat_map(|gene| [gene.id.as_str(), &gene.name]).collect();
        let chromosomes = Names::new(genome.chromosomes());
        let mut others = Vec::new();
        for biotype in listed().map(|gene| &gene.biotype).collect::<BTreeSet<_>>() {
            let is_other = |at: &usize| {
                let gene = &self.all[*at];
                gene.biotype == *biotype
                    && !taken.contains(gene.name.as_str())
                    && chromosomes.find(&gene.chromosome).is_some()
            };
            let share = listed().filter(|gene| gene.biotype == *biotype).count() as f64
                / self.listed.len() as f64;
            others.push((Vec::from_iter((0..self.all.len()).filter(is_other)), share));
        }
        // The commonest type sets the size, and the others keep their proportion to it.
        let commonest = others.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let count = commonest
            .map_or(0.0, |(genes, share)| genes.len() as f64 / share)
            .min(MOST_UNLISTED as f64);
        let mut chosen = Vec::new();
        for (genes, share) in &others {
            let wanted = ((count * share).round() as usize).min(genes.len());
            chosen.extend((0..wanted).map(|at| genes[at * genes.len() / wanted]));
        }
        chosen.sort_unstable();
        if 2 * chosen.len() < self.listed.len().min(reading.top).min(MOST_UNLISTED) {
            return Ok(None);
        }
        let loaded = self.cut(
            chosen.iter().map(|&at| (at, self.all[at].name.as_str())),
            inputs,
            name,
            reading,
            genome,
        )?;
        let summary = format!(
            "{} of genes that are not on the list",
            counted(loaded.records.len(), "promoter")
        );
        inputs.note("control", "other genes", loaded.records.len(), summary, &[]);
        Ok(Some(loaded))
    }

    fn cut<'a>(
        &self,
        genes: impl Iterator<Item = (usize, &'a str)>,
        inputs: &mut Inputs<impl Files>,
        name: &str,
        reading: Reading,
        genome: &mut GenomeSlot,
    ) -> Result<Loaded> {
        let genes: Vec<(&Gene, &str)> =
            genes.map(|(index, name)| (&self.all[index], name)).collect();
        let start_of = |(line, (gene, name)): (u64, &(&Gene, &str))| Peak {
            chromosome: gene.chromosome.clone(),
            start: gene.first_letter(),
            end: gene.first_letter() + 1,
            summit: Some(gene.first_letter()),
            signal: None,
            name: Some((*name).to_owned()),
            is_minus: Some(gene.is_minus),
            line,
        };
        let peaks = (0..).zip(&genes).map(start_of).collect();
        let file =
            Peaks { format: "", peaks, signal: None, columns: String::new(), warnings: Vec::new() };
        let reading = Reading { usual_width: Some(PROMOTER_WINDOW), ..reading };
        let in_annotation =
            |error: Error| error.in_file(reading.windows.genes.as_deref().unwrap_or(name));
        capacity::check_read(genes.len(), genes.len() as u64 * u64::from(reading.width()))
            .map_err(|error| error.in_file(name))?;
        let mut loaded =
            extract(file, genome.get(inputs, name)?, reading, true).map_err(in_annotation)?;
        for (record, peak) in loaded.records.iter_mut().zip(&loaded.peaks) {
            let gene = genes[peak.line as usize].0;
            (record.name, record.alias) =
                (gene.name.replace(char::is_whitespace, "_"), Some(gene.id.clone()));
        }
        loaded.are_promoters = true;
        loaded.summary = format!(
            "{}, from {half} bp before each gene's start to {half} bp after it",
            counted(loaded.records.len(), "promoter"),
            half = grouped(reading.width() / 2),
        );
        Ok(loaded)
    }
}
