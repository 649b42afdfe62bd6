//! Choosing the chromosomes and the resolution of a map, and reading the band along each diagonal.

use super::Inputs;
use super::contacts::{Stretch, parse_size, size_name, stored_for, stretches};
use super::settings::MapPart;
use crate::formats::contacts::{Catalog, ContactFile, Grid, Pixel};
use crate::formats::{counted, grouped};
use crate::hic::Bin;
use crate::hic::features::loops::{Neighbourhoods, PILE_RADIUS};
use crate::hic::features::{Band, boundaries};
use crate::{Error, Result};
use std::ops::Range;

/// The pixels of one chromosome's band, each of which takes 4 bytes in two workers.
pub const MOST_PIXELS: u64 = 30_000_000;
/// The stored pixels that a window may have, each of which takes 16 bytes while it is read.
const PIXELS_PER_READ: u64 = 6_000_000;
/// The sizes of bin that are tried by default, after those that the file holds within their range.
const USUAL_SIZES: [u64; 3] = [5_000, 10_000, 25_000];
/// No finer bin holds a loop that a coarser one would lose.
const FINEST: u64 = 200;
/// A size is fine enough if this share of the pixels has a contact, this many bins from the diagonal.
const LEAST_FILL: f64 = 0.9;
const SAMPLED_WIDTH: usize = 21;
const SAMPLED_BINS: u64 = 1500;
/// The most bins between two anchors by default. A finer size than the usual ones shortens the loops
/// that are sought, so it is only taken where the map is filled this far from the diagonal.
const FARTHEST_USUAL: u64 = 400;
const NEAREST_USUAL: u64 = 20;
/// Nearly all loops that cohesin makes are shorter.
const USUAL_LONGEST: u64 = 2_000_000;

/// A whole map has bins of this size by default, unless its longest chromosome would then have a
/// number of bins outside this range.
const USUAL_WHOLE_SIZE: u64 = 100_000;
const WHOLE_BINS: [u64; 2] = [200, 3_000];
/// Its bins are made this many times as large, until half of the pixels near the diagonal have a contact.
const WHOLE_STEPS: [u64; 4] = [1, 2, 5, 10];
const LEAST_WHOLE_FILL: f64 = 0.5;
const WHOLE_SAMPLE: (u64, usize) = (150, 50);
/// A chromosome with fewer bins has no compartments to tell.
const FEWEST_WHOLE_BINS: usize = 12;

/// In bins: the separations at which loops are sought, and the width of the band that this takes.
#[derive(Clone, Copy)]
pub struct LoopReach {
    pub nearest: usize,
    pub farthest: usize,
    pub width: usize,
}

/// The chromosomes of a map that are searched, at one resolution.
#[derive(Clone)]
pub struct Bands<'a> {
    pub(super) file: &'a dyn ContactFile,
    /// Each with its chromosome's name.
    pub(super) stretches: Vec<(Stretch, String)>,
    /// In the file's positions, each of which is `unit` bp.
    pub(super) size: u64,
    pub(super) unit: u64,
}

impl<'a> Bands<'a> {
    /// By default, at the finest resolution for loops that the map's depth allows.
    pub fn new(
        file: &'a dyn ContactFile,
        region: Option<&str>,
        resolution: Option<&str>,
    ) -> Result<Self> {
        Self::with_default(file, region, resolution, Self::usual_size)
    }

    /// To be read at all separations, by default at a resolution for compartments.
    pub fn whole(
        file: &'a dyn ContactFile,
        region: Option<&str>,
        resolution: Option<&str>,
    ) -> Result<Self> {
        let usual = |bands: &Self| match &file.catalog().resolutions[..] {
            [] => bands.whole_resolution(1000),
            held => bands.whole_among(held),
        };
        let mut bands = Self::with_default(file, region, resolution, usual)?;
        bands.drop_shorter_than(FEWEST_WHOLE_BINS);
        let [bins, most] = [bands.most_bins(), MOST_PIXELS.isqrt()];
        if bins > most {
            let size = size_name(bands.resolution());
            let cause = format!(
                "at {size} a chromosome has {} bins, over the limit of {}",
                grouped(bins),
                grouped(most)
            );
            return Err(Error::refused(cause, "Choose a coarser resolution, or a region"));
        }
        Ok(bands)
    }

    fn with_default(
        file: &'a dyn ContactFile,
        region: Option<&str>,
        resolution: Option<&str>,
        usual: impl Fn(&Self) -> Result<u64>,
    ) -> Result<Self> {
        let (catalog, wanted) = (file.catalog(), resolution.map(parse_size).transpose()?);
        let (unit, wanted) =
            if catalog.lacks_positions { (wanted.unwrap_or(1), Some(1)) } else { (1, wanted) };
        let stretches = stretches(catalog, region.or(Some("all")), unit)?;
        let mut bands = Self { file, stretches, size: 1, unit };
        bands.size = wanted.map_or_else(|| usual(&bands), Ok)?;
        stored_for(catalog, bands.size)?;
        Ok(bands)
    }

