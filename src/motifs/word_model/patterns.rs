//! Motifs from a model: its strongest words are taken where they occur, aligned and counted.
//!
//! As in TF-MoDISco, a stretch around such a word is a seqlet. The strongest seqlet seeds a matrix,
//! which gathers the seqlets that match it and is counted again from them. The rest seed the next.
//! A seqlet counts by the square of its word's weight, so chance matches hardly blur the matrix.

use super::weights::{WORD, Weights};
use crate::base::motif::{Column, Matrix};
use crate::base::seq::alphabet::{N, reverse_complement};
use crate::base::seq::{Background, Sequences, Strand};
use std::ops::Range;

/// The columns that a matrix may have on either side of its seed, and how far it may slide along a seqlet.
const MARGIN: usize = 6;
const WIDTH: usize = WORD + 2 * MARGIN;
/// There is one seqlet for this many letters.
const LETTERS_PER_SEQLET: usize = 100;
const SEEDS: usize = 14;
const ROUNDS: usize = 6;
/// The share of the seed's own letter in each column of the first matrix.
const SEED_PURITY: f64 = 0.7;
/// The score at which a seqlet matches, which seven letters of a seed nearly reach.
const LEAST_BITS: f32 = 7.0;
const PSEUDOCOUNT: f64 = 2.0;
/// The information of a motif's outer columns. Few sites have the second number over their count by chance.
const EDGE_BITS: (f64, f64) = (0.2, 3.0);
const FEWEST_SITES: usize = 10;
const NARROWEST: usize = 5;

pub struct Pattern {
    pub matrix: Matrix,
    pub sites: usize,
}

struct Seqlet {
    /// Its letters along each strand that is read.
    strands: Vec<Vec<u8>>,
    weight: f64,
}

/// Strongest first. A word is measured against its sequence's mean, which takes out composition.
fn seqlets(weights: &Weights, sequences: &Sequences, sign: f64, strand: Strand) -> Vec<Seqlet> {
    let mut summits = Vec::new();
    for codes in sequences.iter() {
        let mean = sign * weights.score(codes) / weights.along(codes).count().max(1) as f64;
        let own = weights.summits(codes, sign).into_iter();
        summits.extend(own.map(|(start, weight)| (weight - mean, codes, start)));
    }
    summits.sort_by(|a, b| b.0.total_cmp(&a.0));
    summits.truncate((sequences.letters() / LETTERS_PER_SEQLET).max(sequences.count()));
    let seqlet = |(strength, codes, start): (f64, &[u8], usize)| {
        let letter = |at: usize| at.checked_sub(2 * MARGIN).and_then(|at| codes.get(at)).copied();
        let letters: Vec<u8> =
            (start..start + WIDTH + 2 * MARGIN).map(|at| letter(at).unwrap_or(N)).collect();
        let other = (!strand.is_given()).then(|| reverse_complement(&letters));
        let weight = strength.powi(2).max(1e-30);
        Seqlet { strands: [letters].into_iter().chain(other).collect(), weight }
    };
    summits.into_iter().map(seqlet).collect()
}

/// The letters of the seqlet under the matrix, where its `core` matches best, if it does.
fn placed<'a>(seqlet: &'a Seqlet, bits: &[[f32; 5]], core: &Range<usize>) -> Option<&'a [u8]> {
    let (mut best, mut most) = (None, LEAST_BITS);
    for window in seqlet.strands.iter().flat_map(|letters| letters.windows(WIDTH)) {
        let pairs = bits[core.clone()].iter().zip(&window[core.clone()]);
        let score: f32 = pairs.map(|(column, &code)| column[usize::from(code)]).sum();
        if score > most {
            (best, most) = (Some(window), score);
        }
    }
    best
}

/// The pattern that the first seqlet seeds, and whether each seqlet is one of its sites.
fn grow(seqlets: &[Seqlet], usual: Column) -> (Option<Pattern>, Vec<bool>) {
    let (mut columns, mut core) = (vec![usual; WIDTH], MARGIN..MARGIN + WORD);
    for at in core.clone() {
        columns[at] = [(1.0 - SEED_PURITY) / 3.0; 4];
        columns[at][usize::from(seqlets[0].strands[0][MARGIN + at])] = SEED_PURITY;
    }
    let bits_of = |column: &Column, base: usize| libm::log2(column[base] / usual[base]);
    let (mut members, mut sites) = (Vec::new(), 0);
    for _ in 0..ROUNDS {
        let scored = |column| {
            std::array::from_fn(|base| if base < 4 { bits_of(column, base) as f32 } else { -1.0 })
        };
        let bits: Vec<[f32; 5]> = columns.iter().map(scored).collect();
        let windows: Vec<_> = seqlets.iter().map(|seqlet| placed(seqlet, &bits, &core)).collect();
        let before = std::mem::replace(&mut members, windows.iter().map(Option::is_some).collect());
        sites = windows.iter().flatten().count();
        let mut counts = vec![usual.map(|share| PSEUDOCOUNT * share); WIDTH];
        let placed = || {
            windows.iter().zip(seqlets).filter_map(|(window, one)| Some(((*window)?, one.weight)))
        };
        let total = placed().map(|one| one.1).sum::<f64>();
        // The weights are scaled to add up to as many sites as they are worth.
        let scale = total / placed().map(|one| one.1 * one.1).sum::<f64>().max(1e-300);
        for (window, weight) in placed() {
            for (column, &code) in counts.iter_mut().zip(window).filter(|one| *one.1 < N) {
                column[usize::from(code)] += weight * scale;
            }
        }
        columns = Matrix::from_counts(counts).columns().to_vec();
        let least = EDGE_BITS.0 + EDGE_BITS.1 / (total * scale).max(1.0);
        let is_strong = |column: &Column| {
            (0..4).map(|base| column[base] * bits_of(column, base)).sum::<f64>() > least
        };
        let Some(first) = columns.iter().position(is_strong) else { return (None, members) };
        core = first..columns.iter().rposition(is_strong).unwrap_or(first) + 1;
        if members == before {
            break;
        }
    }
    let matrix = Matrix::from_counts(columns).slice(core).trimmed();
    let is_motif = sites >= FEWEST_SITES && matrix.width() >= NARROWEST;
    (is_motif.then_some(Pattern { matrix, sites }), members)
}

/// The patterns whose words raise the score, or with a `sign` of -1 lower it; the commonest first.
pub fn patterns(
    weights: &Weights,
    sequences: &Sequences,
    sign: f64,
    strand: Strand,
) -> Vec<Pattern> {
    let usual = Background::on(sequences, strand).frequencies();
    let (mut left, mut found) = (seqlets(weights, sequences, sign, strand), Vec::new());
    for _ in 0..SEEDS {
        if left.len() < FEWEST_SITES {
            break;
        }
        let (pattern, mut members) = grow(&left, usual);
        found.extend(pattern);
        members[0] = true;
        left = left.into_iter().zip(members).filter(|one| !one.1).map(|one| one.0).collect();
    }
    found.sort_by_key(|pattern| std::cmp::Reverse(pattern.sites));
    found
}
