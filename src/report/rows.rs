//! All rows of a table, made one at a time, and the search, order and export of them.

use super::table::{Cell, Table};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::io::Write;
use std::ops::Range;

type Order<'a> = Box<dyn Fn(usize, usize) -> Ordering + 'a>;

/// A table that may be too long to hold as cells.
pub struct Rows<'a> {
    pub name: String,
    pub columns: Vec<String>,
    pub count: usize,
    row: Box<dyn Fn(usize) -> Vec<Cell> + 'a>,
    /// The order of its rows until the reader asks for another, if that is not their own.
    rank: Option<Order<'a>>,
}

/// What the reader has asked of a table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RowQuery {
    /// Part of a text, a whole number, or a place such as `chr2:1,200` or `chr2:1000-2000`.
    pub filter: String,
    /// A column, and whether it falls.
    pub order: Option<(usize, bool)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RowPage {
    pub columns: Vec<String>,
    /// How many rows match in all.
    pub matching: usize,
    /// Each with its index in the whole table.
    pub rows: Vec<(usize, Vec<Cell>)>,
}

struct Filter {
    text: String,
    number: Option<f64>,
    /// A chromosome without "chr", and the first and last position.
    place: Option<(String, [f64; 2])>,
}

fn whole_number(text: &str) -> Option<f64> {
    text.trim().replace(',', "").parse::<u64>().ok().map(|number| number as f64)
}

fn bare(chromosome: &str) -> String {
    let name = chromosome.to_lowercase();
    name.strip_prefix("chr").unwrap_or(&name).to_owned()
}

impl Filter {
    fn new(text: &str) -> Self {
        let text = text.trim().to_lowercase();
        let place = text.rsplit_once(':').and_then(|(chromosome, span)| {
            let (first, last) = span.split_once(['-', '–']).unwrap_or((span, span));
            Some((bare(chromosome), [whole_number(first)?, whole_number(last)?]))
        });
        Self { number: whole_number(&text), place, text }
    }

    /// A row's places are its columns of chromosomes, each followed by a position or by two ends.
    fn meets(&self, columns: &[String], row: &[Cell]) -> bool {
        let Some((wanted, [first, last])) = &self.place else { return false };
        let number = |at: usize| match row.get(at) {
            Some(Cell::Number(_, value)) => Some(*value),
            _ => None,
        };
        (0..columns.len()).filter(|&at| columns[at].starts_with("chrom")).any(|at| {
            let has_end = columns.get(at + 2).is_some_and(|name| name.starts_with("end"));
            let ends = number(at + 1).zip(number(at + 1 + usize::from(has_end)));
            ends.is_some_and(|(start, end)| start <= *last && *first <= end)
                && bare(row[at].shown()) == *wanted
        })
    }

    fn takes(&self, columns: &[String], row: &[Cell]) -> bool {
        let matches = |cell: &Cell| match cell {
            Cell::Text(text) => text.to_lowercase().contains(&self.text),
            Cell::Number(_, value) => self.number == Some(*value),
        };
        row.iter().any(matches) || self.meets(columns, row)
    }
}

/// Numbers come before text.
fn compare(a: &Result<f64, String>, b: &Result<f64, String>) -> Ordering {
    match (a, b) {
        (Ok(a), Ok(b)) => a.total_cmp(b),
        (Err(a), Err(b)) => a.cmp(b),
        _ => a.is_err().cmp(&b.is_err()),
    }
}

impl<'a> Rows<'a> {
    /// `columns` are separated by spaces.
    pub fn new(
        name: &str,
        columns: &str,
        count: usize,
        row: impl Fn(usize) -> Vec<Cell> + 'a,
    ) -> Self {
        let columns = columns.split_whitespace().map(str::to_owned).collect();
        Self { name: name.into(), columns, count, row: Box::new(row), rank: None }
    }

    pub fn of(table: impl std::borrow::Borrow<Table> + 'a) -> Self {
        let Table { name, columns, rows } = table.borrow();
        let (name, columns, count) = (name.clone(), columns.clone(), rows.len());
        Self {
            name,
            columns,
            count,
            row: Box::new(move |at| table.borrow().rows[at].clone()),
            rank: None,
        }
    }

    pub fn ranked(self, rank: impl Fn(usize, usize) -> Ordering + 'a) -> Self {
        Self { rank: Some(Box::new(rank)), ..self }
    }

    pub fn without(self, columns: Range<usize>) -> Self {
        let (mut names, whole) = (self.columns, self.row);
        names.drain(columns.clone());
        let row = move |at| {
            let mut cells = whole(at);
            cells.drain(columns.clone());
            cells
        };
        Self { columns: names, row: Box::new(row), ..self }
    }