    /// The same stretches in bins of a size that the map has, in bp.
    #[must_use]
    pub fn at_resolution(&self, resolution: u64) -> Self {
        Self { size: resolution / self.unit, ..self.clone() }
    }

    /// Leaves out the scaffolds of fewer bins, unless there is nothing else.
    pub fn drop_shorter_than(&mut self, bins: usize) {
        let is_long = Vec::from_iter((0..self.count()).map(|at| self.length(at) >= bins));
        if is_long.contains(&true) {
            let mut is_long = is_long.into_iter();
            self.stretches.retain(|_| is_long.next() == Some(true));
        }
    }

    fn longest(&self) -> &Stretch {
        let all = self.stretches.iter().map(|found| &found.0);
        all.max_by_key(|(_, span)| span.end - span.start).expect("a map has contacts")
    }

    /// The share of pixels with a contact in a sample of `bins`, up to `width` from the diagonal.
    fn fill(&self, size: u64, (bins, width): (u64, usize)) -> Result<f64> {
        // Three quarters along, where few chromosomes have their centromere.
        let (index, span) = self.longest();
        let [first, end] = [span.start / size, span.end.div_ceil(size)];
        let start = first + (end - first).saturating_sub(bins) * 3 / 4;
        let [band] = self.read_bins(*index, [(start..end.min(start + bins), size, width)])?;
        Ok(band.fill())
    }

    /// A multiple of `step` that suits compartments, in bp.
    pub fn whole_resolution(&self, step: u64) -> Result<u64> {
        Ok(self.whole_among(&[step / self.unit])? * self.unit)
    }

