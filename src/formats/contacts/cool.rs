//! Cooler files, .cool and .mcool, of schema 2 and 3.

use super::{
    Catalog, ContactFile, Grid, Pixel, Weights,
    file::{divisive_names, push_pixel},
};
use crate::{
    Error, Result,
    formats::{ReadAt, Source, genome::Chromosome, limits},
};
use hdf5_pure::{Dataset, File, FormatError};
use send_wrapper::SendWrapper;

pub const MAGIC: &[u8] = b"\x89HDF\r\n\x1A\n";
const ROWS_PER_READ: u64 = 1 << 20;

/// The HDF5 reader asks for a source that threads could share, though none does.
struct Slices(SendWrapper<Source>);

impl hdf5_pure::Source for Slices {
    fn len(&self) -> u64 {
        self.0.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> std::result::Result<(), FormatError> {
        if offset.saturating_add(buffer.len() as u64) > self.0.size {
            return Err(FormatError::Source("it ends too early".into()));
        }
        self.0.read_at(offset, buffer).map_err(|error| FormatError::Source(error.to_string()))
    }
}

pub struct Cooler {
    name: String,
    file: File,
    /// The group of each resolution.
    groups: Vec<String>,
    catalog: Catalog,
}

fn damaged(name: &str, detail: impl std::fmt::Display) -> Error {
    Error::refused(
        format!("this HDF5 file is damaged, or is no cooler ({detail})"),
        "Download it again, or check it with cooler info",
    )
    .in_file(name)
}

impl Cooler {
    pub fn open(source: &Source) -> Result<Self> {
        let file = File::from_source(Slices(SendWrapper::new(source.clone())))
            .map_err(|e| damaged(&source.name, e))?;
        let zooms = file.group("resolutions").and_then(|group| group.groups()).unwrap_or_default();
        let mut cooler = Self {
            name: source.name.clone(),
            file,
            groups: Vec::new(),
            catalog: Catalog::default(),
        };
        let paths = if zooms.is_empty() {
            vec![String::new()]
        } else {
            zooms.iter().map(|zoom| format!("resolutions/{zoom}/")).collect()
        };
        let mut levels = paths
            .into_iter()
            .map(|path| Ok((cooler.bin_size(&path)?, path)))
            .collect::<Result<Vec<_>>>()?;
        levels.sort();
        (cooler.catalog.resolutions, cooler.groups) = levels.into_iter().unzip();
        cooler.catalog.format = if zooms.is_empty() { "cool" } else { "mcool" };

        let (finest, coarsest) = (&cooler.groups[0], &cooler.groups[cooler.groups.len() - 1]);
        let names = cooler.dataset(coarsest, "chroms/name")?;
        let count = cooler.rows(&names)?.min(limits::RECORDS as u64);
        let names = names.read_string_rows(0, count).map_err(|e| damaged(&source.name, e))?;
        let lengths = cooler.numbers(coarsest, "chroms/length", 0, count)?;
        let firsts = cooler.numbers(coarsest, "indexes/chrom_offset", 0, count + 1)?;
        let index = cooler.dataset(coarsest, "indexes/bin1_offset")?;
        let pixel_at = |&bin: &u64| Ok(cooler.read(&index, bin, 1)?[0]);
        let offsets = firsts.iter().map(pixel_at).collect::<Result<Vec<u64>>>()?;
        cooler.catalog.records = cooler.rows(&cooler.dataset(finest, "pixels/count")?)?;
        cooler.catalog.occupied_from =
            offsets.windows(2).map(|pair| (pair[1] > pair[0]).then_some(0)).collect();
        cooler.catalog.chromosomes = names
            .into_iter()
            .zip(lengths)
            .map(|(name, length)| Chromosome { name, length })
            .collect();
        Ok(cooler)
    }

    fn dataset(&self, group: &str, path: &str) -> Result<Dataset> {
        self.file.dataset(&format!("{group}{path}")).map_err(|error| damaged(&self.name, error))
    }

    fn rows(&self, dataset: &Dataset) -> Result<u64> {
        dataset
            .shape()
            .ok()
            .and_then(|shape| shape.first().copied())
            .ok_or_else(|| damaged(&self.name, "a table has no rows"))
    }

    fn reals(&self, dataset: &Dataset, first: u64, count: u64) -> Result<Vec<f64>> {
        let values =
            dataset.read_f64_rows(first, count).map_err(|error| damaged(&self.name, error))?;
        Some(values)
            .filter(|values| values.len() as u64 == count)
            .ok_or_else(|| damaged(&self.name, "a table is too short"))
    }

    fn read(&self, dataset: &Dataset, first: u64, count: u64) -> Result<Vec<u64>> {
        Ok(self
            .reals(dataset, first, count)?
            .into_iter()
            .map(|value| (value as u64).min(1 << 48))
            .collect())
    }

    fn numbers(&self, group: &str, path: &str, first: u64, count: u64) -> Result<Vec<u64>> {
        self.read(&self.dataset(group, path)?, first, count)
    }

    fn bin_size(&self, group: &str) -> Result<u64> {
        let group = if group.is_empty() {
            Ok(self.file.root())
        } else {
            self.file.group(group.trim_end_matches('/'))
        };
        let attributes =
            group.and_then(|group| group.attrs()).map_err(|error| damaged(&self.name, error))?;
        let refuse =
            |cause: &str, remedy: &str| Err(Error::refused(cause, remedy).in_file(&self.name));
        match (
            attributes.get("bin-size").map(|size| size.as_i64()),
            attributes.get("storage-mode").and_then(|mode| mode.as_str()),
        ) {
            (None, _) => Err(damaged(&self.name, "it states no bin size")),
            (_, Some("square")) => {
                refuse("the cooler is stored as an asymmetric square", "Give a symmetric map")
            }
            (Some(Some(size @ 1..0xFFFF_FFFF)), _) => Ok(size as u64),
            _ => {
                refuse("the cooler's bins differ in size", "Bin it at one size, with cooler cload")
            }
        }
    }

    /// The grid's group, and the id of each chromosome's first bin there.
    fn level(&self, grid: &Grid) -> Result<(&str, Vec<u64>)> {
        let group =
            &self.groups[self.catalog.resolutions.partition_point(|&size| size < grid.resolution)];
        Ok((
            group,
            self.numbers(
                group,
                "indexes/chrom_offset",
                0,
                self.catalog.chromosomes.len() as u64 + 1,
            )?,
        ))
    }
}

impl ContactFile for Cooler {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>> {
        let ((group, firsts), number) = (self.level(grid)?, grid.numbering());
        let place = |id: u64| {
            let chromosome = firsts.partition_point(|&first| first <= id).checked_sub(1)?;
            number(chromosome, id.checked_sub(firsts[chromosome])?)
        };
        let [index, rows, columns, counts] =
            ["indexes/bin1_offset", "pixels/bin1_id", "pixels/bin2_id", "pixels/count"]
                .map(|path| self.dataset(group, path));
        let (index, rows, columns, counts, mut pixels) =
            (index?, rows?, columns?, counts?, Vec::new());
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
                    {
                        push_pixel(&mut pixels, (a.min(b), a.max(b), value))?;
                    }
                }
            }
        }
        Ok(pixels)
    }

    fn weights(&self, grid: &Grid) -> Result<Option<Weights>> {
        let (group, firsts) = self.level(grid)?;
        for name in ["weight".to_owned()].into_iter().chain(divisive_names(grid)) {
            let Ok(column) = self.dataset(group, &format!("bins/{name}")) else { continue };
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
