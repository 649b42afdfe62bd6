//! The top of a table: its separator, the names of its columns, and a sample of its rows.

use super::{Separator, is_chromosome, is_missing, is_total, number, region, signed};
use crate::formats::Source;
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// The first row is among this many lines; those before it are titles and the header.
const MOST_ABOVE: usize = 30;
/// The share of a column's cells that must be of a kind. The rest are faults, to be refused at their lines.
const NEARLY_ALL: f64 = 0.9;

/// Names of columns that say what a row is about, as `plain_name` spells them.
const SUBJECTS: &str = "id ids name names gene genes geneid genename genesymbol symbol hgncsymbol orf locus \
    locustag systematicname ensembl ensemblid ensemblgeneid genestableid transcript transcriptid targetid \
    entrez entrezid probe probeid feature featureid peak peaks peakid peakname region regions interval \
    seqid sequenceid sequencename rownames";
/// Other names that only a header has.
const HEADINGS: &str = "chr chrom chromosome seqnames seqname start end chromstart chromend strand score value \
    sequence seq label cluster class group log2fc logfc log2foldchange pvalue padj factor antibody \
    sampleid samplename";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    Nothing,
    /// A chromosome, a coordinate or a region.
    Position,
    Strand,
    Allele,
    Dna,
    Name,
    Label,
    PValue,
    AdjustedPValue,
    /// Minus the logarithm of either, to base 10.
    LoggedPValue,
    Effect,
    /// A row's number, a standard error or the like.
    Statistic,
    Count,
    Number,
}

impl Holds {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Nothing => "empty",
            Self::Position => "position",
            Self::Strand => "strand",
            Self::Allele => "allele",
            Self::Dna => "DNA",
            Self::Name => "name",
            Self::Label => "label",
            Self::PValue => "p-value",
            Self::AdjustedPValue => "adjusted p-value",
            Self::LoggedPValue => "logarithm of a p-value",
            Self::Effect => "effect",
            Self::Statistic => "statistic",
            Self::Count => "count",
            Self::Number => "number",
        }
    }
}

pub struct Head {
    pub source: Source,
    pub separator: Separator,
    /// One for each column, or none where there is no header. A name may be empty.
    pub names: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Rows from all along the rest of the file, if it was surveyed.
    pub(super) later: Vec<Vec<String>>,
    pub width: usize,
    pub(super) holds: OnceCell<Vec<Holds>>,
}

