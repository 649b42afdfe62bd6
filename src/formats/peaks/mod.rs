//! Peak tables: BED, narrowPeak, broadPeak, MACS output, tables with a header, and region lists.

mod columns;

use super::{
    Source, Text, counted, grouped,
    header::split_region,
    limits, quoted,
    table::{self, Separator},
};
use crate::{Error, Result, seq::Convention};
use columns::{Columns, Summit};
use std::borrow::Cow;

/// Positions are 0-based, and the end is not included.
#[derive(Clone, Debug, PartialEq)]
pub struct Peak {
    pub chromosome: String,
    pub start: u64,
    pub end: u64,
    pub summit: Option<u64>,
    pub signal: Option<f64>,
}

#[derive(Debug)]
pub struct Peaks {
    pub format: &'static str,
    pub peaks: Vec<Peak>,
    /// The column that the signal came from.
    pub signal: Option<String>,
    pub warnings: Vec<String>,
}

fn is_preamble(line: &str) -> bool {
    let line = line.trim_start_matches(['"', ' ', '\t']);
    let first_word = line.split([' ', '\t']).next().unwrap_or_default();
    line.starts_with('#')
        || ["track", "browser"].contains(&first_word)
        || line.trim_matches([',', ';', '\t', ' ', '"']).is_empty()
}

/// The cells of a row, with a leading `chr1:100-200` spread over three, and whether it was.
fn cells_of(line: &str, separator: Separator) -> (Vec<Cow<'_, str>>, bool) {
    let cells = separator.split(line);
    match cells.first().and_then(|first| split_region(first)) {
        Some((chromosome, start, end, _)) if !Columns::has_interval(&cells) => {
            (vec![chromosome.into(), start.to_string().into(), end.to_string().into()], true)
        }
        _ => (cells.into_iter().map(Cow::from).collect(), false),
    }
}

/// How to read the table, if this line is its first row. `above` holds the lines before it.
fn layout(line: &str, above: &[String]) -> Option<(Separator, Columns)> {
    let mut splits =
        Separator::ALL.into_iter().map(|separator| (separator, cells_of(line, separator)));
    let table = splits.clone().filter(|(_, (_, is_region))| !is_region).find_map(
        |(separator, (row, _))| {
            let mut headers = above.iter().rev().map(|header| separator.split(header));
            let columns = headers.find_map(|names| Columns::named(&names, &row));
            Some((separator, columns.or_else(|| Columns::positional(&row))?))
        },
    );
    table.or_else(|| splits.rfind(|split| split.1.1).map(|split| (split.0, Columns::regions())))
}

pub fn is_peaks(lines: &[String]) -> bool {
    (0..lines.len().min(10)).any(|at| layout(&lines[at], &lines[..at]).is_some())
}

/// `convention` overrides what the format implies about its starts.
pub fn read(source: &Source, convention: Option<Convention>) -> Result<Peaks> {
    let mut text = Text::open(source, limits::TABLE_BYTES)?;
    let mut above: Vec<String> = Vec::new();
    let (first, separator, mut columns) = loop {
        let Some(line) = text.line()? else {
            return Err(
                source.refuse("there are no peaks", "Give rows of chromosome, start and end")
            );
        };
        if !is_preamble(&line) {
            if let Some((separator, columns)) = layout(&line, &above) {
                break (line, separator, columns);
            }
            // A title or a header holds words. A row that holds positions is a faulty peak.
            if Separator::ALL.iter().any(|s| Columns::resembles_a_row(&s.split(&line))) {
                return Err(text.refuse(format!("{} is not a peak", quoted(&line)), ROW_REMEDY));
            }
        }
        above.push(line);
        above.drain(..above.len().saturating_sub(5));
    };
    columns.convention = convention.unwrap_or(columns.convention);

    let (mut peaks, mut rounded) = (Vec::new(), 0);
    let mut signals = vec![Vec::new(); columns.signals.len()];
    let mut next = Some(first);
    while let Some(line) = next {
        if !is_preamble(&line) && !above.contains(&line) {
            if peaks.len() == limits::RECORDS {
                let cause =
                    format!("there are more than the limit of {} peaks", grouped(limits::RECORDS));
                return Err(text.refuse(cause, "Keep the strongest ones"));
            }
            let (mut row, _) = cells_of(&line, separator);
            if row.len() < 3 {
                row = cells_of(&line, Separator::Spaces).0;
            }
            peaks.push(
                peak(&row, &columns)
                    .map_err(|e| e.in_file(&source.name).at_line(text.line_number))?,
            );
            rounded +=
                usize::from([columns.start, columns.end].iter().any(|&c| row[c].contains('E')));
            for (values, (column, _)) in signals.iter_mut().zip(&columns.signals) {
                values.push(Reading::of(row.get(*column).map_or("", |cell| cell)));
            }
        }
        next = text.line()?;
    }

    let mut usable =
        signals.iter().zip(&columns.signals).filter_map(|(v, c)| Some((resolve(v)?, &c.1)));
    let signal = usable.next().map(|(values, name)| {
        peaks.iter_mut().zip(values).for_each(|(peak, value)| peak.signal = value);
        name.clone()
    });
    let warnings = [
        columns.assumption.filter(|_| convention.is_none()).map(str::to_owned),
        (rounded > 0).then(|| {
            format!(
                "{} with a position written like 1.5E+07. If a spreadsheet rounded it, the peak has moved.",
                counted(rounded, "row")
            )
        }),
        text.encoding_warning(),
    ];
    Ok(Peaks {
        format: columns.format,
        peaks,
        signal,
        warnings: warnings.into_iter().flatten().collect(),
    })
}

