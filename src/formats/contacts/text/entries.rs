//! Parsing of a text contact map's rows, in any layout, into entries of two loci and a value.

use super::spelling::{MOST_WEIGHED, Spelling};
use crate::formats::contacts::bins;
use crate::formats::contacts::columns::{Columns, is_unmapped};
use crate::formats::contacts::dense::{self, Dense};
use crate::formats::contacts::locus::Locus;
use crate::formats::contacts::value_column::Value;
use crate::formats::table::{self, Head, NONE, Numbers, Table};
use crate::formats::{Source, Text, limits, quoted};
use crate::hic::Bin;
use crate::{Error, Notices, Result};
use std::collections::BTreeMap;

/// A dense matrix has its cells held until its rows are counted.
const MOST_DENSE_ROWS: usize = 10_000;
/// No tool writes rows of two loci with more.
const MOST_COLUMNS: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    pub chromosomes: [u32; 2],
    pub positions: [u32; 2],
    pub value: f64,
}

impl Entry {
    /// The chromosome, if both ends lie on one.
    pub fn within(&self) -> Option<usize> {
        (self.chromosomes[0] == self.chromosomes[1]).then_some(self.chromosomes[0] as usize)
    }

    pub fn ends(&self) -> [(usize, u64); 2] {
        [0, 1].map(|end| (self.chromosomes[end] as usize, self.positions[end].into()))
    }
}

/// What one reading of the file found.
#[derive(Default)]
pub struct Pass {
    /// The chromosomes, in order of appearance. A file that names none has one, with no name.
    pub names: Vec<String>,
    indices: BTreeMap<String, u32>,
    pub rows: u64,
    pub missing: u64,
    pub unmapped: u64,
    pub warnings: Notices,
    /// The indices of the two chromosomes of the row before, which the next mostly shares.
    latest: [u32; 2],
    spelling: Spelling,
}

impl Pass {
    fn index(&mut self, name: &str) -> u32 {
        self.indices.get(name).copied().unwrap_or_else(|| {
            self.indices.insert(name.into(), self.names.len() as u32);
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }

    fn entry(&mut self, ends: [(&str, u64); 2], value: f64) -> Result<Entry> {
        if ends.iter().any(|end| end.1 > u32::MAX.into()) || self.names.len() > limits::RECORDS {
            return Err(Error::refused(
                "a position is past the limit of 4.2 Gb, or there are too many chromosomes",
                "Check the columns",
            ));
        }
        self.missing += u64::from(value.is_nan());
        let value = if value.is_nan() { 0.0 } else { value };
        for (side, (name, _)) in ends.into_iter().enumerate() {
            // Comparing two empty strings is slow in glibc, which reads from their dangling pointers.
            let is_same = |latest: &String| latest.is_empty() && name.is_empty() || latest == name;
            if !self.names.get(self.latest[side] as usize).is_some_and(is_same) {
                self.latest[side] = self.index(name);
            }
        }
        Ok(Entry { chromosomes: self.latest, positions: ends.map(|end| end.1 as u32), value })
    }
}

pub enum Layout {
    Rows(Columns),
    Dense(Dense),
}

pub struct Reader {
    source: Source,
    pub layout: Layout,
    pub head: Head,
    spelling: Spelling,
    bins: Option<BTreeMap<u64, Bin>>,
    /// The chromosomes' lengths, from a table of bins or the header of a pairs file.
    lengths: BTreeMap<String, u64>,
}

fn fault(cell: Option<&&str>, what: &str) -> Error {
    let cause = cell.map_or(format!("the {what} is missing"), |cell| {
        format!("{} is not a {what}", quoted(cell))
    });
    Error::refused(cause, "Give every row the same columns as the first")
}

fn number(cells: &[&str], column: usize, line: u64, spelling: &mut Spelling) -> Result<f64> {
    let found = cells.get(column).and_then(|cell| spelling.read(cell, line));
    found.ok_or_else(|| fault(cells.get(column), "number"))
}

/// A pairs file has very many rows, nearly always with tabs and no quotes, which split quickly.
fn cells_of(table: &Table) -> Vec<&str> {
    let line = table.line();
    let is_plain = table.head.separator == table::Separator::Char('\t')
        && line.is_ascii()
        && memchr::memchr2(b'"', b' ', line.as_bytes()).is_none();
    if !is_plain {
        return table.row();
    }
    let mut cells = Vec::with_capacity(table.head.width);
    cells.extend(line.trim_end_matches('\t').split(['\t']));
    cells
}

fn position(cells: &[&str], column: usize) -> Result<u64> {
    cells
        .get(column)
        .and_then(|cell| table::whole(cell))
        .ok_or_else(|| fault(cells.get(column), "position"))
}

/// The lengths that the header of a pairs file states, however long it is.
fn stated_lengths(source: &Source) -> Result<BTreeMap<String, u64>> {
    let (mut text, mut lengths) = (Text::open(source, limits::GENOME_BYTES)?, BTreeMap::new());
    while let Some(line) = text.line()?.filter(|line| dense::is_comment(line)) {
        let sized = line.trim_start_matches('"').strip_prefix("#chromsize:").and_then(|rest| {
            let mut words = rest.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty());
            Some((words.next()?.to_owned(), table::whole(words.next()?)?))
        });
        lengths.extend(sized.filter(|_| lengths.len() < limits::RECORDS));
    }
    Ok(lengths)
}

impl Layout {
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let (lines, is_whole_file) = Text::open(&head.source, limits::GENOME_BYTES)?.first_lines();
        // A fault further down is reported at its line, once the first rows have shown the layout.
        let dense = Dense::find(&lines, is_whole_file)
            .or_else(|| Dense::find(&lines[..lines.len().min(3)], false));
        let is_dense = dense.is_some_and(|dense| dense.is_square || head.width > MOST_COLUMNS);
        let rows = Columns::find(head)?.filter(|columns| columns.is_evident || !is_dense);
        Ok(rows.map(Self::Rows).or(dense.map(Self::Dense)))
    }
}

