//! Why a sequence scores as it does: what each letter contributes, and which known motifs that spells.

use super::weights::Weights;
use crate::base::motif::naming::family;
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::base::seq::alphabet::N;
use std::ops::Range;

/// A word this many standard deviations above the mean may be a site.
const LEAST_STRENGTH: f64 = 2.5;
/// Beside a sequence's strongest word, one with less than this share of its weight hardly shows.
const LEAST_SHARE: f64 = 0.2;
const MOST_SITES: usize = 20;
/// The cosine between what the model prefers at each position and what the motif does.
const LEAST_LIKENESS: f64 = 0.7;
/// The score in bits that the letters themselves must reach.
const LEAST_BITS: f64 = 6.0;

/// A site of a known motif on which the model's score rests.
pub struct Site {
    pub span: Range<usize>,
    pub family: String,
}

/// What a letter adds to the score: the mean loss if one of the other three took its place.
pub fn contribution(changes: &[f64; 4]) -> f64 {
    -changes.iter().sum::<f64>() / 3.0
}

fn centred(column: &[f64; 4]) -> [f64; 4] {
    let mean = column.iter().sum::<f64>() / 4.0;
    column.map(|value| value - mean)
}

fn product(a: &[f64; 4], b: &[f64; 4]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// It is taken over the word too, so a motif that explains a part of it does less well.
fn likeness(matrix: &Matrix, start: usize, word: &Range<usize>, preferred: &[[f64; 4]]) -> f64 {
    let (mut shared, mut own) = (0.0, 0.0);
    for (column, theirs) in matrix.columns().iter().map(centred).zip(&preferred[start..]) {
        (shared, own) = (shared + product(&column, theirs), own + product(&column, &column));
    }
    let both = &preferred[start.min(word.start)..word.end.max(start + matrix.width())];
    shared
        / (own * both.iter().map(|column| product(column, column)).sum::<f64>()).sqrt().max(1e-300)
}

fn is_site(matrix: &Matrix, codes: &[u8]) -> bool {
    let odds = |(column, &code): (&[f64; 4], &u8)| match code {
        N => 0.0,
        _ => 3.96 * column[usize::from(code)] + 0.01,
    };
    matrix.columns().iter().zip(codes).map(odds).product::<f64>() >= libm::exp2(LEAST_BITS)
}

/// From left to right. None overlaps another by half.
pub fn sites(weights: &Weights, codes: &[u8], library: &[Motif], strand: Strand) -> Vec<Site> {
    let (mean, deviation) = weights.spread();
    let mut summits = weights.summits(codes, 1.0);
    let most = summits.iter().map(|summit| summit.1 - mean).fold(0.0, f64::max);
    summits.retain(|summit| summit.1 - mean > (LEAST_STRENGTH * deviation).max(LEAST_SHARE * most));
    summits.sort_by(|a, b| b.1.total_cmp(&a.1));
    let preferred: Vec<[f64; 4]> = weights.changes(codes).iter().map(centred).collect();
    let sides = |known| strand.sides().iter().map(move |&reverse| (known, reverse));
    let oriented: Vec<(&Motif, Matrix)> = (library.iter().flat_map(sides))
        .map(|(known, reverse): (&Motif, _)| (known, known.matrix.oriented(reverse)))
        .collect();
    let mut sites = Vec::<Site>::new();
    for (first, _) in summits.into_iter().take(MOST_SITES) {
        let (word, mut best, mut most) = (first..first + weights.length(), None, LEAST_LIKENESS);
        let middle = word.start.midpoint(word.end);
        for (known, matrix) in &oriented {
            let width = matrix.width();
            for start in (middle + 1).saturating_sub(width)..=middle {
                if codes.get(start..start + width).is_some_and(|letters| is_site(matrix, letters)) {
                    let found = likeness(matrix, start, &word, &preferred);
                    if found > most {
                        (best, most) = (Some((*known, start..start + width)), found);
                    }
                }
            }
        }
        let is_free = |span: &Range<usize>| {
            let shared =
                |other: &Range<usize>| (span.start.max(other.start)..span.end.min(other.end)).len();
            sites.iter().all(|site| 2 * shared(&site.span) < span.len().min(site.span.len()))
        };
        if let Some((known, span)) = best.filter(|best| is_free(&best.1)) {
            sites.push(Site { span, family: family(known) });
        }
    }
    sites.sort_by_key(|site| site.span.start);
    sites
}

/// The stretch of this length whose words weigh most; all of a shorter sequence.
pub fn strongest(weights: &Weights, codes: &[u8], letters: usize) -> Range<usize> {
    if codes.len() <= letters {
        return 0..codes.len();
    }
    let (mut sum, mut best) = (0.0, (f64::MIN, 0));
    let mut leaving = weights.along(codes).peekable();
    for (start, weight) in weights.along(codes) {
        let first = (start + weights.length()).saturating_sub(letters);
        sum += weight;
        while let Some((_, weight)) = leaving.next_if(|word| word.0 < first) {
            sum -= weight;
        }
        if start + weights.length() >= letters && sum > best.0 {
            best = (sum, first);
        }
    }
    best.1..best.1 + letters
}