/// A column's name in lower case, with nothing but its letters and digits.
pub fn plain_name(name: &str) -> String {
    name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn is_among(list: &str, name: &str) -> bool {
    let name = plain_name(name);
    list.split(' ').any(|word| word == name)
}

fn is_heading(cell: &str) -> bool {
    is_among(SUBJECTS, cell) || is_among(HEADINGS, cell)
}

/// Whether a cell can only be data.
fn is_datum(cell: &str) -> bool {
    let is_dna = cell.len() >= 20 && cell.bytes().all(|letter| b"ACGTUNacgtun".contains(&letter));
    number(cell).is_some() || is_dna || region(cell).is_some()
}

fn separator_of(lines: &[&str]) -> Separator {
    let parts_most = |separator: Separator| {
        2 * lines.iter().filter(|line| separator.split(line).len() > 1).count() >= lines.len()
    };
    let data = |separator: Separator| {
        lines.iter().flat_map(|line| separator.split(line)).filter(|cell| is_datum(cell)).count()
    };
    // Commas also lie within numbers and regions, and bars within names.
    let lies_within_words = |mark: char| {
        let holds_it = |line: &&&str| {
            let words = Separator::Spaces.split(line);
            let is_whole = |word: &&str| match words.len() {
                1 => {
                    region(word).is_some()
                        || mark == '|'
                            && line.matches('|').count() == 1
                            && !word.split('|').any(is_datum)
                }
                _ => is_datum(word) && !word.ends_with(mark),
            };
            line.contains(mark) && !words.iter().filter(|word| word.contains(mark)).all(is_whole)
        };
        let lacks_commas = |line: &&str| !line.contains(mark);
        2 * lines.iter().filter(holds_it).count()
            < lines.len() - lines.iter().copied().filter(lacks_commas).count()
            || data(Separator::Spaces) > data(Separator::Char(mark))
    };
    let fits = |separator: &Separator| match *separator {
        Separator::Char(mark @ (',' | '|')) => parts_most(*separator) && !lies_within_words(mark),
        _ => parts_most(*separator),
    };
    // A single column that a spreadsheet saved may still have marks at the ends of its lines.
    let pads = |separator: &Separator| matches!(*separator, Separator::Char(mark) if lines.iter().all(|line| line.trim_end_matches(' ').ends_with(mark)));
    let found = Separator::ALL.into_iter().find(fits);
    found.or_else(|| Separator::ALL.into_iter().find(pads)).unwrap_or(Separator::Char('\t'))
}

/// The width that most rows have; the greater, of equals.
fn usual_width(rows: &[Vec<&str>]) -> usize {
    let count = |width: usize| rows.iter().filter(|row| row.len() == width).count();
    let widths: BTreeSet<usize> = rows.iter().map(Vec::len).collect();
    widths.into_iter().max_by_key(|&width| count(width)).unwrap_or(0)
}

/// The first line that is neither a title nor a header. A faulty row counts as a row.
fn first_row(lines: &[Vec<&str>]) -> usize {
    let body = &lines[(lines.len() / 2).min(MOST_ABOVE)..];
    let width = usual_width(body);
    let holds_data = |column: &usize| {
        let cells =
            || body.iter().filter_map(|row| row.get(*column)).filter(|cell| !is_missing(cell));
        let count = cells().filter(|cell| is_datum(cell)).count();
        count > 0 && 2 * count >= cells().count()
    };
    let columns: Vec<usize> = (0..width).filter(holds_data).collect();
    let firsts: BTreeSet<&str> = body.iter().filter_map(|row| row.first().copied()).collect();
    let has_first_cells = body.iter().all(|row| row.first().is_some_and(|cell| !cell.is_empty()));
    let are_row_names =
        2 * firsts.len() > body.len() || firsts.iter().any(|cell| number(cell).is_none());
    let is_row = |line: &Vec<&str>| {
        let first = line.first().copied().unwrap_or_default();
        let cells = || columns.iter().filter_map(|&column| line.get(column));
        let data = cells().filter(|cell| is_datum(cell)).count();
        // A file may spell one chromosome chr1 and the next 2.
        let is_numbered = |cell: &str| cell.strip_prefix("chr").is_some_and(is_datum);
        let words = cells()
            .filter(|cell| !is_datum(cell) && !is_missing(cell) && !is_numbered(cell))
            .count();
        // Numbers name the columns of a time course, and those that pandas writes.
        let is_header = first.is_empty() && has_first_cells && (words > 0 || are_row_names)
            || is_heading(first)
                && !body.iter().any(|row| row.first() == Some(&first) && row != line);
        let is_complete = columns.last().is_none_or(|&last| last < line.len());
        match columns.is_empty() {
            _ if is_header => false,
            true => line.len() >= width && !line.iter().any(|cell| is_heading(cell)),
            false if words == 0 => is_complete || data > 1 || data == 1 && is_chromosome(first),
            false => data > 0 && line.len() == width && !line.iter().any(|cell| is_heading(cell)),
        }
    };
    let found = lines.iter().take(MOST_ABOVE).position(is_row);
    let found = found.unwrap_or(usize::from(columns.is_empty() && lines.len() > 1));
    // Below a plain header, a line with an id is a row, even with no number in it. A line of units has no id.
    let header = lines[..found]
        .iter()
        .rposition(|line| line.len() + 1 >= width && line.iter().any(|cell| is_heading(cell)));
    let has_id = |at: &usize| {
        let mut cells = lines[*at]
            .iter()
            .enumerate()
            .filter(|(column, _)| *column == 0 || !columns.contains(column));
        cells.any(|(_, id)| {
            id.starts_with(char::is_alphanumeric)
                && id.contains(|c: char| c.is_ascii_digit() || c.is_uppercase())
        })
    };
    let lacks_numbers = |at: &usize| {
        let is_blank = |&column: &usize| lines[*at].get(column).is_none_or(|cell| is_missing(cell));
        let words = lines[*at].iter().filter(|cell| !is_missing(cell)).count();
        words > 1 && !columns.is_empty() && columns.iter().all(is_blank)
    };
    header
        .and_then(|header| (header + 1..found).find(|at| has_id(at) || lacks_numbers(at)))
        .unwrap_or(found)
}

impl Head {
    /// `lines` are those that are no comment. Also returns which of them is the first row.
    pub(super) fn find(lines: &[&str], comments: &[String], source: &Source) -> (Self, usize) {
        let separator = separator_of(&lines[(lines.len() / 2).min(MOST_ABOVE)..]);
        let mut head = Self {
            source: source.clone(),
            separator,
            names: Vec::new(),
            rows: Vec::new(),
            later: Vec::new(),
            width: 0,
            holds: OnceCell::new(),
        };
        let split: Vec<Vec<&str>> = lines.iter().map(|line| head.split(line)).collect();
        let first = first_row(&split);
        let rows = (first..lines.len())
            .filter(|&at| !is_total(lines[at]) && !lines[..first].contains(&lines[at]));
        head.rows =
            rows.map(|at| split[at].iter().map(|&cell| cell.to_owned()).collect()).collect();
        let width = usual_width(&split[first..]);

        let is_known = |names: &Vec<&str>| names.iter().any(|name| is_heading(name));
        // A title has fewer cells than a row, or more words.
        let spans = |names: &&Vec<&str>| match names[..] {
            [only] => width <= 2 && only.split(' ').count() <= 2,
            _ => {
                names.len() + 1 >= width
                    && (separator != Separator::Spaces || names.len() <= width || is_known(names))
            }
        };
        let above = || split[..first].iter().rev().filter(spans).cloned();
        let behind_mark =
            comments.iter().rev().map(|comment| separator.split(comment)).find(|names| {
                let is_prose = separator == Separator::Spaces || separator == Separator::Char(',');
                names.len() == width
                    && (is_known(names)
                        || !is_prose && width > 1 && !names.iter().any(|name| is_datum(name)))
            });
        let names = above().find(is_known).or(behind_mark).or_else(|| above().next());
        head.names = names.unwrap_or_default().into_iter().map(str::to_owned).collect();
        let widest = head.rows.iter().map(Vec::len).max().unwrap_or(0);
        if head.names.len() + 1 == widest && !head.names.is_empty() && head.has_row_names() {
            head.names.insert(0, String::new());
        }
        head.width = widest.max(head.names.len());
        if !head.names.is_empty() {
            head.names.resize(head.width, String::new());
        }
        (head, first)
    }

    /// Whether a header that is one name short lacks its first, as R writes it, and not its last.
    fn has_row_names(&self) -> bool {
        let first = &self.names[0];
        let is_number = |column| self.all(column, |cell| number(cell).is_some());
        let is_integer = |column| self.all(column, |cell| signed(cell).is_some());
        let names_itself = match is_among(SUBJECTS, first) {
            true => is_number(1) && !(is_integer(0) && is_integer(1)),
            false => {
                is_heading(first)
                    && self.all(0, |cell| {
                        is_chromosome(cell) && !cell.bytes().all(|b| b.is_ascii_digit())
                    })
            }
        };
        self.distinct(0) == self.rows.len() && !names_itself
    }

    pub fn split<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let cells = self.separator.split(line);
        // A row that was typed by hand may have spaces for some of its tabs.
        if self.separator == Separator::Char('\t')
            && cells.len() < 3
            && cells.iter().any(|cell| cell.contains(' '))
        {
            let words = Separator::Spaces.split(line);
            if words.len() <= self.width && words.last().is_some_and(|word| number(word).is_some())
            {
                return words;
            }
        }
        cells
    }

    /// The sampled cells of a column that are not missing.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.rows.iter().filter_map(move |row| row.get(column));
        cells.map(String::as_str).filter(|cell| !is_missing(cell))
    }

    /// The share of those that pass a test; 0 if there are none.
    pub fn share(&self, column: usize, is: impl Fn(&str) -> bool) -> f64 {
        let passed = self.cells(column).filter(|cell| is(cell)).count();
        passed as f64 / self.cells(column).count().max(1) as f64
    }

    /// Whether nearly all of them do.
    pub fn all(&self, column: usize, is: impl Fn(&str) -> bool) -> bool {
        self.share(column, is) >= NEARLY_ALL
    }

    pub fn distinct(&self, column: usize) -> usize {
        self.cells(column).collect::<BTreeSet<_>>().len()
    }

    /// Whether the column holds 1, 2, 3 and so on, from any number.
    pub fn counts_up(&self, column: usize) -> bool {
        let numbers: Option<Vec<i64>> = self.cells(column).map(signed).collect();
        numbers
            .is_some_and(|all| all.len() > 2 && all.windows(2).all(|pair| pair[1] == pair[0] + 1))
    }

    /// The column with the first of these names that any has. They are `plain_name`s, with spaces between.
    pub fn named(&self, names: &str) -> Option<usize> {
        let plain: Vec<String> = self.names.iter().map(|name| plain_name(name)).collect();
        names.split(' ').find_map(|wanted| plain.iter().position(|name| name == wanted))
    }

    pub fn is_named(&self, column: usize, names: &str) -> bool {
        self.names.get(column).is_some_and(|name| is_among(names, name))
    }

    /// Whether the column is headed "gene", "id" or the like.
    pub fn names_subjects(&self, column: usize) -> bool {
        self.is_named(column, SUBJECTS)
    }

    /// Whether the column has no name, or one that a program made up, such as V4 or X4.
    pub fn is_unnamed(&self, column: usize) -> bool {
        self.names.get(column).is_none_or(|name| {
            let name = plain_name(name);
            ["", "v", "x", "col", "column", "field", "unnamed"]
                .contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()))
        })
    }

    /// The column's name, or its number, as a message gives it.
    pub fn label(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.map_or_else(
            || format!("column {}", column + 1),
            |name| name.chars().take(100).collect(),
        )
    }
}
