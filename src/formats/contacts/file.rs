//! The interface that all readers of contact maps share: what a file holds, and the pixels and
//! weights of a part of it.

use crate::formats::genome::Chromosome;
use crate::formats::{Source, grouped};
use crate::{Error, Notices, Result};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Stored pixels that one selection may hold, before any are merged into larger bins.
pub(super) const MOST_PIXELS: usize = 25_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Catalog {
    #[serde(skip)]
    pub format: &'static str,
    pub chromosomes: Vec<Chromosome>,
    /// For each chromosome, where its contacts begin, if it has any.
    pub occupied_from: Vec<Option<u64>>,
    /// The bin sizes, ascending; none for read pairs, which take any.
    pub resolutions: Vec<u64>,
    /// Whether the file only numbers its bins, so that positions count bins.
    pub lacks_positions: bool,
    /// Whether the name of the one chromosome is a guess.
    pub lacks_names: bool,
    pub records: u64,
    /// The names of the file's maps, if it has several.
    pub maps: Vec<String>,
    /// Which of those was read.
    pub map: Option<String>,
    /// The roles of a table's columns.
    pub columns: Option<String>,
    pub warnings: Notices,
}

impl Catalog {
    /// Text states none, so its last bin may overhang, and its last empty ones are not seen.
    pub fn states_lengths(&self) -> bool {
        ["cool", "hic"].iter().any(|kind| self.format.contains(kind))
    }

    /// The format, with what was chosen in it.
    pub fn description(&self) -> String {
        let chosen = self.map.iter().map(|map| format!("; map {map}"));
        let columns = self.columns.iter().map(|columns| format!("; {columns}"));
        [self.format.to_owned()].into_iter().chain(chosen).chain(columns).collect()
    }
}

/// Bins of one size along some stretches of chromosomes, numbered end to end.
#[derive(Clone, Debug)]
pub struct Grid {
    pub resolution: u64,
    /// A chromosome's index, and its bins.
    pub stretches: Vec<(usize, Range<u64>)>,
    /// Where it is set, only pixels within this many bins of the diagonal are wanted.
    pub reach: Option<u64>,
}

impl Grid {
    pub fn wants(&self, a: u32, b: u32) -> bool {
        self.reach.is_none_or(|reach| u64::from(a.abs_diff(b)) <= reach)
    }

    pub fn size(&self) -> u64 {
        self.stretches.iter().map(|(_, bins)| bins.end - bins.start).sum()
    }

    /// Maps a chromosome and one of its bins to the bin's number here.
    pub fn numbering(&self) -> impl Fn(usize, u64) -> Option<u32> + use<> {
        let (mut firsts, mut first) = (Vec::new(), 0);
        for (chromosome, bins) in &self.stretches {
            firsts.resize(firsts.len().max(chromosome + 1), (0..0, 0));
            firsts[*chromosome] = (bins.clone(), first);
            first += bins.end - bins.start;
        }
        move |chromosome, bin| {
            let (bins, first) = firsts.get(chromosome)?;
            bins.contains(&bin).then(|| (first + bin - bins.start) as u32)
        }
    }

    /// Each bin's chromosome and its number there.
    pub fn bins(&self) -> impl Iterator<Item = (usize, u64)> {
        self.stretches
            .iter()
            .flat_map(|(chromosome, bins)| bins.clone().map(|bin| (*chromosome, bin)))
    }
}

/// Two bins of a grid, the smaller first, and their raw value.
pub type Pixel = (u32, u32, f64);

pub struct Weights {
    pub name: String,
    /// What multiplies each bin's row and column; not finite for a bin that was masked.
    pub factors: Vec<f64>,
}

pub trait ContactFile {
    fn catalog(&self) -> &Catalog;

    /// Each pixel of the upper triangle once, the diagonal included. The grid's resolution is one
    /// that the file holds.
    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>>;

    /// Hands over the same contacts without holding them, so a pixel may come in several parts. It
    /// does nothing and says so where the file has both triangles, which must be checked.
    fn stream(&self, grid: &Grid, each: &mut dyn FnMut(Pixel) -> Result<()>) -> Result<bool>;

    /// The best of the stored weights that hold across the whole grid.
    fn weights(&self, grid: &Grid) -> Result<Option<Weights>>;
}

/// What a map may come with: the files beside a text matrix, and the choices of the user.
#[derive(Default)]
pub struct Companions {
    pub bins: Option<Source>,
    /// One of Juicer's normalisation vectors.
    pub vector: Option<Source>,
    /// Which of several maps in the file.
    pub map: Option<String>,
}

impl Companions {
    /// Looks for a matrix's companions under the names that HiC-Pro, Juicer and Tanay's pipeline
    /// give them.
    pub fn beside(name: &str, open: impl Fn(&str) -> Option<Source>) -> Self {
        let find = |matrix_suffix: &str, suffixes: &[&str]| {
            let stem = name.trim_end_matches(".gz").strip_suffix(matrix_suffix)?;
            let stems = [stem, stem.trim_end_matches("_iced")];
            let mut names = stems.iter().flat_map(|stem| {
                suffixes.iter().flat_map(move |s| ["", ".gz"].map(|gz| format!("{stem}{s}{gz}")))
            });
            names.find_map(|name| open(&name))
        };
        Self {
            bins: find(".matrix", &["_abs.bed", ".bed"])
                .or_else(|| find(".n_contact", &[".cbins"])),
            vector: find(".RAWobserved", &[".KRnorm", ".SQRTVCnorm", ".VCnorm"]),
            ..Self::default()
        }
    }
}

pub(super) fn push_pixel(pixels: &mut Vec<Pixel>, pixel: Pixel) -> Result<()> {
    if pixels.len() == MOST_PIXELS {
        let cause =
            format!("the region holds more than the limit of {} pixels", grouped(MOST_PIXELS));
        return Err(Error::refused(
            cause,
            "Choose a smaller region, or make a coarser file, as cooler zoomify does",
        ));
    }
    pixels.push(pixel);
    Ok(())
}

/// Sorts pixels, and sums those of one pair of bins.
pub fn merge(pixels: &mut Vec<Pixel>) {
    pixels.sort_by_key(|pixel| (pixel.0, pixel.1));
    pixels.dedup_by(|next, kept| {
        let is_same = (next.0, next.1) == (kept.0, kept.1);
        kept.2 += if is_same { next.2 } else { 0.0 };
        is_same
    });
}

/// Juicer's kinds of weights, best first. They divide, and each holds within one chromosome.
const JUICER_WEIGHTS: [&str; 5] = ["KR", "SCALE", "ICE", "VC_SQRT", "VC"];

/// The names to look for among divisive weights.
pub(super) fn divisive_names(grid: &Grid) -> impl Iterator<Item = String> {
    let prefix = if grid.stretches.len() > 1 { "GW_" } else { "" };
    JUICER_WEIGHTS.iter().map(move |name| format!("{prefix}{name}"))
}

impl Weights {
    /// These weights, or nothing if balancing failed and left no usable value.
    pub(super) fn usable(name: &str, factors: Vec<f64>) -> Option<Self> {
        factors
            .iter()
            .any(|factor| factor.is_finite() && *factor > 0.0)
            .then(|| Self { name: name.into(), factors })
    }
}
