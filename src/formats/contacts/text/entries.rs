//! Parsing of a text contact map's rows, in any layout, into entries of two loci and a value.

use crate::{
    Error, Result,
    formats::{
        Source, Text,
        contacts::{
            bins,
            layout::{self, Layout, Shape},
        },
        limits, quoted, table,
    },
    hic::Bin,
};
use std::collections::BTreeMap;

/// A dense matrix has its cells held until its rows are counted.
const MOST_DENSE_ROWS: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Entry {
    chromosomes: [u32; 2],
    positions: [u32; 2],
    pub value: f64,
}

impl Entry {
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
        Ok(Entry {
            chromosomes: ends.map(|end| self.index(end.0)),
            positions: ends.map(|end| end.1 as u32),
            value,
        })
    }
}

pub struct Reader {
    source: Source,
    pub layout: Layout,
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

fn number(cells: &[&str], column: usize) -> Result<f64> {
    // 12,345 is a whole number in a row that also has 2,000,000.
    let groups = |cell: &str, mark: char| {
        table::is_grouped(cell, mark)
            && cells.iter().take(8).any(|other| other.matches(mark).count() > 1)
    };
    let value = |cell: &&str| match groups(cell, ',') || groups(cell, '.') {
        true => table::whole(cell).map(|count| count as f64),
        false => layout::value(cell),
    };
    cells.get(column).and_then(value).ok_or_else(|| fault(cells.get(column), "number"))
}

fn position(cells: &[&str], column: usize) -> Result<u64> {
    cells
        .get(column)
        .and_then(|cell| table::whole(cell))
        .ok_or_else(|| fault(cells.get(column), "position"))
}

impl Reader {
    pub fn open(source: &Source, bins: Option<&Source>) -> Result<Self> {
        let text = Text::open(source, limits::GENOME_BYTES)?;
        let sized = |line: String| {
            let mut words = line.strip_prefix("#chromsize:")?.split_whitespace();
            Some((words.next()?.to_owned(), table::whole(words.next()?)?))
        };
        let mut lengths: BTreeMap<String, u64> = text.preview_lines().filter_map(sized).collect();
        let (lines, is_whole_file) = text.first_lines();
        // A fault further down is reported at its line, once the first rows have shown the layout.
        let layout = layout::layout(&lines, is_whole_file)
            .or_else(|| layout::layout(&lines[..lines.len().min(3)], false));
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
        Ok(Self { source: source.clone(), layout, bins: table, lengths })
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

    /// Calls `each` with the cells of every row, and puts its errors at their line.
    fn rows(&self, mut each: impl FnMut(&[&str]) -> Result<()>) -> Result<u64> {
        let (mut text, mut rows) = (Text::open(&self.source, limits::GENOME_BYTES)?, 0);
        while let Some(piece) = text.piece()? {
            let number = text.line_number;
            let line = text.borrow(&piece)?;
            if !layout::is_comment(&line) {
                rows += 1;
                if rows > self.layout.skipped as u64 {
                    each(&self.layout.separator.split(&line))
                        .map_err(|error| error.in_file(&self.source.name).at_line(number))?;
                }
            }
        }
        Ok(rows.saturating_sub(self.layout.skipped as u64))
    }

    pub fn read(&self, mut each: impl FnMut(Entry) -> Result<()>) -> Result<Pass> {
        let mut pass = Pass::default();
        pass.rows = match self.layout.shape {
            Shape::Triples(value) => self.rows(|cells| {
                let ends = [self.locate(position(cells, 0)?)?, self.locate(position(cells, 1)?)?];
                each(pass.entry(ends, number(cells, value)?)?)
            })?,
            Shape::Located([first, start, second, end], value) => self.rows(|cells| {
                let (start, end) = (position(cells, start)?, position(cells, end)?);
                let ends = [(cells[first], start), (cells[second], end)];
                // An end that did not map is written as "!" or ".".
                if ends.iter().any(|end| ["!", "."].contains(&end.0)) {
                    return Ok(());
                }
                each(pass.entry(ends, value.map_or(Ok(1.0), |column| number(cells, column))?)?)
            })?,
            Shape::Dense(_) => self.dense(&mut pass, each)?,
        };
        Ok(pass)
    }

    /// The first reading finds each row's locus, which the second needs for the columns too.
    fn dense(&self, pass: &mut Pass, mut each: impl FnMut(Entry) -> Result<()>) -> Result<u64> {
        let (mut heads, mut width) = (Vec::<Vec<String>>::new(), 0);
        self.rows(|cells| {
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
                [.., label] => layout::label(label),
                [] => None,
            };
            let (name, start) = found.map_or_else(|| self.locate(first_id + index), Ok)?;
            Ok((name.to_owned(), start))
        };
        let loci = (0..).zip(&heads).map(locus).collect::<Result<Vec<(String, u64)>>>()?;
        let places = loci
            .iter()
            .map(|(name, start)| pass.entry([(name, *start); 2], 0.0))
            .collect::<Result<Vec<Entry>>>()?;

        let mut row_places = places.iter();
        self.rows(|cells| {
            let Some(&place) = row_places.next() else { return Ok(()) };
            if cells.len() < width && self.layout.separator == table::Separator::Spaces {
                return Err(fault(None, "row's last number"));
            }
            // Its own place is kept even if the row is empty.
            each(place)?;
            for (column, other) in (labels..cells.len()).zip(&places) {
                let value = number(cells, column)?;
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
