//! A sheet of an Excel workbook as tab-separated text, so that every reader of text takes it.

use super::{
    Source, archive,
    choices::{SHEET, ask},
    counted, limits, quoted, table,
};
use crate::{Error, Result};
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::{fmt::Write, io::BufReader};

type Workbook = Xlsx<BufReader<Source>>;

fn damaged(source: &Source, error: impl std::fmt::Display) -> Error {
    source.refuse(
        format!("the workbook cannot be read ({error})"),
        "Save it again, or save it as CSV",
    )
}

/// The one sheet that holds something, or the one that the user chose. A line has its row's number.
pub fn text(source: &Source) -> Result<String> {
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
        (_, []) => return Ok(String::new()),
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

    let mut cells =
        workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(source, error))?;
    let (mut text, mut line, mut column) = (String::new(), 0, 0);
    while let Some(cell) = cells.next_cell().map_err(|error| damaged(source, error))? {
        let (row, at) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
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
    Ok(text)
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
