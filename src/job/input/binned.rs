//! Tracks, peaks, genes and GC content, summed over the bins of a contact map.

use super::band::Bands;
use super::contacts::check_genome;
pub use super::stored::Reference;
use super::{GenomeSlot, Inputs, read_genes};
use crate::base::seq::alphabet::{N, gc_share};
use crate::formats::genome::{Chromosome, Genome, Names, Region};
use crate::formats::tracks::{self, Sink};
use crate::formats::{counted, peaks, quoted};
use crate::hic::Bin;
use crate::{Error, Result};
use std::ops::Range;

/// The GC content of a bin is that of this many bp in its middle.
const GC_SAMPLE: u64 = 25_000;

/// Sums a track over the bins.
struct Binner<'a> {
    bins: &'a [Bin],
    names: Names,
    /// The bins of each chromosome.
    chromosomes: Vec<Range<usize>>,
    /// For each bin: the sum of value times length, and the length covered.
    sums: Vec<(f64, f64)>,
    /// The name that was looked up last, and what it meant.
    latest: (String, Option<usize>),
}

impl<'a> Binner<'a> {
    fn new(bins: &'a [Bin]) -> Self {
        let (mut listed, mut chromosomes) = (Vec::new(), Vec::<Range<usize>>::new());
        for of_chromosome in bins.chunk_by(|a, b| a.chrom == b.chrom) {
            let first = chromosomes.last().map_or(0, |last| last.end);
            chromosomes.push(first..first + of_chromosome.len());
            listed.push(Chromosome { name: of_chromosome[0].chrom.clone(), length: 0 });
        }
        Self {
            bins,
            names: Names::new(&listed),
            chromosomes,
            sums: vec![(0.0, 0.0); bins.len()],
            latest: (String::new(), None),
        }
    }

    fn overlapping(&mut self, chromosome: &str, span: &Range<u64>) -> Range<usize> {
        if self.latest.0 != chromosome {
            self.latest = (chromosome.into(), self.names.find(chromosome));
        }
        let of_chromosome = self.latest.1.map_or(0..0, |index| self.chromosomes[index].clone());
        let bins = &self.bins[of_chromosome.clone()];
        of_chromosome.start + bins.partition_point(|bin| bin.end <= span.start)
            ..of_chromosome.start + bins.partition_point(|bin| bin.start < span.end)
    }
}

impl Sink for Binner<'_> {
    fn wants(&mut self, chromosome: &str, span: Range<u64>) -> bool {
        !self.overlapping(chromosome, &span).is_empty()
    }

    fn add(&mut self, chromosome: &str, span: Range<u64>, value: f64) {
        for at in self.overlapping(chromosome, &span) {
            let length =
                (span.end.min(self.bins[at].end) - span.start.max(self.bins[at].start)) as f64;
            self.sums[at] = (self.sums[at].0 + value * length, self.sums[at].1 + length);
        }
    }
}

/// The mean of a track in each bin, or the number of peaks, and which of those it is.
pub fn track(
    inputs: &mut Inputs,
    role: &str,
    name: &str,
    bins: &[Bin],
) -> Result<(Vec<Option<f64>>, &'static str)> {
    let (source, mut binner) =
        (inputs.files.open_as_stage(name, "Reading the track")?, Binner::new(bins));
    let has_values = tracks::holds_values(&source)?;
    let format = if has_values {
        tracks::read(&source, &mut binner)?
    } else {
        let file = peaks::read(&source, None)?;
        for peak in &file.peaks {
            let centre = peak.summit.unwrap_or(peak.start.midpoint(peak.end));
            // A broad region counts in every bin whose middle it covers.
            let covered = binner.overlapping(&peak.chromosome, &(peak.start..peak.end));
            let others = bins[covered].iter().filter(|bin| !(bin.start..bin.end).contains(&centre));
            let middles = others.map(|bin| bin.start.midpoint(bin.end));
            for at in middles.filter(|at| (peak.start..peak.end).contains(at)).chain([centre]) {
                binner.add(&peak.chromosome, at..at + 1, 1.0);
            }
        }
        file.format
    };
    let covered = binner.sums.iter().filter(|sum| sum.1 > 0.0).count();
    if covered == 0 {
        let remedy =
            format!("Give a track of the same genome, with data on {}", quoted(&bins[0].chrom));
        return Err(source.refuse("nothing in it lies on the map's bins", remedy));
    }
    inputs.note(
        role,
        name,
        covered,
        format!("{format}, with data in {} of {}", covered, counted(bins.len(), "bin")),
        &[],
    );
    let value = |&(sum, length): &(f64, f64)| {
        if has_values { (length > 0.0).then(|| sum / length) } else { Some(sum) }
    };
    let unit = if has_values { "mean value" } else { "peaks in a bin" };
    Ok((binner.sums.iter().map(value).collect(), unit))
}

