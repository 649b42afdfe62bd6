//! A column of values or labels, and the keys of its rows.

use crate::formats::table::is_missing;
use std::collections::BTreeMap;

/// What a row is about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Key {
    pub name: Option<String>,
    /// Such as `chr1:100-200`, with the numbers as the table has them.
    pub region: Option<String>,
    pub line: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    Numbers(Vec<Option<f64>>),
    Labels(Vec<Option<String>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub cells: Cells,
}

impl Column {
    pub fn has_value(&self, row: usize) -> bool {
        match &self.cells {
            Cells::Numbers(numbers) => numbers[row].is_some(),
            Cells::Labels(labels) => labels[row].is_some(),
        }
    }
}

/// Sorts labels in the order of their numbers where they have any, as clusters do.
pub fn label_order(label: &str) -> (&str, Option<u64>) {
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem, label[stem.len()..].parse().ok())
}

/// A column of labels, each of which is held once.
#[derive(Default)]
pub struct Labels {
    pub(super) names: Vec<String>,
    pub(super) numbers: BTreeMap<String, u32>,
    pub(super) rows: Vec<Option<u32>>,
}

impl Labels {
    pub(super) fn push(&mut self, cell: &str) {
        if !is_missing(cell) && !self.numbers.contains_key(cell) {
            self.numbers.insert(cell.into(), self.names.len() as u32);
            self.names.push(cell.into());
        }
        self.rows.push(self.numbers.get(cell).copied());
    }

    pub(super) fn name(&self, row: usize) -> Option<&str> {
        self.rows[row].map(|number| self.names[number as usize].as_str())
    }
}
