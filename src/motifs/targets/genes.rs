//! A factor's target genes, ranked by the expected number of peaks that it binds and that regulate the gene.

use super::links::{Link, chance_of_effect};
use std::collections::BTreeMap;

/// Less likely peaks do not count. There are so many that every factor would get the genes with the most peaks.
pub const POSSIBLE: f64 = 0.15;
/// The peaks that are named for a gene: at most this many, each with this share of its score.
const MOST_NAMED: usize = 5;
const LEAST_SHARE: f64 = 0.05;

pub struct Target {
    pub promoter: usize,
    pub score: f64,
    /// The one that adds most is first.
    pub elements: Vec<usize>,
}

/// Every gene with a link from a peak that counts, the best first. `bound` has each element's probability, and `weights`
/// how much each gene counts as a target.
pub fn rank(links: impl Iterator<Item = Link>, bound: &[f64], weights: &[f64]) -> Vec<Target> {
    let mut terms = BTreeMap::<usize, Vec<(f64, usize)>>::new();
    for Link { element, promoter, score } in links.filter(|link| bound[link.element] >= POSSIBLE) {
        terms
            .entry(promoter)
            .or_default()
            .push((bound[element] * chance_of_effect(score) * weights[promoter], element));
    }
    let target = |(promoter, mut terms): (usize, Vec<(f64, usize)>)| {
        terms.sort_by(|a, b| b.0.total_cmp(&a.0));
        let score: f64 = terms.iter().map(|term| term.0).sum();
        let named = terms.iter().take(MOST_NAMED).filter(|term| term.0 >= LEAST_SHARE * score);
        Target { promoter, score, elements: named.map(|term| term.1).collect() }
    };
    let mut targets: Vec<Target> = terms.into_iter().map(target).collect();
    targets.sort_by(|a, b| b.score.total_cmp(&a.score));
    targets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_bound_peak_outranks_many_unlikely_ones_and_a_silent_gene() {
        // A link of 0.007 has an even chance of an effect.
        let link = |(element, promoter)| Link { element, promoter, score: 0.007 };
        let links = [(0, 1), (0, 2), (1, 2)].into_iter().chain((2..40).map(|element| (element, 0)));
        let bound = [&[0.8, 0.2][..], &[0.1; 38]].concat();
        let found = rank(links.map(link), &bound, &[1.0, 0.1, 1.0]);
        let found =
            found.iter().map(|one| (one.promoter, (one.score * 100.0).round(), &one.elements[..]));
        assert_eq!(Vec::from_iter(found), [(2, 50.0, &[0, 1][..]), (1, 4.0, &[0])]);
    }
}
