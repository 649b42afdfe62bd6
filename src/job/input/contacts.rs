//! Choosing the region and the resolution of a contact file.

use super::Files;
use super::settings::MapPart;
use crate::formats::contacts::{self, Catalog, Companions, ContactFile, Grid, Pixel, Weights};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::region::{self, Region};
use crate::formats::{counted, grouped, quoted};
use crate::hic::Bin;
use crate::{Error, Result};
use std::ops::Range;

pub use crate::formats::region::parse_size;

/// The solver holds several numbers for every two bins, within a worker's memory.
pub const MOST_BINS: u64 = 4_000;
/// Where a file offers several resolutions, the default is the finest within this many bins that
/// has a contact in at least this share of its pixels.
const USUAL_BINS: u64 = 700;
const LEAST_FILL: f64 = 0.2;

/// Merging stored bins into coarser ones takes a number for each.
pub const MOST_MERGED_BINS: u64 = 20_000_000;
/// A sparse map is made no coarser than this by default, as its shape would be lost.
const FEWEST_USUAL_BINS: u64 = 50;

/// A chromosome's index, and a stretch of it.
pub type Stretch = (usize, Range<u64>);

/// A vector of weights and the choice of a map belong to the input, and not to a second file.
pub fn open(
    files: &dyn Files,
    name: &str,
    part: &MapPart,
    is_input: bool,
) -> Result<Box<dyn ContactFile>> {
    let mut companions = Companions::beside(name, |name| files.open(name).ok());
    companions.bins =
        part.bins.as_deref().map(|name| files.open(name)).transpose()?.or(companions.bins);
    if let Some(vector) = part.weights.as_ref().filter(|_| is_input) {
        companions.vector = Some(files.open(vector)?);
    }
    companions.map = part.map.clone().filter(|_| is_input);
    contacts::open(&files.open_as_stage(name, "Reading contacts")?, companions)
}

pub fn no_contacts() -> Error {
    let cause = "the map holds no contacts between two bins of the region";
    Error::refused(cause, "Check that it is the right file, column and region")
}

/// Such as "50 kb".
pub fn size_name(bp: u64) -> String {
    let unit = [(1_000_000, "Mb"), (1000, "kb")]
        .into_iter()
        .find(|unit| bp >= unit.0 && bp.is_multiple_of(unit.0 / 10));
    unit.map_or(format!("{} bp", grouped(bp)), |(size, name)| {
        format!("{} {name}", bp as f64 / size as f64)
    })
}

/// Reads "chr2", which reaches as far as any chromosome, "chr2:8Mb-12,500,000", or one position.
pub fn parse_place(text: &str) -> Result<Bin> {
    let Region { chromosome, span } = Region::parse(text)?;
    let Range { start, end } = span.unwrap_or(0..60_000_000_000);
    Ok(Bin { chrom: chromosome.ok_or_else(|| Region::refusal(text))?.into(), start, end })
}

/// The locus that holds the middle of a typed place. A bare position is on the first chromosome.
pub fn locus_at(labels: &[String], text: &str) -> Option<usize> {
    let first = labels.first()?.rsplit_once(':')?.0;
    let place =
        parse_place(&if text.contains(':') { text.into() } else { format!("{first}:{text}") })
            .ok()?;
    let bare = |name: &str| name.to_lowercase().trim_start_matches("chr").to_owned();
    let middle = place.start.midpoint(place.end).max(1);
    labels.iter().position(|label| {
        parse_place(label).is_ok_and(|bin| {
            bare(&bin.chrom) == bare(&place.chrom) && (bin.start..=bin.end).contains(&middle)
        })
    })
}

/// Refuses a genome whose chromosomes cannot be those of the map, and remarks on one whose may not be.
pub fn check_genome(
    catalog: &Catalog,
    used: &[Bin],
    genome: &[Chromosome],
) -> Result<Option<String>> {
    let (in_map, in_genome, mut notice) =
        (Names::new(&catalog.chromosomes), Names::new(genome), None);
    let states_lengths = catalog.states_lengths();
    let overhang = catalog.resolutions.first().copied().unwrap_or(0);
    for name in used.chunk_by(|a, b| a.chrom == b.chrom).map(|bins| &bins[0].chrom) {
        let own = in_map
            .find(name)
            .or(catalog.lacks_names.then_some(0))
            .filter(|_| !catalog.lacks_positions);
        let Some((own, theirs)) = own.zip(in_genome.find(name)) else { continue };
        let [own, theirs] = [catalog.chromosomes[own].length, genome[theirs].length];
        let lengths = format!(
            "{name} has {} bp in the map and {} bp in the genome",
            grouped(own),
            grouped(theirs)
        );
        if own > theirs + overhang {
            let cause = format!("the genome build is probably wrong: {lengths}");
            return Err(Error::refused(cause, "Give the assembly that the map was made with"));
        } else if states_lengths && own != theirs && own != theirs.next_multiple_of(overhang.max(1))
        {
            notice.get_or_insert(format!(
                "Check that the genome build is that of the map: {lengths}."
            ));
        }
    }
    Ok(notice)
}

