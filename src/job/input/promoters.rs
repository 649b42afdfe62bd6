//! A list of genes as windows around their starts, and the other genes as its control.

use super::directory::unmatched;
use super::gene_names::{GeneNames, GeneTable};
use super::genes::{check_assembly, noted, open_genes, read_genes};
use super::settings::Reading;
use super::windows::extract;
use super::{GenomeSlot, Inputs, Loaded, capacity};
use crate::formats::genes::Gene;
use crate::formats::genome::Names;
use crate::formats::peaks::{Peak, Peaks};
use crate::formats::table::not_used;
use crate::formats::{Source, base_name, counted, grouped, names, quoted};
use crate::{Error, Notices, Result};
use std::collections::BTreeSet;

/// Most sites of a promoter lie within 500 bp of the gene's start.
pub const PROMOTER_WINDOW: u32 = 1000;
/// More unlisted genes than this add time and no power.
const MOST_UNLISTED: usize = 5000;

/// The genes of an annotation that a list names.
pub struct GeneList {
    all: Vec<Gene>,
    /// In the order of the list, each with the name by which the list knows it.
    listed: Vec<(usize, String)>,
    column: Option<String>,
    warnings: Notices,
}

impl GeneList {
    pub fn read(inputs: &mut Inputs, source: &Source, reading: Reading) -> Result<Self> {
        let Some(annotation) = &reading.windows.genes else {
            let remedy = "Give the genes as GTF, GFF3 or BED12 and the genome, to take their promoters; or give sequences or peaks here";
            return Err(source.refuse("this holds names, and no letters or positions", remedy));
        };
        let all = read_genes(inputs, annotation)?;
        Self::among(all, source, reading)
    }

    /// The same for a table with coordinates, if the annotation shows that its rows are genes.
    pub fn of_table(
        inputs: &mut Inputs,
        source: &Source,
        table: &GeneTable,
        reading: Reading,
    ) -> Result<Option<Self>> {
        let Some(annotation) = &reading.windows.genes else { return Ok(None) };
        let file = open_genes(inputs, annotation)?;
        if !GeneNames::new(&file.genes).are_spanned_by(table) {
            return Ok(None);
        }
        let mut list = Self::among(noted(inputs, annotation, file), source, reading)?;
        list.warnings.push("Its rows are genes, so their promoters were taken. Set centre to whole for the genes themselves.");
        Ok(Some(list))
    }

    fn among(all: Vec<Gene>, source: &Source, reading: Reading) -> Result<Self> {
        let names::Names { names, column, others, unused, warnings } =
            names::read_rows(source, reading.only_hits)?;
        let known = GeneNames::new(&all);
        let matches =
            |names: &[String]| names.iter().filter(|name| known.find(name).is_some()).count();
        // A tool's own ids may stand beside the names that the annotation knows.
        let best =
            others.iter().map(|other| (matches(&other.1), other)).max_by_key(|found| found.0);
        let better = best.filter(|best| best.0 > 2 * matches(&names)).map(|best| best.1);
        let column = column.map(|column| match better {
            Some((label, _)) => format!("{column}, matched by {label}"),
            None if reading.only_hits => column + &not_used(&unused),
            None => column,
        });
        let (mut listed, mut taken, mut missing, mut shared) =
            (Vec::new(), BTreeSet::new(), Vec::new(), BTreeSet::new());
        let mut copied = BTreeSet::new();
        for (name, spelling) in names.iter().zip(better.map_or(&names, |better| &better.1)) {
            match known.find(spelling) {
                None => missing.push(spelling.as_str()),
                Some(found) => {
                    // Patches and other haplotypes repeat genes, under longer names than chromosomes have.
                    let Some(&main) = found.iter().min_by_key(|&&at| all[at].chromosome.len())
                    else {
                        continue;
                    };
                    let is_copy = |at: &&usize| {
                        (&all[**at].id, &all[**at].chromosome)
                            == (&all[main].id, &all[main].chromosome)
                    };
                    let copies: Vec<usize> = found.iter().filter(is_copy).copied().collect();
                    shared.extend((found.len() > copies.len()).then_some(name));
                    copied.extend((copies.len() > 1).then_some(name));
                    listed.extend(
                        copies
                            .into_iter()
                            .filter(|&at| taken.insert(at))
                            .map(|at| (at, name.clone())),
                    );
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
        let copied = copied.first().map(|first| {
            format!(
                "{}, such as {}, had several copies in the annotation, and each was taken.",
                counted(copied.len(), "gene"),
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
        let warnings = warnings.and(unmatched(&missing, "gene")).and(shared).and(copied).and(cut);
        Ok(Self { all, listed, column, warnings })
    }

    pub fn promoters(
        &self,
        inputs: &mut Inputs,
        name: &str,
        reading: Reading,
        genome: &mut GenomeSlot,
    ) -> Result<Loaded> {
        let annotation = reading.windows.genes.as_deref().unwrap_or(name);
        check_assembly(&self.all, &genome.get(inputs, name)?.chromosomes)
            .map_err(|error| error.in_file(annotation))?;
        let listed =
            self.listed.iter().take(reading.top).map(|(index, name)| (*index, name.as_str()));
        let mut loaded = self.cut(listed, inputs, name, reading, genome)?;
        loaded.summary +=
            &self.column.as_ref().map(|column| format!(" ({column})")).unwrap_or_default();
        loaded.warnings.0.splice(..0, self.warnings.iter().cloned());
        Ok(loaded)
    }

    /// The promoters of genes that are not listed, of the same types as those that are. Against
    /// other DNA, any list would show what all promoters have.
    pub fn unlisted(
        &self,
        inputs: &mut Inputs,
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
            inputs.warn(format!(
                "{}: It lists most genes of the annotation, so no others are left as a control, and a finding may be what all promoters have. Give only your hits, or use score or differential on its values.",
                base_name(name)
            ));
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
        inputs: &mut Inputs,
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
            name: Some((*name).to_owned()),
            is_minus: Some(gene.is_minus),
            line,
            ..Peak::default()
        };
        let peaks = (0..).zip(&genes).map(start_of).collect();
        let file = Peaks { peaks, ..Peaks::default() };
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
