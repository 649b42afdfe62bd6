//! A square on the diagonal of a map, at the finest resolution that a screen can show.

use crate::formats::contacts::{ContactFile, Grid};
use crate::formats::genome::Names;
use crate::formats::quoted;
use crate::hic::{Bin, Contacts, balance};
use crate::job::input::contacts::{offered, stored_for};
use crate::report::maps::Excerpt;
use crate::{Error, Result};

/// Along a side: about one for each pixel.
const MOST_BINS: u64 = 500;
const FEWEST_BINS: u64 = 12;

pub struct Square {
    pub place: Bin,
    pub resolution: u64,
    pub limits: [u64; 2],
    pub side: usize,
    /// As the file has them, by rows.
    pub raw: Vec<f64>,
    /// NaN for a bin with too little data. The sum is about that of the raw values.
    pub balanced: Vec<f64>,
    /// How, in a phrase.
    pub balance: &'static str,
}

impl Square {
    /// With `finest`, in bp, the bins are that size or a multiple of it.
    pub fn read(
        file: &dyn ContactFile,
        wanted: &Bin,
        finest: Option<u64>,
        unit: u64,
    ) -> Result<Self> {
        let catalog = file.catalog();
        let unit = if catalog.lacks_positions { unit } else { 1 };
        let index = Names::new(&catalog.chromosomes).find(&wanted.chrom);
        let index = index.or(catalog.lacks_names.then_some(0));
        let found = index.and_then(|index| Some((index, catalog.occupied_from[index]?)));
        let cause = || format!("the map has no contacts on {}", quoted(&wanted.chrom));
        let (index, from) =
            found.ok_or_else(|| Error::refused(cause(), "Choose another chromosome"))?;
        let to = catalog.chromosomes[index].length;
        let length = (wanted.end.saturating_sub(wanted.start) / unit).min(to.saturating_sub(from));
        let fits = |&size: &u64| {
            finest.map_or(length <= size * MOST_BINS, |finest| (size * unit).is_multiple_of(finest))
        };
        let exact = finest
            .map(|bp| bp / unit)
            .filter(|&size| size > 0 && stored_for(catalog, size).is_ok());
        let size = exact.or_else(|| offered(catalog).find(fits));
        let unlike =
            || Error::refused("the two maps have no resolution in common", "Bin them alike");
        let size = size.ok_or_else(unlike)?;

        let (first, end) = (from / size, to.div_ceil(size).max(from / size + 1));
        let start = (wanted.start / unit + size / 2) / size;
        // A second map takes the place of the first, whatever its own ends.
        let bins = if finest.is_some() {
            start..start + (wanted.end - wanted.start).div_ceil(size * unit).max(1)
        } else {
            let count = ((length + size / 2) / size).max(FEWEST_BINS).min(end - first);
            let start = start.clamp(first, end - count);
            start..start + count
        };
        let (stored, side) = (stored_for(catalog, size)?, (bins.end - bins.start) as usize);
        let (merged, last) = (size / stored, to.div_ceil(stored));
        let fine = (bins.start * merged).min(last)..(bins.end * merged).min(last);
        let grid = Grid { resolution: stored, stretches: vec![(index, fine)], reach: None };
        let mut raw = vec![0.0; side * side];
        for (a, b, value) in file.pixels(&grid)? {
            let [a, b] = [a, b].map(|at| at as usize / merged as usize);
            raw[a * side + b] += value;
            raw[b * side + a] = raw[a * side + b];
        }
        let stored = if merged == 1 { file.weights(&grid).ok().flatten() } else { None };
        let (weights, balance) = weights(&raw, side, stored.map(|stored| stored.factors));
        let weighted = |cell: usize| raw[cell] * weights[cell / side] * weights[cell % side];
        let kept = || (0..raw.len()).filter(|&cell| weighted(cell).is_finite());
        let scale = kept().map(|cell| raw[cell]).sum::<f64>() / kept().map(weighted).sum::<f64>();
        let [start, end] = [bins.start, bins.end].map(|bin| bin * size * unit);
        Ok(Self {
            place: Bin { chrom: wanted.chrom.clone(), start, end },
            resolution: size * unit,
            limits: [from * unit, to * unit],
            side,
            balanced: (0..raw.len()).map(|cell| weighted(cell) * scale).collect(),
            raw,
            balance,
        })
    }

    pub fn of_excerpt(excerpt: &Excerpt) -> Self {
        let (side, place) = (excerpt.rows.len(), excerpt.place());
        let value = |cell: usize| {
            let (row, column) = (cell / side, cell % side);
            excerpt.rows[row.min(column)][row.abs_diff(column)].map_or(f64::NAN, f64::from)
        };
        let balanced: Vec<f64> = (0..side * side).map(value).collect();
        Self {
            limits: [place.start, place.end],
            place,
            resolution: excerpt.resolution,
            side,
            raw: balanced.clone(),
            balanced,
            balance: "balanced",
        }
    }

    /// Each value over the mean at its separation, within the square.
    pub fn over_expected(&self) -> Vec<f64> {
        let apart = |cell: usize| (cell / self.side).abs_diff(cell % self.side);
        let mut sums = vec![[0.0; 2]; self.side];
        for (cell, value) in self.balanced.iter().enumerate().filter(|cell| cell.1.is_finite()) {
            sums[apart(cell)] = [sums[apart(cell)][0] + value, sums[apart(cell)][1] + 1.0];
        }
        let ratio =
            |(cell, value): (usize, &f64)| value * sums[apart(cell)][1] / sums[apart(cell)][0];
        self.balanced.iter().enumerate().map(ratio).collect()
    }
}

/// The stored weights, or else those that even out the coverage of counts within the square.
fn weights(raw: &[f64], side: usize, stored: Option<Vec<f64>>) -> (Vec<f64>, &'static str) {
    if let Some(mut stored) = stored {
        stored.resize(side, f64::NAN);
        let usable =
            |weight: &f64| if weight.is_finite() && *weight > 0.0 { *weight } else { f64::NAN };
        return (stored.iter().map(usable).collect(), "balanced by the stored weights");
    }
    let contacts = Contacts::from_fn(side, |i, j| raw[i * side + j]);
    let are_counts = raw.iter().all(|value| value.fract() == 0.0);
    let (covered, mut weights) = (balance::covered(&contacts, are_counts), vec![f64::NAN; side]);
    if !are_counts {
        covered.iter().for_each(|&bin| weights[bin] = 1.0);
        return (weights, "as the file has them");
    }
    // Unlike ICE, this allows for the partners that a bin at the edge has outside the square.
    let mut band = crate::hic::features::Band::new(side, side);
    contacts.observed().for_each(|(i, j, value)| band.add(i, j, value));
    let coverage = crate::hic::features::Modelled::fit(band).coverage;
    covered
        .iter()
        .filter(|&&bin| coverage[bin] > 0.0)
        .for_each(|&bin| weights[bin] = 1.0 / coverage[bin]);
    (weights, "balanced within this view")
}
