//! A factor's target genes, ranked by the expected number of peaks that it binds and that regulate the gene.

use super::links::{Link, chance_of_effect};
use std::collections::BTreeMap;

/// The peaks that are named for a gene: at most this many, each with this share of its score.
const MOST_NAMED: usize = 5;
const LEAST_SHARE: f64 = 0.05;

pub struct Target {
    pub promoter: usize,
    pub score: f64,
    /// The one that adds most is first.
    pub elements: Vec<usize>,
}

/// Every gene with a link, the best first. `bound` has each element's probability.
pub fn rank(links: impl Iterator<Item = Link>, bound: &[f64]) -> Vec<Target> {
    let mut terms = BTreeMap::<usize, Vec<(f64, usize)>>::new();
    for Link { element, promoter, score } in links {
        terms
            .entry(promoter)
            .or_default()
            .push((bound[element] * chance_of_effect(score), element));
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
