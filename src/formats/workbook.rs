//! A sheet of an Excel workbook as tab-separated text, so that every reader of text takes it.

use super::choices::{HIDDEN, SHEET};
use super::{Source, archive, counted, limits, quoted, table};
use crate::formats::source::ask;
use crate::{Error, Result};
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::io::{BufReader, read_to_string};

type Workbook = Xlsx<BufReader<Source>>;

fn damaged(source: &Source, error: impl std::fmt::Display) -> Error {
    source.refuse(
        format!("the workbook cannot be read ({error})"),
        "Save it again, or save it as CSV",
    )
}

/// The one sheet that holds something, or the one that the user chose. A line has its row's number.
/// It comes with a notice if rows are hidden.
pub fn text(source: &Source) -> Result<(String, Option<String>)> {
    archive::check_size(source, limits::TABLE_BYTES)?;
    let mut workbook =
        Xlsx::new(BufReader::new(source.starting_at(0))).map_err(|error| damaged(source, error))?;
    let visible =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let mut sheets: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    sheets.retain(|sheet| holds_something(&mut workbook, sheet));
    let chosen = source.choices.word(SHEET);
    let by_number = |word: &str| sheets.get(word.parse::<usize>().ok()?.checked_sub(1)?);
    let sheet = match (chosen, &sheets[..]) {
        (_, []) => return Ok(Default::default()),
        (None, [only]) => Some(only),
        (None, _) => None,
        (Some(word), _) => {
            sheets.iter().find(|sheet| sheet.eq_ignore_ascii_case(word)).or_else(|| by_number(word))
        }
    };
    let Some(sheet) = sheet else {
        let cause = match chosen {
            Some(word) => format!("the workbook has no sheet {}", quoted(word)),
            None => format!("the workbook has {}", counted(sheets.len(), "sheet")),
        };
        let answers = sheets.iter().map(|sheet| (sheet.clone(), sheet.clone())).collect();
        return Err(ask(source, cause, SHEET, answers));
    };

    let markup = markup(source, sheet).unwrap_or_default();
    if let Some(cell) = uncalculated(&markup) {
        return Err(source.refuse(
            format!("the workbook has formulas with no stored value, as in cell {cell}"),
            "Open it in a spreadsheet and save it again, which calculates them",
        ));
    }
    let (left_out, notice) = rows_left_out(source, &markup)?;
    drop(markup);

    let mut cells =
        workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(source, error))?;
    let (mut text, mut line, mut column) = (String::new(), 0, 0);
    while let Some(cell) = cells.next_cell().map_err(|error| damaged(source, error))? {
        let (row, at) = cell.get_position();
        if *cell.get_value() == DataRef::Empty || left_out.contains(&row) {
            continue;
        } else if (row, at) < (line, column)
            || text.len() as u64 + u64::from(row - line) + u64::from(at) > limits::TABLE_BYTES
        {
            return Err(damaged(source, "its cells are out of order, or too many"));
        } else if row > line {
            text += &"\n".repeat((row - line) as usize);
            column = 0;
        }
        text += &"\t".repeat((at - column) as usize);
        (line, column) = (row, at);
        write_cell(&mut text, cell.get_value());
    }
    Ok((text, notice))
}

/// A sheet's XML, since calamine tells neither hidden rows nor formulas that lack a value.
fn markup(source: &Source, sheet: &str) -> Option<String> {
    let mut zip = zip::ZipArchive::new(BufReader::new(source.starting_at(0))).ok()?;
    let mut part = |name: &str| read_to_string(zip.by_name(name).ok()?).ok();
    let look_up = |xml: String, key: (&str, &str), wanted: &str| {
        let tree = roxmltree::Document::parse(&xml).ok()?;
        let node = tree.descendants().find(|node| node.attribute(key.0) == Some(key.1))?;
        node.attributes().find(|one| one.name() == wanted).map(|one| one.value().to_owned())
    };
    let id = look_up(part("xl/workbook.xml")?, ("name", sheet), "id")?;
    let target = look_up(part("xl/_rels/workbook.xml.rels")?, ("Id", &id), "Target")?;
    part(&target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned))
}

/// An attribute of the tag with which `element` begins.
fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    let mut parts = element.split('>').next()?.split('"');
    std::iter::from_fn(|| parts.next().zip(parts.next()))
        .find_map(|(key, value)| (key.trim().strip_suffix('=') == Some(name)).then_some(value))
}

/// The first cell whose formula no program has calculated. An empty text is a value.
fn uncalculated(markup: &str) -> Option<&str> {
    let lacks_value = |cell: &&str| {
        let content = cell.split("</c>").next().unwrap_or_default();
        (content.contains("<f>") || content.contains("<f "))
            && (!content.contains("</v>") || content.contains("<v></v>"))
            && attribute(cell, "t") != Some("str")
    };
    markup.split("<c ").skip(1).find(lacks_value).and_then(|cell| attribute(cell, "r"))
}

/// A filter hides rows, and only the user knows whether those are meant.
fn rows_left_out(source: &Source, markup: &str) -> Result<(BTreeSet<u32>, Option<String>)> {
    let is_hidden = |row: &&str| matches!(attribute(row, "hidden"), Some("1" | "true"));
    let number = |row: &str| attribute(row, "r")?.parse::<u32>().ok()?.checked_sub(1);
    let hidden: BTreeSet<u32> =
        markup.split("<row ").filter(is_hidden).filter_map(number).collect();
    let rows = counted(hidden.len(), "hidden row");
    match source.choices.word(HIDDEN) {
        _ if hidden.is_empty() => Ok((hidden, None)),
        Some("skip") => Ok((hidden, Some(format!("Skipped {rows}.")))),
        Some(_) => Ok(Default::default()),
        None => {
            let answers = [("Take only the rows on show", "skip"), ("Take all rows", "keep")];
            let answers = answers.map(|(label, word)| (label.into(), word.into())).into();
            Err(ask(
                source,
                format!("the sheet has {rows}, as a filter leaves them"),
                HIDDEN,
                answers,
            ))
        }
    }
}

fn holds_something(workbook: &mut Workbook, sheet: &str) -> bool {
    // A sheet that is a chart has no cells.
    let Ok(mut cells) = workbook.worksheet_cells_reader(sheet) else { return false };
    std::iter::from_fn(|| cells.next_cell().transpose())
        .any(|cell| cell.is_err() || cell.is_ok_and(|cell| *cell.get_value() != DataRef::Empty))
}

fn write_cell(text: &mut String, value: &DataRef) {
    let plain = |words: &str| words.replace(char::is_control, " ").replace('"', "'");
    _ = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        // A fourth decimal keeps 1.234 from passing for 1234.
        DataRef::Float(number) if table::is_grouped(&number.abs().to_string(), '.') => {
            write!(text, "{number}0")
        }
        DataRef::Float(number) if *number != 0.0 && number.abs() < 1e-6 => {
            write!(text, "{number:e}")
        }
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            text.write_str(&plain(words))
        }
        DataRef::SharedString(words) => text.write_str(&plain(words)),
        DataRef::Bool(truth) => write!(text, "{}", u8::from(*truth)),
        // A gene's name that became a date must not pass for the number behind it.
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            write!(text, "{year}-{month:02}-{day:02}")
        }
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    };
}
