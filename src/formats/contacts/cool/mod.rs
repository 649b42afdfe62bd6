//! Cooler files of schema 2 and 3: .cool, .mcool, .scool, and coolers in any group of a file.

mod hdf5;
mod maps;

use super::file::{divisive_names, push_pixel};
use super::triangle::one_triangle;
use super::{Catalog, ContactFile, Grid, Pixel, Weights};
use crate::formats::genome::Chromosome;
use crate::formats::{Source, limits, quoted};
use crate::{Error, Result};
use hdf5::{damaged, explain};
use hdf5_pure::{Dataset, File};
use maps::Level;

const ROWS_PER_READ: u64 = 1 << 20;

pub struct Cooler {
    name: String,
    file: File,
    /// One for each resolution of the catalog.
    levels: Vec<Level>,
    catalog: Catalog,
}

impl Cooler {
    pub fn open(source: &Source, wanted: Option<&str>) -> Result<Self> {
        let file = hdf5::open(source)?;
        let all = maps::find(&file)?;
        let names: Vec<String> = all.iter().map(|map| map.name.clone()).collect();
        let (map, choice) = maps::choose(all, wanted)?;
        let format = match &map.levels[..] {
            _ if map.name.starts_with("/cells/") => "scool",
            [only] if !only.path.contains("/resolutions/") => "cool",
            _ => "mcool",
        };
        let (mut levels, unsized_levels): (Vec<_>, Vec<_>) =
            map.levels.into_iter().partition(|level| level.bin_size.is_some());
        if levels.is_empty() {
            return Err(Error::refused(
                "the cooler's bins differ in size",
                "Bin it at one size, with cooler cload",
            ));
        }
        levels.sort_by_key(|level| level.bin_size);
        let left_out = unsized_levels.iter().map(|level| {
            format!("The level {} has no single bin size, and was left out.", quoted(&level.path))
        });
        let catalog = Catalog {
            format,
            resolutions: levels.iter().filter_map(|level| level.bin_size).collect(),
            warnings: choice.into_iter().chain(left_out).collect(),
            map: (names.len() > 1).then_some(map.name),
            maps: if names.len() > 1 { names } else { Vec::new() },
            ..Catalog::default()
        };
        let mut cooler = Self { name: source.name.clone(), file, levels, catalog };
        cooler.read_chromosomes()?;
        Ok(cooler)
    }

    fn read_chromosomes(&mut self) -> Result<()> {
        let (finest, coarsest) = (&self.levels[0], &self.levels[self.levels.len() - 1]);
        let names = self.dataset(coarsest, "chroms/name")?;
        let count = self.rows(&names)?.min(limits::RECORDS as u64);
        let names = names.read_string_rows(0, count).map_err(explain)?;
        let lengths = self.numbers(coarsest, "chroms/length", 0, count)?;
        let firsts = self.numbers(coarsest, "indexes/chrom_offset", 0, count + 1)?;
        let index = self.dataset(coarsest, "indexes/bin1_offset")?;
        let pixel_at = |&bin: &u64| Ok(self.read(&index, bin, 1)?[0]);
        let offsets = firsts.iter().map(pixel_at).collect::<Result<Vec<u64>>>()?;
        self.catalog.records = self.rows(&self.dataset(finest, "pixels/count")?)?;
        self.catalog.occupied_from =
            offsets.windows(2).map(|pair| (pair[1] > pair[0]).then_some(0)).collect();
        self.catalog.chromosomes = names
            .into_iter()
            .zip(lengths)
            .map(|(name, length)| Chromosome { name, length })
            .collect();
        Ok(())
    }

    fn dataset(&self, level: &Level, path: &str) -> Result<Dataset> {
        let found = self.file.dataset(&format!("{}{path}", &level.path[1..]));
        found.map_err(|error| explain(error).in_file(&self.name))
    }

    fn rows(&self, dataset: &Dataset) -> Result<u64> {
        let rows = dataset.shape().ok().and_then(|shape| shape.first().copied());
        rows.ok_or_else(|| damaged("a table has no rows").in_file(&self.name))
    }

