//! The covariates and the conditions of a set of sequences, and the test of a motif against them all.

use super::occupancy::product;
use crate::stats::{Adjustment, logistic::dot, ranks};
use serde::{Deserialize, Serialize};

/// Motifs that are tested in one pass over the sequences, as the lanes of a vector.
pub const LANES: usize = 8;
/// Sums of so many terms are kept in single precision.
const BLOCK: usize = 256;
/// Where the covariates leave less than this share of a condition's variance, what is left is mostly
/// the misfit of their curves. The test then takes the variance to be this share.
pub const LEAST_LEFT: f64 = 0.1;
/// This share of the values at each end is drawn in to the next one.
const CLIPPED: f64 = 0.005;
/// Scores that the covariates explain but for this share of their squares differ only by rounding.
const ROUNDING: f64 = 1e-6;

/// How much of a condition's values is there to be explained.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spread {
    /// The sum of the squared residuals, and the least that a test takes it to be.
    pub left: f64,
    pub floor: f64,
    /// The share of the sequences that have a value.
    pub coverage: f64,
}

impl Spread {
    /// The share of the variance that the covariates explain.
    pub fn confounded(&self) -> f64 {
        if self.floor > 0.0 { 1.0 - LEAST_LEFT * self.left / self.floor } else { 0.0 }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Design {
    /// For each sequence, its entries in the covariates' basis, and then each condition's residual.
    rows: Vec<f32>,
    covariates: usize,
    pub spreads: Vec<Spread>,
}

/// One motif's scores, and all that the tests need of them.
#[derive(Serialize, Deserialize)]
pub struct Profile {
    #[serde(with = "serde_bytes")]
    pub scores: Vec<u8>,
    /// Their coordinates in the covariates' basis.
    along: Vec<f64>,
    /// The sum of the squares of what is left.
    pub squares: f64,
    /// For each condition, the sum of the products of the two residuals, and of their squares.
    pub products: Vec<f64>,
    pub squared_products: Vec<f64>,
}

impl Profile {
    /// The inner product of what the covariates leave of two motifs' scores.
    pub fn overlap(&self, other: &Self) -> f64 {
        product(&self.scores, &other.scores) - dot(&self.along, &other.along)
    }
}

fn standardised(values: Vec<f64>) -> Vec<f64> {
    let centred = Adjustment::new(values.len(), []).residual(&values);
    let deviation = (dot(&centred, &centred) / values.len() as f64).sqrt().max(f64::MIN_POSITIVE);
    centred.iter().map(|value| value / deviation).collect()
}

/// Measurements on a scale where no few of them can make a finding: the sum of the values with their
/// ends drawn in, which keeps a strong response of a few genes, and of their ranks' log-odds, which
/// suits skewed counts.
pub fn tempered(values: &[Option<f64>]) -> Vec<Option<f64>> {
    let known: Vec<f64> = values.iter().flatten().copied().collect();
    let mut sorted = known.clone();
    sorted.sort_by(f64::total_cmp);
    let (count, cut) = (known.len() as f64, (CLIPPED * known.len() as f64).ceil() as usize);
    let Some([low, .., high]) = sorted.get(cut..sorted.len().saturating_sub(cut)) else {
        return values.to_vec();
    };
    let clipped = standardised(known.iter().map(|value| value.clamp(*low, *high)).collect());
    let log_odds = |rank: &f64| libm::log((rank + 0.5) / (count - rank - 0.5));
    let ranked = standardised(ranks(&known).iter().map(log_odds).collect());
    let mut sums = clipped.iter().zip(ranked).map(|(clipped, ranked)| clipped + ranked);
    values.iter().map(|value| value.and_then(|_| sums.next())).collect()
}

/// What the covariates leave of the values that are there, with 0 for those that are missing.
fn residual(given: &Adjustment, values: &[Option<f64>]) -> (Vec<f64>, Spread) {
    let known: Vec<f64> = values.iter().flatten().copied().collect();
    let of_known = |column: &Vec<f64>| {
        column.iter().zip(values).filter_map(|(&entry, value)| value.and(Some(entry))).collect()
    };
    let left = match known.len() == values.len() {
        true => given.residual(&known),
        false => Adjustment::new(known.len(), given.basis().iter().map(of_known)).residual(&known),
    };
    let centred = Adjustment::new(known.len(), []).residual(&known);
    let spread = Spread {
        left: dot(&left, &left),
        floor: LEAST_LEFT * dot(&centred, &centred),
        coverage: known.len() as f64 / values.len() as f64,
    };
    let mut left = left.into_iter();
    (values.iter().map(|value| value.and_then(|_| left.next()).unwrap_or(0.0)).collect(), spread)
}

type Lanes = [f32; LANES];

fn add_scaled(sum: &mut Lanes, lanes: &Lanes, factor: f32) {
    sum.iter_mut().zip(lanes).for_each(|(sum, lane)| *sum += lane * factor);
}

impl Design {
    pub fn new(
        given: &Adjustment,
        conditions: impl ExactSizeIterator<Item = Vec<Option<f64>>>,
    ) -> Self {
        let (basis, mut spreads) = (given.basis(), Vec::new());
        let width = basis.len() + conditions.len();
        let mut rows = vec![0.0; width * basis[0].len()];
        let mut fill = |at: usize, column: &[f64]| {
            rows.chunks_mut(width).zip(column).for_each(|(row, &entry)| row[at] = entry as f32);
        };
        basis.iter().enumerate().for_each(|(at, column)| fill(at, column));
        for (values, at) in conditions.zip(basis.len()..) {
            let (left, spread) = residual(given, &values);
            fill(at, &left);
            spreads.push(spread);
        }
        Self { rows, covariates: basis.len(), spreads }
    }

    fn width(&self) -> usize {
        self.covariates + self.spreads.len()
    }

    /// The degrees of freedom that the covariates leave.
    pub fn freedom(&self) -> f64 {
        (self.rows.len() / self.width()).saturating_sub(self.covariates).max(1) as f64
    }

    /// So many sums, to which each sequence adds something of its row and its scores.
    fn sums(
        &self,
        count: usize,
        scores: &[Lanes],
        add: impl Fn(&mut [Lanes], &[f32], &Lanes),
    ) -> Vec<[f64; LANES]> {
        let (mut totals, mut sums) = (vec![[0.0; LANES]; count], vec![[0.0; LANES]; count]);
        for (rows, scores) in self.rows.chunks(BLOCK * self.width()).zip(scores.chunks(BLOCK)) {
            rows.chunks(self.width()).zip(scores).for_each(|(row, x)| add(&mut sums, row, x));
            for (total, sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened_mut()) {
                *total += f64::from(std::mem::take(sum));
            }
        }
        totals
    }

    /// Of up to `LANES` motifs.
    pub fn profiles(&self, motifs: Vec<Vec<u8>>) -> Vec<Profile> {
        let mut scores = vec![[0.0; LANES]; self.rows.len() / self.width()];
        for (lane, motif) in motifs.iter().enumerate() {
            scores.iter_mut().zip(motif).for_each(|(lanes, &score)| lanes[lane] = score.into());
        }
        let linear = self.sums(self.width(), &scores, |sums, row, x| {
            sums.iter_mut().zip(row).for_each(|(sum, &entry)| add_scaled(sum, x, entry));
        });
        let (along, products) = linear.split_at(self.covariates);
        let fitted: Vec<Lanes> = along.iter().map(|lanes| lanes.map(|at| at as f32)).collect();
        let squared = self.sums(self.spreads.len(), &scores, |sums, row, &(mut left)| {
            fitted.iter().zip(row).for_each(|(at, &entry)| add_scaled(&mut left, at, -entry));
            let square = left.map(|left| left * left);
            for (sum, &value) in sums.iter_mut().zip(&row[self.covariates..]) {
                add_scaled(sum, &square, value * value);
            }
        });
        let profile = |(lane, scores): (usize, Vec<u8>)| {
            let of = |sums: &[[f64; LANES]]| sums.iter().map(|sum| sum[lane]).collect::<Vec<_>>();
            let (along, total) = (of(along), product(&scores, &scores));
            let left = total - dot(&along, &along);
            let squares = if left > ROUNDING * total { left } else { 0.0 };
            Profile {
                scores,
                along,
                squares,
                products: of(products),
                squared_products: of(&squared),
            }
        };
        motifs.into_iter().enumerate().map(profile).collect()
    }
}
