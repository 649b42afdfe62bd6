//! Inspecting a file: its kind, format and size, without analysing it.

use super::expression::is_expression;
use super::inspect_map::contacts;
use super::inspection::Inspection;
use super::settings::Interpretation;
use super::{Extent, Files, Lengths, Placer, WithColumns, all_empty, contacts as map};
use crate::base::seq::Strand;
use crate::formats::contacts::is_binary_contacts;
use crate::formats::genome::{Assembly, Genome, is_gzip_index};
use crate::formats::records::LowerCase;
use crate::formats::sequences::{self, Layout};
use crate::formats::sniff::{layout, sniff};
use crate::formats::{
    Source, Text, background, base_name, counted, genes, grouped, limits, loops, motifs, names,
    peaks, protein, structure, tracks, values, variants,
};
use crate::job::settings::FileKind;
use crate::{Notices, Result};
use std::ops::Range;

/// The page does not wait for a pass over a larger genome just to describe it.
const QUICK_BYTES: u64 = 50_000_000;
/// An annotation is packed thirty times smaller.
const QUICK_GENES_BYTES: u64 = 5_000_000;

fn factor_in(name: &str) -> Option<u32> {
    let known = crate::base::motif::naming::vertebrate_symbols();
    let first = *crate::motifs::survey::factor::mentioned(name, &known).first()?;
    known.iter().position(|&symbol| symbol == first).map(|place| place as u32)
}

