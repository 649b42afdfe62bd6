//! The user's contact map, as evidence for links and as the top lane of a figure.

use super::stored::{Landscape, MapView};
use crate::formats::Source;
use crate::formats::contacts::{self, Companions, ContactFile};
use crate::formats::genome::{Chromosome, Names};
use crate::hic::Bin;
use crate::hic::features::Modelled;
use crate::job::input::Inputs;
use crate::job::input::band::Bands;
use crate::job::input::contacts::{check_genome, open, size_name};
use crate::job::input::settings::MapPart;
use crate::job::map_browser::Square;
use crate::job::settings::Settings;
use crate::motifs::targets::links::REACH;
use crate::report::raster;
use crate::{Error, Result};

pub const CONTACTS: &str = "contacts";
/// The quantiles at the ends of the colour scale, so that a few outliers do not wash it out.
const COLOUR_QUANTILES: [f64; 2] = [0.02, 0.98];

pub struct Map {
    name: String,
    file: Box<dyn ContactFile>,
    region: Option<String>,
}

/// The observed and the expected contacts of two positions, the lower first.
pub type Pixels<'a> = &'a dyn Fn(u64, u64) -> [f64; 2];

impl Map {
    /// A map that names no chromosome is of the `region`, or of the only chromosome that has peaks.
    pub fn open(
        inputs: &Inputs,
        name: &str,
        region: Option<&str>,
        landscape: &Landscape,
    ) -> Result<Self> {
        let file = open(inputs.files, name, &MapPart::defaults(), false)
            .map_err(|error| error.in_file(name))?;
        let (first, last) = (landscape.peaks.first(), landscape.peaks.last());
        let only = first.zip(last).filter(|(first, last)| first.chromosome == last.chromosome);
        let only = only
            .map(|(peak, _)| landscape.name_of(peak.chromosome))
            .filter(|_| file.catalog().lacks_names);
        let region = region.or(only).map(str::to_owned);
        let refusal = match file.catalog() {
            catalog if catalog.lacks_positions => (
                "the map only numbers its bins",
                "Give a map with positions, such as .cool or .hic",
            ),
            catalog if catalog.lacks_names && region.is_none() => {
                ("the map does not name its chromosome", "Set region to that chromosome")
            }
            _ => return Ok(Self { name: name.into(), file, region }),
        };
        Err(Error::refused(refusal.0, refusal.1).in_file(name))
    }

    /// Hands over the band of each chromosome that the map shares with `names`, and says what size its bins have.
    pub fn each_band(
        &self,
        inputs: &mut Inputs,
        (names, genome): (&Names, &[Chromosome]),
        mut each: impl FnMut(u32, Pixels),
    ) -> Result<String> {
        let in_map = |error: Error| error.in_file(&self.name);
        let bands = Bands::new(&*self.file, self.region.as_deref(), None).map_err(in_map)?;
        let (size, catalog) = (bands.resolution(), self.file.catalog());
        let width = (REACH / size + 2) as usize;
        bands.check(width).map_err(in_map)?;
        let regions: Vec<Bin> = (0..bands.count()).map(|at| bands.region(at)).collect();
        let doubt = check_genome(catalog, &regions, genome).map_err(in_map)?;
        let shared = regions
            .iter()
            .enumerate()
            .filter_map(|(at, region)| Some((at, names.find(&region.chrom)?)));
        let shared: Vec<(usize, usize)> = shared.collect();
        if shared.is_empty() {
            let remedy = "Give a map of the same genome";
            return Err(in_map(Error::refused(
                "the map has none of the chromosomes of the peaks and genes",
                remedy,
            )));
        }
        for (at, chromosome) in shared {
            let band = Modelled::new(bands.read(at, width).map_err(in_map)?);
            let bin = |position: u64| (position / size) as isize - bands.bins(at).start as isize;
            each(chromosome as u32, &|lower, upper| band.at(bin(lower), bin(upper)));
        }
        let (size, warnings) = (size_name(size), catalog.warnings.clone().and(doubt));
        inputs.note(
            CONTACTS,
            &self.name,
            catalog.records as usize,
            format!("{}, read at {size}", catalog.format),
            &warnings,
        );
        Ok(size)
    }

    /// The map of a finished run, if it can still be read alone.
    pub fn reopen(source: &Source) -> Option<Self> {
        let file = contacts::open(source, Companions::default()).ok()?;
        Some(Self { name: source.name.clone(), file, region: None })
    }

    /// Nothing where the map has no contacts, or does not reach from `first` to `last`.
    pub fn view(&self, wanted: &Bin, [first, last]: [u64; 2]) -> Option<MapView> {
        let Square { place, side, balanced, .. } =
            Square::read(&*self.file, wanted, None, 1).ok()?;
        let mut sorted: Vec<f64> = balanced.iter().copied().filter(|&value| value > 0.0).collect();
        sorted.sort_by(f64::total_cmp);
        let [low, high] =
            COLOUR_QUANTILES.map(|share| sorted.get((share * sorted.len() as f64) as usize));
        let range = [*low?, *high?];
        // The half below the diagonal is not drawn.
        let share = |(cell, value): (usize, &f64)| {
            (cell % side >= cell / side)
                .then(|| libm::log(value / range[0]) / libm::log(range[1] / range[0]).max(1e-9))
        };
        let levels = raster::levels(balanced.iter().enumerate().map(share));
        // At the edge of a map the square moves, and may no longer show what was asked for.
        let holds_it = place.start <= first && last <= place.end;
        holds_it.then(|| MapView { wanted: wanted.clone(), place, side, levels, range })
    }
}
