//! Simulated sequences with planted motifs, and simulated structures with their Hi-C contacts.

use crate::base::motif::Matrix;
use crate::base::seq::Sequences;
pub use crate::base::simulate::*;
use crate::base::stats::Random;
use crate::hic::superpose::radius_of_gyration;
use crate::hic::{Contacts, Point, distance};
use rand::RngExt;

/// Uniform sequences, each with a site where `place` puts one, given its rank.
pub fn planted(
    (count, length): (usize, usize),
    matrix: &Matrix,
    mut place: impl FnMut(usize, &mut Random) -> Option<usize>,
    random: &mut Random,
) -> Sequences {
    let sequence = |rank| {
        let mut sequence = random_sequence(length, |_| 0.5, random);
        if let Some(at) = place(rank, random) {
            plant(&mut sequence, at, matrix, random);
        }
        sequence
    };
    (0..count).map(sequence).collect()
}

/// A word whose every letter is right with this chance.
pub fn softened(word: &Matrix, purity: f64) -> Matrix {
    let slip = (1.0 - purity) / 3.0;
    Matrix::from_counts(
        word.columns().iter().map(|column| column.map(|share| share * (purity - slip) + slip)),
    )
}

/// The structures of the thesis's simulation (Zhang 2013, section V-3.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Helix,
    Brownian,
    Random,
}

impl Shape {
    pub fn points(self, count: usize, random: &mut Random) -> Vec<Point> {
        let mut walker = [0.0; 3];
        let point = |index: usize| match self {
            Self::Helix => {
                let along = index as f64 / count as f64;
                [libm::cos(25.0 * along), libm::sin(25.0 * along), 5.0 * along]
            }
            Self::Brownian => {
                // The sum of three uniform numbers is close enough to a normal step.
                walker = walker
                    .map(|at: f64| at + (0..3).map(|_| random.random::<f64>() - 0.5).sum::<f64>());
                walker
            }
            Self::Random => [(); 3].map(|()| random.random()),
        };
        (0..count).map(point).collect()
    }
}

/// Contacts of each locus with its nearest `neighbours`, as distance to the power -1 / alpha, each
/// off by a uniform share of up to `noise`. The points are scaled to a radius of gyration of 1.
pub fn contacts(
    points: &[Point],
    alpha: f64,
    neighbours: usize,
    noise: f64,
    random: &mut Random,
) -> Contacts {
    let reach = |point: &Point| {
        let mut distances: Vec<f64> = points.iter().map(|other| distance(point, other)).collect();
        distances.sort_by(f64::total_cmp);
        distances[neighbours.min(points.len() - 1)]
    };
    let (reaches, radius): (Vec<f64>, _) =
        (points.iter().map(reach).collect(), radius_of_gyration(points));
    Contacts::from_fn(points.len(), |i, j| {
        let (apart, error) =
            (distance(&points[i], &points[j]), noise * random.random_range(-1.0..1.0));
        if apart <= reaches[i].max(reaches[j]) {
            libm::pow(apart / radius, -1.0 / alpha) * (1.0 + error)
        } else {
            0.0
        }
    })
}

/// A Poisson count, as the number of random waits that fit into `mean`. It takes as long as it is large.
pub fn poisson(mean: f64, random: &mut Random) -> f64 {
    let mut left = mean;
    let fits = |_: &u64| {
        left += libm::log(1.0 - random.random::<f64>());
        left > 0.0
    };
    (0..).take_while(fits).count() as f64
}
