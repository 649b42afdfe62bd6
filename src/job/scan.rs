//! Scanning as a job. The input is one stream of letters with an N after each record. It is cut
//! into chunks that overlap by a motif's width, and each chunk keeps the sites that start in its
//! own part, so that none is lost or doubled at a seam.

use super::{
    Run,
    host::{Device, Event, Host, Shared, Task, scan_on, write_failed},
    input::{Placer, Study, all_empty, open_records},
    report::{Scan, SiteCount},
    sites::{Doubles, PackedSite, SiteFiles, SiteWriter},
};
use crate::{
    Error, Result,
    formats::base_name,
    formats::{
        background, counted, grouped, limits,
        sequences::{LowerCase, Records},
        sniff::sniff,
    },
    motif::{Motif, ScoreMatrix},
    scan::{Matcher, Tail},
    seq::{Background, alphabet::N},
};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

const MOTIFS_PER_PREPARATION: usize = 64;
/// A chunk is sized to give about this many sites, and to be this many motifs times letters.
const SITES_PER_CHUNK: f64 = 200_000.0;
const WORK_PER_CHUNK: f64 = 150e6;

#[derive(Serialize, Deserialize)]
pub struct Scanned {
    pub motif: Motif,
    pub matcher: Matcher,
    pub tail: Tail,
}

