//! Kernel ridge regression of values on the words of sequences, by conjugate gradients.

use super::WORD;
use super::kernel::Kernel;
use super::prior::Prior;
use super::weights::{Weights, mirror, words};
use crate::base::seq::{Sequences, Strand};
use crate::base::stats::logistic::dot;
use serde::{Deserialize, Serialize};

const WORDS: usize = 1 << (2 * WORD);
/// The variance of the noise, where that of a sequence's words is about 1.
const RIDGE: f64 = 3.0;
/// The fit ends once the residual has shrunk to this share. The limit on steps keeps time linear.
const TOLERANCE: f64 = 0.03;
const MOST_STEPS: usize = 30;
/// Weights are rounded to this many decimals, so that a table of them holds the model exactly.
pub const DECIMALS: i32 = 6;
/// One value in so many at either end is pulled in, so that outliers do not steer the fit.
const VALUES_PER_OUTLIER: usize = 200;

/// Sequences with what is to be learnt of each: a measurement, or 1 if bound and 0 if not.
#[derive(Clone, Serialize, Deserialize)]
pub struct Examples {
    pub sequences: Sequences,
    pub values: Vec<f64>,
    pub strand: Strand,
}

impl Examples {
    pub fn subset(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let kept = || (0..self.values.len()).filter(|&index| is_kept(index));
        Self {
            sequences: kept().map(|index| self.sequences.get(index)).collect(),
            values: kept().map(|index| self.values[index]).collect(),
            strand: self.strand,
        }
    }

    /// An even sample of about so many letters.
    pub(super) fn sample(&self, letters: usize) -> Self {
        let step = self.sequences.step_for(usize::MAX, letters);
        self.subset(|index| index % step == 0)
    }

    /// The values with a mean of 0 and a standard deviation of 1.
    pub(super) fn standardised(&self) -> Vec<f64> {
        let mut sorted = self.values.clone();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len() - 1;
        let ends = [sorted.len().div_ceil(VALUES_PER_OUTLIER).min(last / 2), 0]
            .map(|cut| (sorted[cut], sorted[last - cut]));
        // A rare class is no outlier.
        let (low, high) = if ends[0].0 < ends[0].1 { ends[0] } else { ends[1] };
        let size = low.abs().max(high.abs()).max(f64::MIN_POSITIVE);
        standardised(self.values.iter().map(|value| value.clamp(low, high) / size).collect())
    }
}

/// All zero where they are constant.
pub(super) fn standardised(mut values: Vec<f64>) -> Vec<f64> {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    values.iter_mut().for_each(|value| *value -= mean);
    let deviation = (dot(&values, &values) / count).sqrt();
    let scale = if deviation > 1e-12 { 1.0 / deviation } else { 0.0 };
    values.iter_mut().for_each(|value| *value *= scale);
    values
}

/// The sparse matrix of sequences by words. A word counts once in a sequence, which tames simple
/// repeats, and each row has a length of 1.
pub(super) struct Design {
    /// Of a word and its reverse complement, only the first is listed.
    words: Vec<u32>,
    ends: Vec<usize>,
    strand: Strand,
}

impl Design {
    pub fn new(Examples { sequences, strand, .. }: &Examples) -> Self {
        let (mut listed, mut ends) = (Vec::with_capacity(sequences.letters()), Vec::new());
        let mut seen = vec![0u64; WORDS / 64];
        for codes in sequences.iter() {
            let start = listed.len();
            for (_, word) in words(codes, WORD) {
                let word = if strand.is_given() { word } else { word.min(mirror(word, WORD)) };
                let (bits, bit) = (&mut seen[word as usize / 64], 1 << (word % 64));
                if *bits & bit == 0 {
                    *bits |= bit;
                    listed.push(word);
                }
            }
            listed[start..].iter().for_each(|&word| seen[word as usize / 64] = 0);
            ends.push(listed.len());
        }
        Self { words: listed, ends, strand: *strand }
    }

    fn rows(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.words[start..end])
    }

    fn scale(&self, row: &[u32]) -> f64 {
        1.0 / (self.strand.count() * row.len().max(1) as f64).sqrt()
    }

    /// Sets the table to the sum of the rows, each times its amount.
    pub fn scatter(&self, amounts: &[f64], table: &mut Vec<f32>) {
        table.clear();
        table.resize(WORDS, 0.0);
        for (row, amount) in self.rows().zip(amounts) {
            let amount = (amount * self.scale(row)) as f32;
            for &word in row {
                table[word as usize] += amount;
                if !self.strand.is_given() {
                    table[mirror(word, WORD) as usize] += amount;
                }
            }
        }
    }

    /// The product of each row with a table that is the same on the strands that are read.
    fn gather(&self, table: &[f32]) -> Vec<f64> {
        let sum =
            |row: &[u32]| f64::from(row.iter().map(|&word| table[word as usize]).sum::<f32>());
        self.rows().map(|row| sum(row) * self.strand.count() * self.scale(row)).collect()
    }
}