/// A part of a map at one resolution, as the file has it.
pub struct Selection {
    pub grid: Grid,
    pub pixels: Vec<Pixel>,
    /// The name of each stretch's chromosome, and its length.
    names: Vec<(String, u64)>,
    /// bp for each unit of the grid's positions, which is 1 unless the file only numbers its bins.
    pub unit: u64,
    /// Whether stored bins were summed into larger ones.
    pub is_merged: bool,
}

pub fn stretches(
    catalog: &Catalog,
    region: Option<&str>,
    unit: u64,
) -> Result<Vec<(Stretch, String)>> {
    let whole = |index: usize| {
        let chromosome = &catalog.chromosomes[index];
        Some(((index, catalog.occupied_from[index]?..chromosome.length), chromosome.name.clone()))
    };
    let all = || (0..catalog.chromosomes.len()).filter_map(whole);
    let Some(region) = region else {
        return Ok(all().rev().max_by_key(|(stretch, _)| stretch.1.end).into_iter().collect());
    };
    if ["all", "genome"].contains(&region.to_lowercase().as_str()) {
        return Ok(all().collect());
    }
    let (parts, names) = (region::listed(region), Names::new(&catalog.chromosomes));
    let stretch = |part: &String| {
        // A contig's own name may look like a stretch.
        let Region { chromosome, span } = match names.find(part) {
            Some(_) => Region { chromosome: Some(part), span: None },
            None => Region::parse(part)?,
        };
        let only = all().next().filter(|_| all().count() == 1).map(|found| found.1);
        let is_point = span.as_ref().is_some_and(Range::is_empty);
        let name = chromosome
            .or(only.as_deref())
            .filter(|_| !is_point)
            .ok_or_else(|| Region::refusal(part))?;
        let index = names.find(name).or(catalog.lacks_names.then_some(0));
        let ((index, mut stretch), stored_name) = index.and_then(whole).ok_or_else(|| {
            let some: Vec<String> = all().take(30).map(|found| found.1).collect();
            Error::refused(
                format!("the map has no contacts on {}", quoted(name)),
                format!("Choose all, or from {}", some.join(", ")),
            )
        })?;
        if let Some(Range { start, end }) = span {
            stretch = (start / unit).max(stretch.start)..end.div_ceil(unit).min(stretch.end);
        }
        let empty = || {
            Error::refused(
                format!("{} lies outside the map", quoted(part)),
                "Check its start and end",
            )
        };
        Some(((index, stretch), if catalog.lacks_names { name.into() } else { stored_name }))
            .filter(|found| !found.0.1.is_empty())
            .ok_or_else(empty)
    };
    let mut found = parts.iter().map(stretch).collect::<Result<Vec<_>>>()?;
    found.sort_by_key(|found| found.0.0);
    if found.is_empty() || found.windows(2).any(|pair| pair[0].0.0 == pair[1].0.0) {
        return Err(Error::refused(
            "the region must name each chromosome once",
            "Give one such as chr2:8Mb-48Mb, or chr1,chr2",
        ));
    }
    Ok(found)
}

fn grid_of(stretches: &[Stretch], resolution: u64) -> Grid {
    let bins =
        |(index, span): &Stretch| (*index, span.start / resolution..span.end.div_ceil(resolution));
    Grid { resolution, stretches: stretches.iter().map(bins).collect(), reach: None }
}

/// The coarsest of the file's resolutions whose bins add up to those that are wanted.
pub fn stored_for(catalog: &Catalog, wanted: u64) -> Result<u64> {
    let stored = catalog.resolutions.iter().copied().rfind(|&stored| wanted.is_multiple_of(stored));
    stored.or(catalog.resolutions.is_empty().then_some(wanted)).ok_or_else(|| {
        let held: Vec<String> = catalog.resolutions.iter().map(|&size| size_name(size)).collect();
        Error::refused(
            format!("the map has no resolution of {}", size_name(wanted)),
            format!("Choose {}, or a multiple", held.join(", ")),
        )
    })
}

/// The file's resolutions, then multiples of its coarsest.
pub fn offered(catalog: &Catalog) -> impl Iterator<Item = u64> {
    let base = catalog.resolutions.last().copied().unwrap_or(1000);
    let multiples =
        (0..9).flat_map(move |power| [1, 2, 5].map(|step| base * step * 10u64.pow(power)));
    catalog.resolutions.iter().copied().chain(multiples.skip(catalog.resolutions.len().min(1)))
}

/// The resolutions that give at most `bins` bins.
fn within(catalog: &Catalog, stretches: &[Stretch], bins: u64) -> impl Iterator<Item = u64> {
    offered(catalog).filter(move |&resolution| grid_of(stretches, resolution).size() <= bins)
}

fn over_limit(stretches: &[Stretch], resolution: u64, most_bins: u64) -> String {
    let [bins, most] = [grid_of(stretches, resolution).size(), most_bins].map(grouped);
    format!("at {} there are {bins} bins, over the limit of {most}", size_name(resolution))
}

