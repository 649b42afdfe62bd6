//! Genomic bins, and the dense contact matrix that is folded.

use crate::base::stats::spearman;
use serde::{Deserialize, Serialize};

/// A rank correlation of this many pairs is sure in its second decimal.
const MOST_RANKED: usize = 100_000;

/// A stretch of a chromosome.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Bin {
    /// The chromosome's name.
    pub chrom: String,
    /// 0-based.
    pub start: u64,
    /// Not included.
    pub end: u64,
}

impl Bin {
    /// The bin of this size that is `index` bins into a region.
    pub(crate) fn bin(&self, index: usize, size: u64) -> Self {
        self.piece(self.start + index as u64 * size, size)
    }

    /// One bin's width around the start of that bin, which is not the first.
    pub(crate) fn edge(&self, index: usize, size: u64) -> Self {
        self.piece(self.start + index as u64 * size - size / 2, size)
    }

    fn piece(&self, start: u64, size: u64) -> Self {
        Self { chrom: self.chrom.clone(), start, end: self.end.min(start + size) }
    }
}

/// The mean of `value` at each separation along a chromosome, in bins.
fn by_separation(
    bins: &[Bin],
    value: impl Fn(usize, usize) -> f64,
) -> impl Fn(usize, usize) -> f64 {
    let width = bins.iter().map(|bin| bin.end - bin.start).max().unwrap_or(1);
    let chromosomes = bins.chunk_by(|a, b| a.chrom == b.chrom).enumerate();
    let places: Vec<(usize, u64)> = chromosomes
        .flat_map(|(index, all)| {
            all.iter().map(move |bin| (index, (bin.start - all[0].start) / width))
        })
        .collect();
    // Class 0 holds the pairs between chromosomes.
    let class = move |i: usize, j: usize| {
        if places[i].0 == places[j].0 { places[i].1.abs_diff(places[j].1) as usize } else { 0 }
    };
    let mut sums: Vec<(f64, f64)> = Vec::new();
    for (i, j) in (0..bins.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let class = class(i, j);
        sums.resize(sums.len().max(class + 1), (0.0, 0.0));
        sums[class] = (sums[class].0 + value(i, j), sums[class].1 + 1.0);
    }
    move |i, j| sums[class(i, j)].0 / sums[class(i, j)].1
}

/// A symmetric matrix with no diagonal, in which 0 is a pair that was not observed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Contacts {
    size: usize,
    /// The rows of the lower triangle, end to end.
    values: Vec<f32>,
}

impl Contacts {
    pub fn from_fn(size: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(size * size.saturating_sub(1) / 2);
        (0..size).for_each(|j| values.extend((0..j).map(|i| value(i, j) as f32)));
        Self { size, values }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    fn index(i: usize, j: usize) -> usize {
        i.max(j) * (i.max(j) - 1) / 2 + i.min(j)
    }

    pub fn get(&self, i: usize, j: usize) -> f64 {
        if i == j { 0.0 } else { self.values[Self::index(i, j)].into() }
    }

    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        if i != j {
            self.values[Self::index(i, j)] += value as f32;
        }
    }

    /// The values of `j` with each locus before it.
    pub fn row(&self, j: usize) -> &[f32] {
        &self.values[j * j.saturating_sub(1) / 2..][..j]
    }

    /// Each observed pair once, with the smaller index first.
    pub fn observed(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let row = move |j| {
            self.row(j)
                .iter()
                .enumerate()
                .filter(|cell| *cell.1 > 0.0)
                .map(move |(i, &v)| (i, j, v.into()))
        };
        (0..self.size).flat_map(row)
    }

    /// Enough of the observed pairs for a rank correlation, evenly spread.
    pub fn sample(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.observed().step_by(self.observed().count().div_ceil(MOST_RANKED).max(1))
    }

    /// Each value over the mean at its separation.
    pub fn detrended(&self, bins: &[Bin]) -> Self {
        let usual = by_separation(bins, |i, j| self.get(i, j));
        Self::from_fn(self.size, |i, j| self.get(i, j) / usual(i, j).max(1e-300))
    }

    /// The rank correlation of two maps of the same bins, beyond their decay with separation.
    pub fn likeness(&self, other: &Self, bins: &[Bin]) -> f64 {
        let [own, other] = [self, other].map(|map| map.detrended(bins));
        let pairs = own.sample().map(|(i, j, value)| (value, other.get(i, j)));
        let (own, other): (Vec<f64>, Vec<f64>) = pairs.filter(|pair| pair.1 > 0.0).unzip();
        spearman(&own, &other)
    }

    pub fn select(&self, loci: &[usize]) -> Self {
        Self::from_fn(loci.len(), |i, j| self.get(loci[i], loci[j]))
    }

    /// The product with a vector.
    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for j in 0..self.size {
            let mut sum = 0.0;
            for ((&value, other), total) in self.row(j).iter().zip(vector).zip(&mut product) {
                sum += f64::from(value) * other;
                *total += f64::from(value) * vector[j];
            }
            product[j] += sum;
        }
        product
    }

    pub fn partners(&self) -> Vec<usize> {
        let mut partners = vec![0; self.size];
        self.observed()
            .for_each(|(i, j, _)| [i, j].into_iter().for_each(|locus| partners[locus] += 1));
        partners
    }

    /// The sets of loci that contacts link, largest first.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (mut unseen, mut components): (Vec<usize>, Vec<Vec<usize>>) =
            ((0..self.size).collect(), Vec::new());
        while let Some(first) = unseen.pop() {
            let (mut members, mut visited) = (vec![first], 0);
            while let Some(&locus) = members.get(visited) {
                members.extend(unseen.extract_if(.., |other| self.get(locus, *other) > 0.0));
                visited += 1;
            }
            members.sort_unstable();
            components.push(members);
        }
        components.sort_by_key(|members| std::cmp::Reverse(members.len()));
        components
    }
}
