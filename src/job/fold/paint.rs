//! Values to paint on a structure: a track, peaks, or a motif's sites in the genome.

use super::report::{Structure, Track};
use crate::{
    Error, Result,
    formats::base_name,
    formats::{
        Text, counted,
        genome::{Chromosome, Genome, Names, Region},
        limits, peaks, quoted,
        tracks::{self, Sink},
    },
    hic::{
        Bin,
        clustering::{self, Clustering},
    },
    job::{
        Run,
        host::{Device, Event, Host, Shared, Task},
        scan::Scanned,
    },
    motif::Motif,
    scan::{Matcher, scan},
    seq::{Background, alphabet::gc_share},
    stats::random,
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const MOST_PAINTED: usize = 6;
const LETTERS_PER_FETCH: u64 = 32_000_000;
/// A longer bin is fetched in pieces.
const PIECE: u64 = 1_000_000;

#[derive(Serialize, Deserialize)]
pub struct CountSites {
    bin: usize,
    /// Sites that start in so many of the letters count; the rest begin the next piece.
    own: usize,
    #[serde(with = "serde_bytes")]
    codes: Vec<u8>,
}

impl Task for CountSites {
    type Data = Vec<Matcher>;
    /// The bin, the piece's letters and how many are G or C, and each motif's sites.
    type Output = (usize, [f64; 2], Vec<usize>);

    async fn run(self, matchers: &Vec<Matcher>, _: Option<&dyn Device>) -> Self::Output {
        let own = &self.codes[..self.own];
        let places = |hits: Vec<crate::scan::Hit>| {
            hits.chunk_by(|a, b| a.position == b.position)
                .filter(|place| (place[0].position as usize) < self.own)
                .count()
        };
        (
            self.bin,
            [1.0, gc_share(own)].map(|share| share * own.len() as f64),
            scan(&self.codes, matchers).into_iter().map(places).collect(),
        )
    }
}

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
        clustering::test(&bins, &points, &values, &mut random(self.seed, 0))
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
        for own in bins.chunk_by(|a, b| a.chrom == b.chrom) {
            let first = chromosomes.last().map_or(0, |last| last.end);
            chromosomes.push(first..first + own.len());
            listed.push(Chromosome { name: own[0].chrom.clone(), length: 0 });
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
        let own = self.latest.1.map_or(0..0, |index| self.chromosomes[index].clone());
        let bins = &self.bins[own.clone()];
        own.start + bins.partition_point(|bin| bin.end <= span.start)
            ..own.start + bins.partition_point(|bin| bin.start < span.end)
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

impl<H: Host> Run<'_, H> {
    fn file_track(&mut self, name: &str, bins: &[Bin]) -> Result<Track> {
        let (source, mut binner) =
            (self.host.open_as_stage(name, "Reading the track")?, Binner::new(bins));
        let has_values = tracks::is_bigwig(&source)?
            || tracks::has_values(&Text::open(&source, limits::GENOME_BYTES)?.first_lines().0);
        let format = if has_values {
            tracks::read(&source, &mut binner)?
        } else {
            let file = peaks::read(&source, None)?;
            for peak in &file.peaks {
                let centre = peak.summit.unwrap_or(peak.start.midpoint(peak.end));
                binner.add(&peak.chromosome, centre..centre + 1, 1.0);
            }
            file.format
        };
        let covered = binner.sums.iter().filter(|sum| sum.1 > 0.0).count();
        if covered == 0 {
            let remedy =
                format!("Give a track of the same genome, with data on {}", quoted(&bins[0].chrom));
            return Err(source.refuse("nothing in it lies on the folded bins", remedy));
        }
        self.note_input(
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

    async fn painted_motifs(&mut self, wanted: &str) -> Result<Vec<Motif>> {
        let motifs = self.named_motifs("paint", wanted).await?;
        if motifs.len() > MOST_PAINTED {
            self.warn(format!("Only the first {MOST_PAINTED} motifs are painted."));
        }
        Ok(motifs.into_iter().take(MOST_PAINTED).collect())
    }

    /// Each bin's GC share, which is NaN if the genome lacks it, and the sites of each motif there.
    async fn count_sites(
        &mut self,
        genome: &mut Genome,
        bins: &[Bin],
        matchers: Vec<Matcher>,
    ) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
        let (names, mut pieces, mut lacking) =
            (Names::new(&genome.chromosomes), Vec::new(), Vec::new());
        let overlap = matchers.iter().map(Matcher::width).max().unwrap_or(1) as u64 - 1;
        for (at, bin) in bins.iter().enumerate() {
            let Some(index) = names
                .find(&bin.chrom)
                .filter(|&index| bin.start < genome.chromosomes[index].length)
            else {
                lacking.push(bin);
                continue;
            };
            let length = genome.chromosomes[index].length;
            for start in (bin.start..bin.end.min(length)).step_by(PIECE as usize) {
                let end = (start + PIECE).min(bin.end).min(length);
                pieces.push((
                    at,
                    (end - start) as usize,
                    (index, start..length.min(end + overlap)),
                ));
            }
        }
        if let Some(first) = lacking.first() {
            let loss = format!(
                "lacks {}, such as {}:{}",
                counted(lacking.len(), "bin"),
                first.chrom,
                first.start
            );
            if 2 * lacking.len() > bins.len() {
                let remedy =
                    "Give the assembly of the map, and name the region if the map does not";
                return Err(Error::refused(
                    format!("the genome build is probably wrong: it {loss}"),
                    remedy,
                ));
            }
            self.warn(format!("The genome {loss}; they are not painted."));
        }
        let (mut letters, mut sites) =
            (vec![[0.0; 2]; bins.len()], vec![vec![0.0; bins.len()]; matchers.len()]);
        let (matchers, per_fetch) =
            (Shared::new(matchers), LETTERS_PER_FETCH as usize / pieces[0].1.max(1000));
        for (batch, number) in pieces.chunks(per_fetch).zip(0..) {
            let (regions, mut tasks): (Vec<Region>, _) =
                (batch.iter().map(|piece| piece.2.clone()).collect(), Vec::new());
            genome.fetch(&regions, |at, codes| {
                tasks.push(Ok(CountSites { bin: batch[at].0, own: batch[at].1, codes }))
            })?;
            self.host.listener()(Event::Progress {
                stage: "Scanning the genome",
                done: (number * per_fetch) as f64 / pieces.len() as f64,
            });
            let add = |(bin, found, counts): (usize, [f64; 2], Vec<usize>)| {
                letters[bin] = [letters[bin][0] + found[0], letters[bin][1] + found[1]];
                sites.iter_mut().zip(counts).for_each(|(sites, count)| sites[bin] += count as f64);
                Ok(())
            };
            self.host.run(&matchers, tasks.into_iter(), add).await?;
        }
        Ok((letters.iter().map(|[all, gc]| gc / all).collect(), sites))
    }

    /// The tracks to paint, and each bin's GC share if there is a genome.
    pub(super) async fn tracks(&mut self, bins: &[Bin]) -> Result<(Vec<Track>, Option<Vec<f64>>)> {
        let job = self.job;
        let mut tracks: Vec<Track> =
            job.track.iter().map(|name| self.file_track(name, bins)).collect::<Result<_>>()?;
        let motifs = match &job.paint {
            Some(wanted) => self.painted_motifs(wanted).await?,
            None if job.genome.is_some() => Vec::new(),
            None => return Ok((tracks, None)),
        };
        let matcher = |motif: &Motif| {
            // A motif too short for the p-value is counted by its best word.
            let Matcher { scores, threshold, .. } =
                Scanned::new(motif.clone(), &Background::UNIFORM, job.pvalue).matcher;
            Matcher::new(scores.clone(), threshold.min(scores.best()), &Background::UNIFORM)
        };
        let mut slot = None;
        let genome = self.genome(&mut slot, "paint")?;
        let counted = self.count_sites(genome, bins, motifs.iter().map(matcher).collect()).await;
        let (gc, sites) =
            counted.map_err(|error| error.in_file(job.genome.as_deref().unwrap_or_default()))?;
        let track = |(motif, sites): (&Motif, Vec<f64>)| Track {
            name: motif.label().into(),
            unit: "sites in a bin".into(),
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

    pub(super) async fn test_clustering(
        &self,
        structure: &Structure,
        tracks: &mut [Track],
    ) -> Result<()> {
        let tasks = tracks
            .iter()
            .map(|track| TestClustering { values: track.values.clone(), seed: self.job.seed })
            .collect();
        let found = self
            .host
            .stage("Testing for clustering in space", &Shared::new(structure.clone()), tasks)
            .await?;
        tracks.iter_mut().zip(found).for_each(|(track, clustering)| track.clustering = clustering);
        Ok(())
    }
}
