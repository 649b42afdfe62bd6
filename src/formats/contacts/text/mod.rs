//! Contact maps as text. One pass learns what the file holds; a large file is then read again,
//! for several chromosomes at a time.

mod entries;
mod held;
mod packed;
mod spelling;

use super::columns::Columns;
use super::file::{MOST_PIXELS, push_pixel};
use super::locus::JUICER;
use super::triangle::one_triangle;
use super::value_column::{FINEST_BIN, Value, common_divisor};
use super::{Catalog, Companions, ContactFile, Grid, Pixel, Weights, bins, merge};
use crate::formats::genome::Chromosome;
use crate::formats::table::{Head, plain_name};
use crate::formats::{Source, base_name, counted, grouped, quoted};
use crate::{Error, Notice, Notices, Result};
use entries::{Entry, Layout, Pass, Reader};
use held::Held;
use std::cell::RefCell;
use std::collections::BTreeMap;

pub struct TextMatrix {
    reader: Reader,
    held: RefCell<Held>,
    has_both_triangles: bool,
    /// What to take from a position to make it 0-based.
    origin: u64,
    vector: Option<(String, Vec<f64>)>,
    catalog: Catalog,
}

/// The columns of a table of contacts; nothing for a dense matrix.
pub fn columns_in(head: &Head) -> Result<Option<Columns>> {
    Ok(if let Some(Layout::Rows(columns)) = Layout::find(head)? { Some(columns) } else { None })
}

/// What one pass learns of where the contacts lie.
struct Survey {
    pass: Pass,
    /// For each chromosome: the first position seen, the lowest and the highest.
    spans: Vec<Option<[u64; 3]>>,
    /// What divides the distance between any two positions on a chromosome.
    step: u64,
    /// Whether any entry within a chromosome lies above the diagonal, and whether any lies below.
    triangles: [bool; 2],
    held: Held,
}

impl Survey {
    fn of(reader: &Reader) -> Result<Self> {
        let (mut spans, mut step) = (Vec::<Option<[u64; 3]>>::new(), 0);
        let (mut held, mut triangles) = (Held::of_all(), [false; 2]);
        let pass = reader.read(|entry| {
            if entry.within().is_some() {
                let [(_, a), (_, b)] = entry.ends();
                triangles[usize::from(a > b)] |= a != b;
            }
            for (chromosome, position) in entry.ends() {
                spans.resize(spans.len().max(chromosome + 1), None);
                let [first, low, high] = spans[chromosome].get_or_insert([position; 3]);
                (*low, *high) = (position.min(*low), position.max(*high));
                if step == 0 || position.abs_diff(*first) % step != 0 {
                    step = common_divisor(step, position.abs_diff(*first));
                }
            }
            held.add(entry);
            Ok(())
        })?;
        spans.resize(pass.names.len(), None);
        Ok(Self { pass, spans, step, triangles, held })
    }
}

/// The chromosome in a file's name, such as "chr19" in `IFList_Chr_19_1mb.txt`.
fn chromosome_in(file: &str) -> Option<String> {
    let name = base_name(file).to_lowercase();
    let rest = name.split_once("chr")?.1.trim_start_matches('_');
    let number = rest.split(|c: char| !c.is_ascii_alphanumeric()).next()?.to_uppercase();
    (1..=4).contains(&number.len()).then(|| format!("chr{number}"))
}

fn quality_notice(columns: &Columns, head: &Head) -> Option<String> {
    let Value::One(Some(column)) = columns.value else { return None };
    Some(format!(
        "Each row was taken as one read pair, and {} as its mapping quality. If that counts contacts, set columns to value={}.",
        head.label(column),
        column + 1
    ))
}

/// A name that was typed again, such as "Chr1" among "chr1", makes a chromosome of its own.
fn twin_notice(names: &[String]) -> Option<String> {
    let mut seen = BTreeMap::new();
    let (first, second) =
        names.iter().find_map(|name| Some((seen.insert(plain_name(name), name)?, name)))?;
    Some(format!("{} and {} were taken as different chromosomes.", quoted(first), quoted(second)))
}