/// Asks which of several columns holds the values.
fn unsettled(head: &Head, columns: &[usize]) -> Error {
    let labels: Vec<String> = columns.iter().take(5).map(|&column| head.label(column)).collect();
    let cause = format!("the number of contacts may be in {}", labels.join(" or "));
    let answers = columns.iter().map(|&column| (head.label(column), (column + 1).to_string()));
    head.ask(
        cause,
        "value",
        answers.chain([("Each row is one contact".into(), NONE.into())]).collect(),
    )
}

impl Reader {
    pub fn open(source: &Source, bins: Option<&Source>) -> Result<Self> {
        let (head, mut lengths) =
            (Table::open(source, limits::GENOME_BYTES)?.head, stated_lengths(source)?);
        let layout = Layout::find(&head)?;
        if let Some(Layout::Rows(Columns { value: Value::Unsettled(columns), .. })) = &layout {
            return Err(unsettled(&head, columns));
        }
        // pandas heads its columns 0, 1, 2 and so on. Other numbers are a row with a faulty cell.
        let numbers: Vec<f64> = head.names.iter().filter_map(|name| table::number(name)).collect();
        let is_row = numbers.len() > 1 && !numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        if is_row && matches!(layout, Some(Layout::Rows(_))) {
            let cause =
                format!("{} is neither a header nor a contact", quoted(&head.names.join(" ")));
            return Err(source.refuse(cause, "Mend the first row, or take it out"));
        }
        let layout = layout.ok_or_else(|| {
            source.refuse(
                "this is not a contact map: neither a square matrix, nor rows of two loci and a count",
                "Give .hic, .cool, .mcool, pairs, bg2, bedpe, sparse triples or a dense matrix",
            )
        })?;
        let table = bins.map(bins::read_table).transpose()?;
        if let Some((table, file)) = table.as_ref().zip(bins) {
            let widths = || table.values().map(|bin| bin.end - bin.start);
            lengths.extend(table.values().map(|bin| (bin.chrom.clone(), bin.end)));
            if widths().filter(|&width| Some(width + 1) < widths().next()).count() > lengths.len() {
                return Err(file.refuse(
                    "the bins differ in size",
                    "Leave the table out, and the bins are simply numbered",
                ));
            }
        }
        Ok(Self {
            source: source.clone(),
            layout,
            head,
            spelling: Spelling::default(),
            bins: table,
            lengths,
        })
    }

