//! What lies along the map: the marks of a result, and the user's genes, peaks and tracks.

use crate::Result;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::tracks::{self, Sink};
use crate::formats::{Source, base_name, genes, peaks};
use crate::hic::Bin;
use crate::job::input::Files;
use crate::report::guide::{Lane, Layer, Mark};
use crate::report::maps::Profile;
use std::ops::Range;

/// A track is averaged into this many bars.
const BARS: u64 = 400;
const GENES: &str = "Genes";

/// Tells whether a name stands for one chromosome, and remembers the last answer, as names come in runs.
struct SameChromosome(Names, String, bool);

impl SameChromosome {
    fn new(name: &str) -> Self {
        Self(Names::new(&[Chromosome { name: name.into(), length: 0 }]), String::new(), false)
    }

    fn is(&mut self, name: &str) -> bool {
        if self.1 != name {
            (self.1, self.2) = (name.into(), self.0.find(name).is_some());
        }
        self.2
    }
}

fn meets(span: &Range<u64>, place: &Bin) -> bool {
    span.start < place.end && place.start < span.end
}

fn within(lane: &Lane, place: &Bin) -> Lane {
    let mut chromosome = SameChromosome::new(&place.chrom);
    let shown =
        lane.marks.iter().filter(|mark| meets(&mark.span, place) && chromosome.is(&mark.chrom));
    Lane { name: lane.name.clone(), marks: shown.cloned().collect() }
}

/// A result's tracks and marks in a place.
pub fn of_layer(layer: &Layer, place: &Bin) -> Vec<Lane> {
    let track = |(name, parts): &(String, Vec<Profile>)| {
        let mut chromosome = SameChromosome::new(&place.chrom);
        let steps =
            parts.iter().filter(|part| chromosome.is(&part.place.chrom)).flat_map(Profile::steps);
        let marks =
            steps.filter(|step| meets(&(step.0..step.1), place)).map(|(start, end, value)| Mark {
                span: start..end,
                value: Some(value.into()),
                ..Mark::default()
            });
        Lane { name: name.clone(), marks: marks.collect() }
    };
    layer
        .profiles
        .iter()
        .map(track)
        .chain(layer.lanes.iter().map(|lane| within(lane, place)))
        .collect()
}

struct Bars<'a> {
    place: &'a Bin,
    chromosome: SameChromosome,
    step: u64,
    /// For each bar: the sum of value times length, and the length covered.
    sums: Vec<[f64; 2]>,
}

impl Sink for Bars<'_> {
    fn wants(&mut self, chromosome: &str, span: Range<u64>) -> bool {
        meets(&span, self.place) && self.chromosome.is(chromosome)
    }

    fn add(&mut self, chromosome: &str, span: Range<u64>, value: f64) {
        if !self.wants(chromosome, span.clone()) {
            return;
        }
        let [start, end] = [span.start, span.end.min(self.place.end)]
            .map(|at| at.saturating_sub(self.place.start));
        for bar in start / self.step..end.div_ceil(self.step) {
            let length = (end.min((bar + 1) * self.step) - start.max(bar * self.step)) as f64;
            let sums = &mut self.sums[bar as usize];
            *sums = [sums[0] + value * length, sums[1] + length];
        }
    }
}

/// Genes and peaks are held, and a track is read again for each view.
#[derive(Default)]
pub struct FileLanes {
    held: Vec<Lane>,
    tracks: Vec<Source>,
}

impl FileLanes {
    /// A file that is no longer at hand has no lane.
    pub fn open(files: &dyn Files, genes: Option<&str>, others: [Option<&str>; 2]) -> Result<Self> {
        let (mut lanes, open) = (Self::default(), |name| files.open(name).ok());
        for source in others.into_iter().flatten().filter_map(open) {
            if tracks::holds_values(&source)? {
                lanes.tracks.push(source);
                continue;
            }
            let mark = |peak: peaks::Peak| Mark {
                chrom: peak.chromosome,
                span: peak.start..peak.end,
                value: peak.signal.or(Some(1.0)),
                ..Mark::default()
            };
            let marks = peaks::read(&source, None)?.peaks.into_iter().map(mark).collect();
            lanes.held.push(Lane { name: base_name(&source.name).into(), marks });
        }
        if let Some(source) = genes.and_then(open) {
            let mark = |gene: genes::Gene| Mark {
                chrom: gene.chromosome,
                span: gene.start..gene.end,
                value: None,
                reverse: Some(gene.is_minus),
                label: gene.name,
            };
            let marks = genes::read(&source)?.genes.into_iter().map(mark).collect();
            lanes.held.push(Lane { name: GENES.into(), marks });
        }
        Ok(lanes)
    }

    pub fn has_genes(&self) -> bool {
        self.held.iter().any(|lane| lane.name == GENES)
    }

    pub fn gene(&self, name: &str) -> Option<&Mark> {
        let genes = self.held.iter().filter(|lane| lane.name == GENES).flat_map(|lane| &lane.marks);
        // Patches and other haplotypes repeat genes, under longer names than chromosomes have.
        genes
            .filter(|gene| gene.label.eq_ignore_ascii_case(name))
            .min_by_key(|gene| gene.chrom.len())
    }

    pub fn within(&self, place: &Bin) -> Result<Vec<Lane>> {
        let step = (place.end - place.start).div_ceil(BARS);
        let of_track = |source: &Source| {
            let chromosome = SameChromosome::new(&place.chrom);
            let mut bars = Bars { place, chromosome, step, sums: vec![[0.0; 2]; BARS as usize] };
            tracks::read(source, &mut bars)?;
            let mark = |(start, [sum, length]): (u64, [f64; 2])| {
                let value = Some(sum / length).filter(|mean| mean.is_finite());
                value.map(|_| Mark { span: start..start + step, value, ..Mark::default() })
            };
            let marks = (place.start..).step_by(step as usize).zip(bars.sums).filter_map(mark);
            Ok(Lane { name: base_name(&source.name).into(), marks: marks.collect() })
        };
        let held = self.held.iter().map(|lane| Ok(within(lane, place)));
        self.tracks.iter().map(of_track).chain(held).collect()
    }
}
