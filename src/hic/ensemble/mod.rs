//! A population of structures whose contacts reproduce a map: a Gaussian network, as in HIPPS-DIMES
//! (Shi and Thirumalai 2021) and PHi-C (Shinkai et al. 2020), fitted by penalised likelihood.
//!
//! Each axis of a cell is `L A z` for white noise `z`. `L` is a featureless polymer, and the
//! triangular `A` is fitted from the identity. The penalty is the Kullback-Leibler divergence from
//! that polymer, so what a shallow map does not fix stays featureless. Each locus also has
//! a factor for its coverage, since a balanced map keeps some bias, which would otherwise push that
//! locus away from all others or pull it in. A step takes O(n³).

mod chain;
mod consensus;
mod square;

use super::{Bin, Contacts, Point, lbfgs};
use crate::base::stats::{Random, normal};
use chain::{Classes, REACH, contact, squared_distance};
use square::Square;

/// The weight of the penalty, where each locus has contacts of weight 1. Even a deep map is worth no
/// more, since chromatin is not quite Gaussian.
const LEAST_PENALTY: f64 = 0.05;
/// The weight of the squared log coverage of each locus, within that penalty.
const COVERAGE_PENALTY: f32 = 4.0;
/// A small map gets the most steps, and a large one as many as fit in `CUBED_LOCI`.
const MOST_STEPS: usize = 150;
const FEWEST_STEPS: usize = 40;
const CUBED_LOCI: f64 = 6e10;
/// The descent ends once a few steps gain less than this share of the objective.
const LEAST_GAIN: f64 = 2e-4;

fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn squared_distances(factor: &Square) -> Vec<f32> {
    let products = factor.times(&factor.transposed(), |_, j| 0..j + 1);
    let own: Vec<f32> = (0..factor.size).map(|i| products.row(i)[i]).collect();
    pairs(factor.size).map(|(i, j)| (own[i] + own[j] - 2.0 * products.row(i)[j]).max(0.0)).collect()
}

/// How many counts the map is worth, going by how much pairs differ from the next at their separation.
fn worth(contacts: &Contacts, classes: &Classes) -> f64 {
    let (mut squares, mut count) = (0.0, 0.0);
    for (i, j) in pairs(contacts.size() - 1) {
        let class = classes.of(i, j);
        if class == classes.of(i + 1, j + 1) && classes.mean(class) > 0.0 {
            let step = contacts.get(i, j) - contacts.get(i + 1, j + 1);
            (squares, count) = (squares + step * step / classes.mean(class), count + 2.0);
        }
    }
    contacts.observed().map(|pair| pair.2).sum::<f64>() * count / squares.max(f64::MIN_POSITIVE)
}

struct Objective {
    polymer: Square,
    turned: Square,
    /// Scaled to sum to the number of loci. Nothing for a pair that the map leaves out.
    seen: Vec<Option<f32>>,
    /// What brings the polymer's contacts to the same sum.
    scale: f32,
    penalty: f32,
}

impl Objective {
    fn new(contacts: &Contacts, bins: &[Bin]) -> Self {
        let (classes, size) = (Classes::new(contacts, bins), bins.len());
        let per_contact = size as f64 / contacts.observed().map(|pair| pair.2).sum::<f64>();
        let value = |(i, j)| {
            (classes.mean(classes.of(i, j)) > 0.0)
                .then(|| (contacts.get(i, j) * per_contact) as f32)
        };
        let (seen, polymer): (Vec<_>, _) = (pairs(size).map(value).collect(), classes.polymer());
        let expected = (squared_distances(&polymer).into_iter().zip(&seen))
            .filter_map(|(squared, seen)| seen.map(|_| f64::from(contact(squared))));
        Self {
            scale: (size as f64 / expected.sum::<f64>()) as f32,
            penalty: LEAST_PENALTY.max(size as f64 / worth(contacts, &classes).max(1.0)) as f32,
            turned: polymer.transposed(),
            polymer,
            seen,
        }
    }

