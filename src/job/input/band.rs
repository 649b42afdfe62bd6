//! Reading the band along a chromosome's diagonal, a window at a time.

use super::contacts::{Stretch, parse_size, size_name, stored_for, stretches};
use crate::{
    Error, Result,
    formats::{
        contacts::{ContactFile, Grid},
        grouped,
    },
    hic::{Bin, features::Band},
};
use std::ops::Range;

/// The pixels of one chromosome's band, each of which takes 4 bytes in two workers.
pub const MOST_PIXELS: u64 = 30_000_000;
/// The stored pixels that a window may have, each of which takes 16 bytes while it is read.
const PIXELS_PER_READ: u64 = 6_000_000;
/// The sizes of bin that are tried by default, after those that the file holds within their range.
const USUAL_SIZES: [u64; 3] = [5_000, 10_000, 25_000];
/// No finer bin holds a loop that a coarser one would lose.
const FINEST: u64 = 200;
/// A size is fine enough if this share of the pixels has a contact, so many bins from the diagonal.
const LEAST_FILL: f64 = 0.9;
const SAMPLED_WIDTH: usize = 21;
const SAMPLED_BINS: u64 = 1500;
/// The most bins between two anchors by default. A finer size than the usual ones shortens the loops
/// that are sought, so it is only taken where the map is filled this far from the diagonal.
pub const FARTHEST_USUAL: u64 = 400;

/// The chromosomes of a map that are searched, at one resolution.
pub struct Bands<'a> {
    file: &'a dyn ContactFile,
    /// Each with its chromosome's name.
    stretches: Vec<(Stretch, String)>,
    /// In the file's positions, each of which is `unit` bp.
    size: u64,
    unit: u64,
}

impl<'a> Bands<'a> {
    pub fn new(
        file: &'a dyn ContactFile,
        region: Option<&str>,
        resolution: Option<&str>,
    ) -> Result<Self> {
        let (catalog, wanted) = (file.catalog(), resolution.map(parse_size).transpose()?);
        let (unit, wanted) =
            if catalog.lacks_positions { (wanted.unwrap_or(1), Some(1)) } else { (1, wanted) };
        let stretches = stretches(catalog, region.or(Some("all")), unit)?;
        let mut bands = Self { file, stretches, size: 1, unit };
        bands.size = wanted.map_or_else(|| bands.usual_size(), Ok)?;
        stored_for(catalog, bands.size)?;
        Ok(bands)
    }

    /// The finest that the map's depth allows.
    fn usual_size(&self) -> Result<u64> {
        let (catalog, [finest, .., coarsest]) = (self.file.catalog(), USUAL_SIZES);
        let held =
            catalog.resolutions.iter().copied().filter(|size| (finest..=coarsest).contains(size));
        let mut sizes: Vec<u64> = held.chain(USUAL_SIZES).collect();
        sizes.retain(|&size| stored_for(catalog, size).is_ok());
        sizes.sort_unstable();
        sizes.dedup();
        let longest =
            self.stretches.iter().map(|found| &found.0).max_by_key(|s| s.1.end - s.1.start);
        let (Some((&last, finer)), Some((index, span))) = (sizes.split_last(), longest) else {
            let stored = catalog.resolutions[0];
            return Ok(stored * finest.div_ceil(stored));
        };
        let is_filled = |size: u64, width: usize| -> Result<bool> {
            // Three quarters along, where few chromosomes have their centromere.
            let [first, end] = [span.start / size, span.end.div_ceil(size)];
            let start = first + (end - first).saturating_sub(SAMPLED_BINS) * 3 / 4;
            let bins = start..end.min(start + SAMPLED_BINS);
            Ok(self.read_bins(*index, bins, size, width)?.fill() >= LEAST_FILL)
        };
        for &size in finer {
            if !is_filled(size, SAMPLED_WIDTH)? {
                continue;
            }
            let has_room =
                |size: u64| (span.end - span.start) / size * 2 * FARTHEST_USUAL <= MOST_PIXELS;
            for &fine in catalog
                .resolutions
                .iter()
                .filter(|&&fine| (FINEST..finest).contains(&fine) && has_room(fine))
            {
                // In a short region, the far corner is thin however deep the map is.
                let width = FARTHEST_USUAL.min((span.end - span.start) / fine / 2).max(2);
                if is_filled(fine, width as usize)? {
                    return Ok(fine);
                }
            }
            return Ok(size);
        }
        Ok(last)
    }

    /// In bp.
    pub fn resolution(&self) -> u64 {
        self.size * self.unit
    }

    pub fn count(&self) -> usize {
        self.stretches.len()
    }

    /// A stretch, widened to whole bins.
    pub fn region(&self, stretch: usize) -> Bin {
        let (((index, _), name), bins) = (&self.stretches[stretch], self.bins(stretch));
        let end = self.file.catalog().chromosomes[*index].length.min(bins.end * self.size);
        Bin { chrom: name.clone(), start: bins.start * self.resolution(), end: end * self.unit }
    }

    /// The numbers of a stretch's bins along its chromosome.
    pub fn bins(&self, stretch: usize) -> Range<u64> {
        let span = &self.stretches[stretch].0.1;
        span.start / self.size..span.end.div_ceil(self.size)
    }

    /// Refuses a band that a worker could not hold.
    pub fn check(&self, width: usize) -> Result<()> {
        let lengths = (0..self.stretches.len()).map(|at| self.bins(at).end - self.bins(at).start);
        let pixels = lengths.max().unwrap_or(0).saturating_mul(width as u64);
        if pixels <= MOST_PIXELS {
            return Ok(());
        }
        let cause = format!(
            "at {} the band along one chromosome has {} pixels, over the limit of {}",
            size_name(self.resolution()),
            grouped(pixels),
            grouped(MOST_PIXELS)
        );
        Err(Error::refused(
            cause,
            "Choose a coarser resolution, a shorter longest loop, or a region",
        ))
    }

    pub fn read(&self, stretch: usize, width: usize) -> Result<Band> {
        self.read_bins(self.stretches[stretch].0.0, self.bins(stretch), self.size, width)
    }

    fn read_bins(
        &self,
        chromosome: usize,
        bins: Range<u64>,
        size: u64,
        width: usize,
    ) -> Result<Band> {
        let stored = stored_for(self.file.catalog(), size)?;
        let (merged, mut band) =
            (size / stored, Band::new((bins.end - bins.start) as usize, width));
        let reach = width as u64 * merged;
        let length = self.file.catalog().chromosomes[chromosome].length.div_ceil(stored);
        let (first, end) = (bins.start * merged, length.min(bins.end * merged));
        // Text is read from its top each time, so it is asked for few windows.
        let step = (PIXELS_PER_READ / reach).max(reach);
        for start in (first..end).step_by(step as usize) {
            let window = (chromosome, start..end.min(start + step + reach));
            let grid = Grid { resolution: stored, stretches: vec![window], reach: Some(reach) };
            for (a, b, value) in self.file.pixels(&grid)? {
                if !(0.0..1e30).contains(&value) {
                    return Err(Error::refused(
                        format!("the map holds values such as {value}, so these are no contacts"),
                        "Give counts or balanced counts, not correlations or log ratios",
                    ));
                }
                let bin = |at: u32| ((start - first + u64::from(at)) / merged) as usize;
                if u64::from(a) < step {
                    band.add(bin(a), bin(b), value);
                }
            }
        }
        Ok(band)
    }
}