impl TextMatrix {
    pub fn open(source: &Source, companions: Companions) -> Result<Self> {
        let mut reader = Reader::open(source, companions.bins.as_ref())?;
        let mut survey = Survey::of(&reader)?;
        if reader.settle(&survey.pass)? {
            drop(survey);
            survey = Survey::of(&reader)?;
        }
        let Survey { pass, spans, step, triangles, held } = survey;
        let columns = if let Layout::Rows(columns) = &reader.layout { Some(columns) } else { None };

        let lacks_names = pass.names == [""];
        let is_pairs = columns.is_some_and(|columns| {
            matches!(columns.value, Value::One(_)) && (!lacks_names || step < FINEST_BIN)
                || step < FINEST_BIN && !lacks_names
        });
        let lacks_positions = !is_pairs && step < FINEST_BIN;
        let lowest = spans.iter().flatten().map(|span| span[1]).min().unwrap_or(0);
        // Cooler numbers its bins from 0, and most other tools from 1.
        let is_cooler =
            columns.is_some_and(|columns| reader.head.is_named(columns.loci[0].start, "bin1id"));
        let first_is_in_doubt = columns.is_some() && lacks_positions && lowest > 0 && !is_cooler;
        let are_points = columns.is_some_and(|columns| columns.loci[0].end.is_none());
        let are_bin_starts = step >= FINEST_BIN && lowest % step == 0;
        let lacks_values =
            are_bin_starts && columns.is_some_and(|columns| columns.value == Value::One(None));
        let origin = u64::from(
            is_pairs && are_points && !are_bin_starts || first_is_in_doubt && lowest == 1,
        );
        let step = if is_pairs || lacks_positions { 1 } else { step };
        let bin_start = |position: u64| position.saturating_sub(origin) / step * step;

        let guess = || chromosome_in(&source.name).unwrap_or("unnamed".into());
        let chromosome = |(name, span): (String, &Option<[u64; 3]>)| {
            let length =
                reader.length_of(&name).unwrap_or(span.map_or(0, |span| bin_start(span[2]) + step));
            Chromosome { name: if lacks_names { guess() } else { name }, length }
        };
        let is_off_grid = spans.iter().flatten().any(|span| span[1] % step > 1);
        let warnings = [
            is_off_grid.then(|| format!("The bins do not start at multiples of {} bp, and are given as the ones that do.", grouped(step))),
            (pass.missing > 0).then(|| format!("{} missing values were read as no contact.", grouped(pass.missing))),
            (pass.unmapped > 0).then(|| format!("Left out {} with an end that did not map.", counted(pass.unmapped, "row"))),
            first_is_in_doubt.then(|| format!("The lowest bin is number {lowest}, and bins were taken to count from {origin}. If they do not, every position is one bin off: give the table of bins.")),
            lacks_values.then(|| "The rows are bins with no column of values, so each was taken as one contact.".into()),
            twin_notice(&pass.names),
            columns.and_then(|columns| quality_notice(columns, &reader.head)),
        ];
        let bins = companions.bins.as_ref().map(|bins| {
            Notice::routine(format!("Its bins are those of {}.", base_name(&bins.name)))
        });
        let catalog = Catalog {
            format: columns.map_or("dense matrix", |columns| columns.format),
            columns: columns.map(|columns| columns.roles().describe(&reader.head)),
            chromosomes: pass.names.into_iter().zip(&spans).map(chromosome).collect(),
            occupied_from: spans.iter().map(|span| span.map(|span| bin_start(span[1]))).collect(),
            resolutions: if is_pairs { Vec::new() } else { vec![step] },
            lacks_positions,
            lacks_names,
            records: pass.rows,
            warnings: Notices::from_iter(warnings.into_iter().flatten())
                .and(bins)
                .and(pass.warnings),
            ..Catalog::default()
        };
        let vector = companions
            .vector
            .map(|vector| Ok((base_name(&vector.name).into(), bins::read_vector(&vector)?)))
            .transpose()?;
        let (held, has_both_triangles) = (RefCell::new(held), triangles == [true; 2]);
        Ok(Self { reader, held, has_both_triangles, origin, vector, catalog })
    }

    /// Read pairs are summed whichever end comes first, and so are Juicer's scores.
    fn is_unordered(&self) -> bool {
        self.catalog.resolutions.is_empty() || self.catalog.format == JUICER
    }

    fn visit(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<()> {
        let (number, is_unordered) = (grid.numbering(), self.is_unordered());
        let mut keep = |entry: Entry| {
            let ends = entry.ends().map(|(chromosome, at)| {
                number(chromosome, at.saturating_sub(self.origin) / grid.resolution)
            });
            match ends {
                [Some(a), Some(b)] if entry.value != 0.0 && grid.wants(a, b) => {
                    each(if is_unordered {
                        (a.min(b), a.max(b), entry.value)
                    } else {
                        (a, b, entry.value)
                    })
                }
                _ => Ok(()),
            }
        };
        let only = if let [(chromosome, _)] = grid.stretches[..] { Some(chromosome) } else { None };
        if let Some(visited) = self.held.borrow().visit(only, &mut keep) {
            return visited;
        }
        let Some(first) = only else { return self.reader.read(keep).map(drop) };
        // What was held makes room for this chromosome and those that will be asked for next.
        self.held.replace(Held::from_chromosome(usize::MAX));
        let mut next = Held::from_chromosome(first);
        self.reader.read(|entry| {
            next.add(entry);
            keep(entry)
        })?;
        self.held.replace(next);
        Ok(())
    }
}

impl ContactFile for TextMatrix {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>> {
        let (is_pairs, mut pixels) = (self.catalog.resolutions.is_empty(), Vec::new());
        self.visit(grid, &mut |pixel| {
            if is_pairs && pixels.len() == MOST_PIXELS {
                merge(&mut pixels);
            }
            push_pixel(&mut pixels, pixel)
        })?;
        one_triangle(pixels, grid)
    }

    fn stream(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<bool> {
        if !self.is_unordered() && (self.has_both_triangles || grid.stretches.len() > 1) {
            return Ok(false);
        }
        self.visit(grid, &mut |(a, b, value)| each((a.min(b), a.max(b), value))).map(|()| true)
    }

    fn weights(&self, grid: &Grid) -> Result<Option<Weights>> {
        let Some((name, divisors)) = &self.vector else { return Ok(None) };
        let factors = grid
            .bins()
            .map(|(_, bin)| divisors.get(bin as usize).map(|divisor| 1.0 / divisor))
            .collect::<Option<_>>();
        let factors = factors.filter(|_| self.catalog.chromosomes.len() == 1).ok_or_else(|| {
            let remedy = "Give the vector of the same chromosome and resolution, or none";
            Error::refused(
                format!("its {} weights do not fit the matrix", grouped(divisors.len())),
                remedy,
            )
            .in_file(name)
        })?;
        Ok(Weights::usable(name, factors))
    }
}
