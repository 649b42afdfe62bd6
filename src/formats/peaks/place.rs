//! The columns of a table of peaks, and which of them place a row.

use crate::base::seq::Convention;
use crate::formats::table::Head;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// A point has one column for its start and its end.
    Columns {
        chromosome: usize,
        start: usize,
        end: usize,
    },
    Region(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Summit {
    /// Counted from the peak's first letter, which has this number.
    FromStart(i64),
    Absolute,
    /// The middle of a region in one cell.
    Region,
}

pub struct Columns {
    pub format: &'static str,
    pub place: Place,
    pub summit: Option<(usize, Summit)>,
    /// Columns that could rank the peaks, with their names, the most telling first.
    pub signals: Vec<(usize, String)>,
    pub name: Option<usize>,
    pub strand: Option<usize>,
    /// The first of BED12's three columns of blocks.
    pub blocks: Option<usize>,
    /// How starts and summits are counted.
    pub convention: Convention,
    /// What to tell the user, where the file does not settle the convention.
    pub assumption: Option<&'static str>,
    /// Whether the table cannot be anything else, such as contacts.
    pub is_evident: bool,
}

pub fn is_strand(head: &Head, column: usize) -> bool {
    let mut cells = head.rows.iter().map(|row| row.get(column).map_or("", String::as_str));
    // A spreadsheet may guard a sign with a quote.
    column < head.width
        && cells.all(|cell| ["+", "-", ".", "*", "?", "−"].contains(&cell.trim_start_matches('\'')))
}