    fn reals(&self, dataset: &Dataset, first: u64, count: u64) -> Result<Vec<f64>> {
        match dataset.read_f64_rows(first, count) {
            Ok(values) if values.len() as u64 == count => Ok(values),
            Ok(_) => Err(damaged("a table is too short").in_file(&self.name)),
            Err(error) => Err(explain(error).in_file(&self.name)),
        }
    }

    fn read(&self, dataset: &Dataset, first: u64, count: u64) -> Result<Vec<u64>> {
        Ok(self
            .reals(dataset, first, count)?
            .into_iter()
            .map(|value| (value as u64).min(1 << 48))
            .collect())
    }

    fn numbers(&self, level: &Level, path: &str, first: u64, count: u64) -> Result<Vec<u64>> {
        self.read(&self.dataset(level, path)?, first, count)
    }

    /// The grid's level, and the id of each chromosome's first bin there.
    fn level(&self, grid: &Grid) -> Result<(&Level, Vec<u64>)> {
        let level =
            &self.levels[self.catalog.resolutions.partition_point(|&size| size < grid.resolution)];
        let count = self.catalog.chromosomes.len() as u64 + 1;
        Ok((level, self.numbers(level, "indexes/chrom_offset", 0, count)?))
    }

    fn visit(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<()> {
        let ((level, firsts), number) = (self.level(grid)?, grid.numbering());
        let place = |id: u64| {
            let chromosome = firsts.partition_point(|&first| first <= id).checked_sub(1)?;
            number(chromosome, id.checked_sub(firsts[chromosome])?)
        };
        let [index, rows, columns, counts] =
            ["indexes/bin1_offset", "pixels/bin1_id", "pixels/bin2_id", "pixels/count"]
                .map(|path| self.dataset(level, path));
        let (index, rows, columns, counts) = (index?, rows?, columns?, counts?);
        for (chromosome, bins) in &grid.stretches {
            let offset = |bin: u64| {
                Ok(self.read(&index, firsts[chromosome + 1].min(firsts[*chromosome] + bin), 1)?[0])
            };
            let (start, end): (u64, u64) = (offset(bins.start)?, offset(bins.end)?);
            for first in (start..end).step_by(ROWS_PER_READ as usize) {
                let count = ROWS_PER_READ.min(end - first);
                let ids = self
                    .read(&rows, first, count)?
                    .into_iter()
                    .zip(self.read(&columns, first, count)?);
                for ((row, column), value) in ids.zip(self.reals(&counts, first, count)?) {
                    if let Some((a, b)) =
                        place(column).and_then(|column| Some((place(row)?, column)))
                        && grid.wants(a, b)
                    {
                        let (a, b) = if level.is_square { (a, b) } else { (a.min(b), a.max(b)) };
                        each((a, b, value))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl ContactFile for Cooler {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>> {
        let mut pixels = Vec::new();
        self.visit(grid, &mut |pixel| push_pixel(&mut pixels, pixel))?;
        if self.level(grid)?.0.is_square { one_triangle(pixels, grid) } else { Ok(pixels) }
    }

    fn stream(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<bool> {
        if self.level(grid)?.0.is_square {
            Ok(false)
        } else {
            self.visit(grid, each).map(|()| true)
        }
    }

    fn weights(&self, grid: &Grid) -> Result<Option<Weights>> {
        let (level, firsts) = self.level(grid)?;
        for name in ["weight".to_owned()].into_iter().chain(divisive_names(grid)) {
            let Ok(column) = self.dataset(level, &format!("bins/{name}")) else { continue };
            let attributes = column.attrs().unwrap_or_default();
            let flag = |key: &str| {
                attributes.get(key).and_then(|value| value.as_i64()).map(|value| value != 0)
            };
            if flag("cis_only") == Some(true) && grid.stretches.len() > 1 {
                continue;
            }
            let divides = flag("divisive_weights").unwrap_or(name != "weight");
            let mut factors = Vec::new();
            for (chromosome, bins) in &grid.stretches {
                let stored =
                    self.reals(&column, firsts[*chromosome] + bins.start, bins.end - bins.start)?;
                factors.extend(
                    stored.into_iter().map(|value| if divides { 1.0 / value } else { value }),
                );
            }
            if let Some(weights) = Weights::usable(&name, factors) {
                return Ok(Some(weights));
            }
        }
        Ok(None)
    }
}
