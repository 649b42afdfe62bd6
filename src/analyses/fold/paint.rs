//! Values to paint on a structure: a track, peaks, or a motif's sites in the genome.

use super::{
    map::Map,
    motif_counts::count_sites,
    settings::Settings,
    stored::{Structure, Track},
};
use crate::{
    Error, Result,
    base::{
        motif::Motif,
        scan::Matcher,
        seq::Background,
        stats::Stream,
        tasks::{Device, Shared, Task},
    },
    formats::{
        base_name, counted,
        genome::{Chromosome, Names},
        peaks, quoted,
        tracks::{self, Sink},
    },
    hic::{
        Bin,
        clustering::{self, Clustering},
    },
    job::{
        Run,
        input::{GenomeSlot, Inputs, contacts::check_genome, read_genes},
        sites::Scanned,
    },
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The unit of a painted motif.
pub const SITES: &str = "sites in a bin";
const SHIFTS: Stream = Stream::named("fold shifts");
/// Each gets a card and a test, so a whole library would bury the structure.
const MOST_PAINTED: usize = 6;

#[derive(Serialize, Deserialize)]
pub struct TestClustering {
    values: Vec<Option<f64>>,
    seed: u64,
}

impl Task for TestClustering {
    type Data = Structure;
    type Output = Option<Clustering>;

    async fn run(self, structure: &Structure, _: Option<&dyn Device>) -> Self::Output {
        let covered = (structure.bins.iter().zip(&structure.points).zip(self.values))
            .filter_map(|((b, p), v)| Some((b.clone(), (*p, v?))));
        let (bins, (points, values)): (Vec<Bin>, (Vec<_>, Vec<f64>)) = covered.unzip();
        clustering::test(&bins, &points, &values, &mut SHIFTS.random(self.seed))
    }
}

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

fn file_track(inputs: &mut Inputs, name: &str, bins: &[Bin]) -> Result<Track> {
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
        return Err(source.refuse("nothing in it lies on the folded bins", remedy));
    }
    inputs.note(
        "track",
        name,
        covered,
        format!("{format}, with data in {} of {}", covered, counted(bins.len(), "bin")),
        &[],
    );
    let value = |&(sum, length): &(f64, f64)| {
        if has_values { (length > 0.0).then(|| sum / length) } else { Some(sum) }
    };
    let unit = if has_values { "mean value" } else { "peaks in a bin" };
    Ok(Track {
        name: base_name(name).into(),
        unit: unit.into(),
        values: binner.sums.iter().map(value).collect(),
        clustering: None,
    })
}

/// How many genes start in each bin.
pub fn gene_counts(inputs: &mut Inputs, name: &str, bins: &[Bin]) -> Result<Vec<f64>> {
    let mut binner = Binner::new(bins);
    for gene in read_genes(inputs, name)? {
        binner.add(&gene.chromosome, gene.first_letter()..gene.first_letter() + 1, 1.0);
    }
    Ok(binner.sums.iter().map(|sum| sum.0).collect())
}

async fn painted_motifs(inputs: &mut Inputs<'_>, wanted: &str) -> Result<Vec<Motif>> {
    let motifs = inputs.named_motifs("paint", wanted).await?;
    if motifs.len() > MOST_PAINTED {
        inputs.warn(format!("Only the first {MOST_PAINTED} motifs are painted."));
    }
    Ok(motifs.into_iter().take(MOST_PAINTED).collect())
}

/// The tracks to paint, and each bin's GC share if there is a genome.
pub async fn tracks(
    run: &mut Run<'_>,
    settings: &Settings,
    Map { bins, catalog, .. }: &Map,
) -> Result<(Vec<Track>, Option<Vec<f64>>)> {
    let mut tracks: Vec<Track> = settings
        .track
        .iter()
        .map(|name| file_track(&mut run.inputs, name, bins))
        .collect::<Result<_>>()?;
    let motifs = match &settings.paint {
        Some(wanted) => painted_motifs(&mut run.inputs, wanted).await?,
        None if settings.genome.is_some() => Vec::new(),
        None => return Ok((tracks, None)),
    };
    let matcher = |motif: &Motif| {
        // A motif too short for the p-value is counted by its best word.
        let Matcher { scores, threshold, .. } =
            Scanned::new(motif.clone(), &Background::UNIFORM, settings.pvalue).matcher;
        Matcher::new(scores.clone(), threshold.min(scores.best()), &Background::UNIFORM)
    };
    let mut slot = GenomeSlot::new(settings.genome.as_deref(), false);
    let genome = slot.get(&mut run.inputs, "paint")?;
    let in_genome = |error: Error| error.in_file(settings.genome.as_deref().unwrap_or_default());
    let doubt = check_genome(catalog, bins, &genome.chromosomes).map_err(in_genome)?;
    doubt.into_iter().for_each(|notice| run.inputs.warn(notice));
    let counted = count_sites(run, genome, bins, motifs.iter().map(matcher).collect()).await;
    let (gc, sites) = counted.map_err(in_genome)?;
    let track = |(motif, sites): (&Motif, Vec<f64>)| Track {
        name: motif.label().into(),
        unit: SITES.into(),
        values: sites
            .into_iter()
            .zip(&gc)
            .map(|(sites, gc)| gc.is_finite().then_some(sites))
            .collect(),
        clustering: None,
    };
    tracks.extend(motifs.iter().zip(sites).map(track));
    Ok((tracks, Some(gc)))
}

pub async fn test_clustering(
    run: &Run<'_>,
    structure: &Structure,
    tracks: &mut [Track],
) -> Result<()> {
    let tasks = tracks
        .iter()
        .map(|track| TestClustering { values: track.values.clone(), seed: run.seed })
        .collect();
    let found = run
        .host
        .stage("Testing for clustering in space", &Shared::new(structure.clone()), tasks)
        .await?;
    tracks
        .iter_mut()
        .zip(found)
        .for_each(|(track, clustering)| track.clustering = clustering.map(Into::into));
    Ok(())
}
