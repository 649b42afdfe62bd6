//! Alignments of motif sites with their flanks, and the choice of a motif's width from the columns
//! that differ from the background.

use super::Corpus;
use crate::base::motif::{Column, Matrix};
use crate::base::scan::Hit;
use crate::base::seq::alphabet::{N, complement};
use crate::base::stats::{Log10, chi_square_tail, pearson};

use std::ops::RangeInclusive;

/// A letter, and the chances that the background gave each letter there.
pub type Cell = (u8, [f32; 4]);

pub struct Alignment {
    /// One cell for each site in each column.
    pub columns: Vec<Vec<Cell>>,
}

pub struct Evidence {
    pub counts: Column,
    /// What the column adds to the background, for each site.
    pub bits: f64,
    pub pvalue: Log10,
}

impl Alignment {
    /// `sites` are listed with their sequence. Columns past a sequence's end hold N.
    pub fn new(sites: &[(usize, Hit)], width: usize, flank: usize, corpus: &Corpus) -> Self {
        let total = width + 2 * flank;
        let mut columns = vec![Vec::with_capacity(sites.len()); total];
        let mut row = Vec::new();
        for &(sequence, site) in sites {
            let span = corpus.sets.bound.span(sequence);
            let letter = |column: usize| match (site.position as usize + column).checked_sub(flank)
            {
                Some(at) if span.contains(&at) => corpus.sets.bound.codes()[at],
                _ => N,
            };
            row.clear();
            row.extend((0..total).map(letter));
            if site.reverse {
                row.reverse();
                row.iter_mut().for_each(|code| *code = complement(*code));
            }
            // Each letter is predicted from its two neighbours on the side of the site's middle.
            let chain = corpus.local.of_sequence(sequence);
            for (at, column) in columns.iter_mut().enumerate() {
                let near =
                    |step: isize| row.get(at.wrapping_add_signed(step)).copied().unwrap_or(N);
                let chances = if 2 * at >= total {
                    *chain.after(near(-2), near(-1))
                } else {
                    chain.before(near(1), near(2))
                };
                column.push((row[at], chances));
            }
        }
        Self { columns }
    }

    pub fn counts(&self, column: usize, weights: &[f64]) -> Column {
        let mut counts = [0.0; 5];
        let cells = self.columns[column].iter().zip(weights);
        cells.for_each(|((letter, _), weight)| counts[*letter as usize] += weight);
        [counts[0], counts[1], counts[2], counts[3]]
    }

    /// Pearson's test of a column's weighted counts against the background (equation 4.24).
    pub fn evidence(&self, column: usize, weights: &[f64]) -> Evidence {
        let counts = self.counts(column, weights);
        let (mut expected, mut squares) = ([1e-9; 4], 1e-9);
        for (&(letter, chances), weight) in self.columns[column].iter().zip(weights) {
            if letter < N {
                (0..4).for_each(|base| expected[base] += weight * f64::from(chances[base]));
                squares += weight * weight;
            }
        }
        let (statistic, freedom) = pearson(&counts, &expected);
        let gain = |base: usize| counts[base] * libm::log2(counts[base].max(1e-9) / expected[base]);
        Evidence {
            counts,
            bits: (0..4).map(gain).sum::<f64>() / weights.iter().sum::<f64>().max(1e-9),
            // Fractional counts vary less than whole ones.
            pvalue: chi_square_tail(statistic * counts.iter().sum::<f64>() / squares, freedom),
        }
    }
}

impl Evidence {
    /// Whether the column is significant, allowing for the others that were tried.
    pub fn is_significant(&self, tried: usize) -> bool {
        self.pvalue.corrected_for(tried) < Log10::of(COLUMN_LEVEL)
    }
}

/// How far beyond each end of a motif new columns are looked for.
const FLANK: usize = 12;
/// A column counts if it adds this many bits. Fainter ones are only the composition of peaks.
const LEAST_BITS: f64 = 0.07;
/// What every column costs, in bits, which sets how long a gap is worth crossing.
const COLUMN_COST: f64 = 0.02;
/// Added to each letter's count in a fitted matrix, so that no frequency is zero.
pub const PSEUDOCOUNT: f64 = 0.25;
/// The level of a column's test, after correction for the columns tried.
const COLUMN_LEVEL: f64 = 0.01;
/// The weight of a column that does not count. It settles where a motif of a fixed width lies.
const TRACE_WEIGHT: f64 = 1e-3;

/// The stretch of columns, in the sites or their flanks, that adds the most to the background.
pub fn resized(
    sites: &[(usize, Hit)],
    weights: &[f64],
    width: usize,
    widths: RangeInclusive<usize>,
    corpus: &Corpus,
) -> Option<Matrix> {
    let flank = FLANK.max(widths.start().saturating_sub(width));
    let alignment = Alignment::new(sites, width, flank, corpus);
    let evidence: Vec<_> =
        (0..alignment.columns.len()).map(|column| alignment.evidence(column, weights)).collect();
    let gain = |(column, found): (usize, &Evidence)| {
        let tried = if (flank..flank + width).contains(&column) { 1 } else { 2 * flank };
        let counts = found.is_significant(tried) && found.bits >= LEAST_BITS;
        (if counts { 1.0 } else { TRACE_WEIGHT }) * found.bits - COLUMN_COST
    };
    let gains: Vec<f64> = evidence.iter().enumerate().map(gain).collect();
    let spans =
        (0..gains.len()).flat_map(|start| widths.clone().map(move |width| start..start + width));
    let (gain, span) = spans
        .filter_map(|span| Some((gains.get(span.clone())?.iter().sum::<f64>(), span)))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let is_wanted = gain > 0.0 || !widths.contains(&width);
    is_wanted.then(|| {
        Matrix::from_counts(
            span.map(|column| evidence[column].counts.map(|count| count + PSEUDOCOUNT)),
        )
    })
}
