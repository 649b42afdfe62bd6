//! Inspecting a file: its kind, format and size, without analysing it.

use super::{
    Extent, Files, Lengths, Placer, WithColumns, all_empty,
    contacts::{self as map, Selection, size_name},
    settings::{Interpretation, MapPart},
};
use crate::seq::Strand;
use crate::{
    Result,
    formats::base_name,
    formats::{
        Source, Text, background,
        contacts::{ContactFile, is_binary_contacts},
        counted, genes,
        genome::{Assembly, Genome},
        grouped, limits, loops, motifs, names, peaks, protein,
        sequences::{self, Layout, LowerCase},
        sniff::{Kind, sniff},
        structure, tracks, values, variants,
    },
    settings::FileKind,
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The page does not wait for a pass over a larger genome just to describe it.
const QUICK_BYTES: u64 = 50_000_000;
/// An annotation is packed thirty times smaller.
const QUICK_GENES_BYTES: u64 = 5_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    pub name: String,
    pub kind: FileKind,
    pub format: String,
    pub records: Option<u64>,
    pub summary: String,
    /// The first record's name, or a peak's chromosome, 0-based start and end.
    pub first: Option<String>,
    /// The first record's length or width.
    pub first_length: Option<u64>,
    pub warnings: Vec<String>,
    /// The roles of a table's columns, such as "chrom = seqnames, start = start".
    pub columns: Option<String>,
    pub contacts: Option<ContactFacts>,
    /// Whether its sequences are written with U, for which the page proposes one strand.
    pub is_rna: bool,
    /// For the page alone.
    pub extent: Extent,
    pub has_conditions: bool,
}

/// What a contact file holds, and the raw upper triangle of a part of it, with its diagonal.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ContactFacts {
    /// Those that have contacts.
    pub chromosomes: Vec<String>,
    pub resolutions: Vec<u64>,
    /// The names of the file's maps, if it has several.
    pub maps: Vec<String>,
    pub region: String,
    pub resolution: u64,
    pub bins: u64,
    pub nonzero: u64,
    pub sum: f64,
    /// The name of the stored weights, and the sum with them.
    pub weights: Option<String>,
    pub weighted_sum: Option<f64>,
}

impl Inspection {
    /// With what is known of contacts beside the rest.
    pub fn to_json(&self) -> String {
        let mut json = serde_json::json!(self);
        if let Some(fields) = json.as_object_mut() {
            fields.remove("extent");
            fields.remove("has_conditions");
            fields.remove("is_rna");
            if let Some(serde_json::Value::Object(contacts)) = fields.remove("contacts") {
                fields.extend(contacts);
            }
        }
        format!("{json:#}\n")
    }
}

