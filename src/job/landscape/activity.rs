//! A second measure of each peak's activity, such as H3K27ac, from peaks or a track.

use super::stored::Landscape;
use crate::formats::genome::Names;
use crate::formats::tracks::{self, Sink};
use crate::formats::{counted, grouped, peaks};
use crate::job::input::Inputs;
use crate::{Error, Result};
use std::ops::Range;

/// Marked histones lie beside an open site, so the signal is summed this far to either side of its centre.
const REACH: u64 = 1000;
/// Every peak gets this share of the median sum besides its own, so that one without the mark keeps some activity.
const FLOOR: f64 = 0.1;

struct Sums<'a> {
    landscape: &'a Landscape,
    names: &'a Names,
    /// The last name that was looked up, with the peaks on that chromosome.
    last: (String, Range<usize>),
    sums: Vec<f64>,
}

impl Sums<'_> {
    fn near(&mut self, chromosome: &str, span: &Range<u64>) -> Range<usize> {
        if self.last.0 != chromosome {
            let found = self.names.find(chromosome).map(|at| self.landscape.peaks_on(at as u32));
            self.last = (chromosome.into(), found.unwrap_or_default());
        }
        let (first, peaks) = (self.last.1.start, &self.landscape.peaks[self.last.1.clone()]);
        first + peaks.partition_point(|peak| peak.centre + REACH <= span.start)
            ..first + peaks.partition_point(|peak| peak.centre < span.end.saturating_add(REACH))
    }
}

impl Sink for Sums<'_> {
    fn wants(&mut self, chromosome: &str, span: Range<u64>) -> bool {
        !self.near(chromosome, &span).is_empty()
    }

    fn add(&mut self, chromosome: &str, span: Range<u64>, value: f64) {
        for at in self.near(chromosome, &span) {
            let centre = self.landscape.peaks[at].centre;
            let shared = span
                .end
                .min(centre + REACH)
                .saturating_sub(span.start.max(centre.saturating_sub(REACH)));
            self.sums[at] += value.max(0.0) * shared as f64;
        }
    }
}

/// One for each peak.
pub fn read(
    inputs: &mut Inputs,
    name: &str,
    landscape: &Landscape,
    names: &Names,
) -> Result<Vec<f64>> {
    let source = inputs.files.open_as_stage(name, "Reading the activity")?;
    let mut sink =
        Sums { landscape, names, last: Default::default(), sums: vec![0.0; landscape.peaks.len()] };
    let (format, warnings) = if tracks::holds_values(&source)? {
        (tracks::read(&source, &mut sink)?.to_owned(), Default::default())
    } else {
        let file = peaks::read(&source, None)?;
        let usual = if file.signal.is_some() { 0.0 } else { 1.0 };
        file.peaks.iter().for_each(|peak| {
            sink.add(&peak.chromosome, peak.start..peak.end, peak.signal.unwrap_or(usual))
        });
        (format!("{} ({})", file.format, file.columns), file.warnings)
    };
    let mut positive: Vec<f64> = sink.sums.iter().copied().filter(|&sum| sum > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    let Some(median) = positive.get(positive.len() / 2) else {
        let remedy = "Give peaks or a track of the same cells and assembly";
        return Err(
            Error::refused("there is no signal near any of the peaks", remedy).in_file(name)
        );
    };
    let summary = format!(
        "{format}, with signal near {} of the {}",
        grouped(positive.len()),
        counted(sink.sums.len(), "peak")
    );
    inputs.note("activity", name, positive.len(), summary, &warnings);
    Ok(sink.sums.iter().map(|sum| sum / median + FLOOR).collect())
}
