//! The featureless polymer from which an ensemble starts: each chromosome is a fractional Brownian
//! chain whose contacts decay as the map's do, and the chromosomes drift apart on their own.

use super::square::Square;
use crate::hic::{Bin, Contacts};
use nalgebra::DMatrix;

/// Mean squared distance is separation to a power, of which these hundredths are tried. An ideal
/// chain has 100, and a crumpled globule 67.
const POWERS: std::ops::RangeInclusive<u32> = 10..=150;
/// The least that a chromosome drifts, as a share of its own mean squared size.
const LEAST_DRIFT: f64 = 0.01;
/// The most, where the map has next to nothing between chromosomes.
const MOST_DRIFT: f64 = 100.0;

/// The squared distance within which loci touch, where that of neighbours is 1.
pub const REACH: f32 = 0.5;

/// How often two loci at this mean squared distance touch, up to a factor. It falls with the fourth
/// power of distance, as in HIPPS-DIMES.
pub fn contact(squared: f32) -> f32 {
    let spread = squared + REACH;
    1.0 / (spread * spread)
}

pub fn squared_distance(contact: f64) -> f64 {
    1.0 / contact.sqrt() - f64::from(REACH)
}

/// Sorts pairs of loci by their separation in bins. Class 0 is between chromosomes.
pub struct Classes {
    places: Vec<(usize, usize)>,
    /// The contacts and the pairs of each.
    totals: Vec<[f64; 2]>,
}

impl Classes {
    pub fn new(contacts: &Contacts, bins: &[Bin]) -> Self {
        let width = bins.iter().map(|bin| bin.end - bin.start).max().unwrap_or(1);
        let chromosomes = bins.chunk_by(|a, b| a.chrom == b.chrom).enumerate();
        let places = chromosomes.flat_map(|(index, all)| {
            all.iter().map(move |bin| (index, ((bin.start - all[0].start) / width) as usize))
        });
        let places: Vec<_> = places.collect();
        let longest = places.iter().map(|place| place.1).max().unwrap_or(0);
        let mut classes = Self { places, totals: vec![[0.0; 2]; longest + 1] };
        for (i, j) in (0..bins.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let class = classes.of(i, j);
            let [sum, pairs] = classes.totals[class];
            classes.totals[class] = [sum + contacts.get(i, j), pairs + 1.0];
        }
        classes
    }

    pub fn of(&self, i: usize, j: usize) -> usize {
        let (a, b) = (self.places[i], self.places[j]);
        if a.0 == b.0 { a.1.abs_diff(b.1) } else { 0 }
    }

    /// 0 for a separation that the map leaves out, as one that holds only a band does.
    pub fn mean(&self, class: usize) -> f64 {
        self.totals[class][0] / self.totals[class][1].max(1.0)
    }

    /// The likeliest power, and the map's value for a contact of 1.
    fn decay(&self) -> (f64, f64) {
        let seen = || self.totals.iter().enumerate().skip(1).filter(|class| class.1[0] > 0.0);
        let all: f64 = seen().map(|class| class.1[0]).sum();
        let fit = |power: f64| {
            let chance = |apart: usize| f64::from(contact(libm::pow(apart as f64, power) as f32));
            let scale = all / seen().map(|(apart, [_, pairs])| pairs * chance(apart)).sum::<f64>();
            let likelihood: f64 =
                seen().map(|(apart, [sum, _])| sum * libm::log(scale * chance(apart))).sum();
            (likelihood, (power, scale))
        };
        let tried = POWERS.step_by(2).map(|power| fit(f64::from(power) / 100.0));
        tried.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| all > 0.0).map_or((1.0, 1.0), |b| b.1)
    }

    /// The Cholesky factor of the polymer's covariance.
    pub fn polymer(&self) -> Square {
        let ((power, scale), size) = (self.decay(), self.places.len());
        let squared: Vec<f64> =
            (0..self.totals.len()).map(|apart| libm::pow(apart as f64, power)).collect();
        let together = |i: usize| (0..size).filter(move |&j| self.places[j].0 == self.places[i].0);
        let mean = |i: usize, of: &dyn Fn(usize) -> f64| {
            together(i).map(of).sum::<f64>() / together(i).count() as f64
        };
        let to_all: Vec<f64> = (0..size).map(|i| mean(i, &|j| squared[self.of(i, j)])).collect();
        let within: Vec<f64> = (0..size).map(|i| mean(i, &|j| to_all[j])).collect();
        let usual = (within.iter().sum::<f64>() / size as f64).max(1.0);
        let between = super::squared_distance(self.mean(0) / scale);
        let drift = match self.totals[0][1] > 0.0 {
            true => ((between - usual) / 2.0).clamp(LEAST_DRIFT * usual, MOST_DRIFT * usual),
            false => LEAST_DRIFT * usual,
        };
        let covariance = DMatrix::from_fn(size, size, |i, j| {
            let centred = to_all[i] + to_all[j] - within[i] - squared[self.of(i, j)];
            if self.places[i].0 == self.places[j].0 { centred / 2.0 + drift } else { 0.0 }
        });
        let factor = covariance.cholesky().expect("a power below 2 gives a covariance").unpack();
        let rows = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
        Square::lower(size, &rows.map(|entry| factor[entry] as f32).collect::<Vec<_>>())
    }
}
