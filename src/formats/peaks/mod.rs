//! Tables of intervals: BED, narrowPeak, GFF, the output of peak callers, and lists of regions.

mod attributes;
mod blocks;
mod columns;
mod layouts;
pub mod place;

pub use attributes::{attribute, attributes, unescaped};
pub use blocks::has_blocks;
pub use columns::ROLES;
pub use layouts::{ATTRIBUTES, gff};
pub use place::{Columns, Place, is_strand};

use super::hits::{self, Hits};
use super::table::{self, Numbers, Table, is_missing};
use super::{Source, counted, grouped, limits, quoted};
use crate::base::seq::Convention;
use crate::{Error, Notices, Result};
use place::Summit;
use std::ops::Range;

/// Positions are 0-based, and the end is not included.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Peak {
    pub chromosome: String,
    pub start: u64,
    pub end: u64,
    pub summit: Option<u64>,
    pub signal: Option<f64>,
    pub name: Option<String>,
    /// Nothing where the file gives no strand.
    pub is_minus: Option<bool>,
    /// The exons of a stranded peak that has several.
    pub blocks: Box<[Range<u64>]>,
    /// Its line in the file.
    pub line: u64,
}

impl Peak {
    pub fn centre(&self) -> u64 {
        self.summit.unwrap_or(self.start.midpoint(self.end))
    }
}

#[derive(Debug, Default)]
pub struct Peaks {
    pub format: &'static str,
    pub peaks: Vec<Peak>,
    /// The column that the signal came from.
    pub signal: Option<String>,
    /// The roles of the columns, as a report states them.
    pub columns: String,
    pub unused: Vec<String>,
    /// Whether any of those could change what the table means as a list.
    pub has_results: bool,
    pub warnings: Notices,
}

const ROW_REMEDY: &str = "Each row needs a chromosome, a start and an end, as whole numbers";

/// Rows that were read, but not quite as they stand.
#[derive(Default)]
struct Mended {
    unplaced: usize,
    clipped: usize,
    rounded: usize,
}

impl Mended {
    fn warnings(&self) -> impl Iterator<Item = String> {
        let notices = [
            (self.unplaced, "Skipped", "with no position."),
            (self.clipped, "Clipped", "that started before the chromosome does."),
            (
                self.rounded,
                "Read",
                "with a position written like 1.5E+07. If a spreadsheet rounded it, the peak has moved.",
            ),
        ];
        let given = notices.into_iter().filter(|notice| notice.0 > 0);
        given.map(|(count, verb, what)| format!("{verb} {} {what}", counted(count, "row")))
    }
}

/// `convention` overrides what the format implies about its starts.
pub fn read(source: &Source, convention: Option<Convention>) -> Result<Peaks> {
    read_rows(source, convention, false)
}

/// With `only_hits`, a table of all peaks with their significance gives its significant ones.
pub fn read_rows(
    source: &Source,
    convention: Option<Convention>,
    only_hits: bool,
) -> Result<Peaks> {
    let mut table = Table::surveyed(source, limits::TABLE_BYTES)?;
    let no_peaks = || {
        source.refuse(
            "there are no peaks",
            "Give rows of chromosome, start and end, or name those columns",
        )
    };
    let mut columns = Columns::find(&table.head)?.ok_or_else(no_peaks)?;
    columns.convention = convention.unwrap_or(columns.convention);

    let (mut peaks, mut mended) = (Vec::new(), Mended::default());
    let mut signals: Vec<Numbers> = columns.signals.iter().map(|_| Numbers::default()).collect();
    while table.advance()? {
        if peaks.len() == limits::RECORDS {
            let cause =
                format!("there are more than the limit of {} peaks", grouped(limits::RECORDS));
            return Err(table.refuse(cause, "Keep the strongest ones"));
        }
        let (row, line) = (table.row(), table.line_number);
        let Some(peak) = peak(&row, &columns, &mut mended).map_err(|error| table.locate(error))?
        else {
            continue;
        };
        peaks.push(Peak { line, ..peak });
        for (numbers, (column, _)) in signals.iter_mut().zip(&columns.signals) {
            numbers.push(row.get(*column).unwrap_or(&""), line);
        }
    }
    if peaks.is_empty() {
        return Err(no_peaks());
    }

    let assumption = columns.assumption.filter(|_| convention.is_none()).map(str::to_owned);
    let mut warnings: Notices = assumption.into_iter().chain(mended.warnings()).collect();
    let mut signal = None;
    for (numbers, column) in signals.into_iter().zip(&columns.signals) {
        let values = numbers.finish(&table.head, true)?;
        let numbers = || values.iter().flatten();
        let missing = values.len() - numbers().count();
        if numbers().any(|value| Some(value) != numbers().next()) && 2 * missing < values.len() {
            warnings.extend((missing > 0).then(|| {
                format!(
                    "{} had no finite {}, and so came last in rank.",
                    counted(missing, "peak"),
                    column.1
                )
            }));
            peaks.iter_mut().zip(&values).for_each(|(peak, &value)| peak.signal = value);
            signal = Some(column.clone());
            break;
        }
    }
    warnings.extend(table.warnings());
    let (column, signal) = signal.unzip();
    let mut roles = columns.roles(column);
    if only_hits {
        let hits = Hits::read(&table.head, &mut roles)?;
        peaks.retain(|peak| hits.has(peak.line));
        warnings.extend(hits.warnings);
    }
    if peaks.is_empty() {
        return Err(no_peaks());
    }
    Ok(Peaks {
        format: columns.format,
        peaks,
        signal,
        columns: roles.describe(&table.head),
        unused: roles.describe_unused(&table.head),
        has_results: hits::could_matter(&table.head, &roles),
        warnings,
    })
}