    pub fn length_of(&self, chromosome: &str) -> Option<u64> {
        self.lengths.get(chromosome).copied()
    }

    fn locate(&self, id: u64) -> Result<(&str, u64)> {
        let Some(bins) = &self.bins else { return Ok(("", id)) };
        let unknown = || {
            Error::refused(
                format!("the table of bins has no bin {id}"),
                "Give the table that was made with this matrix",
            )
        };
        bins.get(&id).map(|bin| (bin.chrom.as_str(), bin.start)).ok_or_else(unknown)
    }

    /// Calls `each` with the cells and the line of every row of a matrix, and puts its errors there.
    fn rows(&self, layout: Dense, mut each: impl FnMut(&[&str], u64) -> Result<()>) -> Result<u64> {
        let (mut text, mut rows) = (Text::open(&self.source, limits::GENOME_BYTES)?, 0);
        while let Some(piece) = text.piece()? {
            let number = text.line_number;
            let line = text.borrow(&piece)?;
            if !dense::is_comment(&line) {
                rows += 1;
                if rows > layout.skipped as u64 {
                    each(&layout.separator.split(&line), number)
                        .map_err(|error| error.in_file(&self.source.name).at_line(number))?;
                }
            }
        }
        Ok(rows.saturating_sub(layout.skipped as u64))
    }

    fn place<'a>(&'a self, cells: &[&'a str], locus: Locus) -> Result<(&'a str, u64)> {
        match (locus.chromosome, position(cells, locus.start)) {
            (Some(column), start) => {
                let name = cells.get(column).filter(|name| !name.is_empty());
                Ok((name.ok_or_else(|| fault(None, "chromosome"))?, start?))
            }
            (None, Ok(id)) => self.locate(id),
            (None, Err(error)) => {
                cells.get(locus.start).and_then(|cell| dense::label(cell)).ok_or(error)
            }
        }
    }

    fn sparse(
        &self,
        columns: &Columns,
        pass: &mut Pass,
        mut each: impl FnMut(Entry) -> Result<()>,
    ) -> Result<u64> {
        let (mut table, mut rows) = (Table::open(&self.source, limits::GENOME_BYTES)?, 0);
        let [first, second] = columns.loci;
        let last = second.end.unwrap_or(second.start);
        let mut take = |cells: &[&str], line: u64| {
            let has_no_place = |locus: &Locus| {
                locus.chromosome.and_then(|at| cells.get(at)).is_some_and(|name| is_unmapped(name))
            };
            if columns.loci.iter().any(has_no_place) {
                pass.unmapped += 1;
                return Ok(());
            }
            let ends = [self.place(cells, first)?, self.place(cells, second)?];
            let value = match columns.value {
                // `cooler dump` leaves the balanced value of a masked bin empty.
                Value::Column(column) if column == cells.len() && column > last + 1 => f64::NAN,
                Value::Column(column) => number(cells, column, line, &mut pass.spelling)?,
                _ => 1.0,
            };
            each(pass.entry(ends, value)?)
        };
        while table.advance()? {
            rows += 1;
            take(&cells_of(&table), table.line_number).map_err(|error| table.locate(error))?;
        }
        pass.warnings = table.warnings();
        Ok(rows)
    }

    pub fn read(&self, each: impl FnMut(Entry) -> Result<()>) -> Result<Pass> {
        let mut pass = Pass { spelling: self.spelling.clone(), ..Pass::default() };
        pass.rows = match &self.layout {
            Layout::Rows(columns) => self.sparse(columns, &mut pass, each)?,
            Layout::Dense(layout) => self.dense(*layout, &mut pass, each)?,
        };
        Ok(pass)
    }

