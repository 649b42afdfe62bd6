//! Named sequences: streamed from a file, or held in memory.

use super::capacity;
use super::settings::{Coordinates, Reading, Windows};
use crate::base::seq::{Convention, Locus, Sequences, SoftMask};
use crate::formats::genome::TwoBit;
use crate::formats::peaks::Peak;
use crate::formats::records::{LowerCase, Records};
use crate::formats::sniff::{layout, sniff};
use crate::formats::table::not_used;
use crate::formats::{FileKind, Source, grouped, header, limits, sequences, with_lengths};
use crate::{Error, Notice, Notices, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub name: String,
    /// The header's second word, which is often a gene's name.
    pub alias: Option<String>,
    pub locus: Option<Locus>,
}

/// `unless_hidden` is what becomes of lower case where the job does not mask it.
pub fn open_records(
    source: &Source,
    most_bytes: u64,
    windows: &Windows,
    unless_hidden: LowerCase,
) -> Result<Box<dyn Records>> {
    let kind = sniff(source)?;
    let lower_case = if windows.mask_lowercase { LowerCase::Hidden } else { unless_hidden };
    match layout(source) {
        Some(layout) => sequences::open(source, layout, most_bytes, lower_case),
        None if kind == FileKind::Genome => Ok(Box::new(TwoBit::open(source, lower_case)?)),
        None if kind == FileKind::Motifs => Err(source.refuse(
            "this holds motifs, or sequences too few and too short to be anything else",
            "Give sequences or peaks as the input, and motifs as the library",
        )),
        None => Err(source
            .refuse(format!("this is a file of {}", kind.noun()), "Give sequences or peaks here")),
    }
}

/// Makes records of headers, and keeps count of the conventions that their coordinates follow.
pub struct Placer {
    is_wanted: bool,
    records: u64,
    zero_based: u64,
    one_based: u64,
}

impl Placer {
    pub fn new(coordinates: Coordinates) -> Self {
        Self {
            is_wanted: coordinates != Coordinates::None,
            records: 0,
            zero_based: 0,
            one_based: 0,
        }
    }

    pub fn record(&mut self, header: &str, length: u64) -> Record {
        let placed = header::locus(header, length).filter(|_| self.is_wanted);
        match placed {
            Some((_, Convention::ZeroBased)) => self.zero_based += 1,
            Some((_, Convention::OneBased)) => self.one_based += 1,
            None => {}
        }
        self.records += 1;
        Record {
            name: header::name(header, self.records - 1),
            alias: header.split_whitespace().nth(1).map(str::to_owned),
            locus: placed.map(|found| found.0),
        }
    }

    pub fn warning(&self) -> Option<Notice> {
        let convention = match (self.zero_based, self.one_based) {
            (0, 0) => return None,
            (_, 0) => "0-based, as bedtools writes them",
            (0, _) => "1-based, as samtools writes them",
            _ => "0-based or 1-based, one by one",
        };
        let placed = self.zero_based + self.one_based;
        let which = if placed == self.records {
            "the".into()
        } else {
            format!("{} of the", grouped(placed))
        };
        let text = format!(
            "Sites are in genome coordinates, from {which} headers. Their starts were taken as \
             {convention}, since that fits the sequences' lengths."
        );
        Some(if placed == self.records { Notice::routine(text) } else { text.into() })
    }
}

#[derive(Default)]
pub struct Loaded {
    pub sequences: Sequences,
    pub records: Vec<Record>,
    pub soft_mask: SoftMask,
    /// The peak that each record was cut around; empty for a file of sequences.
    pub peaks: Vec<Peak>,
    /// Whether those are the starts of genes.
    pub are_promoters: bool,
    /// The peaks that were left out since they start past the end of their chromosome.
    pub beyond_ends: usize,
    pub summary: String,
    pub warnings: Notices,
}

impl Loaded {
    pub fn read(
        source: &Source,
        Reading { windows, top: most, only_hits, .. }: Reading,
    ) -> Result<Self> {
        let most_bytes =
            if most == usize::MAX { limits::SEQUENCE_BYTES } else { limits::GENOME_BYTES };
        let mut reader = open_records(source, most_bytes, windows, LowerCase::Marked)?;
        let (mut loaded, mut placer, mut codes) =
            (Self::default(), Placer::new(windows.coordinates), Vec::new());
        let mut is_cut = false;
        while let Some(header) = reader.next_header()? {
            is_cut = loaded.records.len() == most;
            if is_cut {
                break;
            }
            codes.clear();
            let mut more = true;
            while more {
                more = reader.read(&mut codes)?;
                let letters = loaded.sequences.letters() + codes.len();
                capacity::check_read(loaded.records.len() + 1, letters as u64)
                    .map_err(|e| e.in_file(&source.name))?;
            }
            loaded.records.push(placer.record(&header, codes.len() as u64));
            loaded.soft_mask.take_from(&mut codes);
            loaded.sequences.push(&codes);
        }
        if loaded.sequences.letters() == 0 {
            return Err(all_empty(source));
        }
        // Where each row counts, the reader of its values says what was used.
        let unused = if only_hits { not_used(&reader.unused()) } else { String::new() };
        loaded.summary = describe(&loaded.sequences, "sequence")
            + if is_cut { ", the first of the file" } else { "" }
            + &reader
                .columns()
                .map(|columns| format!(" (table: {columns}{unused})"))
                .unwrap_or_default();
        loaded.warnings = reader.warnings().and(placer.warning());
        Ok(loaded)
    }

    /// A record's chromosome, with its summit or else its midpoint.
    pub fn centre(&self, index: usize) -> Option<(&str, u64)> {
        let at = self.records[index].locus.as_ref()?;
        let middle = (at.start + at.length as i64 / 2).max(0) as u64;
        Some((&at.chromosome, self.peaks.get(index).map_or(middle, Peak::centre)))
    }

    pub fn stream(&self) -> impl Records {
        Replay { loaded: self, begun: 0 }
    }
}

pub fn all_empty(source: &Source) -> Error {
    source.refuse("the sequences are all empty", "Put the letters below each header")
}

/// Such as "500 peaks of 200 bp".
pub fn describe(sequences: &Sequences, noun: &str) -> String {
    let lengths = || sequences.iter().map(|sequence| sequence.len() as u64);
    with_lengths(
        sequences.count() as u64,
        noun,
        lengths().min().unwrap_or(0)..=lengths().max().unwrap_or(0),
    )
}

struct Replay<'a> {
    loaded: &'a Loaded,
    begun: usize,
}

impl Records for Replay<'_> {
    fn next_header(&mut self) -> Result<Option<String>> {
        self.begun += 1;
        Ok(self.loaded.records.get(self.begun - 1).map(|record| record.name.clone()))
    }

    fn read(&mut self, codes: &mut Vec<u8>) -> Result<bool> {
        codes.extend_from_slice(self.loaded.sequences.get(self.begun - 1));
        Ok(false)
    }

    fn locus(&self) -> Option<Locus> {
        self.loaded.records[self.begun - 1].locus.clone()
    }
}
