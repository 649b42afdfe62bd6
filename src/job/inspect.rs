//! How a file is understood, without analysing it.

use super::{Job, input::Placer, settings::base_name};
use crate::{
    Result,
    formats::{
        Source, Text, background, counted,
        genome::Genome,
        grouped, limits, motifs, peaks,
        sequences::{Layout, Records, SequenceReader},
        sniff::{Kind, sniff},
    },
};
use serde::{Deserialize, Serialize};

/// The page does not wait for a pass over a larger genome just to describe it.
const QUICK_BYTES: u64 = 50_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    pub name: String,
    /// One of sequences, genome, peaks, motifs, background and index.
    pub kind: String,
    pub format: String,
    pub records: Option<u64>,
    pub summary: String,
    /// The first record's name, or a peak's chromosome, 0-based start and end.
    pub first: Option<String>,
    /// The first record's length or width.
    pub first_length: Option<u64>,
    pub warnings: Vec<String>,
}

/// `beside` looks for the file's name with a suffix added. `quick` leaves large genomes uncounted.
pub fn inspect(
    source: &Source,
    beside: impl Fn(&str) -> Option<Source>,
    job: &Job,
    quick: bool,
) -> Result<Inspection> {
    let kind = sniff(source)?;
    let mut seen = Inspection {
        name: base_name(&source.name).into(),
        kind: kind.noun().into(),
        ..Default::default()
    };
    let mut state = |format: &str, records: usize, summary: String| {
        (seen.format, seen.records, seen.summary) = (format.into(), Some(records as u64), summary);
    };
    let (first, warnings) = match kind {
        Kind::FastaGenome if quick && source.size > QUICK_BYTES => {
            let summary = format!(
                "{} MB; faster with its .fai index, or as 2bit",
                grouped(source.size / 1_000_000)
            );
            let summary = if beside(".fai").is_some() { "indexed".into() } else { summary };
            return Ok(Inspection { format: "FASTA".into(), summary, ..seen });
        }
        Kind::FastaGenome | Kind::TwoBit => {
            let Genome { format, chromosomes, warnings, .. } = Genome::open(source, beside, false)?;
            let letters: u64 = chromosomes.iter().map(|chromosome| chromosome.length).sum();
            state(
                format,
                chromosomes.len(),
                format!("{}, {} bp", counted(chromosomes.len(), "sequence"), grouped(letters)),
            );
            (chromosomes.into_iter().next().map(|first| (first.name, first.length)), warnings)
        }
        Kind::Sequences(layout) => return sequences(source, layout, job, seen),
        Kind::Peaks => {
            let file = peaks::read(source, job.coordinates.convention())?;
            let summits = if file.peaks.iter().any(|peak| peak.summit.is_some()) {
                "with"
            } else {
                "without"
            };
            let signal =
                file.signal.map_or("no signal".into(), |column| format!("signal from {column}"));
            state(
                file.format,
                file.peaks.len(),
                format!("{} {summits} summits, {signal}", counted(file.peaks.len(), "peak")),
            );
            let first = file
                .peaks
                .first()
                .map(|p| (format!("{} {} {}", p.chromosome, p.start, p.end), p.end - p.start));
            (first, file.warnings)
        }
        Kind::Motifs => {
            let file = motifs::read(source, job.orientation)?;
            state(
                file.format,
                file.motifs.len(),
                format!("{}, as {}", counted(file.motifs.len(), "motif"), file.values),
            );
            (
                file.motifs.first().map(|motif| (motif.id.clone(), motif.matrix.width() as u64)),
                file.warnings,
            )
        }
        Kind::Background => {
            state(
                "MEME background",
                4,
                format!("{:.1}% GC", 100.0 * background::read(source)?.gc()),
            );
            (None, Vec::new())
        }
        Kind::FastaIndex => {
            let (mut text, mut lines) = (Text::open(source, limits::TABLE_BYTES)?, 0);
            while let Some(line) = text.line()? {
                lines += usize::from(!line.is_empty());
            }
            state("FASTA index", lines, counted(lines, "sequence"));
            (None, Vec::new())
        }
        Kind::GzipIndex => {
            let blocks = source.size as usize / 16 + 1;
            state("bgzip index", blocks, counted(blocks, "block"));
            (None, Vec::new())
        }
    };
    let (first, first_length) = first.unzip();
    Ok(Inspection { first, first_length, warnings, ..seen })
}

fn sequences(
    source: &Source,
    layout: Layout,
    job: &Job,
    mut seen: Inspection,
) -> Result<Inspection> {
    let mut reader = SequenceReader::open(source, layout, limits::GENOME_BYTES, false)?;
    let (mut placer, mut count, mut shortest, mut longest) = (Placer::new(job), 0u64, u64::MAX, 0);
    while let Some(header) = reader.next_header()? {
        let length = reader.skip()?;
        let record = placer.record(&header, length);
        seen.first.get_or_insert(record.name);
        seen.first_length.get_or_insert(length);
        (count, shortest, longest) = (count + 1, shortest.min(length), longest.max(length));
    }
    if longest == 0 {
        return Err(
            source.refuse("the sequences are all empty", "Put the letters below each header")
        );
    }
    Ok(Inspection {
        format: layout.name().into(),
        records: Some(count),
        summary: crate::formats::with_lengths(count, "sequence", shortest..=longest),
        warnings: reader.warnings().into_iter().chain(placer.warning()).collect(),
        ..seen
    })
}