    fn factor(&self, packed: &[f32]) -> Square {
        self.polymer.times(&Square::lower(self.polymer.size, packed), |i, j| j..i + 1)
    }

    /// The rows of `A` end to end, and then the log coverage of each locus.
    fn start(&self) -> Vec<f32> {
        let size = self.polymer.size;
        let identity = (0..size).flat_map(|i| (0..=i).map(move |j| f32::from(i == j)));
        identity.chain(vec![0.0; size]).collect()
    }

    /// Half the Poisson deviance, plus the penalty.
    fn evaluate(&self, packed: &[f32], gradient: &mut [f32]) -> f64 {
        let (size, factor, mut value) = (self.polymer.size, self.factor(packed), 0.0);
        let logs = &packed[packed.len() - size..];
        let (gradient, by_coverage) = gradient.split_at_mut(packed.len() - size);
        for (slope, log) in by_coverage.iter_mut().zip(logs) {
            *slope = self.penalty * COVERAGE_PENALTY * log;
            value += f64::from(*slope * log / 2.0);
        }
        let coverage: Vec<f32> = logs.iter().map(|&log| libm::expf(log)).collect();
        let mut laplacian = Square::zeros(size);
        for (((i, j), squared), seen) in pairs(size).zip(squared_distances(&factor)).zip(&self.seen)
        {
            let Some(seen) = *seen else { continue };
            let fitted = self.scale * coverage[i] * coverage[j] * contact(squared);
            let surprise = if seen > 0.0 { seen * libm::logf(seen / fitted) } else { 0.0 };
            value += f64::from(fitted - seen + surprise);
            // Twice the slope by the squared distance.
            let slope = 4.0 * (seen - fitted) / (squared + REACH);
            for (a, b) in [(i, j), (j, i)] {
                let row = laplacian.row_mut(a);
                (row[a], row[b]) = (row[a] + slope, -slope);
                by_coverage[a] += fitted - seen;
            }
        }
        let pull = laplacian.times(&factor, |_, j| j..size);
        let pull = self.turned.times(&pull, |i, _| i..size);
        let entries = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
        for (((i, j), &entry), slope) in entries.zip(packed).zip(gradient) {
            let (divergence, back) = match i == j {
                true => ((entry * entry - 1.0) / 2.0 - libm::logf(entry.abs()), 1.0 / entry),
                false => (entry * entry / 2.0, 0.0),
            };
            value += f64::from(self.penalty * divergence);
            *slope = pull.row(i)[j] + self.penalty * (entry - back);
        }
        value
    }
}

/// Distances are in units of the cells' root-mean-square radius of gyration.
pub struct Population {
    factor: Square,
    squared: Vec<f32>,
    squared_radius: f64,
}

impl Population {
    /// The standard deviation of a distance over its mean, which is `sqrt(3 pi / 8 - 1)` for any pair.
    pub const VARIATION: f64 = 0.422_015_693;

    /// `contacts` are balanced, and link at least two loci.
    pub fn fit(contacts: &Contacts, bins: &[Bin]) -> Self {
        let (objective, size) = (Objective::new(contacts, bins), bins.len());
        let mut packed = objective.start();
        let steps = ((CUBED_LOCI / (size as f64).powi(3)) as usize).clamp(FEWEST_STEPS, MOST_STEPS);
        let evaluate = |packed: &[f32], gradient: &mut [f32]| objective.evaluate(packed, gradient);
        lbfgs::minimise(&mut packed, evaluate, steps, (LEAST_GAIN, 0.0));
        let factor = objective.factor(&packed);
        let squared = squared_distances(&factor);
        let sum: f64 = squared.iter().map(|&squared| f64::from(squared)).sum();
        Self { factor, squared, squared_radius: sum / (size * size) as f64 }
    }