/// Why a region has too many bins to fold at this resolution, if it has, and the finest that fits.
pub fn too_fine(
    catalog: &Catalog,
    region: Option<&str>,
    resolution: &str,
) -> Option<(String, Option<u64>)> {
    let resolution = parse_size(resolution).ok().filter(|_| !catalog.lacks_positions)?;
    let stretches: Vec<Stretch> =
        stretches(catalog, region, 1).ok()?.into_iter().map(|found| found.0).collect();
    let fitting = within(catalog, &stretches, MOST_BINS).next();
    (grid_of(&stretches, resolution).size() > MOST_BINS)
        .then(|| (over_limit(&stretches, resolution, MOST_BINS), fitting))
}

impl Selection {
    /// `most_bins` is the most that the caller can take.
    pub fn read(
        file: &dyn ContactFile,
        region: Option<&str>,
        resolution: Option<&str>,
        most_bins: u64,
    ) -> Result<Self> {
        let (catalog, wanted) = (file.catalog(), resolution.map(parse_size).transpose()?);
        // Where bins are only numbered, the resolution says how long they are.
        let (unit, wanted) =
            if catalog.lacks_positions { (wanted.unwrap_or(1), None) } else { (1, wanted) };
        let (stretches, names): (Vec<Stretch>, Vec<String>) =
            stretches(catalog, region, unit)?.into_iter().unzip();
        let names: Vec<_> = names
            .into_iter()
            .zip(stretches.iter().map(|s| catalog.chromosomes[s.0].length))
            .collect();
        let size_at = |resolution| grid_of(&stretches, resolution).size();
        let base = catalog.resolutions.last().copied().unwrap_or(1000);
        let within = |bins: u64| within(catalog, &stretches, bins);
        let too_many = |resolution: u64| {
            let fitting = within(most_bins)
                .next()
                .map_or(String::new(), |size| format!("a resolution of {}, or ", size_name(size)));
            Error::refused(
                over_limit(&stretches, resolution, most_bins),
                format!("Choose {fitting}a smaller region"),
            )
        };
        let at = |resolution: u64| {
            if size_at(resolution) > most_bins {
                return Err(too_many(resolution));
            }
            let stored = stored_for(catalog, resolution)?;
            let (grid, fine) = (grid_of(&stretches, resolution), grid_of(&stretches, stored));
            if fine.size() > MOST_MERGED_BINS {
                return Err(too_many(stored));
            }
            let mut pixels = file.pixels(&fine)?;
            if stored < resolution {
                let number = grid.numbering();
                let coarse: Vec<u32> = fine
                    .bins()
                    .filter_map(|(index, bin)| number(index, bin * stored / resolution))
                    .collect();
                pixels.iter_mut().for_each(|pixel| {
                    *pixel = (coarse[pixel.0 as usize], coarse[pixel.1 as usize], pixel.2)
                });
                contacts::merge(&mut pixels);
            }
            Ok(Self { grid, pixels, names: names.clone(), unit, is_merged: stored < resolution })
        };
        if let Some(resolution) = wanted
            .or(Some(base)
                .filter(|&only| catalog.resolutions.len() == 1 && size_at(only) <= most_bins))
        {
            return at(resolution);
        }
        let mut choices = within(USUAL_BINS).peekable();
        loop {
            let selection = at(choices.next().ok_or_else(|| too_many(base))?)?;
            let size = selection.grid.size() as f64;
            if selection.pixels.len() as f64 >= LEAST_FILL * size * size / 2.0
                || choices.peek().is_none_or(|&next| size_at(next) < FEWEST_USUAL_BINS)
            {
                return Ok(selection);
            }
        }
    }

    /// Merged bins have none.
    pub fn stored_weights(&self, file: &dyn ContactFile) -> Result<Option<Weights>> {
        if self.is_merged { Ok(None) } else { file.weights(&self.grid) }
    }

    pub fn resolution(&self) -> u64 {
        self.grid.resolution * self.unit
    }

    pub fn bins(&self) -> Vec<Bin> {
        let of_stretch = |((_, bins), (name, length)): (&Stretch, &(String, u64))| {
            let bin = |at: u64| Bin {
                chrom: name.clone(),
                start: at * self.resolution(),
                end: ((at + 1) * self.grid.resolution).min(*length) * self.unit,
            };
            bins.clone().map(bin).collect::<Vec<_>>()
        };
        self.grid.stretches.iter().zip(&self.names).flat_map(of_stretch).collect()
    }

    pub fn region(&self) -> String {
        match &self.names[..] {
            [(name, _)] => name.clone(),
            all if all.len() <= 5 => {
                all.iter().map(|name| name.0.as_str()).collect::<Vec<_>>().join(", ")
            }
            all => counted(all.len(), "chromosome"),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_read_back_as_they_print() {
        for size in [1, 1234, 50_000, 2_500_000] {
            assert_eq!(super::parse_size(&super::size_name(size)), Ok(size));
        }
    }
}
