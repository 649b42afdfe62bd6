//! Kernel ridge regression of values on the words of sequences, by conjugate residuals.

use super::kernel::Kernel;
use super::prior::{Prior, Tuned};
use super::weights::{WORD, Weights, canonical, for_pairs, mirror, words};
use crate::base::seq::{Sequences, Strand};
use crate::base::stats::logistic::dot;
use serde::{Deserialize, Serialize};

const WORDS: usize = 1 << (2 * WORD);
/// The variance of the noise, where that of a sequence's words is about 1.
const RIDGE: f64 = 2.5;
/// The fit ends once the residual has shrunk to this share. The limit on steps keeps time linear.
const TOLERANCE: f64 = 0.07;
const MOST_STEPS: usize = 40;
/// Weights are rounded to this many decimals, so that a table of them holds the model exactly.
pub const DECIMALS: i32 = 6;
/// One value in this many at either end is pulled in, so that outliers do not steer the fit.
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

    /// An even sample of about `letters` letters. Of two classes, each may have half.
    pub(super) fn sample(&self, letters: usize) -> Self {
        let are_classes = self.values.iter().all(|&value| value == 0.0 || value == 1.0);
        let class = |index: usize| usize::from(are_classes && self.values[index] == 1.0);
        let mut sizes = [0; 2];
        self.sequences.iter().enumerate().for_each(|(at, codes)| sizes[class(at)] += codes.len());
        let room = if sizes.contains(&0) { letters } else { letters / 2 };
        self.subset(|index| index % sizes[class(index)].div_ceil(room).max(1) == 0)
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

/// The sparse matrix of sequences by canonical words, with each row scaled to a length of about 1.
struct Design {
    words: Vec<u32>,
    ends: Vec<usize>,
    strand: Strand,
}

impl Design {
    fn new(Examples { sequences, strand, .. }: &Examples) -> Self {
        let (mut listed, mut ends) = (Vec::with_capacity(sequences.letters()), Vec::new());
        for codes in sequences.iter() {
            listed.extend(words(codes, WORD).map(|(_, word)| canonical(word, *strand)));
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
    fn scatter(&self, amounts: &[f64], table: &mut Vec<f32>) {
        table.clear();
        table.resize(WORDS, 0.0);
        // With more words than entries, it is quicker to mirror the table than each word.
        let has_mirrors = !self.strand.is_given();
        let mirrors_each = has_mirrors && self.words.len() < WORDS;
        for (row, amount) in self.rows().zip(amounts) {
            let amount = (amount * self.scale(row)) as f32;
            for &word in row {
                table[word as usize] += amount;
                if mirrors_each {
                    table[mirror(word, WORD) as usize] += amount;
                }
            }
        }
        if has_mirrors && !mirrors_each {
            for_pairs(WORD, |word, other| {
                if word <= other {
                    table[other] += table[word];
                }
            });
        }
    }

    /// The product of each row with a table, of which the canonical words stand for both strands.
    fn gather(&self, table: &[f32]) -> Vec<f64> {
        let sum =
            |row: &[u32]| f64::from(row.iter().map(|&word| table[word as usize]).sum::<f32>());
        self.rows().map(|row| sum(row) * self.strand.count() * self.scale(row)).collect()
    }
}

/// Solves `times(x) = target` for a symmetric, positive definite operator. Each step shrinks the
/// residual, as conjugate gradients do not, so a fit that ends early is a steady one.
fn conjugate_residuals(target: Vec<f64>, mut times: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let zeros = || vec![0.0; target.len()];
    let (mut solution, mut direction, mut direction_image) = (zeros(), zeros(), zeros());
    let enough = dot(&target, &target) * TOLERANCE * TOLERANCE;
    let (mut residual, mut energy) = (target, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        if dot(&residual, &residual) <= enough {
            break;
        }
        let image = times(&residual);
        let before = std::mem::replace(&mut energy, dot(&residual, &image));
        for (old, new) in [(&mut direction, &residual), (&mut direction_image, &image)] {
            old.iter_mut().zip(new).for_each(|(old, new)| *old = new + energy / before * *old);
        }
        let step = energy / dot(&direction_image, &direction_image);
        solution.iter_mut().zip(&direction).for_each(|(value, along)| *value += step * along);
        residual.iter_mut().zip(&direction_image).for_each(|(value, along)| *value -= step * along);
    }
    solution
}

/// The weights of the canonical words, and the prior as the values tune it.
fn regress<'a>(design: &Design, values: Vec<f64>, prior: &'a Prior) -> (Vec<f32>, Tuned<'a>) {
    // The mean word adds to a row in proportion to this. With it projected out, as an intercept
    // would be, a sequence's length tells the model nothing.
    let sizes: Vec<f64> = design.rows().map(|row| (row.len() as f64).sqrt()).collect();
    let total = dot(&sizes, &sizes).max(1.0);
    let centred = |mut values: Vec<f64>| {
        let along = dot(&values, &sizes) / total;
        values.iter_mut().zip(&sizes).for_each(|(value, size)| *value -= along * size);
        values
    };
    let (values, mut table, mut variances) = (centred(values), Vec::new(), Vec::new());
    design.scatter(&values, &mut table);
    design.scatter(&Vec::from_iter(design.rows().map(|row| design.scale(row))), &mut variances);
    let (kernel, prior) = (Kernel::new(WORD), prior.tuned([&table, &variances]));
    let weigh = |amounts: &[f64], table: &mut Vec<f32>| {
        design.scatter(amounts, table);
        let motifs = prior.project(table);
        kernel.apply(table);
        prior.spread(&motifs, design.strand, table);
    };
    let amounts = conjugate_residuals(values, |amounts| {
        weigh(amounts, &mut table);
        let fitted = centred(design.gather(&table));
        fitted.iter().zip(amounts).map(|(fitted, amount)| fitted + RIDGE * amount).collect()
    });
    weigh(&amounts, &mut table);
    (table, prior)
}

/// The average example scores about 0, and scores are roughly in standard deviations of the values.
/// The weights come with the prior's motifs, by how far their words follow the values.
pub(super) fn fit(examples: &Examples, prior: &Prior) -> (Weights, Vec<usize>) {
    let design = Design::new(examples);
    let (mut table, prior) = regress(&design, examples.standardised(), prior);
    let listed = design.words.len().max(1) as f64;
    let mean =
        design.words.iter().map(|&word| f64::from(table[word as usize])).sum::<f64>() / listed;
    let scale = (examples.strand.count() * design.ends.len() as f64 / listed).sqrt();
    let (mean, scale, unit) = (mean as f32, scale as f32, 10i32.pow(DECIMALS as u32) as f32);
    for weight in &mut table {
        let exact = (*weight - mean) * scale * unit;
        // A float this large has no fraction, so this rounds, and in vector instructions.
        let large = ((1 << 23) as f32).copysign(exact);
        *weight = (exact + large - large) / unit;
    }
    let of_strand = if examples.strand.is_given() { Weights::new } else { Weights::symmetric };
    (of_strand(WORD, table), prior.ranked())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use nalgebra::{DMatrix, DVector};
    use rand::RngExt;

    #[test]
    fn a_table_of_many_words_is_the_sum_of_those_of_its_halves() {
        let random = &mut random(2, 0);
        let mut letters =
            |_| (0..WORDS * 3 / 4).map(|_| random.random_range(0..4)).collect::<Vec<u8>>();
        let sequences = (0..2).map(&mut letters).collect();
        let examples = Examples { sequences, values: vec![1.0; 2], strand: Strand::Both };
        let table = |is_kept: &dyn Fn(usize) -> bool| {
            let mut table = Vec::new();
            Design::new(&examples.subset(is_kept)).scatter(&[1.0; 2], &mut table);
            table
        };
        let [whole, first, second] = [table(&|_| true), table(&|at| at == 0), table(&|at| at == 1)];
        assert!((0..WORDS).all(|word| (whole[word] - first[word] - second[word]).abs() < 1e-6));
    }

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
            let fitted = design.gather(&regress(&design, values.clone(), &Prior::default()).0);
            let error = (DVector::from_vec(fitted) - &expected).norm();
            assert!(error < 2.0 * TOLERANCE * expected.norm(), "{error}");
        }
    }
}
