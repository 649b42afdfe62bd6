//! Contact maps as text. One pass learns what the file holds; a large file is then read again.

mod entries;

use super::{
    Catalog, Companions, ContactFile, Grid, Pixel, Weights, bins,
    file::{MOST_PIXELS, push_pixel},
    layout::Shape,
    merge,
    triangle::one_triangle,
};
use crate::{
    Error, Result,
    formats::{Source, base_name, genome::Chromosome, grouped},
};
use entries::{Entry, Reader};

/// Up to this many entries are kept from the first pass.
const MOST_KEPT: usize = 5_000_000;
/// Positions that lie on no coarser a grid than this are bin numbers, or single reads.
const FINEST_BIN: u64 = 100;

pub struct TextMatrix {
    reader: Reader,
    kept: Option<Vec<Entry>>,
    /// What to take from a position to make it 0-based.
    origin: u64,
    vector: Option<(String, Vec<f64>)>,
    catalog: Catalog,
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// The chromosome in a file's name, such as "chr19" in `IFList_Chr_19_1mb.txt`.
fn chromosome_in(file: &str) -> Option<String> {
    let name = base_name(file).to_lowercase();
    let rest = name.split_once("chr")?.1.trim_start_matches('_');
    let number = rest.split(|c: char| !c.is_ascii_alphanumeric()).next()?.to_uppercase();
    (1..=4).contains(&number.len()).then(|| format!("chr{number}"))
}

impl TextMatrix {
    pub fn open(source: &Source, companions: Companions) -> Result<Self> {
        let reader = Reader::open(source, companions.bins.as_ref())?;
        // For each chromosome: the first position seen, the lowest and the highest.
        let (mut spans, mut step, mut kept) = (Vec::<Option<[u64; 3]>>::new(), 0, Some(Vec::new()));
        let pass = reader.read(|entry| {
            for (chromosome, position) in entry.ends() {
                spans.resize(spans.len().max(chromosome + 1), None);
                let [first, low, high] = spans[chromosome].get_or_insert([position; 3]);
                (*low, *high) = (position.min(*low), position.max(*high));
                if step == 0 || position.abs_diff(*first) % step != 0 {
                    step = common_divisor(step, position.abs_diff(*first));
                }
            }
            kept.take_if(|kept| kept.len() == MOST_KEPT);
            kept.iter_mut().for_each(|kept| kept.push(entry));
            Ok(())
        })?;
        spans.resize(pass.names.len(), None);

        let is_pairs = matches!(reader.layout.shape, Shape::Located(_, value) if value.is_none() || step < FINEST_BIN);
        let lacks_positions = !is_pairs && step < FINEST_BIN;
        let (step, lowest) = (
            if is_pairs || lacks_positions { 1 } else { step },
            spans.iter().flatten().map(|span| span[1]).min(),
        );
        let counts_from_one = is_pairs && reader.layout.format != "bg2 or bedpe"
            || lacks_positions && lowest > Some(0);
        let origin = u64::from(counts_from_one && !matches!(reader.layout.shape, Shape::Dense(_)));
        let bin_start = |position: u64| position.saturating_sub(origin) / step * step;

        let lacks_names = pass.names == [""];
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
            companions.bins.as_ref().map(|bins| format!("Its bins are those of {}.", base_name(&bins.name))),
        ];
        let catalog = Catalog {
            format: reader.layout.format,
            chromosomes: pass.names.into_iter().zip(&spans).map(chromosome).collect(),
            occupied_from: spans.iter().map(|span| span.map(|span| bin_start(span[1]))).collect(),
            resolutions: if is_pairs { Vec::new() } else { vec![step] },
            lacks_positions,
            lacks_names,
            records: pass.rows,
            warnings: warnings.into_iter().flatten().collect(),
            ..Catalog::default()
        };
        let vector = companions
            .vector
            .map(|vector| Ok((base_name(&vector.name).into(), bins::read_vector(&vector)?)))
            .transpose()?;
        Ok(Self { reader, kept, origin, vector, catalog })
    }
}

impl ContactFile for TextMatrix {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn pixels(&self, grid: &Grid) -> Result<Vec<Pixel>> {
        let (number, is_pairs, mut pixels) =
            (grid.numbering(), self.catalog.resolutions.is_empty(), Vec::new());
        let mut keep = |entry: Entry| {
            let ends = entry.ends().map(|(chromosome, at)| {
                number(chromosome, at.saturating_sub(self.origin) / grid.resolution)
            });
            if is_pairs && pixels.len() == MOST_PIXELS {
                merge(&mut pixels);
            }
            match ends {
                _ if entry.value == 0.0 => Ok(()),
                [Some(a), Some(b)] if is_pairs => {
                    push_pixel(&mut pixels, (a.min(b), a.max(b), entry.value))
                }
                [Some(a), Some(b)] => push_pixel(&mut pixels, (a, b, entry.value)),
                _ => Ok(()),
            }
        };
        match &self.kept {
            Some(entries) => entries.iter().copied().try_for_each(keep)?,
            None => drop(self.reader.read(&mut keep)?),
        }
        one_triangle(pixels, grid)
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