const ROW_REMEDY: &str = "Each row needs a chromosome, a start and an end, as whole numbers";

fn peak(row: &[Cow<str>], columns: &Columns) -> Result<Peak> {
    let cell = |column: usize, what: &str| {
        let cell = row.get(column).filter(|cell| !cell.is_empty());
        cell.ok_or_else(|| Error::refused(format!("the {what} is missing"), ROW_REMEDY))
    };
    let position = |column: usize, what: &str| {
        let cell = cell(column, what)?;
        let cause = || format!("the {what} {} is not a position", quoted(cell));
        table::whole(cell).ok_or_else(|| Error::refused(cause(), ROW_REMEDY))
    };
    let chromosome: String = cell(columns.chromosome, "chromosome")?.chars().take(200).collect();
    let shift = u64::from(columns.convention == Convention::OneBased);
    let (written, end) = (position(columns.start, "start")?, position(columns.end, "end")?);
    let start = written.saturating_sub(shift);
    if end < start || end == start && row[columns.end].contains('E') {
        return Err(Error::refused(
            format!("the peak ends at {end}, which is not after its start at {written}"),
            "Check the order of the columns, and that no spreadsheet has rounded the numbers",
        ));
    }
    // An interval with no length is a point.
    let end = end.max(start + 1);
    let summit = match columns.summit {
        Some((column, _)) if row.get(column).is_some_and(|c| ["-1", ".", "NA"].contains(&&**c)) => {
            None
        }
        Some((column, kind)) => {
            let origin = if kind == Summit::FromStart { start } else { 0 };
            Some((origin + position(column, "summit")?).saturating_sub(shift))
        }
        None => (end == start + 1).then_some(start),
    };
    if summit.is_some_and(|summit| !(start..=end).contains(&summit)) {
        return Err(Error::refused(
            "the summit lies outside its peak",
            "If the peaks were moved or resized, remove the summit column",
        ));
    }
    Ok(Peak { chromosome, start, end, summit, signal: None })
}

/// A number that may be read in two ways, as "1,234" can.
#[derive(Clone, Copy)]
struct Reading {
    value: Option<f64>,
    if_grouped: Option<f64>,
    has_decimal_comma: bool,
}

impl Reading {
    fn of(cell: &str) -> Self {
        let if_grouped = table::is_grouped(cell, ',').then(|| table::whole(cell)).flatten();
        Self {
            value: table::decimal(cell),
            if_grouped: if_grouped.map(|value| value as f64),
            has_decimal_comma: if_grouped.is_none() && cell.contains(',') && !cell.contains('.'),
        }
    }
}

/// A column's values, if they are mostly numbers and differ. Commas are decimal if any must be.
fn resolve(column: &[Reading]) -> Option<Vec<Option<f64>>> {
    let decimal_commas = column.iter().any(|reading| reading.has_decimal_comma);
    let values: Vec<_> =
        column.iter().map(|r| r.if_grouped.filter(|_| !decimal_commas).or(r.value)).collect();
    let numbers = || values.iter().flatten();
    let varies = numbers().any(|value| Some(value) != numbers().next());
    (varies && 2 * numbers().count() > values.len()).then_some(values)
}
