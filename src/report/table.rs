//! Tables of typed cells, which sort in the page and save as TSV.

use crate::base::stats::Log10;
use crate::formats::table::text_cell;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    /// May come from a user.
    Text(String),
    /// As printed, and the value that it sorts by.
    Number(String, f64),
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    pub fn fixed(value: f64, decimals: usize) -> Self {
        Self::Number(format!("{value:.decimals$}"), value)
    }

    pub fn whole(value: impl TryInto<i64>) -> Self {
        let value = value.try_into().unwrap_or(i64::MAX);
        Self::Number(value.to_string(), value as f64)
    }

    pub fn chance(value: Log10) -> Self {
        Self::Number(value.to_string(), value.0)
    }

    /// A lone sign is no formula, so it is written bare.
    pub fn strand(reverse: bool) -> Self {
        Self::Number(if reverse { "-" } else { "+" }.into(), reverse.into())
    }

    pub fn shown(&self) -> &str {
        match self {
            Self::Text(text) | Self::Number(text, _) => text,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// The stem of the file that it saves as.
    pub name: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// `columns` are separated by spaces.
    pub fn new(name: &str, columns: &str, rows: impl Iterator<Item = Vec<Cell>>) -> Self {
        Self {
            name: name.into(),
            columns: columns.split_whitespace().map(str::to_owned).collect(),
            rows: rows.collect(),
        }
    }

    /// Adds a last column, with a text for each row, unless no row has one.
    pub fn with_optional<'a>(
        mut self,
        column: &str,
        texts: impl Iterator<Item = Option<&'a str>>,
    ) -> Self {
        let texts: Vec<Option<&str>> = texts.collect();
        if texts.iter().any(Option::is_some) {
            self.columns.push(column.into());
            let cells = texts.into_iter().map(|text| Cell::text(text.unwrap_or_default()));
            self.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        self
    }

    pub fn tsv(&self) -> String {
        let line = |row: &Vec<Cell>| {
            let cells = row.iter().map(|cell| match cell {
                Cell::Text(text) => text_cell(text),
                Cell::Number(text, _) => text.into(),
            });
            cells.collect::<Vec<_>>().join("\t") + "\n"
        };
        self.columns.join("\t") + "\n" + &self.rows.iter().map(line).collect::<String>()
    }
}
