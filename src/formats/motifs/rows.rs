//! Parsing of one row of a motif matrix, with its optional labels.

use super::{Line, refuse};
use crate::Result;
use crate::base::motif::Column;
use crate::base::seq::alphabet;
use crate::formats::{quoted, table};

pub struct Row {
    /// The base that labels the row.
    pub letter: Option<usize>,
    pub values: Vec<f64>,
    /// A value such as 1,234, which may be a count or a fraction.
    doubtful: Option<String>,
}

pub fn tokens(line: &str) -> Vec<&str> {
    let is_gap = |c: char| c.is_whitespace() || ";[]|:".contains(c);
    let mut cells: Vec<&str> = line.split(is_gap).map(|cell| cell.trim_matches(',')).collect();
    cells.retain(|cell| !cell.is_empty());
    if !line.contains([',', '"']) {
        return cells;
    }
    // Commas part the values, unless something else does and they can be decimal.
    if cells.iter().any(|cell| cell.matches(',').count() > 1) {
        cells = cells.iter().flat_map(|cell| table::Separator::Char(',').split(cell)).collect();
    }
    cells.into_iter().map(|cell| cell.trim_matches('"')).filter(|cell| !cell.is_empty()).collect()
}

fn base(token: &str) -> Option<usize> {
    let [letter] = token.as_bytes() else { return None };
    alphabet::encode(*letter).filter(|&code| code < 4).map(usize::from)
}

/// For a heading such as `Pos A C G T`, the base of each column.
pub fn letter_order(line: &str) -> Option<[usize; 4]> {
    let tokens = tokens(line);
    let last = tokens.last_chunk::<4>().filter(|_| tokens.len() <= 5)?;
    let order = [base(last[0])?, base(last[1])?, base(last[2])?, base(last[3])?];
    (0..4).all(|letter| order.contains(&letter)).then_some(order)
}

impl Row {
    /// Numbers, maybe after a base, and maybe after or before a consensus letter.
    pub fn parse(line: &str) -> Option<Self> {
        let tokens = tokens(line);
        let letter = base(tokens.first()?);
        let is_consensus = tokens.len() == 5
            && tokens[0].len() == 1
            && alphabet::bases_of(tokens[0].as_bytes()[0]).is_some();
        let mut cells = &tokens[usize::from(letter.is_some() || is_consensus)..];
        if let [numbers @ .., last] = cells
            && letter.is_none()
            && numbers.len() >= 4
            && last.len() == 1
            && alphabet::bases_of(last.as_bytes()[0]).is_some()
        {
            cells = numbers;
        }
        let values: Vec<f64> =
            cells.iter().map(|cell| table::decimal(cell)).collect::<Option<_>>()?;
        let is_plain = |cell: &&str| !cell.contains(',') || table::is_grouped(cell, ',');
        let grouped = line
            .contains(',')
            .then(|| cells.iter().find(|cell| table::is_grouped(cell, ',')))
            .flatten();
        let doubtful = grouped.filter(|_| cells.iter().all(is_plain)).map(|cell| cell.to_string());
        (!values.is_empty()).then_some(Self { letter, values, doubtful })
    }

    /// The row of a line, or an error where the line starts like one and is not.
    pub fn of((number, line): Line) -> Result<Option<Self>> {
        let row = Self::parse(line);
        if let Some(value) = row.as_ref().and_then(|row| row.doubtful.as_ref()) {
            let cause = format!("the comma in {} may mark thousands or decimals", quoted(value));
            return Err(refuse(
                number,
                cause,
                "Write it without a thousands mark, or with a decimal point",
            ));
        }
        if row.is_some() {
            return Ok(row);
        }
        let tokens = tokens(line);
        let (numbers, words): (Vec<&str>, Vec<&str>) = tokens
            .iter()
            .skip(usize::from(tokens.first().is_some_and(|t| base(t).is_some())))
            .partition(|token| table::decimal(token).is_some());
        match words.first() {
            Some(word) if numbers.len() >= 3 * words.len() && !line.starts_with('>') => {
                Err(refuse(
                    number,
                    format!("{} is not a number", quoted(word)),
                    "Correct this row of the matrix",
                ))
            }
            _ => Ok(None),
        }
    }

    /// The four values of one position, which may follow its number.
    pub fn column(&self, line: u64, numbered: bool, order: [usize; 4]) -> Result<Column> {
        let values = &self.values[usize::from(numbered)..];
        if values.len() != 4 {
            let cause = format!("the row has {} values, where DNA has 4", values.len());
            return Err(refuse(
                line,
                cause,
                "Give one value each for A, C, G and T; protein motifs are not read",
            ));
        }
        let mut column = [0.0; 4];
        order.iter().zip(values).for_each(|(&letter, &value)| column[letter] = value);
        Ok(column)
    }
}

pub const ACGT: [usize; 4] = [0, 1, 2, 3];