impl Scanned {
    pub fn new(motif: Motif, background: &Background, pvalue: f64) -> Self {
        let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
        let tail = Tail::new(&scores, background, pvalue);
        Self { motif, matcher: Matcher::new(scores, tail.threshold(), background), tail }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Prepare(Vec<Motif>);

impl Task for Prepare {
    /// The background and the p-value.
    type Data = (Background, f64);
    type Output = Vec<Scanned>;

    async fn run(self, &(background, pvalue): &Self::Data, _: Option<&dyn Device>) -> Vec<Scanned> {
        self.0.into_iter().map(|motif| Scanned::new(motif, &background, pvalue)).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Chunk {
    start: u64,
    /// How many of the letters are this chunk's own; the rest begin the next.
    own: usize,
    #[serde(with = "serde_bytes")]
    codes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct ChunkSites {
    /// Encoded, by position, then motif, then strand.
    #[serde(with = "serde_bytes")]
    sites: Vec<u8>,
    /// Entry w counts the N-free windows of width w.
    windows: Vec<u64>,
    on_device: bool,
}

impl Task for Chunk {
    type Data = Vec<Matcher>;
    type Output = ChunkSites;

    async fn run(self, matchers: &Vec<Matcher>, device: Option<&dyn Device>) -> ChunkSites {
        let (hits, on_device) = scan_on(device, &self.codes, matchers).await;
        let mut sites = Vec::with_capacity(hits.iter().map(Vec::len).sum());
        for (motif, hits) in hits.into_iter().enumerate() {
            let own = hits.into_iter().take_while(|hit| (hit.position as usize) < self.own);
            sites.extend(own.map(|hit| {
                PackedSite::new(self.start + u64::from(hit.position), motif, hit.reverse, hit.score)
            }));
        }

        let windows = count_windows(&self.codes, self.own, matchers.iter().map(Matcher::width));
        ChunkSites { sites: PackedSite::encode(sites), windows, on_device }
    }
}

/// Entry w counts the N-free windows of width w that start within the first `own` letters.
fn count_windows(codes: &[u8], own: usize, widths: impl Iterator<Item = usize>) -> Vec<u64> {
    let (mut windows, mut start) = (vec![0; widths.max().unwrap_or(0) + 1], 0);
    for end in memchr::memchr_iter(N, codes).chain([codes.len()]) {
        for (width, count) in windows.iter_mut().enumerate().take(end - start + 1) {
            *count += (start..own.min(end + 1 - width)).len() as u64;
        }
        start = end + 1;
    }
    windows
}

/// Which of the sites that are found go on the list.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    pub doubles: &'a Doubles,
    /// Whether a place that matches on both strands has two rows, as in FIMO, or only its better.
    pub both_strands: bool,
}

impl Listing<'_> {
    fn of(self, encoded: Vec<u8>, matchers: &[Matcher]) -> Vec<u8> {
        if self.both_strands && self.doubles.is_empty() {
            return encoded;
        }
        let is_own = |site: &PackedSite| {
            !self.doubles.holds(site.position(), matchers[site.motif()].width())
        };
        let mut sites: Vec<PackedSite> = PackedSite::all_in(&encoded).filter(is_own).collect();
        sites.dedup_by(|later, earlier| {
            let is_twin = !self.both_strands
                && (later.position(), later.motif()) == (earlier.position(), earlier.motif());
            if is_twin && later.score > earlier.score {
                *earlier = *later;
            }
            is_twin
        });
        PackedSite::encode(sites)
    }
}

pub struct Spooled<Spool> {
    pub files: SiteFiles<Spool>,
    counts: Vec<SiteCount>,
    records: usize,
    letters: u64,
    on_device: Vec<bool>,
    warnings: Vec<String>,
}

impl<H: Host> Run<'_, H> {
    pub(super) async fn scan(&mut self) -> Result<SiteFiles<H::Spool>> {
        let (job, host, library) = (self.job, self.host, self.library().await?);
        let source = host.open(&job.input)?;
        let windows = sniff(&source)?
            .has_intervals()
            .then(|| self.load("input", &job.input, &mut None))
            .transpose()?;
        let open = |stage| -> Result<Box<dyn Records + '_>> {
            match &windows {
                Some(loaded) => Ok(Box::new(loaded.stream())),
                None => open_records(
                    &host.open_as_stage(&job.input, stage)?,
                    limits::GENOME_BYTES,
                    job,
                    LowerCase::Plain,
                ),
            }
        };
        let (background, origin) = match job.background.as_str() {
            "uniform" => (Background::UNIFORM, "a uniform background".to_owned()),
            "input" => (
                composition(&mut *open("Counting letters")?)?,
                "the background of the whole input".to_owned(),
            ),
            name => (
                background::read(&host.open(name)?)?,
                format!("the background in {}", base_name(name)),
            ),
        };
        let tasks =
            library.chunks(MOTIFS_PER_PREPARATION).map(|motifs| Prepare(motifs.to_vec())).collect();
        let motifs =
            host.stage("Preparing motifs", &Shared::new((background, job.pvalue)), tasks).await?;

        let letters = windows.as_ref().map(|loaded| loaded.sequences.letters() as u64);
        let on_gpu = host
            .choose_gpu(job.backend, letters.unwrap_or(source.size) as f64 * library.len() as f64)
            .await?;
        let motifs = motifs.into_iter().flatten().collect();
        let doubles = windows.as_ref().map(|loaded| Doubles::of(loaded, &[])).unwrap_or_default();
        let listing = Listing { doubles: &doubles, both_strands: true };
        let spooled =
            self.spool_sites(&mut *open(SCANNING)?, motifs, letters.unwrap_or(0), listing).await?;
        let Spooled { files, counts, records, letters, on_device, warnings } = spooled;
        self.note_backend(on_gpu, on_device);
        if letters == 0 {
            return Err(all_empty(&source));
        }
        if windows.is_none() {
            let summary = format!("{}, {} bp", counted(records, "sequence"), grouped(letters));
            self.note_input("input", &job.input, records, summary, &warnings);
        }
        let unreachable = counts.iter().filter(|count| !count.reachable).count();
        if unreachable > 0 {
            self.warn(format!(
                "{} cannot reach a p-value of {:e}, being too short or too vague, and so no site of them is listed.",
                counted(unreachable, "motif"),
                job.pvalue
            ));
        }
        let summary = format!(
            "Both strands were scanned at p ≤ {:e}, against {origin} ({:.1}% GC). Q-values are for each motif on its own.",
            job.pvalue,
            100.0 * background.gc()
        );
        self.report.scan = Some(Scan { summary, background, letters, motifs: counts });
        Ok(files)
    }

    fn spools(&self) -> Result<SiteFiles<H::Spool>> {
        Ok(SiteFiles {
            index: self.host.spool()?,
            sites: self.host.spool()?,
            letters: self.host.spool()?,
        })
    }

    /// Spools sites that a method has chosen itself, and gives them the scores of a scan.
    pub(super) fn spool_listed(
        &mut self,
        Study { loaded, doubles, .. }: &Study,
        motifs: Vec<Motif>,
        background: &Background,
        mut sites: Vec<PackedSite>,
    ) -> Result<SiteFiles<H::Spool>> {
        let (codes, motifs): (_, Vec<Scanned>) = (
            loaded.sequences.codes(),
            motifs.into_iter().map(|motif| Scanned::new(motif, background, 1.0)).collect(),
        );
        sites.retain(|site| !doubles.holds(site.position(), motifs[site.motif()].matcher.width()));
        for site in &mut sites {
            site.score = motifs[site.motif()]
                .matcher
                .scores
                .of(&codes[site.position() as usize..], site.reverse());
        }
        let windows =
            count_windows(codes, codes.len(), motifs.iter().map(|motif| motif.matcher.width()));
        let mut writer = SiteWriter::new(self.spools()?, motifs);
        for (index, record) in loaded.records.iter().enumerate() {
            writer.begin_record(loaded.sequences.span(index).start as u64);
            writer.end_record(record.clone());
        }
        writer
            .add_letters(codes)
            .and_then(|()| writer.add_sites(&PackedSite::encode(sites), &windows))
            .map_err(write_failed)?;
        self.report.site_count = Some(writer.site_count());
        Ok(writer.finish().map_err(write_failed)?.0)
    }

    /// `expected_letters` gives progress, and is 0 where the reading of a file shows it.
    pub(super) async fn spool_sites(
        &mut self,
        records: &mut dyn Records,
        motifs: Vec<Scanned>,
        expected_letters: u64,
        listing: Listing<'_>,
    ) -> Result<Spooled<H::Spool>> {
        let overlap = motifs.iter().map(|motif| motif.matcher.width()).max().unwrap_or(1) - 1;
        let sites_per_letter: f64 = motifs
            .iter()
            .map(|m| 2.0 * m.tail.pvalue(m.matcher.threshold.min(m.matcher.scores.best())))
            .sum();
        let length = (SITES_PER_CHUNK / sites_per_letter).min(WORK_PER_CHUNK / motifs.len() as f64);
        let length = (length as usize).clamp(1 << 10, 1 << 19).next_power_of_two();

        let matchers =
            Shared::new(motifs.iter().map(|motif| motif.matcher.clone()).collect::<Vec<_>>());
        let writer = RefCell::new(SiteWriter::new(self.spools()?, motifs));
        let mut feed = Feed {
            records,
            placer: Placer::new(self.job),
            header: None,
            pending: Vec::new(),
            start: 0,
        };
        let listener = self.host.listener();
        let chunks = std::iter::from_fn(|| {
            if expected_letters > 0 {
                listener(Event::Progress {
                    stage: SCANNING,
                    done: feed.start as f64 / expected_letters as f64,
                });
            }
            feed.chunk(length, overlap, &mut writer.borrow_mut()).transpose()
        });
        let mut on_device = Vec::new();
        let keep = |found: ChunkSites| {
            on_device.push(found.on_device);
            let sites = listing.of(found.sites, &matchers.data);
            writer.borrow_mut().add_sites(&sites, &found.windows).map_err(write_failed)
        };
        self.host.run(&matchers, chunks, keep).await.map_err(|error| match error.is_refusal() {
            true => error.in_file(&self.job.input),
            false => error,
        })?;

        let writer = writer.into_inner();
        let (records, site_count) = (writer.record_count(), writer.site_count());
        self.report.site_count = Some(site_count);
        let (files, counts) = writer.finish().map_err(write_failed)?;
        let warnings = feed.records.warnings().into_iter().chain(feed.placer.warning()).collect();
        Ok(Spooled {
            files,
            counts,
            records,
            letters: feed.start - records as u64,
            on_device,
            warnings,
        })
    }
}

const SCANNING: &str = "Scanning";

struct Feed<'a> {
    records: &'a mut dyn Records,
    placer: Placer,
    /// That of the record being read, with where it starts.
    header: Option<(String, u64)>,
    /// The letters from `start` on that have been read.
    pending: Vec<u8>,
    start: u64,
}