    /// Settles any doubt about numbers that a first pass met, and says whether that misread them.
    pub fn settle(&mut self, pass: &Pass) -> Result<bool> {
        if !pass.spelling.has_doubt() {
            return Ok(false);
        }
        let (values, positions) = match &self.layout {
            Layout::Rows(Columns { value: Value::Column(column), loci, .. }) => {
                (*column..column + 1, loci.map(|locus| locus.start).to_vec())
            }
            // The first columns may be labels.
            _ => (4..self.head.width, Vec::new()),
        };
        let (mut table, mut numbers) =
            (Table::open(&self.source, limits::GENOME_BYTES)?, Numbers::default());
        for _ in 0..MOST_WEIGHED / values.len().max(1) {
            if !table.advance()? {
                break;
            }
            for cell in table.row().iter().skip(values.start).take(values.len()) {
                numbers.push(cell, table.line_number);
            }
        }
        self.spelling = pass.spelling.clone();
        self.spelling.settle(numbers, &self.head, &positions)
    }

    /// The first reading finds each row's locus, which the second needs for the columns too.
    fn dense(
        &self,
        layout: Dense,
        pass: &mut Pass,
        mut each: impl FnMut(Entry) -> Result<()>,
    ) -> Result<u64> {
        let (mut heads, mut width) = (Vec::<Vec<String>>::new(), 0);
        self.rows(layout, |cells, _| {
            width = width.max(cells.len());
            heads.push(cells.iter().take(4).map(|cell| cell.chars().take(100).collect()).collect());
            let cause = format!("a dense matrix has more than the limit of {MOST_DENSE_ROWS} rows");
            if heads.len() > MOST_DENSE_ROWS {
                Err(Error::refused(cause, "Convert it to .cool"))
            } else {
                Ok(())
            }
        })?;
        let labels =
            width.checked_sub(heads.len()).filter(|&labels| labels <= 4).ok_or_else(|| {
                let cause = format!(
                    "the matrix has {} rows and {width} columns, and so is not square",
                    heads.len()
                );
                self.source.refuse(cause, "Check that the file is complete")
            })?;
        let first_id = self.bins.iter().flat_map(BTreeMap::keys).next().copied().unwrap_or(0);
        let locus = |(index, head): (u64, &Vec<String>)| {
            let cells: Vec<&str> = head.iter().take(labels).map(String::as_str).collect();
            let found = match cells[..] {
                [.., name, start, end] if table::whole(end).is_some() => {
                    table::whole(start).map(|start| (name, start))
                }
                [start, ..] if table::whole(start).is_some() => {
                    table::whole(start).map(|start| ("", start))
                }
                [.., label] => dense::label(label),
                [] => None,
            };
            let (name, start) = found.map_or_else(|| self.locate(first_id + index), Ok)?;
            Ok((name.to_owned(), start))
        };
        let loci = (0..).zip(&heads).map(locus).collect::<Result<Vec<(String, u64)>>>()?;
        // A faulty first cell makes the first row look like a header, and the first column like labels.
        if labels > 0
            && loci.iter().all(|locus| locus.0.is_empty())
            && !loci.is_sorted_by(|a, b| a < b)
        {
            return Err(self.source.refuse(
                "the matrix has more columns than rows, but its first column is not rising positions",
                "Check that it is complete, and that its first row holds only numbers",
            ));
        }
        let places = loci
            .iter()
            .map(|(name, start)| pass.entry([(name, *start); 2], 0.0))
            .collect::<Result<Vec<Entry>>>()?;

        let mut row_places = places.iter();
        self.rows(layout, |cells, line| {
            let Some(&place) = row_places.next() else { return Ok(()) };
            if cells.len() < width && layout.separator == table::Separator::Spaces {
                return Err(fault(None, "row's last number"));
            }
            // Its own place is kept even if the row is empty.
            each(place)?;
            for (column, other) in (labels..cells.len()).zip(&places) {
                let value = number(cells, column, line, &mut pass.spelling)?;
                pass.missing += u64::from(value.is_nan());
                if value.abs() > 0.0 {
                    each(Entry {
                        chromosomes: [place.chromosomes[0], other.chromosomes[0]],
                        positions: [place.positions[0], other.positions[0]],
                        value,
                    })?;
                }
            }
            Ok(())
        })
    }
}
