//! Telling a dense contact matrix from its first rows.

use crate::formats::header::split_region;
use crate::formats::table::{self, Separator};

#[derive(Clone, Copy, Debug)]
pub struct Dense {
    pub separator: Separator,
    /// Lines of title or heading above the first row, comments and blank ones aside.
    pub skipped: usize,
    /// The columns before the values.
    labels: usize,
    /// Whether all its rows were seen, and are as many as its columns.
    pub is_square: bool,
}

/// A value that may be missing, as NaN.
pub fn value(cell: &str) -> Option<f64> {
    let spaced = || table::number(&cell.replace('\u{A0}', " "));
    table::number(cell).or_else(spaced).or_else(|| {
        ["", "na", "nan", "n/a", "null"].contains(&cell.to_lowercase().as_str()).then_some(f64::NAN)
    })
}

/// A bin's label: `chr2:0-40000`, `bin1|hg19|chr2:1-40000` or HOMER's `chr2-40000`.
pub fn label(cell: &str) -> Option<(&str, u64)> {
    let cell = cell.rsplit('|').next()?;
    let short =
        || cell.rsplit_once(['-', ':']).and_then(|(name, start)| Some((name, start.parse().ok()?)));
    split_region(cell).map(|(name, start, ..)| (name, start)).or_else(short)
}

pub fn is_comment(line: &str) -> bool {
    line.trim_start_matches('"').starts_with('#')
        || line.trim_matches([',', ';', '\t', ' ', '"']).is_empty()
}

/// The number of columns of labels, and whether the matrix is known to be square.
fn shape(rows: &[Vec<&str>], is_whole_file: bool) -> Option<(usize, bool)> {
    let width = rows[0].len();
    let number = |column: usize| {
        rows.iter().all(|row| row.get(column).is_some_and(|cell| value(cell).is_some()))
    };
    let labels = (0..width.min(4)).rposition(|column| !number(column)).map_or(0, |last| last + 1);
    let is_square = is_whole_file
        && rows.len() >= 5
        && (labels..4).any(|leading| rows.len() + leading == width);
    if is_square && (labels..width).all(number) {
        return Some((width - rows.len(), true));
    }
    // The columns of labels are counted once the number of rows is known.
    (width >= 8 && !is_whole_file && (labels..width - 1).all(number)).then_some((labels, false))
}

impl Dense {
    /// `lines` are the first that are no comment, and may each be cut short.
    pub fn find(lines: &[String], is_whole_file: bool) -> Option<Self> {
        let with = |skipped: usize, separator: Separator| {
            let mut rows: Vec<Vec<&str>> =
                lines[skipped..].iter().map(|line| separator.split(line)).collect();
            let heading =
                skipped.checked_sub(1).map_or(Vec::new(), |above| separator.split(&lines[above]));
            let (is_cut, least) = (lines[skipped].len() > 4000, rows.iter().map(Vec::len).min()?);
            if is_cut {
                rows.iter_mut().for_each(|row| row.truncate(least.min(40)));
            }
            // pandas numbers the columns, behind an empty corner.
            let numbers = rows[0].iter().skip(1).map(|cell| table::decimal(cell));
            if rows[0].first() == Some(&"") && numbers.is_sorted_by(|a, b| a.is_some() && a < b) {
                return None;
            }
            let (labels, is_square) = shape(&rows, is_whole_file && !is_cut)?;
            // A first row with one bad cell is no heading, and is refused at its line.
            let numbers: Vec<f64> =
                heading.iter().filter_map(|cell| table::decimal(cell)).collect();
            let is_row = heading.len() == least && numbers.len() >= 2 && !numbers.is_sorted();
            Some(Self {
                separator,
                skipped: skipped - usize::from(is_row && labels == 0),
                labels,
                is_square,
            })
        };
        let separators = Separator::ALL.into_iter().filter(|&one| one != Separator::Char('|'));
        (0..lines.len().min(4))
            .find_map(|skipped| separators.clone().find_map(|one| with(skipped, one)))
    }

    /// Stricter than `find`, since tables and motifs are numbers too.
    pub fn is_likely(self, lines: &[String]) -> bool {
        let rows = || lines[self.skipped..].iter().map(|line| self.separator.split(line));
        // Hundreds of short rows are a table, such as peaks on numbered chromosomes.
        let narrowest = if self.is_square { 6 } else { 30.min(lines.len()).max(6) };
        lines.len() - self.skipped >= 5
            && rows().all(|row| row.len() >= self.labels + narrowest)
            && !rows().all(|row| row[0].len() <= 2 && row[0].starts_with(['A', 'C', 'G', 'T']))
    }
}
