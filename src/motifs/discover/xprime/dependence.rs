//! Dependence between the columns of a motif, which a matrix cannot show.

use super::model::Factor;
use super::{LIKELY_SITE, WeightedSite};
use crate::motifs::discover::Corpus;

/// Sites' worth of independence that a pair's table is smoothed with.
const SMOOTHING: f64 = 8.0;

impl Factor {
    pub fn of(&self, site: &WeightedSite, width: usize, corpus: &Corpus) -> f64 {
        let [first, second] =
            self.columns.map(|column| site.letters(width, corpus).nth(column).unwrap_or(0));
        self.ratios[first][second]
    }
}

fn all_pairs<'a>(
    sites: impl Iterator<Item = &'a WeightedSite>,
    width: usize,
    corpus: &Corpus,
) -> Vec<Factor> {
    let words: Vec<(Vec<usize>, f64)> = sites
        .filter(|s| s.weight > LIKELY_SITE)
        .map(|s| (s.letters(width, corpus).collect(), s.weight))
        .collect();
    let factor = |columns: [usize; 2]| {
        let mut counts = [[1e-9; 4]; 4];
        words
            .iter()
            .for_each(|(word, weight)| counts[word[columns[0]]][word[columns[1]]] += weight);
        let total: f64 = counts.as_flattened().iter().sum();
        let apart = |a: usize, b: usize| {
            counts[a].iter().sum::<f64>() * counts.iter().map(|row| row[b]).sum::<f64>()
                / (total * total)
        };
        let ratios: [[f64; 4]; 4] = std::array::from_fn(|a| {
            std::array::from_fn(|b| (counts[a][b] / apart(a, b) + SMOOTHING) / (total + SMOOTHING))
        });
        let bits = (0..16)
            .map(|cell| {
                counts[cell / 4][cell % 4] / total
                    * libm::log2(counts[cell / 4][cell % 4] / total / apart(cell / 4, cell % 4))
            })
            .sum();
        Factor { columns, ratios, bits }
    };
    (0..width)
        .flat_map(|second| (0..second).map(move |first| [first, second]))
        .map(factor)
        .collect()
}

/// The mutual information, in bits, of each column with each one before it.
pub fn mutual_information<'a>(
    sites: impl Iterator<Item = &'a WeightedSite>,
    width: usize,
    corpus: &Corpus,
) -> Vec<f32> {
    all_pairs(sites, width, corpus).iter().map(|pair| pair.bits.max(0.0) as f32).collect()
}

/// The most dependent pairs that share no column.
pub fn factors<'a>(
    sites: impl Iterator<Item = &'a WeightedSite>,
    width: usize,
    corpus: &Corpus,
) -> Vec<Factor> {
    let (mut pairs, mut taken) = (all_pairs(sites, width, corpus), vec![false; width]);
    pairs.sort_by(|a, b| b.bits.total_cmp(&a.bits));
    pairs.retain(|pair| {
        let is_free = pair.columns.iter().all(|&column| !taken[column]);
        pair.columns.iter().for_each(|&column| taken[column] |= is_free);
        is_free
    });
    pairs
}
