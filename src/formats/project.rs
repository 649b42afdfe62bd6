//! A project file: saved runs with their inputs and results. `docs/formats.md` gives the layout.

use super::Source;
use crate::Result;
use serde::{Deserialize, Serialize};
use std::ops::Range;

pub const MAGIC: &str = "Motifold project ";
const VERSION: u32 = 1;
const MOST_HEADER_BYTES: u64 = 10_000_000;
const BLOCK: u64 = 4 << 20;

/// One saved run. Its parts are its files, then its results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub name: String,
    /// Milliseconds since 1970.
    pub created: f64,
    /// The job's options, as JSON.
    pub job: String,
    pub files: Vec<String>,
    /// 0 for a run that did not finish, 1 for a report, and 4 for a report with its sites.
    pub results: usize,
    /// The names and sizes of the files that were too large to be saved with it.
    #[serde(default)]
    pub left_out: Vec<(String, u64)>,
    /// The job of the run that this one follows up, as JSON.
    #[serde(default)]
    pub origin: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    runs: Vec<Entry>,
    /// The size and CRC-32 of every run's parts, in order.
    parts: Vec<(u64, u32)>,
}

fn checksum(source: &Source, span: Range<u64>) -> Result<u32> {
    let mut crc = flate2::Crc::new();
    for start in span.clone().step_by(BLOCK as usize) {
        crc.update(&source.slice(start, BLOCK.min(span.end - start))?);
    }
    Ok(crc.sum())
}

fn checksum_of(text: &str) -> Result<u32> {
    checksum(&Source::in_memory("", text), 0..text.len() as u64)
}

/// What comes before the parts.
pub fn header(runs: Vec<Entry>, parts: &[Source]) -> Result<String> {
    let parts = parts
        .iter()
        .map(|part| Ok((part.size, checksum(part, 0..part.size)?)))
        .collect::<Result<_>>()?;
    let manifest =
        serde_json::to_string(&Manifest { runs, parts }).expect("a manifest is plain data");
    Ok(format!("{MAGIC}{VERSION}\n{:08x}\n{manifest}\n", checksum_of(&manifest)?))
}

/// Each run, with where its parts lie. Every byte is checked first.
pub fn read(source: &Source) -> Result<Vec<(Entry, Vec<Range<u64>>)>> {
    let damaged = |how: &str| {
        source.refuse(format!("the project is damaged: {how}"), "Export or copy it again")
    };
    let head = source.head(MOST_HEADER_BYTES)?;
    let lines: Vec<&str> = head
        .split(|&byte| byte == b'\n')
        .take(3)
        .map_while(|line| str::from_utf8(line).ok())
        .collect();
    match lines.first().and_then(|line| line.strip_prefix(MAGIC)?.trim_end().parse().ok()) {
        Some(VERSION) => {}
        Some(newer @ VERSION..) => {
            return Err(source.refuse(
                format!("the project has format {newer}, and this Motifold reads up to {VERSION}"),
                "Open it in a newer Motifold",
            ));
        }
        _ => {
            return Err(source.refuse(
                "this is not a Motifold project",
                "Give a file that was saved by Export project",
            ));
        }
    }
    let [_, sum, text] = lines[..] else { return Err(damaged("its header is cut short")) };
    if u32::from_str_radix(sum, 16).ok() != Some(checksum_of(text)?) {
        return Err(damaged("its header has changed"));
    }
    let manifest: Manifest =
        serde_json::from_str(text).map_err(|error| damaged(&error.to_string()))?;
    let (mut at, mut spans) =
        (lines.iter().map(|line| line.len() as u64 + 1).sum::<u64>(), Vec::new());
    for (size, sum) in manifest.parts {
        let span = at..at.saturating_add(size);
        if span.end > source.size || checksum(source, span.clone())? != sum {
            return Err(damaged("a part is cut short or has changed"));
        }
        at = span.end;
        spans.push(span);
    }
    let count = |run: &Entry| run.files.len() + run.results;
    if at != source.size
        || manifest.runs.iter().any(|run| ![0, 1, 4].contains(&run.results))
        || manifest.runs.iter().map(count).sum::<usize>() != spans.len()
    {
        return Err(damaged("its parts do not add up"));
    }
    let mut spans = spans.into_iter();
    Ok(manifest
        .runs
        .into_iter()
        .map(|run| (run.clone(), spans.by_ref().take(count(&run)).collect()))
        .collect())
}
