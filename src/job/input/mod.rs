//! A job's files, turned into the typed data that methods take.

mod gc_control;
mod openness;
mod records;
pub mod selection;
pub mod windows;

pub use records::{Loaded, Placer, Record, all_empty, open_records};

use super::{
    Job, Run,
    host::Host,
    options::{GC_MATCHED, LIBRARIES},
    report::Input,
};
use crate::{
    Error, Result,
    discover::focus,
    formats::base_name,
    formats::{
        Source, counted,
        genome::Genome,
        motifs::{self, Motifs},
        quoted,
        sniff::{Kind, sniff},
    },
    motif::{ASSUMED_SITES, MAX_WIDTH, Matrix, Motif},
    seq::Sequences,
};
use std::{cell::OnceCell, collections::BTreeSet, rc::Rc};

const FEWEST_SEQUENCES: usize = 5;
const FEW_SEQUENCES: usize = 30;
const SHORTEST_SEQUENCE: usize = 8;

/// The sequences of a job that tests something.
pub struct Study {
    /// As given, for reporting sites.
    pub loaded: Loaded,
    /// Those that count as evidence, in order of rank.
    pub bound: Sequences,
    /// The index of each of those among the loaded ones.
    pub kept: Vec<usize>,
    pub control: Option<Sequences>,
    focus: OnceCell<Option<usize>>,
}

impl Study {
    /// The central length to search, if the windows are long and their words gather at the middle.
    pub fn focus(&self) -> Option<usize> {
        *self.focus.get_or_init(|| focus(&self.bound))
    }
}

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

    pub(super) fn study(&mut self) -> Result<Study> {
        let (job, mut genome) = (self.job, None);
        let (mut loaded, mut rest) = (self.load("input", &job.input, &mut genome)?, None);
        if let Some(list) = &job.bound {
            let parts = self.part_by_list(&loaded, list)?;
            (loaded, rest) = (parts.0, Some(parts.1));
        }
        let (bound, kept) = self.evidence(&job.input, &loaded.sequences)?;
        let control = match job.control.as_deref() {
            None => rest.map(|rest| self.evidence(&job.input, &rest)).transpose()?,
            Some(GC_MATCHED) => {
                let genome = self.genome(&mut genome, GC_MATCHED)?;
                let (control, summary) =
                    gc_control::draw(&bound, &loaded.records, genome, job.seed)?;
                self.note_input("control", GC_MATCHED, control.count(), summary, &[]);
                Some(self.evidence(GC_MATCHED, &control)?)
            }
            Some(name) => {
                let control = self.load("control", name, &mut genome)?;
                let unbound = self.unbound(&loaded, &control);
                Some(self.evidence(name, &unbound)?)
            }
        };
        Ok(Study {
            loaded,
            bound,
            kept,
            control: control.map(|control| control.0),
            focus: OnceCell::new(),
        })
    }

    /// Leaves out sequences too short for a site, and copies, which are not independent evidence.
    fn evidence(&mut self, path: &str, all: &Sequences) -> Result<(Sequences, Vec<usize>)> {
        let has_room = |index: &usize| all.runs(*index).any(|run| run.len() >= SHORTEST_SEQUENCE);
        let long: Vec<usize> = (0..all.count()).filter(has_room).collect();
        let mut seen = BTreeSet::new();
        let indices: Vec<usize> =
            long.iter().copied().filter(|&index| seen.insert(all.get(index))).collect();
        let kept: Sequences = indices.iter().map(|&index| all.get(index)).collect();
        let (short, copies) = (all.count() - long.len(), long.len() - kept.count());
        let refuse = |cause: String, remedy: &str| Err(Error::refused(cause, remedy).in_file(path));
        if long.len() < FEWEST_SEQUENCES.min(all.count()) {
            let cause = format!(
                "the sequences are too short: {short} of {} have under {SHORTEST_SEQUENCE} letters in a row that are not N",
                all.count()
            );
            let is_masked = self.job.mask_lowercase;
            return refuse(
                cause,
                if is_masked {
                    "Do not mask lower case"
                } else {
                    "Give about 100 bp around each peak"
                },
            );
        } else if kept.count() < FEWEST_SEQUENCES {
            let cause = format!(
                "there are too few sequences: {} distinct, of {FEWEST_SEQUENCES} needed",
                kept.count()
            );
            return refuse(
                cause,
                "Give a hundred or more if you can, or use scan to find known sites in these",
            );
        }
        let name = base_name(path);
        if short > 0 {
            self.warn(format!(
                "{name}: left out {} too short or all N.",
                counted(short, "sequence")
            ));
        }
        if copies > 0 {
            self.warn(format!(
                "{name}: left out {} of earlier sequences.",
                counted(copies, "exact repeat")
            ));
        }
        if kept.count() < FEW_SEQUENCES {
            self.warn(format!(
                "{name}: with only {} sequences, real motifs may miss significance.",
                kept.count()
            ));
        }
        Ok((kept, indices))
    }
}
