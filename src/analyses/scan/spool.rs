//! Scanning records into the spooled site files, for `scan` and for the sites of discovered motifs.

use super::chunk::{ChunkSites, count_windows};
use super::feed::Feed;
use crate::base::motif::Motif;
use crate::base::scan::Matcher;
use crate::base::seq::Background;
use crate::base::tasks::{Host, Shared, Spool, write_failed};
use crate::formats::records::Records;
use crate::job::Run;
use crate::job::input::{Placer, SharedStretches, Study};
use crate::job::sites::{PackedSite, Scanned, SiteFiles, SiteWriter, Totals};
use crate::{Notices, Result};
use std::cell::RefCell;
use std::ops::RangeInclusive;

pub const SCANNING: &str = "Scanning";
/// A chunk is sized to give about this many sites, and to be this many motifs times letters.
const SITES_PER_CHUNK: f64 = 200_000.0;
const WORK_PER_CHUNK: f64 = 150e6;
/// Shorter chunks would be mostly overlap, and longer ones would leave cores idle.
const CHUNK_LETTERS: RangeInclusive<usize> = 1 << 10..=1 << 19;
/// A GPU needs megabases at a time to make up for the wait on each.
const LARGER_ON_GPU: usize = 8;

/// Which of the sites that are found go on the list.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    pub shared_stretches: &'a SharedStretches,
    /// Whether a place that matches on both strands has two rows, as in FIMO, or only its better.
    pub both_strands: bool,
    /// Which matches are sites at all, where not every letter counts.
    pub counts: Option<&'a dyn Fn(&PackedSite) -> bool>,
}

impl Listing<'_> {
    fn of(self, encoded: Vec<u8>, matchers: &[Matcher]) -> Vec<u8> {
        if self.both_strands && self.shared_stretches.is_empty() {
            return encoded;
        }
        let is_listed_here = |site: &PackedSite| {
            !self.shared_stretches.holds(site.position(), matchers[site.motif()].width())
        };
        let mut sites: Vec<PackedSite> =
            PackedSite::all_in(&encoded).filter(is_listed_here).collect();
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

/// Is shown the sites as they come, also those that another window lists.
pub type Watcher<'a> = &'a mut dyn FnMut(&mut dyn Iterator<Item = PackedSite>);

pub struct Spooled {
    pub totals: Vec<Totals>,
    pub records: usize,
    pub letters: u64,
    /// Whether each chunk was scanned on the GPU.
    pub on_device: Vec<bool>,
    pub warnings: Notices,
}

fn spools(host: &dyn Host) -> Result<SiteFiles<Box<dyn Spool>>> {
    Ok(SiteFiles { index: host.spool()?, sites: host.spool()?, letters: host.spool()? })
}

/// Hands the sites to the run.
fn finish(run: &mut Run, writer: SiteWriter<Box<dyn Spool>>) -> Result<Vec<Totals>> {
    let count = writer.site_count();
    let (files, totals) = writer.finish().map_err(write_failed)?;
    run.sites = Some((files, count));
    Ok(totals)
}

/// Spools sites that a method has chosen by their posteriors, and gives them the scores of a scan.
pub fn spool_listed(
    run: &mut Run<'_>,
    Study { loaded, shared_stretches, strand, .. }: &Study,
    motifs: Vec<Motif>,
    background: &Background,
    mut sites: Vec<(PackedSite, f32)>,
    watch: Watcher,
) -> Result<()> {
    let (codes, motifs): (_, Vec<Scanned>) = (
        loaded.sequences.codes(),
        motifs.into_iter().map(|motif| Scanned::new(motif, background, 1.0).on(*strand)).collect(),
    );
    for (site, _) in &mut sites {
        site.score = motifs[site.motif()]
            .matcher
            .scores
            .of(&codes[site.position() as usize..], site.reverse());
    }
    watch(&mut sites.iter().map(|(site, _)| *site));
    sites.retain(|(site, _)| {
        !shared_stretches.holds(site.position(), motifs[site.motif()].matcher.width())
    });
    let windows =
        count_windows(codes, codes.len(), motifs.iter().map(|motif| motif.matcher.width()));
    let mut writer = SiteWriter::new(spools(run.host)?, motifs);
    for (index, record) in loaded.records.iter().enumerate() {
        writer.begin_record(loaded.sequences.span(index).start as u64);
        writer.end_record(record.clone());
    }
    writer
        .add_letters(codes)
        .and_then(|()| writer.add_with_posteriors(sites, &windows))
        .map_err(write_failed)?;
    finish(run, writer).map(drop)
}

/// `expected_letters` gives progress, and is 0 where the reading of a file shows it.
pub async fn spool_sites(
    run: &mut Run<'_>,
    records: &mut dyn Records,
    placer: Placer,
    motifs: Vec<Scanned>,
    expected_letters: u64,
    listing: Listing<'_>,
    watch: Watcher<'_>,
) -> Result<Spooled> {
    let overlap = motifs.iter().map(|motif| motif.matcher.width()).max().unwrap_or(1) - 1;
    let sites_per_letter: f64 = motifs
        .iter()
        .map(|m| 2.0 * m.tail.pvalue(m.matcher.threshold.min(m.matcher.scores.best())))
        .sum();
    let times = if run.host.is_on_gpu() { LARGER_ON_GPU } else { 1 };
    let length = (SITES_PER_CHUNK / sites_per_letter)
        .min(times as f64 * WORK_PER_CHUNK / motifs.len() as f64);
    let length = (length as usize)
        .clamp(*CHUNK_LETTERS.start(), times * CHUNK_LETTERS.end())
        .next_power_of_two();

    let matchers =
        Shared::new(motifs.iter().map(|motif| motif.matcher.clone()).collect::<Vec<_>>());
    let writer = RefCell::new(SiteWriter::new(spools(run.host)?, motifs));
    let mut feed = Feed::new(records, placer);
    let progress = run.host.progress();
    let chunks = std::iter::from_fn(|| {
        if expected_letters > 0 {
            progress(SCANNING, feed.start as f64 / expected_letters as f64);
        }
        feed.chunk(length, overlap, &mut writer.borrow_mut()).transpose()
    });
    let mut on_device = Vec::new();
    let keep = |mut found: ChunkSites| {
        if let Some(counts) = listing.counts {
            found.sites = PackedSite::encode(
                PackedSite::all_in(&found.sites).filter(counts).collect::<Vec<_>>(),
            );
        }
        on_device.push(found.on_device);
        watch(&mut PackedSite::all_in(&found.sites));
        let sites = listing.of(found.sites, &matchers.data);
        writer.borrow_mut().add_sites(&sites, &found.windows).map_err(write_failed)
    };
    run.host.run(&matchers, chunks, keep).await.map_err(|error| match error.is_refusal() {
        true => error.in_file(run.inputs.input),
        false => error,
    })?;

    let writer = writer.into_inner();
    let records = writer.record_count();
    let totals = finish(run, writer)?;
    let warnings = feed.records.warnings().and(feed.placer.warning());
    Ok(Spooled { totals, records, letters: feed.start - records as u64, on_device, warnings })
}
