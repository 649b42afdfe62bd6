//! Detection of a text contact map's layout (sparse, pairs or dense) from its first rows.

use crate::formats::{
    header::split_region,
    table::{self, Separator},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Two bins or positions, and the value in this column.
    Triples(usize),
    /// The columns of two chromosomes and two positions, and that of the value unless each row is
    /// one read pair.
    Located([usize; 4], Option<usize>),
    /// A square of values after so many columns of labels.
    Dense(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub format: &'static str,
    pub shape: Shape,
    pub separator: Separator,
    /// Lines of title or heading above the first row, comments and blank ones aside.
    pub skipped: usize,
}

/// A value that may be missing, as NaN.
pub fn value(cell: &str) -> Option<f64> {
    table::decimal(cell).or_else(|| {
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

fn shape(
    rows: &[Vec<&str>],
    heading: &[&str],
    is_whole_file: bool,
) -> Option<(&'static str, Shape)> {
    let width = rows[0].len();
    let all = |column: usize, is: &dyn Fn(&str) -> bool| {
        rows.iter().all(|row| row.get(column).is_some_and(|cell| is(cell)))
    };
    let whole = |column| all(column, &|cell| table::whole(cell).is_some());
    let number = |column| all(column, &|cell| value(cell).is_some());
    let strand = |column| all(column, &|cell| ["+", "-", "0", "1", "16", "."].contains(&cell));
    let rises = |column: usize| {
        rows.iter().all(|row| {
            row.get(column).map(|c| table::whole(c)) < row.get(column + 1).map(|c| table::whole(c))
        })
    };
    let interval = |column: usize| whole(column) && whole(column + 1) && rises(column);
    let labels =
        (0..width).rposition(|column| !number(column) && column < 4).map_or(0, |last| last + 1);
    let is_square = is_whole_file
        && (0..4).any(|leading| leading >= labels && rows.len() + leading == width)
        && rows.len() >= 5;

    Some(match width {
        _ if is_square && (labels..width).all(number) => {
            ("dense matrix", Shape::Dense(width - rows.len()))
        }
        3..=5 if heading.contains(&"observed_count") => (
            "sparse matrix",
            Shape::Triples(heading.iter().position(|&name| name == "observed_count")?),
        ),
        3 if whole(0) && whole(1) && number(2) => ("sparse matrix", Shape::Triples(2)),
        4 if whole(1) && whole(3) && !interval(1) => {
            ("read pairs", Shape::Located([0, 1, 2, 3], None))
        }
        5 if whole(1) && whole(3) && number(4) => {
            ("sparse matrix", Shape::Located([0, 1, 2, 3], Some(4)))
        }
        6 if whole(1) && strand(2) && whole(4) && strand(5) => {
            ("read pairs", Shape::Located([0, 1, 3, 4], None))
        }
        6..=24 if interval(1) && interval(4) => (
            "bg2 or bedpe",
            Shape::Located(
                [0, 1, 3, 4],
                [6, 7].into_iter().find(|&at| {
                    2 * rows.iter().filter_map(|row| table::decimal(row.get(at)?)).count()
                        > rows.len()
                }),
            ),
        ),
        7..=24 if whole(2) && whole(4) && strand(5) && strand(6) => {
            ("4DN pairs", Shape::Located([1, 2, 3, 4], None))
        }
        7..=24 if whole(2) && strand(3) && whole(5) && strand(6) => {
            ("HiC-Pro pairs", Shape::Located([1, 2, 4, 5], None))
        }
        8..=24 if strand(0) && whole(2) && strand(4) && whole(6) && !is_whole_file => {
            ("Juicer pairs", Shape::Located([1, 2, 5, 6], None))
        }
        // The columns of labels are counted once the number of rows is known.
        8.. if !is_whole_file && (labels..width - 1).all(number) => {
            ("dense matrix", Shape::Dense(labels))
        }
        _ => return None,
    })
}

/// `lines` are the first that are no comment, and may each be cut short.
pub fn layout(lines: &[String], is_whole_file: bool) -> Option<Layout> {
    (0..lines.len().min(4)).find_map(|skipped| {
        Separator::ALL.into_iter().filter(|&separator| separator != Separator::Char('|')).find_map(
            |separator| {
                let rows: Vec<Vec<&str>> =
                    lines[skipped..].iter().map(|line| separator.split(line)).collect();
                let heading = skipped
                    .checked_sub(1)
                    .map_or(Vec::new(), |above| separator.split(&lines[above]));
                let is_cut = lines[skipped].len() > 4000;
                let least = rows.iter().map(Vec::len).min()?;
                let rows: Vec<Vec<&str>> = rows
                    .into_iter()
                    .map(|row| if is_cut { row[..least.min(40)].to_vec() } else { row })
                    .collect();
                let (format, shape) = shape(&rows, &heading, is_whole_file && !is_cut)?;
                // A first row with one bad cell is no heading, and is refused at its line.
                let numbers: Vec<f64> =
                    heading.iter().filter_map(|cell| table::decimal(cell)).collect();
                let is_row = heading.len() == least
                    && numbers.len() >= 2
                    && !(matches!(shape, Shape::Dense(_)) && numbers.is_sorted());
                Some(Layout {
                    format,
                    shape,
                    separator,
                    skipped: skipped - usize::from(is_row && !matches!(shape, Shape::Dense(1..))),
                })
            },
        )
    })
}

/// Stricter than `layout`, since peaks on numbered chromosomes and motifs are numbers too.
pub fn is_contacts(lines: &[String], is_whole_file: bool) -> bool {
    let Some(Layout { shape, separator, skipped, .. }) = layout(lines, is_whole_file) else {
        return false;
    };
    let rows = || lines[skipped..].iter().map(|line| separator.split(line));
    let is_peak = |row: Vec<&str>| {
        table::whole(row[0]).is_some_and(|n| (1..100).contains(&n))
            && table::whole(row[2]) > table::whole(row[1])
    };
    let is_motif = lines.iter().any(|line| line.starts_with('>')) || lines.len() - skipped < 5;
    match shape {
        Shape::Triples(_) => !is_motif && !rows().all(is_peak),
        // Some contact lies within a chromosome.
        Shape::Located([first, position, second, partner], _) => {
            rows().any(|row| row[first] == row[second])
                && rows().any(|row| {
                    table::whole(row[position]).max(table::whole(row[partner])) > Some(5000)
                })
                && !lines[0].starts_with('>')
        }
        Shape::Dense(labels) => {
            // Hundreds of short rows are a table, such as peaks on numbered chromosomes.
            let narrowest = if is_whole_file { 6 } else { 30.min(lines.len()).max(6) };
            !is_motif
                && rows().all(|row| row.len() >= labels + narrowest)
                && !rows().all(|row| row[0].len() <= 2 && row[0].starts_with(['A', 'C', 'G', 'T']))
        }
    }
}