/// A row's chromosome, start and end as they are written; nothing if it says that it has none.
fn interval<'a>(
    row: &'a [&'a str],
    place: Place,
    mended: &mut Mended,
) -> Result<Option<(&'a str, i64, i64)>> {
    let cell = |column: usize, what: &str| {
        let cell = row.get(column).copied().filter(|cell| !cell.is_empty());
        cell.ok_or_else(|| Error::refused(format!("the {what} is missing"), ROW_REMEDY))
    };
    let cells = match place {
        Place::Region(column) => vec![("region", cell(column, "region")?)],
        Place::Columns { chromosome, start, end } => {
            cell(chromosome, "chromosome")?;
            vec![("start", cell(start, "start")?), ("end", cell(end, "end")?)]
        }
    };
    let Some((chromosome, start, end)) = place.of(row) else {
        let Some((what, cell)) = cells.iter().find(|(_, cell)| {
            !is_missing(cell) && (cells.len() == 1 || table::signed(cell).is_none())
        }) else {
            mended.unplaced += 1;
            return Ok(None);
        };
        return Err(Error::refused(
            format!("the {what} {} is not a position", quoted(cell)),
            ROW_REMEDY,
        ));
    };
    let is_rounded = cells.len() == 2 && cells.iter().any(|(_, cell)| cell.contains('E'));
    mended.rounded += usize::from(is_rounded);
    if end < start.max(0) || end == start && is_rounded {
        return Err(Error::refused(
            format!("the peak ends at {end}, which is not after its start at {}", start.max(0)),
            "Check the order of the columns, and that no spreadsheet has rounded the numbers",
        ));
    }
    Ok(Some((chromosome, start, end)))
}

fn peak(row: &[&str], columns: &Columns, mended: &mut Mended) -> Result<Option<Peak>> {
    let Some((chromosome, written, end)) = interval(row, columns.place, mended)? else {
        return Ok(None);
    };
    let shift = i64::from(columns.convention == Convention::OneBased);
    mended.clipped += usize::from(written < 0);
    let unclipped = written - shift;
    let start = unclipped.max(0);
    // An interval with no length is a point.
    let end = end.max(start + 1);
    let cell = |column: Option<usize>| row.get(column?).copied();
    let summit = match (columns.summit, cell(columns.summit.map(|summit| summit.0))) {
        (Some((_, kind)), Some(cell)) if cell != "-1" && !is_missing(cell) => Some(
            match kind {
                Summit::FromStart(first) => table::signed(cell)
                    .map(|offset| unclipped + (offset - first).max(offset.min(0))),
                Summit::Absolute => table::signed(cell).map(|at| (at - shift).max(at.min(start))),
                Summit::Region => {
                    table::region(cell).map(|(_, from, to, _)| from.midpoint(to) as i64)
                }
            }
            .ok_or_else(|| {
                Error::refused(format!("the summit {} is not a position", quoted(cell)), ROW_REMEDY)
            })?,
        ),
        _ => (end == start + 1).then_some(start),
    };
    if summit.is_some_and(|summit| !(unclipped..=end).contains(&summit)) {
        return Err(Error::refused(
            "the summit lies outside its peak",
            "If the peaks were moved or resized, set columns to summit=none",
        ));
    }
    let name = cell(columns.name).filter(|name| !is_missing(name));
    let is_gff = columns.name == Some(ATTRIBUTES) && ["GFF3", "GTF"].contains(&columns.format);
    let name =
        if is_gff { name.and_then(attributes::feature_name) } else { name.map(str::to_owned) };
    let is_minus = cell(columns.strand).and_then(table::strand).or_else(|| match columns.place {
        Place::Region(column) => table::region(row[column])?.3,
        Place::Columns { .. } => None,
    });
    // The blocks of an unstranded peak, as in gappedPeak, are its stronger parts and no exons.
    let blocks = match columns.blocks.filter(|_| is_minus.is_some()) {
        Some(first) => exons(row.get(first..).unwrap_or_default(), start as u64..end as u64)?,
        None => Box::default(),
    };
    Ok(Some(Peak {
        chromosome: chromosome.chars().take(200).collect(),
        start: start as u64,
        end: end as u64,
        summit: summit.map(|summit| summit.max(0) as u64),
        name: name.map(|name| name.chars().take(limits::NAME_BYTES).collect()),
        is_minus,
        blocks,
        ..Peak::default()
    }))
}

/// None for a peak that is in one piece.
fn exons(cells: &[&str], peak: Range<u64>) -> Result<Box<[Range<u64>]>> {
    let spans = |all: &Vec<Range<u64>>| {
        all.len() == 1
            || all
                .first()
                .zip(all.last())
                .is_some_and(|(first, last)| first.start == 0 && peak.start + last.end == peak.end)
    };
    let all = blocks::blocks(cells).filter(spans).ok_or_else(|| {
        Error::refused(
            "the blocks do not add up to their row",
            "Correct them, or set columns to blocks=none",
        )
    })?;
    let placed = all.iter().map(|block| peak.start + block.start..peak.start + block.end);
    Ok(placed.filter(|_| all.len() > 1).collect())
}