/// How many genes start in each bin.
pub fn gene_counts(inputs: &mut Inputs, name: &str, bins: &[Bin]) -> Result<Vec<f64>> {
    let mut binner = Binner::new(bins);
    for gene in read_genes(inputs, name)? {
        binner.add(&gene.chromosome, gene.first_letter()..gene.first_letter() + 1, 1.0);
    }
    Ok(binner.sums.iter().map(|sum| sum.0).collect())
}

/// NaN for a bin that the genome lacks, or has no letters for.
fn gc_shares(genome: &mut Genome, bins: &[Bin]) -> Result<Vec<f64>> {
    let (names, mut shares) = (Names::new(&genome.chromosomes), vec![f64::NAN; bins.len()]);
    let region = |(at, bin): (usize, &Bin)| {
        let index = names.find(&bin.chrom)?;
        let margin = (bin.end - bin.start).saturating_sub(GC_SAMPLE) / 2;
        let span = bin.start + margin..(bin.end - margin).min(genome.chromosomes[index].length);
        (!span.is_empty()).then_some((at, (index, span)))
    };
    let (numbers, regions): (Vec<usize>, Vec<Region>) =
        bins.iter().enumerate().filter_map(region).unzip();
    if regions.is_empty() {
        let cause =
            format!("the genome build is probably wrong: it lacks {}", quoted(&bins[0].chrom));
        return Err(Error::refused(
            cause,
            "Give the assembly of the map, and name the region if the map does not",
        ));
    }
    genome.fetch(&regions, |at, codes| {
        if codes.iter().any(|&code| code < N) {
            shares[numbers[at]] = gc_share(&codes);
        }
    })?;
    Ok(shares)
}

/// All that a job has to tell A from B, in the order in which it is trusted.
pub struct References {
    pub kinds: Vec<Reference>,
    /// Each has a value for each bin of all stretches, or NaN.
    values: Vec<Vec<f64>>,
    /// Where each stretch's bins begin, and where the last one's end.
    firsts: Vec<usize>,
}

impl References {
    /// The files are the track, the genome and the genes.
    pub fn read(
        inputs: &mut Inputs,
        bands: &Bands,
        slot: &mut GenomeSlot,
        [track_file, genome, genes]: [Option<&str>; 3],
    ) -> Result<Self> {
        let (regions, bins, mut firsts) = (bands.regions(), bands.all_bins(), vec![0]);
        (0..bands.count()).for_each(|at| firsts.push(firsts[at] + bands.length(at)));
        let mut all = Vec::new();
        if let Some(name) = track_file {
            let values = track(inputs, "track", name, &bins)?.0;
            all.push((
                Reference::Track,
                values.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
            ));
        }
        if let Some(name) = genome {
            let (genome, in_genome) = (slot.get(inputs, name)?, |error: Error| error.in_file(name));
            let doubt =
                check_genome(bands.catalog(), &regions, &genome.chromosomes).map_err(in_genome)?;
            doubt.into_iter().for_each(|notice| inputs.warn(notice));
            all.push((Reference::Gc, gc_shares(genome, &bins).map_err(in_genome)?));
        }
        if let Some(name) = genes {
            all.push((Reference::Genes, gene_counts(inputs, name, &bins)?));
        }
        let (kinds, values) = all.into_iter().unzip();
        Ok(Self { kinds, values, firsts })
    }

    /// The values of each on one stretch.
    pub fn of(&self, stretch: usize) -> Vec<Vec<f64>> {
        self.values
            .iter()
            .map(|all| all[self.firsts[stretch]..self.firsts[stretch + 1]].to_vec())
            .collect()
    }
}
