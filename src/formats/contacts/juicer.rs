//! Juicer's .hic files, versions 7 to 9. Version 9 widens counts to 64 bits, narrows vectors to
//! 32, and lays the blocks of a chromosome along its diagonal.

use super::file::{divisive_names, push_pixel};
use super::{Catalog, ContactFile, Grid, Pixel, Weights};
use crate::Result;
use crate::formats::Source;
use crate::formats::binary::Fields;
use crate::formats::genome::Chromosome;
use std::collections::BTreeMap;
use std::ops::Range;

pub const MAGIC: &[u8] = b"HIC\0";

pub struct Juicer {
    source: Source,
    is_nine: bool,
    /// Where the matrix of each pair of chromosomes is.
    matrices: BTreeMap<(usize, usize), u64>,
    /// Where the expected values are, which the index of the weights follows.
    expected_at: u64,
    catalog: Catalog,
}

impl Juicer {
    pub fn open(source: &Source) -> Result<Self> {
        let mut fields = Fields::at(source, 4);
        let version = fields.number(4)?;
        if !(7..=9).contains(&version) {
            let cause = format!("this is .hic version {version}, and only 7 to 9 are read");
            return Err(source.refuse(cause, "Convert it with hictk or juicer_tools"));
        }
        let (is_nine, wide) = (version == 9, if version == 9 { 8 } else { 4 });
        let footer = fields.number(8)?;
        fields.text()?;
        fields.skip(if is_nine { 16 } else { 0 });
        (0..2 * fields.number(4)?).try_for_each(|_| fields.text().map(drop))?;
        let mut catalog = Catalog {
            format: ["hic v7", "hic v8", "hic v9"][version as usize - 7],
            ..Catalog::default()
        };
        for _ in 0..fields.number(4)?.min(1 << 20) {
            catalog.chromosomes.push(Chromosome {
                name: fields.text()?,
                length: fields.number(wide)?.min(1 << 40),
            });
        }
        for _ in 0..fields.number(4)?.min(1000) {
            catalog.resolutions.push(fields.number(4)?.max(1));
        }
        catalog.resolutions.sort_unstable();
        if catalog.resolutions.is_empty() {
            return Err(source.refuse(
                "the map is binned by restriction fragments alone",
                "Make it again with bins in bp",
            ));
        }

        let (mut fields, mut matrices) = (Fields::at(source, footer), BTreeMap::new());
        fields.number(wide)?;
        for _ in 0..fields.number(4)? {
            let (key, position, _) = (fields.text()?, fields.number(8)?, fields.number(4)?);
            matrices.extend(
                key.split_once('_')
                    .and_then(|(a, b)| Some(((a.parse().ok()?, b.parse().ok()?), position))),
            );
        }
        // The first "chromosome" is an overview of the whole genome.
        let is_real = |index: usize| !catalog.chromosomes[index].name.eq_ignore_ascii_case("all");
        let occupied =
            |index| (is_real(index) && matrices.contains_key(&(index, index))).then_some(0);
        catalog.occupied_from = (0..catalog.chromosomes.len()).map(occupied).collect();
        catalog.records = catalog.occupied_from.iter().flatten().count() as u64;
        Ok(Self {
            source: source.clone(),
            is_nine,
            matrices,
            expected_at: fields.position,
            catalog,
        })
    }

    /// The offset and size of each block of a matrix that may hold pixels of these bins.
    fn blocks(
        &self,
        at: u64,
        &Grid { resolution, reach, .. }: &Grid,
        x: &Range<u64>,
        y: &Range<u64>,
    ) -> Result<Vec<(u64, u64)>> {
        let mut fields = Fields::at(&self.source, at);
        let is_diagonal = fields.number(4)? == fields.number(4)?;
        for _ in 0..fields.number(4)? {
            let (unit, _) = (fields.text()?, fields.bytes::<20>()?);
            let (size, side, columns, count) =
                (fields.number(4)?, fields.number(4)?, fields.number(4)?.max(1), fields.number(4)?);
            if unit != "BP" || size != resolution {
                fields.skip(16 * count);
                continue;
            }
            let meets = |block: u64, bins: &Range<u64>| {
                block * side < bins.end && bins.start < (block + 1) * side
            };
            let is_near = |blocks: u64| reach.is_none_or(|reach| blocks * side <= reach);
            let is_wanted = |number: u64| match (number % columns, number / columns) {
                // The column says where along the diagonal a block lies. Each depth is twice as
                // thick as the one before it.
                (along, depth) if is_diagonal && self.is_nine => {
                    meets(along, x) && is_near((1 << depth.min(20)) - 1)
                }
                (column, row) => {
                    meets(column, x)
                        && meets(row, y)
                        && is_near(column.abs_diff(row).saturating_sub(1))
                }
            };
            let mut blocks = Vec::new();
            for _ in 0..count {
                let (number, offset, bytes) =
                    (fields.number(4)?, fields.number(8)?, fields.number(4)?);
                blocks.extend(is_wanted(number).then_some((offset, bytes)));
            }
            return Ok(blocks);
        }
        Ok(Vec::new())
    }

