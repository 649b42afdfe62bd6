//! Readers of genome signal tracks: bedGraph, wig and bigWig.

mod bigwig;

pub use bigwig::Sink;

pub use bigwig::is_bigwig;

use super::table::{self, Separator};
use super::{Source, Text, limits, quoted};
use crate::Result;
use std::ops::Range;

fn is_step(line: &str) -> bool {
    line.starts_with("fixedStep") || line.starts_with("variableStep")
}

fn bedgraph_row(line: &str) -> Option<(&str, Range<u64>, f64)> {
    Separator::ALL.iter().find_map(|separator| {
        let [chromosome, start, end, value] = separator.split(line)[..] else { return None };
        let value =
            table::decimal(value).or(value.eq_ignore_ascii_case("nan").then_some(f64::NAN))?;
        Some((chromosome, table::whole(start)?..table::whole(end)?, value))
            .filter(|row| row.1.start <= row.1.end)
    })
}

/// Whether every row has a value, as those of peaks with four columns may too.
pub fn has_values(lines: &[String]) -> bool {
    let mut rows = lines
        .iter()
        .filter(|line| !line.starts_with("track") && !line.starts_with("browser"))
        .enumerate();
    lines.iter().any(|line| is_step(line))
        || rows.all(|(index, line)| bedgraph_row(line).is_some() || index == 0 && lines.len() > 2)
}

/// Whether a file is a track of values, and not peaks.
pub fn holds_values(source: &Source) -> Result<bool> {
    Ok(is_bigwig(source)? || has_values(&Text::open(source, limits::GENOME_BYTES)?.first_lines().0))
}

/// Unlike peaks, the intervals of a track mostly abut.
pub fn is_track(lines: &[String]) -> bool {
    let rows: Vec<_> = lines.iter().filter_map(|line| bedgraph_row(line)).collect();
    let abutting = rows
        .windows(2)
        .filter(|pair| !pair[0].1.is_empty() && pair[0].1.end == pair[1].1.start)
        .count();
    lines.iter().take(5).any(|line| is_step(line) || line.contains("type=bedGraph"))
        || has_values(lines) && 2 * abutting > rows.len()
}

/// The state that a declaration line of wig sets.
struct Steps {
    chromosome: String,
    /// The next start, and the step to the one after, for fixedStep.
    fixed: Option<(u64, u64)>,
    span: u64,
}

impl Steps {
    fn parse(line: &str) -> Option<Self> {
        let word = |key: &str| {
            line.split_whitespace().find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
        };
        let number = |key: &str| word(key).map_or(Some(1), table::whole);
        let fixed = if line.starts_with("fixed") {
            Some((table::whole(word("start")?)?, number("step")?))
        } else {
            None
        };
        Some(Self { chromosome: word("chrom")?.into(), fixed, span: number("span")? })
    }

    /// Wig counts from 1.
    fn row(&mut self, line: &str) -> Option<(&str, Range<u64>, f64)> {
        let (start, value) = match &mut self.fixed {
            Some((next, step)) => (std::mem::replace(next, *next + *step), line),
            None => line
                .split_once(char::is_whitespace)
                .and_then(|(start, value)| Some((table::whole(start)?, value)))?,
        };
        Some((
            &self.chromosome,
            start.checked_sub(1)?..start - 1 + self.span,
            table::decimal(value.trim())?,
        ))
    }
}

/// Passes a track's intervals to the sink, and returns the format's name.
pub fn read(source: &Source, sink: &mut impl Sink) -> Result<&'static str> {
    if is_bigwig(source)? {
        return bigwig::read(source, sink).map(|()| "bigWig");
    }
    let (mut text, mut steps, mut rows) = (Text::open(source, limits::GENOME_BYTES)?, None, 0);
    while let Some(line) = text.line()? {
        let line = line.trim_matches([' ', '\t', ',', ';']);
        let fault = || {
            text.refuse(
                format!("{} is not a line of bedGraph or wig", quoted(line)),
                "Give chromosome, start, end and value",
            )
        };
        if is_step(line) {
            steps = Some(Steps::parse(line).ok_or_else(fault)?);
        } else if !line.is_empty()
            && !["#", "track", "browser"].iter().any(|start| line.starts_with(start))
        {
            rows += 1;
            // bigWigToWig writes sections of bedGraph among those of wig.
            match bedgraph_row(line).or_else(|| steps.as_mut()?.row(line)) {
                Some((chromosome, span, value)) if value.is_finite() => {
                    sink.add(chromosome, span, value)
                }
                // The first line may be a heading.
                None if rows > 1 => return Err(fault()),
                _ => {}
            }
        }
    }
    Ok(if steps.is_some() { "wig" } else { "bedGraph" })
}
