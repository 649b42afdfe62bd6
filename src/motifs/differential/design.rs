//! The covariates and the conditions of a set of sequences, and the test of a motif against them all.

use super::products::product;
use crate::base::stats::logistic::dot;
use crate::base::stats::{Adjustment, ranks};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f32x16};
use serde::{Deserialize, Serialize};

/// Sequences are taken this many at a time, and their sums kept in single precision.
const BLOCK: usize = 128;
/// Columns that are multiplied by a motif's scores in one pass.
const AT_ONCE: usize = 4;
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
    /// Block by block: each column of the covariates' basis, and then each condition's residual.
    columns: Vec<f32>,
    sequences: usize,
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
    /// The inner product of what the covariates leave of two motifs' scores, given that of the scores.
    pub fn overlap(&self, other: &Self, product: f64) -> f64 {
        product - dot(&self.along, &other.along)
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
    let (count, cut) = (known.len() as f64, (CLIPPED * known.len() as f64).ceil() as usize);
    if known.len() < 2 * cut + 2 {
        return values.to_vec();
    }
    let [low, high] = [cut, known.len() - 1 - cut]
        .map(|rank| *sorted.select_nth_unstable_by(rank, f64::total_cmp).1);
    let clipped = standardised(known.iter().map(|value| value.clamp(low, high)).collect());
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

type Block = [f32; BLOCK];

/// Adds the product of the scores with each column to its total.
#[inline(never)]
fn add_products(totals: &mut [f64], scores: &Block, columns: &[Block]) {
    dispatch!(Level::new(), simd => {
        for (totals, first) in totals.chunks_mut(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
            let some: [&Block; AT_ONCE] =
                std::array::from_fn(|at| &columns[(first + at).min(columns.len() - 1)]);
            let mut sums = [f32x8::splat(simd, 0.0); AT_ONCE];
            for (at, &eight) in scores.as_chunks().0.iter().enumerate() {
                for (sum, column) in sums.iter_mut().zip(some) {
                    *sum += f32x8::load_array(simd, eight) * f32x8::load_array(simd, column.as_chunks().0[at]);
                }
            }
            for (total, sum) in totals.iter_mut().zip(sums) {
                let [a, b, c, d, e, f, g, h] = sum.to_array();
                *total += f64::from(((a + e) + (c + g)) + ((b + f) + (d + h)));
            }
        }
    })
}

/// Takes so much of each column from the scores, and squares what is left.
#[inline(never)]
fn square_residuals(scores: &mut Block, basis: &[Block], along: &[f32]) {
    dispatch!(Level::new(), simd => {
        for (at, part) in scores.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let mut left = [f32x16::from_slice(simd, &part[..16]), f32x16::from_slice(simd, &part[16..])];
            for (column, &along) in basis.iter().zip(along) {
                for (left, &entries) in left.iter_mut().zip(column.as_chunks::<32>().0[at].as_chunks().0) {
                    *left -= f32x16::load_array(simd, entries) * along;
                }
            }
            for (squares, left) in part.as_chunks_mut().0.iter_mut().zip(left) {
                *squares = (left * left).to_array();
            }
        }
    })
}

fn block_of(scores: &[u8], number: usize) -> Block {
    let mut block = [0.0; BLOCK];
    block.iter_mut().zip(&scores[number * BLOCK..]).for_each(|(to, &score)| *to = score.into());
    block
}

impl Design {
    pub fn new(
        given: &Adjustment,
        conditions: impl ExactSizeIterator<Item = Vec<Option<f64>>>,
    ) -> Self {
        let (basis, mut spreads) = (given.basis(), Vec::new());
        let width = basis.len() + conditions.len();
        let sequences = basis[0].len();
        let mut columns = vec![0.0; width * sequences.next_multiple_of(BLOCK)];
        let mut fill = |at: usize, column: &[f64]| {
            for (block, entries) in columns.chunks_mut(width * BLOCK).zip(column.chunks(BLOCK)) {
                block[at * BLOCK..]
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(to, &entry)| *to = entry as f32);
            }
        };
        basis.iter().enumerate().for_each(|(at, column)| fill(at, column));
        for (values, at) in conditions.zip(basis.len()..) {
            let (left, spread) = residual(given, &values);
            fill(at, &left);
            spreads.push(spread);
        }
        Self { columns, sequences, covariates: basis.len(), spreads }
    }

    fn width(&self) -> usize {
        self.covariates + self.spreads.len()
    }

    /// The degrees of freedom that the covariates leave.
    pub fn freedom(&self) -> f64 {
        self.sequences.saturating_sub(self.covariates).max(1) as f64
    }

    /// Each block is read once for all the motifs.
    pub fn profiles(&self, motifs: Vec<Vec<u8>>) -> Vec<Profile> {
        let blocks = || self.columns.as_chunks().0.chunks(self.width()).enumerate();
        let mut linear = vec![vec![0.0; self.width()]; motifs.len()];
        for (number, columns) in blocks() {
            for (totals, scores) in linear.iter_mut().zip(&motifs) {
                add_products(totals, &block_of(scores, number), columns);
            }
        }
        let single = |totals: &Vec<f64>| totals.iter().map(|&total| total as f32).collect();
        let fitted: Vec<Vec<f32>> = linear.iter().map(single).collect();
        let mut squared = vec![vec![0.0; self.spreads.len()]; motifs.len()];
        for (number, columns) in blocks() {
            let (basis, values) = columns.split_at(self.covariates);
            let values: Vec<Block> =
                values.iter().map(|block| block.map(|value| value * value)).collect();
            for ((totals, scores), along) in squared.iter_mut().zip(&motifs).zip(&fitted) {
                let mut block = block_of(scores, number);
                square_residuals(&mut block, basis, along);
                add_products(totals, &block, &values);
            }
        }
        let profile = |((scores, mut along), squared_products): ((Vec<u8>, Vec<f64>), _)| {
            let (products, total) = (along.split_off(self.covariates), product(&scores, &scores));
            let left = total - dot(&along, &along);
            let squares = if left > ROUNDING * total { left } else { 0.0 };
            Profile { scores, along, squares, products, squared_products }
        };
        motifs.into_iter().zip(linear).zip(squared).map(profile).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::mix;

    #[test]
    fn a_profile_has_the_sums_of_plain_residuals() {
        let column = |seed: u64| Vec::from_iter((0..300).map(|at| f64::from(mix(seed, at) as u8)));
        let given = Adjustment::new(300, (0..5).map(column));
        let values = [10, 11, 12].map(|seed| column(seed).into_iter().map(Some).collect());
        let scores = column(20).iter().map(|&score| score as u8).collect();
        let profile = Design::new(&given, values.into_iter()).profiles(vec![scores]).remove(0);
        let left = given.residual(&column(20));
        assert!((profile.squares / dot(&left, &left) - 1.0).abs() < 1e-5);
        for (at, values) in
            [10, 11, 12].map(|seed| given.residual(&column(seed))).iter().enumerate()
        {
            let squared: f64 = left.iter().zip(values).map(|(x, y)| (x * y).powi(2)).sum();
            assert!((profile.products[at] - dot(&left, values)).abs() < 1e-4 * squared.sqrt());
            assert!((profile.squared_products[at] / squared - 1.0).abs() < 1e-5);
        }
    }
}