/// Solves `times(x) = target` for a symmetric, positive definite operator.
fn conjugate_gradients(target: Vec<f64>, mut times: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let (mut solution, mut direction) = (vec![0.0; target.len()], target.clone());
    let (mut residual, mut left) = (target, dot(&direction, &direction));
    let enough = left * TOLERANCE * TOLERANCE;
    for _ in 0..MOST_STEPS {
        if left <= enough {
            break;
        }
        let image = times(&direction);
        let step = left / dot(&direction, &image);
        solution.iter_mut().zip(&direction).for_each(|(value, along)| *value += step * along);
        residual.iter_mut().zip(&image).for_each(|(value, along)| *value -= step * along);
        let before = std::mem::replace(&mut left, dot(&residual, &residual));
        let turned = direction.iter_mut().zip(&residual);
        turned.for_each(|(along, value)| *along = value + left / before * *along);
    }
    solution
}

fn regress(design: &Design, values: Vec<f64>, prior: &Prior) -> Vec<f32> {
    let (kernel, mut table) = (Kernel::new(WORD), Vec::new());
    let weigh = |amounts: &[f64], table: &mut Vec<f32>| {
        design.scatter(amounts, table);
        let motifs = prior.project(table);
        kernel.apply(table);
        prior.spread(&motifs, design.strand, table);
    };
    // The mean word adds to a row in proportion to this. With it projected out, as an intercept
    // would be, a sequence's length tells the model nothing.
    let sizes: Vec<f64> = design.rows().map(|row| (row.len() as f64).sqrt()).collect();
    let total = dot(&sizes, &sizes).max(1.0);
    let centred = |mut values: Vec<f64>| {
        let along = dot(&values, &sizes) / total;
        values.iter_mut().zip(&sizes).for_each(|(value, size)| *value -= along * size);
        values
    };
    let amounts = conjugate_gradients(centred(values), |amounts| {
        weigh(amounts, &mut table);
        let fitted = centred(design.gather(&table));
        fitted.iter().zip(amounts).map(|(fitted, amount)| fitted + RIDGE * amount).collect()
    });
    weigh(&amounts, &mut table);
    table
}

/// The average example scores about 0, and scores are roughly in standard deviations of the values.
pub fn fit(examples: &Examples, prior: &Prior) -> Weights {
    let design = Design::new(examples);
    let mut table = regress(&design, examples.standardised(), prior);
    let listed = design.words.len().max(1) as f64;
    let mean =
        design.words.iter().map(|&word| f64::from(table[word as usize])).sum::<f64>() / listed;
    let scale = (examples.strand.count() * design.ends.len() as f64 / listed).sqrt();
    let unit = f64::from(10i32.pow(DECIMALS as u32));
    let rounded = |weight: f32| {
        let exact = (f64::from(weight) - mean) * scale * unit;
        ((exact + 0.5f64.copysign(exact)) as i64 as f64 / unit) as f32
    };
    // Taking both strands' weight from one word evens out their rounding errors.
    for word in 0..WORDS {
        let other =
            if examples.strand.is_given() { word } else { mirror(word as u32, WORD) as usize };
        table[word] = if other < word { table[other] } else { rounded(table[word]) };
    }
    Weights::new(WORD, table)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use nalgebra::{DMatrix, DVector};
    use rand::RngExt;

    #[test]
    fn the_fit_equals_ridge_regression_on_the_kernel_matrix() {
        const COUNT: usize = 12;
        let random = &mut random(1, 0);
        let mut letters = |_| (0..30).map(|_| random.random_range(0..4)).collect::<Vec<u8>>();
        let sequences: Sequences = (0..COUNT).map(&mut letters).collect();
        let values = standardised((0..COUNT).map(|index| (index % 3) as f64).collect());
        for strand in [Strand::Both, Strand::Given] {
            let examples =
                Examples { sequences: sequences.clone(), values: values.clone(), strand };
            // Any two words' kernel is that of the first word of all with their difference.
            let mut by_difference = vec![0.0; WORDS];
            by_difference[0] = 1.0;
            Kernel::new(WORD).apply(&mut by_difference);
            let read = |index: usize| -> Vec<u32> {
                let sides =
                    |(_, word)| [word, mirror(word, WORD)].into_iter().take(strand.sides().len());
                words(sequences.get(index), WORD).flat_map(sides).collect()
            };
            let kernel = DMatrix::from_fn(COUNT, COUNT, |a, b| {
                let (ours, theirs) = (read(a), read(b));
                let pairs = ours.iter().flat_map(|u| theirs.iter().map(move |v| (u ^ v) as usize));
                pairs.map(|at| f64::from(by_difference[at])).sum::<f64>() / ours.len() as f64
            });
            let identity = DMatrix::<f64>::identity(COUNT, COUNT);
            let centring = identity.add_scalar(-1.0 / COUNT as f64);
            let system = &centring * &kernel * &centring + identity * RIDGE;
            let expected = kernel * system.lu().solve(&DVector::from_vec(values.clone())).unwrap();

            let design = Design::new(&examples);
            let fitted = design.gather(&regress(&design, values.clone(), &Prior::default()));
            let error = (DVector::from_vec(fitted) - &expected).norm();
            assert!(error < 2.0 * TOLERANCE * expected.norm(), "{error}");
        }
    }
}
