//! The simpler predictors that a model has to beat: composition alone, and the best single motif.

use super::accuracy::Measure;
use super::ridge::{Examples, standardised};
use crate::base::motif::naming::family;
use crate::base::motif::{Motif, ScoreMatrix};
use crate::base::scan::{Matcher, Tail, by_sequence};
use crate::base::seq::alphabet::{N, gc_share};
use crate::base::seq::{Background, Sequences};
use crate::base::stats::spline;
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// Composition has few parameters, so it is fitted on a sample of this many letters.
const COMPOSITION_LETTERS: usize = 2_000_000;
/// The straight pieces of the curves for GC content, CpG content and length.
const PIECES: usize = 5;
/// Keeps the fit of composition steady where the sequences are few.
const RIDGE: f64 = 5.0;
/// The motifs that do best by their words are then scanned whole, on a sample of the letters. Few are
/// of one family, as a large family would fill the list.
const CANDIDATES: usize = 36;
const MOST_OF_FAMILY: usize = 12;
const CANDIDATE_LETTERS: usize = 1_000_000;
/// A sequence of 200 bp nearly always has a site this good.
const LOOSEST_PVALUE: f64 = 5e-3;

/// The share of each of the 16 pairs of neighbouring letters.
fn pair_shares(codes: &[u8]) -> [f64; 16] {
    let mut counts = [0.0; 16];
    for two in codes.windows(2).filter(|two| two[0] < N && two[1] < N) {
        counts[usize::from(4 * two[0] + two[1])] += 1.0;
    }
    let total = counts.iter().sum::<f64>().max(1.0);
    counts.map(|count| count / total)
}

/// What a regression on pairs of letters, GC content and length predicts for each of `others`.
pub fn composition(examples: &Examples, others: &Sequences) -> Vec<f64> {
    const CPG: usize = 6;
    let sample = examples.sample(COMPOSITION_LETTERS);
    let all = || sample.sequences.iter().chain(others.iter());
    let pairs: Vec<[f64; 16]> = all().map(pair_shares).collect();
    let of_pair = |pair: usize| pairs.iter().map(|shares| shares[pair]).collect::<Vec<f64>>();
    let length = |codes: &[u8]| libm::log1p(codes.iter().filter(|&&code| code < N).count() as f64);
    let curved = [all().map(gc_share).collect(), of_pair(CPG), all().map(length).collect()];
    let columns =
        curved.iter().flat_map(|values| spline(values, PIECES)).chain((0..16).map(of_pair));
    let columns: Vec<_> = columns.map(standardised).map(DVector::from_vec).collect();
    let (features, known) = (DMatrix::from_columns(&columns), sample.values.len());

    let fitted = features.rows(0, known);
    let system = fitted.tr_mul(&fitted) + DMatrix::identity(columns.len(), columns.len()) * RIDGE;
    let target = fitted.tr_mul(&DVector::from_vec(sample.standardised()));
    let slopes = system.cholesky().expect("the ridge makes it positive definite").solve(&target);
    let predicted =
        |row: usize| features.row(row).iter().zip(&slopes).map(|(x, slope)| x * slope).sum();
    (known..features.nrows()).map(predicted).collect()
}

/// Each sequence's best score, counted from 1 at the least that has this p-value, or else 0.
pub fn best_sites(scores: &ScoreMatrix, pvalue: f64, examples: &Examples) -> Vec<f64> {
    let least = Tail::new(scores, &Background::UNIFORM, pvalue).threshold();
    scores_from(scores, least.min(scores.best()), examples)
}

/// The same from a given score.
pub fn scores_from(scores: &ScoreMatrix, least: i32, examples: &Examples) -> Vec<f64> {
    let matcher = Matcher::new(scores.clone(), least, &Background::UNIFORM).on(examples.strand);
    let (hits, mut best) = (matcher.scan(&examples.sequences), vec![0.0; examples.values.len()]);
    for (index, hits) in by_sequence(&hits, &examples.sequences) {
        best[index] = hits.iter().map(|hit| hit.score + 1 - least).max().unwrap_or(0).into();
    }
    best
}

/// The known motif whose best site predicts the examples best, with its scores for the held-out ones.
/// `ranked` has the likeliest first.
pub fn best_motif<'a>(
    [examples, held_out]: [&Examples; 2],
    ranked: impl Iterator<Item = &'a Motif>,
    measure: Measure,
) -> Option<(&'a Motif, Vec<f64>)> {
    let sample = examples.sample(CANDIDATE_LETTERS);
    let mut families = BTreeMap::new();
    let has_room = |known: &&Motif| {
        *families.entry(family(known)).and_modify(|count| *count += 1).or_insert(1)
            <= MOST_OF_FAMILY
    };
    let candidates = ranked.filter(has_room).take(CANDIDATES);
    let scores = |known: &Motif, of| {
        best_sites(
            &ScoreMatrix::new(&known.matrix, known.sites, &Background::UNIFORM),
            LOOSEST_PVALUE,
            of,
        )
    };
    let gain =
        |known| (known, measure.of(&scores(known, &sample), &sample.values) - measure.by_chance());
    let (best, gain) = candidates.map(gain).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    Some((best, scores(best, held_out).iter().map(|score| score * gain.signum()).collect()))
}
