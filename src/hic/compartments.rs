//! A and B compartments: the first eigenvector of observed over expected contacts, less 1
//! (Lieberman-Aiden et al. 2009; Imakaev et al. 2012). Its sign is arbitrary.

use super::{Bin, Contacts, lanczos};
use crate::base::stats::{Stream, spearman};

/// Keeps single noisy pixels from making an eigenvector of their own.
const MOST_ENRICHMENT: f64 = 5.0;
/// Few steps are needed, since only the most extreme eigenvector is wanted.
const LANCZOS_STEPS: usize = 30;
/// The random stream of Lanczos's starting vector. It is fixed, so compartments depend on no seed.
const START_STREAM: Stream = Stream::named("start of the eigenvector");

/// With a weaker rank correlation, GC or genes do not tell which side is A.
const LEAST_CORRELATION: f64 = 0.2;

/// The mean of `value` at each separation along a chromosome, in bins.
pub fn by_separation(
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

/// One value for each bin, with a root mean square of 1 in each chromosome.
pub fn eigenvector(contacts: &Contacts, bins: &[Bin]) -> Vec<f64> {
    let mut values = Vec::new();
    for chromosome in bins.chunk_by(|a, b| a.chrom == b.chrom) {
        let (first, size) = (values.len(), chromosome.len());
        let observed = |i, j| contacts.get(first + i, first + j);
        let expected = by_separation(chromosome, observed);
        // Negated, as it is the largest eigenvalue that is wanted.
        let excess = |i, j| {
            Some(expected(i, j))
                .filter(|&e| e > 0.0)
                .map_or(0.0, |e| 1.0 - (observed(i, j) / e).min(MOST_ENRICHMENT))
        };
        let matrix = Contacts::from_fn(size, excess);
        let found = (size > 2).then(|| {
            let random = &mut START_STREAM.random(0);
            lanczos::lowest(size, |vector| matrix.times(vector), LANCZOS_STEPS, 1, random)
                .swap_remove(0)
                .1
        });
        values.extend(
            found.unwrap_or(vec![0.0; size]).iter().map(|value| value * (size as f64).sqrt()),
        );
    }
    values
}

/// Turns each chromosome so that A, the positive side, is the one that is richer in GC or in genes,
/// and says whether the two sides differ enough in that to be named.
pub fn orient(values: &mut [f64], bins: &[Bin], gc: &[f64]) -> bool {
    let known = || gc.iter().filter(|gc| gc.is_finite());
    let (mean, mut first) = (known().sum::<f64>() / known().count() as f64, 0);
    for chromosome in bins.chunk_by(|a, b| a.chrom == b.chrom) {
        let part = &mut values[first..first + chromosome.len()];
        let products = part.iter().zip(&gc[first..]).map(|(value, gc)| value * (gc - mean));
        let sign = products.filter(|product| product.is_finite()).sum::<f64>().signum();
        part.iter_mut().for_each(|value| *value *= sign);
        first += chromosome.len();
    }
    let (values, gc): (Vec<f64>, Vec<f64>) =
        values.iter().zip(gc).filter(|bin| bin.1.is_finite()).unzip();
    spearman(&values, &gc) >= LEAST_CORRELATION
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_checkerboard_under_the_decay_with_distance() {
        let side = |bin: usize| if (bin * bin / 150).is_multiple_of(2) { 1.0 } else { -1.0 };
        let bins: Vec<Bin> =
            (0..60).map(|at| Bin { chrom: "1".into(), start: at, end: at + 1 }).collect();
        let mut found = eigenvector(
            &Contacts::from_fn(60, |i, j| (2.0 + side(i) * side(j)) / (j - i) as f64),
            &bins,
        );
        assert!(!orient(&mut found, &bins, &Vec::from_iter((0..60).map(|bin| f64::from(bin % 2)))));
        assert!(orient(
            &mut found,
            &bins,
            &Vec::from_iter((0..60).map(|bin| 0.4 + 0.1 * side(bin)))
        ));
        assert!((0..60).all(|bin| found[bin].signum() == side(bin)));
    }
}