    /// Of each locus from every one before it, row after row.
    pub fn mean_distances(&self) -> impl Iterator<Item = f64> {
        let factor = 8.0 / (3.0 * std::f64::consts::PI * self.squared_radius);
        self.squared.iter().map(move |&squared| (factor * f64::from(squared)).sqrt())
    }

    /// In the same order, and up to a factor.
    fn contacts(&self) -> impl Iterator<Item = f64> {
        self.squared.iter().map(|&squared| contact(squared).into())
    }

    fn cell(&self, random: &mut Random) -> Vec<Point> {
        let (size, unit) = (self.factor.size, (3.0 * self.squared_radius).sqrt());
        let noise = [(); 3].map(|()| Vec::from_iter((0..size).map(|_| normal(random) as f32)));
        let place = |i: usize| {
            let row = &self.factor.row(i)[..=i];
            noise.each_ref().map(|noise| f64::from(lbfgs::dot(row, &noise[..=i])) / unit)
        };
        (0..size).map(place).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::{random, spearman};
    use crate::hic::distance;
    use crate::teach::simulate::poisson;

    const SIZE: usize = 30;

    fn bins() -> Vec<Bin> {
        (0..SIZE as u64).map(|at| Bin { chrom: "1".into(), start: at, end: at + 1 }).collect()
    }

    /// Mean squared distances in a chain of springs that a stiff one closes into a loop.
    fn looped(i: usize, j: usize) -> f32 {
        let inside = |at: usize| at.clamp(8, 20) as f32;
        i.abs_diff(j) as f32 - (inside(i) - inside(j)).powi(2) / 12.5
    }

    #[test]
    fn the_gradient_is_that_of_finite_differences() {
        let contacts = Contacts::from_fn(SIZE, |i, j| contact(looped(i, j)).into());
        let objective = Objective::new(&contacts, &bins());
        let start: Vec<f32> =
            (0..).zip(objective.start()).map(|(at, x)| x + (at * 7 % 5) as f32 / 50.0).collect();
        let (mut gradient, mut unused) = (start.clone(), start.clone());
        objective.evaluate(&start, &mut gradient);
        for at in (0..start.len()).step_by(13) {
            let [below, above] = [-0.01, 0.01].map(|step| {
                let mut moved = start.clone();
                moved[at] += step;
                objective.evaluate(&moved, &mut unused)
            });
            let slope = (above - below) / 0.02;
            assert!((slope - f64::from(gradient[at])).abs() < 2e-3, "{slope} {}", gradient[at]);
        }
    }

    #[test]
    fn recovers_a_known_network_from_deep_and_from_shallow_counts() {
        let truth: Vec<f64> = pairs(SIZE).map(|(i, j)| looped(i, j).into()).collect();
        for (depth, least) in [(3000.0, 0.99), (30.0, 0.9)] {
            let random = &mut random(1, 0);
            let counts = |i, j| poisson(depth * f64::from(contact(looped(i, j))), random);
            let population = Population::fit(&Contacts::from_fn(SIZE, counts), &bins());
            let found = spearman(&population.mean_distances().collect::<Vec<_>>(), &truth);
            assert!(found > least, "{found} at {depth}");
        }
    }

    #[test]
    fn drawn_cells_have_the_stated_mean_and_spread() {
        let contacts = Contacts::from_fn(SIZE, |i, j| contact(looped(i, j)).into());
        let (population, random) = (Population::fit(&contacts, &bins()), &mut random(2, 0));
        let cells: Vec<_> = (0..4000).map(|_| population.cell(random)).collect();
        for ((i, j), stated) in pairs(SIZE).zip(population.mean_distances()).step_by(37) {
            let apart = || cells.iter().map(|cell| distance(&cell[i], &cell[j]) / stated);
            let mean = apart().sum::<f64>() / 4000.0;
            let spread = (apart().map(|d| (d - mean).powi(2)).sum::<f64>() / 4000.0).sqrt();
            assert!((mean - 1.0).abs() < 0.03 && (spread - Population::VARIATION).abs() < 0.02);
        }
    }
}