impl Feed<'_> {
    fn chunk(
        &mut self,
        length: usize,
        overlap: usize,
        writer: &mut SiteWriter<impl std::io::Write>,
    ) -> Result<Option<Chunk>> {
        while self.pending.len() < length + overlap {
            let position = self.start + self.pending.len() as u64;
            if self.header.is_none() {
                let Some(header) = self.records.next_header()? else { break };
                if writer.record_count() == limits::RECORDS {
                    let cause = format!(
                        "there are more than the limit of {} sequences",
                        grouped(limits::RECORDS)
                    );
                    return Err(Error::refused(cause, "Scan them in parts"));
                }
                writer.begin_record(position);
                self.header = Some((header, position));
            }
            if !self.records.read(&mut self.pending)?
                && let Some((header, first)) = self.header.take()
            {
                let length = self.start + self.pending.len() as u64 - first;
                let mut record = self.placer.record(&header, length);
                record.locus = self.records.locus().or(record.locus);
                writer.end_record(record);
                self.pending.push(N);
            }
        }
        let own = length.min(self.pending.len());
        let chunk = Chunk {
            start: self.start,
            own,
            codes: self.pending[..self.pending.len().min(own + overlap)].to_vec(),
        };
        writer.add_letters(&chunk.codes[..own]).map_err(write_failed)?;
        self.pending.drain(..own);
        self.start += own as u64;
        Ok((own > 0).then_some(chunk))
    }
}

fn composition(records: &mut dyn Records) -> Result<Background> {
    let (mut counts, mut codes) = ([1u64; 5], Vec::new());
    while records.next_header()?.is_some() {
        let mut more = true;
        while more {
            more = records.read(&mut codes)?;
            codes.drain(..).for_each(|code| counts[code as usize] += 1);
        }
    }
    Ok(Background::with_gc((counts[1] + counts[2]) as f64 / counts[..4].iter().sum::<u64>() as f64))
}
