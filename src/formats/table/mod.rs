//! The one reader of tables. It finds the separator, the header and the first row, and leaves it to
//! each kind of table to give the columns their roles.

mod cells;
mod chosen;
mod head;
mod heading;
mod holds;
mod numbers;
mod roles;

pub use cells::is_total;

pub use super::choices::{Choices, DECIMAL, NONE};
pub use cells::{
    Separator, UNREADABLE, decimal, is_chromosome, is_grouped, is_missing, number, region, signed,
    strand, text_cell, whole,
};
pub use chosen::Chosen;
pub use head::{Head, Holds, plain_name};
pub use heading::Heading;
pub use numbers::Numbers;
pub use roles::{Preview, Roles, not_used};

use super::{Source, Text, counted};
use crate::{Error, Notice, Notices, Result};
use std::collections::VecDeque;

/// The lines from which a table's layout is judged.
const SAMPLE_LINES: usize = 400;
/// A header behind `#` is among the last this many comments above the table.
const LAST_COMMENTS: usize = 4;
const MOST_LINES_IN_CELL: u64 = 20;

/// A table as a stream of rows.
pub struct Table {
    pub head: Head,
    text: Text,
    /// The sampled rows that have not been handed out, with their lines' numbers.
    ahead: VecDeque<(u64, String)>,
    /// The lines above the first row, which come again where files were joined.
    above: Vec<String>,
    line: String,
    pub line_number: u64,
    totals: usize,
    /// Whether the sample reached the sequences with which GFF3 may end.
    has_ended: bool,
}

fn is_blank(line: &str) -> bool {
    line.trim_matches([',', ';', '\t', ' ', '"', '\u{1A}']).is_empty()
}

/// After a line of GFF3, one that begins with `>` implies `##FASTA`.
pub fn is_gff(line: &str) -> bool {
    let is_number = |at: usize| line.split('\t').nth(at).is_some_and(|cell| whole(cell).is_some());
    line.split('\t').count() == 9 && is_number(3) && is_number(4)
}

/// The text of a line that is a comment. A spreadsheet's error, such as `#N/A`, starts a row.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(['"', ' ', '\t']);
    let first = line.split([' ', '\t', ',', ';', '"']).next().unwrap_or_default();
    let is_browser_line =
        ["track", "browser"].contains(&first) && line[first.len()..].starts_with(' ');
    let text = line.strip_prefix('#').filter(|_| !is_missing(first));
    text.map(|text| text.trim_start_matches(['#', ' '])).or(is_browser_line.then_some(""))
}

/// A line with its number. A spreadsheet puts a cell with line breaks in quotes, and those lines are joined.
fn next_line(text: &mut Text) -> Result<Option<(u64, String)>> {
    let Some(mut line) = text.line()? else { return Ok(None) };
    let number = text.line_number;
    let is_open = |line: &str| {
        line.rsplit_once('"').is_some_and(|(before, _)| {
            before.matches('"').count() % 2 == 0
                && (before.is_empty() || before.ends_with([',', ';', '\t']))
        })
    };
    if is_open(&line) && !line.starts_with('#') {
        while line.matches('"').count() % 2 == 1 {
            match text.line()? {
                Some(more) if text.line_number - number <= MOST_LINES_IN_CELL => {
                    line.extend([" ", &more])
                }
                _ => {
                    return Err(text.refuse(
                        format!("the quote that opens at line {number} is not closed"),
                        "Close it, or remove it",
                    ));
                }
            }
        }
    }
    Ok(Some((number, line)))
}

impl Table {
    pub fn share_read(&self) -> f64 {
        self.text.share_read()
    }

    pub fn open(source: &Source, most_bytes: u64) -> Result<Self> {
        let (mut text, mut lines, mut comments) =
            (Text::open(source, most_bytes)?, VecDeque::new(), Vec::new());
        let mut has_ended = false;
        while lines.len() < SAMPLE_LINES
            && !has_ended
            && let Some((number, line)) = next_line(&mut text)?
        {
            match comment(&line) {
                Some("FASTA") => has_ended = true,
                None if line.starts_with('>')
                    && lines.back().is_some_and(|last: &(u64, String)| is_gff(&last.1)) =>
                {
                    has_ended = true
                }
                // A title may come before the comments.
                Some(comment) if lines.len() <= 1 => {
                    comments.drain(..comments.len().saturating_sub(LAST_COMMENTS - 1));
                    // The quote that opened the first cell went with the `#`.
                    let quote = if line.starts_with('"') { "\"" } else { "" };
                    comments.push(format!("{quote}{comment}"));
                }
                None if !is_blank(&line) => lines.push_back((number, line)),
                _ => {}
            }
        }
        let sample: Vec<&str> = lines.iter().map(|(_, line)| line.as_str()).collect();
        let (head, first_row) = Head::find(&sample, &comments, source);
        let above = lines.drain(..first_row).map(|(_, line)| line).collect();
        Ok(Self {
            head,
            text,
            ahead: lines,
            above,
            line: String::new(),
            line_number: 0,
            totals: 0,
            has_ended,
        })
    }

    /// The same, with the columns typed from rows all along the file, as one that is sorted needs.
    pub fn surveyed(source: &Source, most_bytes: u64) -> Result<Self> {
        let mut table = Self::open(source, most_bytes)?;
        if table.head.rows.len() < SAMPLE_LINES / 2 {
            return Ok(table);
        }
        let (mut pass, mut kept) = (Self::open(source, most_bytes)?, Vec::new());
        let (mut later, mut step) = (0usize, 1);
        pass.ahead.clear();
        while pass.advance()? {
            if later % step == 0 {
                kept.push(pass.line.clone());
            }

            if kept.len() == 3 * SAMPLE_LINES {
                (kept, step) = (kept.into_iter().step_by(3).collect(), 3 * step);
            }
            later += 1;
        }
        let cells = |line: &String| pass.head.split(line).into_iter().map(str::to_owned).collect();
        table.head.later = kept.iter().map(cells).collect();
        Ok(table)
    }

    /// Moves to the next row, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            (self.line_number, self.line) = match self.ahead.pop_front() {
                Some(sampled) => sampled,
                None if self.has_ended => return Ok(false),
                None => match next_line(&mut self.text)? {
                    Some(numbered) => numbered,
                    None => return Ok(false),
                },
            };

            if self.line.starts_with('>')
                && self.head.rows.first().is_some_and(|row| is_gff(&row.join("\t")))
            {
                return Ok(false);
            }
            match comment(&self.line) {
                Some("FASTA") => return Ok(false),
                Some(_) => {}
                None if is_total(&self.line) => self.totals += 1,
                None if is_blank(&self.line) || self.above.contains(&self.line) => {}
                None => return Ok(true),
            }
        }
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    /// The cells of the present row, without the empty ones at its end.
    pub fn row(&self) -> Vec<&str> {
        self.head.split(&self.line)
    }

    /// Places an error at the present row.
    pub fn locate(&self, error: Error) -> Error {
        error.in_file(&self.head.source.name).at_line(self.line_number.max(1))
    }

    pub fn refuse(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.locate(Error::refused(cause, remedy))
    }

    pub fn warnings(&self) -> Notices {
        let totals = (self.totals > 0).then(|| {
            Notice::routine(format!("Skipped {} of totals.", counted(self.totals, "row")))
        });
        totals.into_iter().chain(self.text.warnings()).collect()
    }
}