/// `quick` leaves large files uncounted.
pub fn inspect(
    files: &dyn Files,
    name: &str,
    settings: &Interpretation,
    quick: bool,
) -> Result<Inspection> {
    let files = &WithColumns::new(files, settings.columns.as_deref())?;
    let (source, beside) =
        (&files.open(name)?, |suffix: &str| files.open(&format!("{name}{suffix}")).ok());
    let (kind, layout) = (sniff(source)?, layout(source));
    let mut seen = Inspection {
        name: base_name(&source.name).into(),
        kind,
        format: String::new(),
        records: None,
        summary: String::new(),
        first: None,
        first_length: None,
        warnings: Vec::new(),
        columns: None,
        unused: Vec::new(),
        contacts: None,
        is_rna: super::strand::is_written_with_u(source),
        extent: Extent::Unknown,
        is_expression: false,
        factor: (kind == FileKind::Peaks).then(|| factor_in(base_name(name))).flatten(),
        has_conditions: (matches!(kind, FileKind::Values | FileKind::Peaks)
            || layout == Some(Layout::Table))
            && values::has_conditions(source, kind != FileKind::Values),
    };
    let mut state = |format: &str, records: usize, summary: String| {
        (seen.format, seen.records, seen.summary) = (format.into(), Some(records as u64), summary);
    };
    let (first, warnings) = match kind {
        FileKind::Genome if layout.is_some() && quick && source.size > QUICK_BYTES => {
            let summary = format!(
                "{} MB; faster with its .fai index, or as 2bit",
                grouped(source.size / 1_000_000)
            );
            let summary = if beside(".fai").is_some() { "indexed".into() } else { summary };
            return Ok(Inspection { format: "FASTA".into(), summary, ..seen });
        }
        FileKind::Genome => {
            let genome = Genome::open(source, beside, false)?;
            let note = genome.assembly_note();
            let Genome { format, chromosomes, warnings, .. } = genome;
            seen.extent = Extent::Genome(Assembly::of(&chromosomes).map(|found| found.id.into()));
            let letters: u64 = chromosomes.iter().map(|chromosome| chromosome.length).sum();
            state(
                format,
                chromosomes.len(),
                format!(
                    "{}, {} bp{note}",
                    counted(chromosomes.len(), "sequence"),
                    grouped(letters)
                ),
            );
            (chromosomes.into_iter().next().map(|first| (first.name, first.length)), warnings)
        }
        FileKind::Contacts
            if quick && source.size > QUICK_BYTES && !is_binary_contacts(source)? =>
        {
            return Ok(Inspection {
                format: "text".into(),
                summary: "contacts; faster as .hic or .cool".into(),
                ..seen
            });
        }
        FileKind::Contacts => {
            return contacts(
                &*map::open(files, name, &settings.map, true)?,
                &settings.map,
                quick,
                seen,
            )
            .map_err(|e| e.in_file(name));
        }
        FileKind::Names => {
            let names::Names { names, column, unused, warnings, .. } = names::read(source)?;
            state("list", names.len(), counted(names.len(), "name"));
            (seen.columns, seen.unused) = (column, unused);
            (None, warnings)
        }
        FileKind::Values => {
            let table = values::read(source, values::Wanted::All)?;
            let has_value = |row: &usize| table.columns.iter().any(|column| column.has_value(*row));
            let count = (0..table.keys.len()).filter(has_value).count();
            let summary = match &table.columns[..] {
                [only] => format!("{} of {}", counted(count, "value"), only.name),
                all => format!(
                    "{} with {} of values",
                    counted(count, "row"),
                    counted(all.len(), "column")
                ),
            };
            state("list", count, summary);
            seen.is_expression = is_expression(source, &table.keys);
            (seen.columns, seen.unused) = (Some(table.used), table.unused);
            let as_list = || names::read(source).map(|list| list.warnings);
            (
                None,
                if table.has_groups {
                    table.warnings
                } else {
                    with_list_notices(table.warnings, as_list())
                },
            )
        }
        FileKind::Genes if quick && source.size > QUICK_GENES_BYTES => {
            return Ok(Inspection { format: "annotation".into(), summary: "genes".into(), ..seen });
        }
        FileKind::Genes => {
            let genes::Genes { format, genes, warnings } = genes::read(source)?;
            state(format, genes.len(), counted(genes.len(), "gene"));
            (
                genes
                    .into_iter()
                    .next()
                    .map(|first| (first.name, first.end.saturating_sub(first.start))),
                warnings,
            )
        }
        FileKind::Protein => {
            let (names, proteins) = protein::read(source, usize::MAX)?;
            state("FASTA", names.len(), counted(names.len(), "protein"));
            (
                names.into_iter().zip(proteins.iter().map(|protein| protein.len() as u64)).next(),
                Notices::default(),
            )
        }
        FileKind::Patterns => {
            let count = protein::read_patterns(source)?.len();
            state("PROSITE", count, counted(count, "pattern"));
            (None, Notices::default())
        }
        FileKind::Report => {
            state("Motifold report", 1, "its motifs, pairs and modules can score sequences".into());
            (None, Notices::default())
        }
        FileKind::Variants if quick && source.size > QUICK_BYTES => {
            return Ok(Inspection {
                format: "variants".into(),
                summary: "too many to count here".into(),
                ..seen
            });
        }
        FileKind::Variants => {
            let variants::Summary { format, records, columns, unused, warnings } =
                variants::summarise(source)?;
            state(format, records, counted(records, "variant"));
            (seen.columns, seen.unused) = (columns, unused);
            (None, warnings)
        }
        FileKind::Loops => {
            let loops::Loops { loops, columns, unused, warnings } = loops::read(source)?;
            state("BEDPE", loops.len(), counted(loops.len(), "loop"));
            (seen.columns, seen.unused) = (Some(columns), unused);
            (None, warnings)
        }
        FileKind::SampleSheet => {
            let count = crate::formats::sample_sheet::count(source)?;
            state("sample sheet", count, format!("the factors of {}", counted(count, "sample")));
            (None, Notices::default())
        }
        FileKind::WordWeights => {
            let table = crate::formats::word_weights::read(source)?;
            state("deltaSVM", table.listed, table.summary());
            (None, table.warnings)
        }
        FileKind::Structure => {
            let loci = structure::read(source)?.0.len();
            state("structure", loci, counted(loci, "bin"));
            (None, Notices::default())
        }
        FileKind::Track if quick => {
            return Ok(Inspection {
                format: "track".into(),
                summary: "values along a genome".into(),
                ..seen
            });
        }
        FileKind::Track => {
            let mut intervals = Intervals(0);
            let format = tracks::read(source, &mut intervals)?;
            state(format, intervals.0, counted(intervals.0, "interval"));
            (None, Notices::default())
        }
        FileKind::Sequences => {
            return sequences(source, layout.unwrap_or(Layout::Fasta), settings, seen);
        }
        FileKind::Peaks => {
            let file = peaks::read(source, settings.coordinates.convention())?;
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
            let (mut widths, mut lengths) =
                (Vec::from_iter(file.peaks.iter().map(|p| p.end - p.start)), Lengths::default());
            widths.sort_unstable();
            widths.into_iter().rev().for_each(|width| lengths.add(width));
            (seen.columns, seen.unused) = (Some(file.columns), file.unused);
            seen.extent = Extent::Peaks {
                lengths,
                has_signal: file.peaks.iter().any(|peak| peak.signal.is_some()),
            };
            let first = file
                .peaks
                .first()
                .map(|p| (format!("{} {} {}", p.chromosome, p.start, p.end), p.end - p.start));
            let as_list = || {
                peaks::read_rows(source, settings.coordinates.convention(), true)
                    .map(|list| list.warnings)
            };
            (
                first,
                if file.has_results {
                    with_list_notices(file.warnings, as_list())
                } else {
                    file.warnings
                },
            )
        }
        FileKind::Motifs => {
            let file = motifs::read(source, settings.orientation)?;
            state(
                file.format,
                file.motifs.len(),
                format!("{}, as {}", counted(file.motifs.len(), "motif"), file.values),
            );
            seen.extent = Extent::Motifs(file.motifs.len());
            (
                file.motifs.first().map(|motif| (motif.id.clone(), motif.matrix.width() as u64)),
                file.warnings,
            )
        }
        FileKind::Background => {
            state(
                "MEME background",
                4,
                format!("{:.1}% GC", 100.0 * background::read(source, Strand::Both)?.gc()),
            );
            (None, Notices::default())
        }
        FileKind::Index if is_gzip_index(source)? => {
            let blocks = source.size as usize / 16 + 1;
            state("bgzip index", blocks, counted(blocks, "block"));
            (None, Notices::default())
        }
        FileKind::Index | FileKind::Bins | FileKind::Weights => {
            let (mut text, mut lines) = (Text::open(source, limits::TABLE_BYTES)?, 0);
            while let Some(line) = text.line()? {
                lines += usize::from(!line.is_empty());
            }
            state(
                if kind == FileKind::Index { "FASTA index" } else { kind.noun() },
                lines,
                counted(lines, "line"),
            );
            (None, Notices::default())
        }
    };
    let (first, first_length) = first.unzip();
    Ok(Inspection { first, first_length, warnings: warnings.texts(), ..seen })
}