/// `quick` leaves large files uncounted.
pub fn inspect(
    files: &impl Files,
    name: &str,
    settings: &Interpretation,
    quick: bool,
) -> Result<Inspection> {
    let files = &WithColumns::new(files, settings.columns.as_deref())?;
    let (source, beside) =
        (&files.open(name)?, |suffix: &str| files.open(&format!("{name}{suffix}")).ok());
    let kind = sniff(source)?;
    let mut seen = Inspection {
        name: base_name(&source.name).into(),
        kind: kind.into(),
        format: String::new(),
        records: None,
        summary: String::new(),
        first: None,
        first_length: None,
        warnings: Vec::new(),
        columns: None,
        contacts: None,
        is_rna: super::strand::is_written_with_u(source, kind),
        extent: Extent::Unknown,
        has_conditions: matches!(kind, Kind::Values | Kind::Peaks | Kind::Sequences(Layout::Table))
            && values::has_conditions(source, kind != Kind::Values),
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
        Kind::Contacts if quick && source.size > QUICK_BYTES && !is_binary_contacts(source)? => {
            return Ok(Inspection {
                format: "text".into(),
                summary: "contacts; faster as .hic or .cool".into(),
                ..seen
            });
        }
        Kind::Contacts => {
            return contacts(
                &*map::open(files, name, &settings.map, true)?,
                &settings.map,
                quick,
                seen,
            )
            .map_err(|e| e.in_file(name));
        }
        Kind::Names => {
            let names::Names { names, column } = names::read(source)?;
            state("list", names.len(), counted(names.len(), "name"));
            seen.columns = column;
            (None, Vec::new())
        }
        Kind::Values => {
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
            seen.columns = Some(table.used);
            (None, table.warnings)
        }
        Kind::Genes if quick && source.size > QUICK_GENES_BYTES => {
            return Ok(Inspection { format: "annotation".into(), summary: "genes".into(), ..seen });
        }
        Kind::Genes => {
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
        Kind::Protein => {
            let (names, proteins) = protein::read(source, usize::MAX)?;
            state("FASTA", names.len(), counted(names.len(), "protein"));
            (
                names.into_iter().zip(proteins.iter().map(|protein| protein.len() as u64)).next(),
                Vec::new(),
            )
        }
        Kind::Patterns => {
            let count = protein::read_patterns(source)?.len();
            state("PROSITE", count, counted(count, "pattern"));
            (None, Vec::new())
        }
        Kind::Report => {
            state("Motifold report", 1, "its motifs, pairs and modules can score sequences".into());
            (None, Vec::new())
        }
        Kind::Variants if quick && source.size > QUICK_BYTES => {
            return Ok(Inspection {
                format: "variants".into(),
                summary: "too many to count here".into(),
                ..seen
            });
        }
        Kind::Variants => {
            let variants::Summary { format, records, warnings } = variants::summarise(source)?;
            state(format, records, counted(records, "variant"));
            (None, warnings)
        }
        Kind::Loops => {
            let loops::Loops { loops, columns, warnings } = loops::read(source)?;
            state("BEDPE", loops.len(), counted(loops.len(), "loop"));
            seen.columns = Some(columns);
            (None, warnings)
        }
        Kind::Structure => {
            let loci = structure::read(source)?.0.len();
            state("structure", loci, counted(loci, "bin"));
            (None, Vec::new())
        }
        Kind::Track if quick => {
            return Ok(Inspection {
                format: "track".into(),
                summary: "values along a genome".into(),
                ..seen
            });
        }
        Kind::Track => {
            let mut intervals = Intervals(0);
            let format = tracks::read(source, &mut intervals)?;
            state(format, intervals.0, counted(intervals.0, "interval"));
            (None, Vec::new())
        }
        Kind::Sequences(layout) => return sequences(source, layout, settings, seen),
        Kind::Peaks => {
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
            seen.columns = Some(file.columns);
            seen.extent = Extent::Peaks {
                lengths,
                has_signal: file.peaks.iter().any(|peak| peak.signal.is_some()),
            };
            let first = file
                .peaks
                .first()
                .map(|p| (format!("{} {} {}", p.chromosome, p.start, p.end), p.end - p.start));
            (first, file.warnings)
        }
        Kind::Motifs => {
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
        Kind::Background => {
            state(
                "MEME background",
                4,
                format!("{:.1}% GC", 100.0 * background::read(source, Strand::Both)?.gc()),
            );
            (None, Vec::new())
        }
        Kind::FastaIndex | Kind::Bins | Kind::Weights => {
            let (mut text, mut lines) = (Text::open(source, limits::TABLE_BYTES)?, 0);
            while let Some(line) = text.line()? {
                lines += usize::from(!line.is_empty());
            }
            state(
                if kind == Kind::FastaIndex { "FASTA index" } else { kind.noun() },
                lines,
                counted(lines, "line"),
            );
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
        extent: Extent::Sequences(lengths),
        summary: crate::formats::with_lengths(count, "sequence", shortest..=longest),
        warnings: reader.warnings().into_iter().chain(placer.warning()).collect(),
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

fn contacts(
    file: &dyn ContactFile,
    part: &MapPart,
    quick: bool,
    seen: Inspection,
) -> Result<Inspection> {
    let catalog = file.catalog();
    let occupied =
        catalog.chromosomes.iter().zip(&catalog.occupied_from).filter(|entry| entry.1.is_some());
    let chromosomes: Vec<String> = occupied.map(|entry| entry.0.name.clone()).collect();
    let sizes = match &catalog.resolutions[..] {
        _ if catalog.lacks_positions => "in numbered bins".into(),
        [] => "at any resolution".into(),
        [only] => format!("at {}", size_name(*only)),
        [finest, .., coarsest] => format!("at {} to {}", size_name(*finest), size_name(*coarsest)),
    };
    let place = if let [only] = &chromosomes[..] {
        only.clone()
    } else {
        counted(chromosomes.len(), "chromosome")
    };
    let (mut facts, mut warnings) = (
        ContactFacts {
            chromosomes,
            resolutions: catalog.resolutions.clone(),
            maps: catalog.maps.clone(),
            ..Default::default()
        },
        catalog.warnings.clone(),
    );
    if !quick {
        // A text matrix with no region is counted whole; the other kinds may be far too large.
        let is_whole = catalog.resolutions.len() == 1
            && !["cool", "hic"].iter().any(|kind| catalog.format.contains(kind));
        let region = part.region.as_deref().or(is_whole.then_some("all"));
        let selection = Selection::read(file, region, part.resolution.as_deref(), u32::MAX.into())?;
        let (pixels, weights) = (&selection.pixels, selection.stored_weights(file)?);
        let weighted = |factors: &[f64]| {
            pixels
                .iter()
                .map(|&(a, b, v)| v * factors[a as usize] * factors[b as usize])
                .filter(|v| v.is_finite())
                .sum()
        };
        warnings.extend(
            pixels
                .iter()
                .any(|pixel| pixel.2 < 0.0)
                .then(|| "Some values are negative, so it cannot be folded.".into()),
        );
        facts = ContactFacts {
            region: selection.region(),
            resolution: selection.resolution(),
            bins: selection.grid.size(),
            nonzero: pixels.iter().filter(|pixel| pixel.2 != 0.0).count() as u64,
            sum: pixels.iter().map(|pixel| pixel.2).sum(),
            weighted_sum: weights.as_ref().map(|weights| weighted(&weights.factors)),
            weights: weights.map(|weights| weights.name),
            ..facts
        };
    }
    let map = catalog.map.as_ref().map_or(String::new(), |map| format!(", in the map {map}"));
    let (format, records) = (catalog.format.into(), Some(catalog.records));
    Ok(Inspection {
        format,
        records,
        summary: format!("contacts on {place} {sizes}{map}"),
        columns: catalog.columns.clone(),
        warnings,
        contacts: Some(facts),
        extent: Extent::Contacts(catalog.clone()),
        ..seen
    })
}
