//! A job's files, turned into the typed data that methods take.

mod evidence;
mod genome_control;
mod openness;
mod records;
mod repeats;
pub mod selection;
mod study;
pub mod windows;

pub use records::{Loaded, Placer, Record, all_empty, open_records};
pub use repeats::{FindRepeats, Marks, in_repeats};
pub use study::{Scope, Study};

use super::{Job, Run, host::Host, options::LIBRARIES, report::Input};
use crate::{
    Error, Result,
    formats::{
        Source, base_name, counted,
        genome::Genome,
        motifs::{self, Motifs},
        quoted,
        sniff::{Kind, sniff},
    },
    motif::{ASSUMED_SITES, MAX_WIDTH, Matrix, Motif},
};
use std::rc::Rc;

/// A bundled library, a file, or else IUPAC strings in place of the name.
pub async fn read_library(host: &impl Host, name: &str, job: &Job) -> Result<Motifs> {
    let orientation = job.orientation;
    if LIBRARIES.contains(&name) {
        let bytes = host.library(&format!("{name}.transfac.gz")).await?;
        let library = motifs::read(&Source::in_memory(name, bytes), orientation)?;
        return Ok(Motifs { format: "JASPAR 2026 CORE", ..library });
    }
    let source = match host.open(name) {
        Ok(source) => source,
        Err(_) if name.starts_with("jaspar-") && !name.contains('.') => {
            let remedy = format!("Give a file, or one of {}", LIBRARIES.join(", "));
            return Err(Error::refused("there is no such library", remedy).in_file(name));
        }
        Err(missing) => return motifs::parse(name, orientation).map_err(|_| missing),
    };
    match sniff(&source) {
        Ok(kind @ (Kind::Peaks | Kind::TwoBit | Kind::FastaGenome)) => Err(source
            .refuse(format!("this holds {}, not motifs", kind.noun()), "Give a motif file here")),
        _ => motifs::read(&source, orientation),
    }
}

impl<H: Host> Run<'_, H> {
    pub(super) fn note_input(
        &mut self,
        role: &str,
        path: &str,
        records: usize,
        summary: String,
        warnings: &[String],
    ) {
        let name = base_name(path);
        warnings.iter().for_each(|warning| self.warn(format!("{name}: {warning}")));
        self.report.inputs.push(Input {
            role: role.into(),
            name: name.into(),
            records: records as u64,
            summary,
        });
    }

    pub(super) async fn motifs(&mut self, role: &str, name: &str) -> Result<Vec<Motif>> {
        let Motifs { format, motifs, warnings, .. } =
            read_library(self.host, name, self.job).await?;
        self.note_input(
            role,
            name,
            motifs.len(),
            format!("{}, {format}", counted(motifs.len(), "motif")),
            &warnings,
        );
        Ok(motifs)
    }

    pub(super) async fn library(&mut self) -> Result<Rc<[Motif]>> {
        let job = self.job;
        if self.library.is_empty() {
            self.library = self.motifs("library", &job.library).await?.into();
        }
        Ok(self.library.clone())
    }

    /// A motif file, or else a list of names or ids from the library and IUPAC strings.
    pub(super) async fn named_motifs(&mut self, role: &str, wanted: &str) -> Result<Vec<Motif>> {
        if self.host.open(wanted).is_ok() {
            return self.motifs(role, wanted).await;
        }
        let library = self.library().await?;
        let named = |word: &str| {
            let known = library.iter().find(|motif| {
                [&motif.id, &motif.name].iter().any(|name| name.eq_ignore_ascii_case(word))
            });
            let typed = || {
                Matrix::from_pattern(word)
                    .filter(|matrix| matrix.width() <= MAX_WIDTH)
                    .map(|matrix| Motif::new(word, "", matrix, ASSUMED_SITES))
            };
            known.cloned().or_else(typed).ok_or_else(|| {
                let cause = format!(
                    "{} is no file, and no motif of {}",
                    quoted(word),
                    base_name(&self.job.library)
                );
                Error::refused(
                    cause,
                    "Give a motif file, a name or id from the library, or IUPAC letters",
                )
            })
        };
        wanted.split(',').map(str::trim).map(named).collect()
    }

    /// The job's genome, opened on first use. `needed_by` is the file or setting that wants it.
    pub(super) fn genome<'g>(
        &mut self,
        slot: &'g mut Option<Genome>,
        needed_by: &str,
    ) -> Result<&'g mut Genome> {
        let genome = match (slot.take(), &self.job.genome) {
            (Some(genome), _) => genome,
            (None, None) => {
                let remedy = "Give the genome too, as 2bit or FASTA";
                return Err(Error::refused("positions need a genome to take letters from", remedy)
                    .in_file(needed_by));
            }
            (None, Some(name)) => {
                let source = self.host.open_as_stage(name, "Reading the genome")?;
                let beside = |suffix: &str| self.host.open(&format!("{name}{suffix}")).ok();
                let genome = Genome::open(&source, beside, self.job.mask_lowercase)?;
                let count = genome.chromosomes.len();
                let summary = format!("{}, {}", counted(count, "sequence"), genome.format);
                self.note_input("genome", name, count, summary, &genome.warnings);
                genome
            }
        };
        Ok(slot.insert(genome))
    }

    /// How many records to take from the file of this role.
    pub(super) fn top(&self, role: &str) -> usize {
        self.job.top.filter(|_| role == "input").map_or(usize::MAX, |top| top as usize)
    }

    /// Sequences, or the windows of peaks, in memory.
    pub(super) fn load(
        &mut self,
        role: &str,
        name: &str,
        genome: &mut Option<Genome>,
    ) -> Result<Loaded> {
        let source = self.host.open_as_stage(name, "Reading the input")?;
        let loaded = match sniff(&source)? {
            kind if kind.has_intervals() => {
                let peaks = windows::read_peaks(&source, self.top(role), self.job)?;
                windows::extract(peaks, self.genome(genome, name)?, self.job)
                    .map_err(|e| e.in_file(name))?
            }
            _ => Loaded::read(&source, self.top(role), self.job)?,
        };
        self.note_input(role, name, loaded.records.len(), loaded.summary.clone(), &loaded.warnings);
        Ok(loaded)
    }
}
