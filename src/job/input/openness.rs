//! The positional prior's levels, from FASTQ qualities or from a track.

use super::settings::Occupancy;
use super::{INPUT, Inputs, Loaded};
use crate::base::seq::Sequences;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::records::{LowerCase, Records};
use crate::formats::sequences::{Layout, SequenceReader};
use crate::formats::sniff::{layout, sniff};
use crate::formats::tracks::{self, Sink};
use crate::formats::{FileKind, Source, limits};
use crate::motifs::discover::xprime::occupancy::{OPEN, UNKNOWN};
use crate::{Error, Notices, Result};
use std::collections::BTreeMap;
use std::ops::Range;

/// One for each letter of the sequences and each N between them; NaN where there is none.
type Values = Vec<f32>;

fn from_qualities(source: &Source, loaded: &Loaded) -> Result<Values> {
    let mut reader =
        SequenceReader::open(source, Layout::Fastq, limits::SEQUENCE_BYTES, LowerCase::Plain)?;
    let (mut values, mut index) = (vec![f32::NAN; loaded.sequences.codes().len()], 0);
    while reader.next_header()?.is_some() {
        let length = reader.skip()? as usize;
        if index == loaded.sequences.count() || length != loaded.sequences.span(index).len() {
            return Err(source.refuse(
                format!("its read {} is not the input's", index + 1),
                "Give the same sequences, in the same order",
            ));
        }
        values[loaded.sequences.span(index)]
            .iter_mut()
            .zip(&reader.qualities)
            .for_each(|(value, &quality)| *value = f32::from(quality) - 33.0);
        index += 1;
    }
    Ok(values)
}

/// Lays a track over the sequences that have coordinates.
struct Overlay<'a> {
    loaded: &'a Loaded,
    names: Names,
    /// For each chromosome, the start and index of its sequences, in order.
    starts: Vec<Vec<(i64, usize)>>,
    longest: i64,
    values: Values,
}

impl<'a> Overlay<'a> {
    fn new(loaded: &'a Loaded) -> Self {
        let mut by_name = BTreeMap::<&String, Vec<(i64, usize)>>::new();
        for (index, record) in loaded.records.iter().enumerate() {
            record.locus.iter().for_each(|locus| {
                by_name.entry(&locus.chromosome).or_default().push((locus.start, index))
            });
        }
        by_name.values_mut().for_each(|starts| starts.sort_unstable());
        let chromosomes: Vec<_> =
            by_name.keys().map(|&name| Chromosome { name: name.clone(), length: 0 }).collect();
        let longest = loaded.sequences.iter().map(<[u8]>::len).max().unwrap_or(0) as i64;
        let values = vec![f32::NAN; loaded.sequences.codes().len()];
        Self {
            loaded,
            names: Names::new(&chromosomes),
            starts: by_name.into_values().collect(),
            longest,
            values,
        }
    }

    /// The sequences that may overlap a stretch, as a chromosome and a range of its list.
    fn near(&self, chromosome: &str, span: &Range<u64>) -> Option<(usize, Range<usize>)> {
        let index = self.names.find(chromosome)?;
        let before = |position: i64| self.starts[index].partition_point(|entry| entry.0 < position);
        Some((index, before(span.start as i64 - self.longest)..before(span.end as i64)))
    }
}

impl Sink for Overlay<'_> {
    fn wants(&mut self, chromosome: &str, span: Range<u64>) -> bool {
        self.near(chromosome, &span).is_some_and(|near| !near.1.is_empty())
    }

    fn add(&mut self, chromosome: &str, span: Range<u64>, value: f64) {
        let Some((chromosome, near)) = self.near(chromosome, &span) else { return };
        for &(start, index) in &self.starts[chromosome][near] {
            let values = &mut self.values[self.loaded.sequences.span(index)];
            let [from, to] = [span.start, span.end]
                .map(|at| (at as i64 - start).clamp(0, values.len() as i64) as usize);
            let is_reverse =
                self.loaded.records[index].locus.as_ref().is_some_and(|locus| locus.reverse);
            let covered =
                if is_reverse { values.len() - to..values.len() - from } else { from..to };
            values[covered].fill(value as f32);
        }
    }
}

/// A level for each letter of the loaded sequences, if the job has a positional prior.
pub fn levels(
    inputs: &mut Inputs,
    settings: &Occupancy,
    loaded: &Loaded,
) -> Result<Option<Sequences>> {
    let Some(name) = settings.occupancy.as_deref() else { return Ok(None) };
    let name = if name == INPUT { inputs.input } else { name };
    let source = inputs.files.open_as_stage(name, "Reading the occupancy")?;
    let (format, values) = match sniff(&source)? {
        FileKind::Sequences if layout(&source) == Some(Layout::Fastq) => {
            ("FASTQ qualities", from_qualities(&source, loaded)?)
        }
        FileKind::Sequences => {
            return Err(source.refuse(
                "these sequences have no qualities",
                "Give FASTQ, or a bedGraph, wig or bigWig track",
            ));
        }
        _ if loaded.records.iter().all(|record| record.locus.is_none()) => {
            let remedy = "Give peaks with a genome, or headers such as chr1:100-200";
            return Err(Error::refused("a track needs sequences with coordinates", remedy)
                .in_file(inputs.input));
        }
        _ => {
            let mut overlay = Overlay::new(loaded);
            (tracks::read(&source, &mut overlay)?, overlay.values)
        }
    };
    let mut known: Vec<f32> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    if known.is_empty() {
        return Err(source.refuse(
            "the track covers none of the sequences",
            "Give a track of the same genome build",
        ));
    }
    let share = known.len() as f64 / loaded.sequences.letters() as f64;
    let count = known.len();
    let [low, high] = [count / 100, count - 1 - count / 100]
        .map(|rank| *known.select_nth_unstable_by(rank, f32::total_cmp).1);
    let warnings = [
        (share < 0.995).then(|| format!("It covers only {:.1}% of the letters. The rest get no prior either way, and are not taken as zero.", 100.0 * share)),
        (low == high).then(|| "It has the same value nearly everywhere, and so changes nothing.".to_owned()),
    ];
    let meaning = if settings.invert { "high is open" } else { "high is occupied" };
    inputs.note(
        "occupancy",
        name,
        count,
        format!("{format}, from {low} to {high}; {meaning}"),
        &warnings.into_iter().flatten().collect::<Notices>(),
    );
    let level = |value: &f32| {
        let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
        if share.is_nan() || low == high {
            UNKNOWN
        } else {
            (f32::from(OPEN) * if settings.invert { share } else { 1.0 - share }).round() as u8
        }
    };
    Ok(Some(
        (0..loaded.sequences.count())
            .map(|index| {
                values[loaded.sequences.span(index)].iter().map(level).collect::<Vec<u8>>()
            })
            .collect(),
    ))
}