    /// One of these sizes if that is about right, or else a multiple of one.
    fn whole_among(&self, sizes: &[u64]) -> Result<u64> {
        let length = self.longest().1.end - self.longest().1.start;
        let is_numbered = self.catalog().lacks_positions && self.unit == 1;
        let usual = if is_numbered { 1 } else { USUAL_WHOLE_SIZE / self.unit };
        let least = usual.min(length / WHOLE_BINS[0]).max(length / WHOLE_BINS[1]).max(1);
        let mut chosen = 1;
        for wanted in WHOLE_STEPS.map(|times| times * least) {
            let held = sizes.iter().copied().find(|size| (wanted..wanted * 3 / 2).contains(size));
            let merged = sizes.iter().map(|&size| wanted.next_multiple_of(size)).min();
            chosen = held.or(merged).unwrap_or(wanted);
            if length / chosen < WHOLE_BINS[0] / 2
                || self.fill(chosen, WHOLE_SAMPLE)? >= LEAST_WHOLE_FILL
            {
                break;
            }
        }
        Ok(chosen)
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
        let Some((&last, finer)) = sizes.split_last() else {
            let stored = catalog.resolutions[0];
            return Ok(stored * finest.div_ceil(stored));
        };
        let span = &self.longest().1;
        let is_filled =
            |size, width| Ok::<_, Error>(self.fill(size, (SAMPLED_BINS, width))? >= LEAST_FILL);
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

    pub fn regions(&self) -> Vec<Bin> {
        (0..self.count()).map(|at| self.region(at)).collect()
    }

    pub fn all_bins(&self) -> Vec<Bin> {
        let of_region = |(at, region): (usize, Bin)| {
            (0..self.length(at)).map(move |bin| region.bin(bin, self.resolution()))
        };
        self.regions().into_iter().enumerate().flat_map(of_region).collect()
    }

    pub fn catalog(&self) -> &Catalog {
        self.file.catalog()
    }

    /// In bins.
    pub fn length(&self, stretch: usize) -> usize {
        (self.bins(stretch).end - self.bins(stretch).start) as usize
    }

    fn most_bins(&self) -> u64 {
        (0..self.count()).map(|at| self.bins(at).end - self.bins(at).start).max().unwrap_or(0)
    }

    /// How far the file's map of a stretch's chromosome goes, in bp.
    pub(super) fn chromosome_length(&self, stretch: usize) -> u64 {
        self.catalog().chromosomes[self.stretches[stretch].0.0].length * self.unit
    }

    /// Lists the map among the job's inputs, with its own notices and some others.
    pub fn note(
        &self,
        inputs: &mut Inputs,
        role: &str,
        name: &str,
        part: &MapPart,
        notices: impl IntoIterator<Item = String>,
    ) {
        let (catalog, resolution) = (self.catalog(), self.resolution());
        let is_numbered = resolution == 1 && catalog.lacks_positions;
        let numbered = is_numbered.then(|| "The file only numbers its bins, so positions count bins. Set the resolution, or give the table of bins.".to_owned());
        let place = part.stretch_name().unwrap_or_else(|| match &self.stretches[..] {
            [(_, only)] => only.clone(),
            all => counted(all.len(), "chromosome"),
        });
        let summary = format!("{place} at {} ({})", size_name(resolution), catalog.description());
        let bins = (0..self.count()).map(|at| self.length(at)).sum();
        inputs.note(
            role,
            name,
            bins,
            summary,
            &catalog.warnings.clone().and(notices).and(numbered),
        );
    }

    /// `longest` is the user's choice of the longest loop.
    pub fn loop_reach(&self, longest: Option<&str>) -> Result<LoopReach> {
        let resolution = self.resolution();
        let usual = (USUAL_LONGEST / resolution).clamp(NEAREST_USUAL, FARTHEST_USUAL);
        let chosen = longest.map(parse_size).transpose()?.map(|longest| longest / resolution);
        let (farthest, nearest) = (
            chosen.unwrap_or(usual).min(MOST_PIXELS) as usize,
            Neighbourhoods::new(resolution).nearest(),
        );
        if farthest < nearest {
            let shortest = size_name(nearest as u64 * resolution);
            let cause = format!("at {} no loop is shorter than {shortest}", size_name(resolution));
            return Err(Error::refused(cause, "Allow longer loops, or choose a finer resolution"));
        }
        let width =
            (farthest + 2 * PILE_RADIUS as usize).max(2 * boundaries::window(resolution)) + 1;
        Ok(LoopReach { nearest, farthest, width })
    }

    /// The numbers of a stretch's bins along its chromosome.
    pub fn bins(&self, stretch: usize) -> Range<u64> {
        let span = &self.stretches[stretch].0.1;
        span.start / self.size..span.end.div_ceil(self.size)
    }

    /// Refuses a band that a worker could not hold.
    pub fn check(&self, width: usize) -> Result<()> {
        let pixels = self.most_bins().saturating_mul(width as u64);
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
        let [band] =
            self.read_bins(self.stretches[stretch].0.0, [(self.bins(stretch), self.size, width)])?;
        Ok(band)
    }

    /// The band, and the stretch at all separations in the bins of `coarse`.
    pub fn read_with_whole(
        &self,
        stretch: usize,
        width: usize,
        coarse: &Self,
    ) -> Result<[Band; 2]> {
        let [own, other] = [self, coarse].map(|bands| stored_for(self.catalog(), bands.size));
        if own? != other? {
            return Ok([self.read(stretch, width)?, coarse.read(stretch, coarse.length(stretch))?]);
        }
        let whole = (coarse.bins(stretch), coarse.size, coarse.length(stretch));
        self.read_bins(self.stretches[stretch].0.0, [(self.bins(stretch), self.size, width), whole])
    }

    /// In one pass. Each band has its bins, their size and its width, and all sizes come from one
    /// stored resolution.
    fn read_bins<const N: usize>(
        &self,
        chromosome: usize,
        wanted: [(Range<u64>, u64, usize); N],
    ) -> Result<[Band; N]> {
        let stored = stored_for(self.catalog(), wanted[0].1)?;
        // Each with its first stored bin, and the stored bins in each of its own.
        let mut bands = wanted.each_ref().map(|(bins, size, width)| {
            (
                Band::new((bins.end - bins.start) as usize, *width),
                bins.start * (size / stored),
                size / stored,
            )
        });
        let (mut first, mut end, mut reach) = (u64::MAX, 0, 1);
        for (band, start, merged) in &bands {
            (first, end) = (first.min(*start), end.max(start + band.bins as u64 * merged));
            reach = reach.max(band.width as u64 * merged);
        }
        let end = end.min(self.catalog().chromosomes[chromosome].length.div_ceil(stored));
        let grid = |bins: Range<u64>| Grid {
            resolution: stored,
            stretches: vec![(chromosome, bins)],
            reach: Some(reach),
        };
        let mut add = |window: u64, (a, b, value): Pixel| {
            if !(0.0..1e30).contains(&value) {
                return Err(Error::refused(
                    format!("the map holds values such as {value}, so these are no contacts"),
                    "Give counts or balanced counts, not correlations or log ratios",
                ));
            }
            for (band, start, merged) in &mut bands {
                let bin = |at: u32| {
                    Some(((window + u64::from(at)).checked_sub(*start)? / *merged) as usize)
                };
                if let Some((a, b)) = bin(a).zip(bin(b)).filter(|bins| bins.1 < band.bins) {
                    band.add(a, b, value);
                }
            }
            Ok(())
        };
        if !self.file.stream(&grid(first..end), &mut |pixel| add(first, pixel))? {
            let step = (PIXELS_PER_READ / reach).max(reach);
            for start in (first..end).step_by(step as usize) {
                let pixels = self.file.pixels(&grid(start..end.min(start + step + reach)))?;
                pixels
                    .into_iter()
                    .filter(|pixel| u64::from(pixel.0) < step)
                    .try_for_each(|pixel| add(start, pixel))?;
            }
        }
        Ok(bands.map(|band| band.0))
    }
}