    fn table(&self, rows: impl Iterator<Item = usize>) -> Table {
        let rows = rows.map(|at| (self.row)(at)).collect();
        Table { name: self.name.clone(), columns: self.columns.clone(), rows }
    }

    /// The first rows in the usual order.
    pub fn head(&self, count: usize) -> Table {
        let Some(rank) = &self.rank else { return self.table(0..count.min(self.count)) };
        let (mut all, order) =
            (Vec::from_iter(0..self.count), |a: &usize, b: &usize| rank(*a, *b).then(a.cmp(b)));
        if count < all.len() {
            all.select_nth_unstable_by(count, order);
            all.truncate(count);
        }
        all.sort_unstable_by(order);
        self.table(all.into_iter())
    }

    /// The indexes of the rows that match, in order.
    pub fn chosen(&self, query: &RowQuery) -> Vec<usize> {
        let filter = Filter::new(&query.filter);
        let matches =
            |&at: &usize| filter.text.is_empty() || filter.takes(&self.columns, &(self.row)(at));
        let mut chosen: Vec<usize> = (0..self.count).filter(matches).collect();
        self.rank.iter().for_each(|rank| chosen.sort_by(|&a, &b| rank(a, b)));
        let Some((column, falls)) = query.order.filter(|order| order.0 < self.columns.len()) else {
            return chosen;
        };
        let key = |at: usize| match (self.row)(at).swap_remove(column) {
            Cell::Number(_, value) => (Ok(value), at),
            Cell::Text(text) => (Err(text.to_lowercase()), at),
        };
        let mut keyed: Vec<_> = chosen.into_iter().map(key).collect();
        keyed.sort_by(|a, b| if falls { compare(&b.0, &a.0) } else { compare(&a.0, &b.0) });
        keyed.into_iter().map(|row| row.1).collect()
    }

    pub fn page(&self, chosen: &[usize], wanted: Range<usize>) -> RowPage {
        let rows = chosen.iter().skip(wanted.start).take(wanted.len());
        RowPage {
            columns: self.columns.clone(),
            matching: chosen.len(),
            rows: rows.map(|&at| (at, (self.row)(at))).collect(),
        }
    }

    /// Every row, in the order in which they are held.
    pub fn tsv(&self) -> String {
        let mut text = Vec::new();
        self.write_tsv(&Vec::from_iter(0..self.count), &mut text).expect("memory takes any write");
        String::from_utf8(text).expect("cells are text")
    }

    pub fn write_tsv(&self, chosen: &[usize], out: &mut impl Write) -> std::io::Result<()> {
        const ROWS_AT_ONCE: usize = 1000;
        let heading = self.table(0..0).tsv();
        out.write_all(heading.as_bytes())?;
        for some in chosen.chunks(ROWS_AT_ONCE) {
            out.write_all(&self.table(some.iter().copied()).tsv().as_bytes()[heading.len()..])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peaks() -> Rows<'static> {
        Rows::new("peaks", "name chrom start end", 5000, |at| {
            let (name, chromosome) = (format!("Peak_{at}"), ["chr1", "chr10"][at % 2]);
            let [start, end] = [100 * at, 100 * at + 50].map(Cell::whole);
            vec![Cell::Text(name), Cell::text(chromosome), start, end]
        })
    }

    #[test]
    fn any_row_is_found_by_its_name_its_number_or_a_place_within_it() {
        let found = |filter: &str| peaks().chosen(&RowQuery { filter: filter.into(), order: None });
        assert_eq!(found("peak_4999"), [4999]);
        assert_eq!(found("499,900"), [4999]);
        assert_eq!(found("chr10:499,920"), [4999]);
        assert_eq!(found("1:400000-400300"), [4000, 4002]);
        assert_eq!(found("chr1:499,920"), [0; 0]);
        assert_eq!(found(" ").len(), 5000);
    }

    #[test]
    fn an_order_a_page_and_an_export_cover_every_row() {
        let rows = peaks().ranked(|a, b| (a % 7).cmp(&(b % 7)));
        let usual = rows.chosen(&RowQuery::default());
        assert_eq!(rows.head(3), rows.table([0, 7, 14].into_iter()));
        assert_eq!(usual[..3], [0, 7, 14]);
        let falling = rows.chosen(&RowQuery { filter: "chr10".into(), order: Some((2, true)) });
        let page = rows.page(&falling, 1..3);
        assert_eq!((page.matching, page.rows[0].0, page.rows[1].0), (2500, 4997, 4995));
        let mut text = Vec::new();
        rows.write_tsv(&falling, &mut text).unwrap();
        assert_eq!(text, rows.table(falling.into_iter()).tsv().as_bytes());
    }
}