/// A table's own notices, and those that it gets where an analysis takes it as a list.
fn with_list_notices(own: Notices, as_list: Result<Notices>) -> Notices {
    let mut more = as_list.unwrap_or_default();
    more.0.retain(|notice| !own.contains(notice));
    own.and(more)
}

fn sequences(
    source: &Source,
    layout: Layout,
    settings: &Interpretation,
    mut seen: Inspection,
) -> Result<Inspection> {
    let mut reader = sequences::open(source, layout, limits::GENOME_BYTES, LowerCase::Plain)?;
    let (mut placer, mut shortest, mut longest) = (Placer::new(settings.coordinates), u64::MAX, 0);
    let mut lengths = Lengths::default();
    while let Some(header) = reader.next_header()? {
        let length = reader.skip()?;
        lengths.add(length);
        let record = placer.record(&header, length);
        seen.first.get_or_insert(record.name);
        seen.first_length.get_or_insert(length);
        (shortest, longest) = (shortest.min(length), longest.max(length));
    }
    if longest == 0 {
        return Err(all_empty(source));
    }
    let count = lengths.count();
    Ok(Inspection {
        format: layout.name().into(),
        records: Some(count),
        columns: reader.columns(),
        unused: reader.unused(),
        extent: Extent::Sequences(lengths),
        summary: crate::formats::with_lengths(count, "sequence", shortest..=longest),
        warnings: reader.warnings().and(placer.warning()).texts(),
        ..seen
    })
}

struct Intervals(usize);

impl tracks::Sink for Intervals {
    fn wants(&mut self, _: &str, _: Range<u64>) -> bool {
        true
    }

    fn add(&mut self, _: &str, _: Range<u64>, _: f64) {
        self.0 += 1;
    }
}
