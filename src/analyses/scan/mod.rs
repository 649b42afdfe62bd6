//! `scan`: the sites of known motifs in sequences, peaks or a whole genome, with exact p-values.

mod chunk;
mod feed;
mod forecast;
mod section;
pub mod spool;
pub mod stored;

use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::{Background, Strand};
use crate::base::tasks::{Backend, Device, Shared, Task, tasks};
use crate::formats::records::{LowerCase, Records};
use crate::formats::sniff::sniff;
use crate::formats::{background, base_name, counted, grouped, limits};
use crate::job::common::backend;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::settings::{Reading, Windows};
use crate::job::input::{
    Extent, Extents, GenomeSlot, INPUT, Inputs, Placer, SharedStretches, all_empty, load,
    open_records,
};
use crate::job::settings::{Declared, FileKind, file, flag, group, number, settings, text};
use crate::job::sites::{Scanned, SiteFileChoice, Totals};
use crate::job::{About, Definition, Dropped, FollowUp, Proposal, Run, Suitability, truth};
use serde::{Deserialize, Serialize};
use spool::{Listing, SCANNING, Spooled, spool_sites};
use stored::SiteCount;

/// Working out the thresholds of this many outweighs the cost of a message.
const MOTIFS_PER_PREPARATION: usize = 64;
/// With no more motifs than this beside the sequences, the user most likely wants their sites.
const FEW_MOTIFS: u64 = 50;
/// Fewer sequences than this cannot be tested for anything.
const FEW_SEQUENCES: u64 = 5;

pub fn pvalue() -> Declared<f64> {
    number(1e-4, 1e-30..=1.0, "P-value", "The largest p-value of a site")
}

settings! {
    pub struct Settings {
        pvalue: f64 = pvalue(),
        background: String = file("uniform".into(), &["uniform", "input"], "Background",
            "Letter frequencies: uniform, those of the whole input, or a MEME background file")
            .usual_files(&[FileKind::Background]),
        formats: Option<String> = text("Formats",
            "Which files of sites to write: any of tsv, bed and gff3, with commas; by default all three"),
        gzip: bool = flag("Compress", "Write the files of sites with gzip"),
        backend: Backend = backend(),
        windows: Windows = group(),
    }
}

impl Settings {
    fn reading(&self) -> Reading<'_> {
        Reading { windows: &self.windows, top: usize::MAX, usual_width: None, only_hits: false }
    }
}

pub struct Scan;

tasks! { Scan: Prepare, chunk::Chunk }

