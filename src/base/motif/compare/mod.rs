//! Motif comparison with p-values (Gupta et al. 2007; Tanaka et al. 2011).
//!
//! Two columns score minus their Euclidean distance, shifted so that a query column's median score
//! over the library is 0, which is also what an unaligned column gets. Under the null, a target's
//! columns are drawn from all of the library's. The distribution of the score is exact for each
//! run of query columns, and the p-value is that of the best of all offsets and both strands.
//!
//! A query of width w takes O(w^2 C + w^3 L^2) time, for C library columns and L score levels.

mod columns;
mod null;

use super::similarity::Placement;
use super::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::base::stats::Log10;
use columns::{Block, ColumnScores, Layout};
use null::Null;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Match<Target = usize> {
    pub target: Target,
    pub placement: Placement,
    pub overlap: usize,
    pub pvalue: Log10,
    pub evalue: Log10,
    pub qvalue: Log10,
}

impl<Target> Match<Target> {
    pub fn with_target<T>(&self, target: T) -> Match<T> {
        let Self { placement, overlap, pvalue, evalue, qvalue, .. } = *self;
        Match { target, placement, overlap, pvalue, evalue, qvalue }
    }
}

/// A library laid out for comparison. Motifs of one width lie side by side, column by column, so that
/// one SIMD lane follows one target.
#[derive(Serialize, Deserialize)]
pub struct Targets {
    blocks: Vec<Block>,
    /// Each width, with the indices of the motifs that have it.
    groups: BTreeMap<usize, Vec<usize>>,
    strand: Strand,
}

/// A target's best score against a query.
struct Scored {
    pvalue: f64,
    target: usize,
    score: i32,
    /// Its group, and its place there.
    member: (Layout, usize),
}

impl Targets {
    pub fn new(library: &[Motif], strand: Strand) -> Self {
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        for (index, motif) in library.iter().enumerate() {
            groups.entry(motif.matrix.width()).or_default().push(index);
        }
        let mut all = Vec::new();
        for (&width, members) in &groups {
            let across =
                |at: usize| members.iter().map(move |&member| library[member].matrix.columns()[at]);
            all.extend((0..width).flat_map(across));
        }
        Self { blocks: columns::blocks(&all), groups, strand }
    }

    /// The best matches, best first.
    pub fn compare(&self, query: &Matrix, kept: usize) -> Vec<Match> {
        let count = self.groups.iter().map(|(width, members)| width * members.len()).sum();
        let scores: Vec<ColumnScores> = (query.columns().iter())
            .map(|column| ColumnScores::new(column, &self.blocks, count, self.strand))
            .collect();
        let null = Null::new(&scores, self.groups.keys().copied().max().unwrap_or(0));
        let (mut all, mut start) = (Vec::new(), 0);
        for (&width, members) in &self.groups {
            let layout = Layout { start, width, lanes: members.len() };
            let best = layout.best_scores(&scores);
            let pvalues = null.chances_of_best(width, &best, self.strand);
            all.extend((0..members.len()).map(|at| Scored {
                pvalue: pvalues[at],
                target: members[at],
                score: best[at],
                member: (layout, at),
            }));
            start += layout.lanes * width;
        }
        let (tests, qvalues) = (all.len() as f64, first_qvalues(&all, kept));
        let Some(&(worst, _)) = qvalues.last() else { return Vec::new() };
        all.retain(|one| one.pvalue <= worst);
        all.sort_unstable_by_key(|one| (one.pvalue.to_bits(), one.target));
        let described = |(one, (_, qvalue)): (&Scored, (f64, f64))| {
            let Scored { pvalue, target, score, member: (layout, at) } = *one;
            let placement = layout.placement(&scores, at, score);
            let overlap = placement.overlap(query.width(), layout.width).len();
            let [pvalue, evalue, qvalue] = [pvalue, pvalue * tests, qvalue].map(Log10::of);
            Match { target, placement, overlap, pvalue, evalue, qvalue }
        };
        all.iter().zip(qvalues).map(described).collect()
    }
}

/// The lowest p-values, each with its q-value by Benjamini and Hochberg.
#[inline(never)]
fn first_qvalues(all: &[Scored], kept: usize) -> Vec<(f64, f64)> {
    // Numbers that are not negative sort as their bits do, which is quicker.
    let mut sorted: Vec<u64> = all.iter().map(|one| one.pvalue.to_bits()).collect();
    sorted.sort_unstable();
    let (mut lowest, mut first) = (1.0, vec![(0.0, 0.0); kept.min(all.len())]);
    for (rank, pvalue) in sorted.into_iter().map(f64::from_bits).enumerate().rev() {
        let bound = pvalue * all.len() as f64 / (rank + 1) as f64;
        lowest = if bound < lowest { bound } else { lowest };
        first.get_mut(rank).into_iter().for_each(|entry| *entry = (pvalue, lowest));
    }
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simulate::random_matrix;
    use crate::base::stats::random;

    fn random_motif(width: usize, random: &mut crate::base::stats::Random) -> Motif {
        Motif::new("", "", random_matrix(width, random), 20.0)
    }

    #[test]
    fn finds_the_offset_and_strand_of_a_piece() {
        let mut random = random(1, 0);
        let library: Vec<Motif> = (0..200).map(|_| random_motif(14, &mut random)).collect();
        let query = library[17].matrix.reverse_complement().slice(3..12);
        let best = &Targets::new(&library, Strand::Both).compare(&query, 1)[0];
        assert_eq!((best.target, best.overlap), (17, 9));
        assert_eq!(best.placement, Placement { offset: -3, reverse: true });
        assert!(best.qvalue.value() < 1e-6);
        let all = Targets::new(&library, Strand::Both).compare(&query, 200);
        let qvalues = crate::base::stats::qvalues_of(all.iter().map(|found| found.pvalue));
        assert!(all.iter().zip(qvalues).all(|(found, q)| (found.qvalue.0 - q.0).abs() < 1e-12));
    }

    #[test]
    fn pvalues_of_unrelated_motifs_are_uniform() {
        let mut random = random(2, 0);
        let library: Vec<Motif> = (0..500).map(|i| random_motif(6 + i % 12, &mut random)).collect();
        let targets = Targets::new(&library, Strand::Both);
        let matches: Vec<Match> = (0..40)
            .flat_map(|i| targets.compare(&random_matrix(6 + i % 9, &mut random), 500))
            .collect();
        for level in [0.002, 0.02, 0.2] {
            let below = matches.iter().filter(|found| found.pvalue.value() <= level).count();
            let ratio = below as f64 / (level * matches.len() as f64);
            assert!((0.6..1.3).contains(&ratio), "{ratio} at {level}");
        }
    }
}