    fn read_block(
        &self,
        (offset, bytes): (u64, u64),
        mut each: impl FnMut(u64, u64, f64) -> Result<()>,
    ) -> Result<()> {
        let mut fields = Fields::of_block(&self.source, offset, bytes, true)?;
        let (_, x_origin, y_origin, is_real) =
            (fields.number(4)?, fields.number(4)?, fields.number(4)?, fields.number(1)? != 0);
        let mut width = || Ok(if self.is_nine && fields.number(1)? != 0 { 4 } else { 2 });
        let (x_width, y_width) = (width()?, width()?);
        // The lowest short, or NaN, marks an empty cell of a dense block.
        let value = |fields: &mut Fields| match is_real {
            true => fields.real(4),
            false => fields
                .bytes()
                .map(i16::from_le_bytes)
                .map(|count| if count == i16::MIN { f64::NAN } else { count.into() }),
        };
        match fields.number(1)? {
            1 => (0..fields.number(y_width)?).try_for_each(|_| {
                let y = y_origin + fields.number(y_width)?;
                (0..fields.number(x_width)?).try_for_each(|_| {
                    each(x_origin + fields.number(x_width)?, y, value(&mut fields)?)
                })
            }),
            2 => {
                let (cells, width) = (fields.number(4)?, fields.number(2)?.max(1));
                (0..cells).try_for_each(|cell| {
                    each(x_origin + cell % width, y_origin + cell / width, value(&mut fields)?)
                })
            }
            _ => Err(self
                .source
                .refuse("a block of the map is damaged", "Download or copy it again")),
        }
    }

    /// Where each vector of this resolution is, by name and chromosome.
    fn vectors(&self, resolution: u64) -> Result<BTreeMap<(String, usize), u64>> {
        let (mut fields, mut vectors) =
            (Fields::at(&self.source, self.expected_at), BTreeMap::new());
        let (wide, real) = if self.is_nine { (8, 4) } else { (4, 8) };
        // Raw expected values, then normalised ones. A file with no weights may end after the first.
        for texts in [1, 2] {
            if fields.position + 4 > self.source.size {
                return Ok(vectors);
            }
            for _ in 0..fields.number(4)? {
                (0..texts).try_for_each(|_| fields.text().map(drop))?;
                let (_, values) = (fields.number(4)?, fields.number(wide)?);
                fields.skip(values.saturating_mul(real));
                let factors = fields.number(4)?;
                fields.skip(factors * (4 + real));
            }
        }
        for _ in 0..if fields.position + 4 > self.source.size { 0 } else { fields.number(4)? } {
            let (name, chromosome, unit, size) =
                (fields.text()?, fields.number(4)?, fields.text()?, fields.number(4)?);
            let (at, _) = (fields.number(8)?, fields.number(wide)?);
            vectors.extend(
                (unit == "BP" && size == resolution).then_some(((name, chromosome as usize), at)),
            );
        }
        Ok(vectors)
    }
}

impl ContactFile for Juicer {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>> {
        let mut pixels = Vec::new();
        self.stream(grid, &mut |pixel| push_pixel(&mut pixels, pixel))?;
        Ok(pixels)
    }

    fn stream(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<bool> {
        let number = grid.numbering();
        for ((first, x), (second, y)) in
            grid.stretches.iter().flat_map(|a| grid.stretches.iter().map(move |b| (a, b)))
        {
            let Some(&at) = self.matrices.get(&(*first, *second)) else { continue };
            for block in self.blocks(at, grid, x, y)? {
                self.read_block(block, |x, y, value| {
                    match number(*first, x).zip(number(*second, y)) {
                        Some((a, b)) if value.is_finite() && value != 0.0 && grid.wants(a, b) => {
                            each((a.min(b), a.max(b), value))
                        }
                        _ => Ok(()),
                    }
                })?;
            }
        }
        Ok(true)
    }

    fn weights(&self, grid: &Grid) -> Result<Option<Weights>> {
        let vectors = self.vectors(grid.resolution)?;
        let (wide, real) = if self.is_nine { (8, 4) } else { (4, 8) };
        for name in divisive_names(grid) {
            let mut factors = Vec::new();
            for (chromosome, bins) in &grid.stretches {
                let Some(&at) = vectors.get(&(name.clone(), *chromosome)) else { continue };
                let mut fields = Fields::at(&self.source, at);
                let stored = fields.number(wide)?;
                fields.skip(bins.start * u64::from(real));
                for bin in bins.clone() {
                    factors.push(if bin < stored { 1.0 / fields.real(real)? } else { f64::NAN });
                }
            }
            if let Some(weights) = Weights::usable(&name, factors)
                .filter(|found| found.factors.len() as u64 == grid.size())
            {
                return Ok(Some(weights));
            }
        }
        Ok(None)
    }
}