impl Definition for Scan {
    const ABOUT: About = About {
        question: "Where are the sites?",
        method: "Any motifs against sequences, peaks or a genome",
        inputs: &[FileKind::Sequences, FileKind::Peaks, FileKind::Genome],
        prominent: &[],
    };
    const FOLLOW_UPS: &'static [FollowUp] = &[FollowUp::of_motif("Scan", "library")];
    type Settings = Settings;
    type Found = stored::Scan;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_likely = file(INPUT).is_some_and(|input| input.records < FEW_SEQUENCES)
            || file("library").is_some_and(|library| library.records <= FEW_MOTIFS);
        let suitability = if is_likely { Suitability::Likely } else { Suitability::Possible };
        Proposal { suitability, method: None }
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        // Sequences are streamed, and only the windows of peaks are held.
        let peaks =
            Some(extents.of(inputs.input)).filter(|extent| matches!(extent, Extent::Peaks { .. }));
        let mut excess = peaks.and_then(|peaks| capacity::of_reading(settings.reading(), peaks));
        if let Some(excess) = &mut excess {
            // A scan has no setting that leaves peaks out.
            excess.offers.retain(|offer| offer.setting != "top");
        }
        Ok(excess)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Scan> {
        let (host, input, reading) = (run.host, run.inputs.input, settings.reading());
        let strand = reading.windows.strand();
        // A back end that is not there is refused before any work is done.
        host.choose_gpu(settings.backend, 0.0).await?;
        let files = SiteFileChoice::new(settings.formats.as_deref(), settings.gzip)?;
        let library = run.inputs.library().await?;
        let source = run.inputs.files.open(input)?;
        let kind = sniff(&source)?;
        let windows = (kind.has_intervals() || kind.has_names())
            .then(|| {
                load(&mut run.inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))
            })
            .transpose()?;
        let open = |stage| -> Result<Box<dyn Records + '_>> {
            match &windows {
                Some(loaded) => Ok(Box::new(loaded.stream())),
                None => open_records(
                    &run.inputs.files.open_as_stage(input, stage)?,
                    limits::GENOME_BYTES,
                    reading.windows,
                    LowerCase::Plain,
                ),
            }
        };
        let (background, origin) = match settings.background.as_str() {
            "uniform" => (Background::UNIFORM, "a uniform background".to_owned()),
            "input" => (
                composition(&mut *open("Counting letters")?, strand)?,
                "the background of the whole input".to_owned(),
            ),
            name => (
                background::read(&run.inputs.files.open(name)?, strand)?,
                format!("the background in {}", base_name(name)),
            ),
        };
        let tasks =
            library.chunks(MOTIFS_PER_PREPARATION).map(|motifs| Prepare(motifs.to_vec())).collect();
        let motifs = host
            .stage("Preparing motifs", &Shared::new((background, settings.pvalue, strand)), tasks)
            .await?;

        let letters = windows.as_ref().map(|loaded| loaded.sequences.letters() as u64);
        let on_gpu = host
            .choose_gpu(
                settings.backend,
                letters.unwrap_or(source.size) as f64 * library.len() as f64,
            )
            .await?;
        let motifs: Vec<Scanned> = motifs.into_iter().flatten().collect();
        let expected =
            letters.map_or_else(|| forecast::letters_in(&source), |letters| Ok(letters as f64))?;
        forecast::notice(&files, &motifs, expected).inspect(|notice| host.announce(notice));
        let shared_stretches = windows
            .as_ref()
            .map(|loaded| SharedStretches::of(loaded, &[], strand))
            .unwrap_or_default();
        let listing =
            Listing { shared_stretches: &shared_stretches, both_strands: true, counts: None };
        let placer = Placer::new(reading.windows.coordinates);
        let spooled = spool_sites(
            run,
            &mut *open(SCANNING)?,
            placer,
            motifs,
            letters.unwrap_or(0),
            listing,
            &mut |_| {},
        )
        .await?;
        let Spooled { totals, records, letters, on_device, warnings } = spooled;
        run.note_backend(on_gpu, on_device);
        if letters == 0 {
            return Err(all_empty(&source));
        }
        if windows.is_none() {
            let summary = format!("{}, {} bp", counted(records, "sequence"), grouped(letters));
            run.inputs.note(INPUT, input, records, summary, &warnings);
        }
        let counts: Vec<SiteCount> =
            library.iter().zip(totals).map(|both| site_count(both, strand)).collect();
        let unreachable = counts.iter().filter(|count| !count.reachable).count();
        if unreachable > 0 {
            run.inputs.warn(format!(
                "{} cannot reach a p-value of {:e}, being too short or too vague, and so no site of them is listed.",
                counted(unreachable, "motif"),
                settings.pvalue
            ));
        }
        let summary = format!(
            "{} scanned at p ≤ {:e}, against {origin} ({:.1}% GC). Q-values are for each motif on its own.",
            if strand.is_given() { "The given strand was" } else { "Both strands were" },
            settings.pvalue,
            100.0 * background.gc()
        );
        truth::score(run, reading, |background| {
            library.iter().map(|motif| truth::known(motif, settings.pvalue, background)).collect()
        })?;
        Ok(stored::Scan {
            summary,
            background,
            letters,
            one_strand: strand.is_given(),
            motifs: counts,
        })
    }
}

fn site_count(
    (motif, Totals { places, sequences, reachable }): (&Motif, Totals),
    strand: Strand,
) -> SiteCount {
    let (id, name) = (motif.id.clone(), motif.name.clone());
    SiteCount {
        id,
        name,
        consensus: strand.spell(&motif.matrix.consensus()),
        sites: places,
        sequences,
        reachable,
    }
}

/// Works out the scores and thresholds of some motifs.
#[derive(Serialize, Deserialize)]
pub struct Prepare(Vec<Motif>);

impl Task for Prepare {
    /// The background, the p-value and the strand.
    type Data = (Background, f64, Strand);
    type Output = Vec<Scanned>;

    async fn run(
        self,
        &(background, pvalue, strand): &Self::Data,
        _: Option<&dyn Device>,
    ) -> Vec<Scanned> {
        self.0
            .into_iter()
            .map(|motif| Scanned::new(motif, &background, pvalue).on(strand))
            .collect()
    }
}

fn composition(records: &mut dyn Records, strand: Strand) -> Result<Background> {
    let (mut counts, mut codes) = ([1u64; 5], Vec::new());
    while records.next_header()?.is_some() {
        let mut more = true;
        while more {
            more = records.read(&mut codes)?;
            codes.drain(..).for_each(|code| counts[code as usize] += 1);
        }
    }
    Ok(Background::of_counts(std::array::from_fn(|base| counts[base] as f64), strand))
}
