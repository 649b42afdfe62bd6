//! SEME's extending EM (section IV-2.4), which adds informative columns around a seed.

use crate::base::motif::{Column, Matrix};
use crate::base::scan::by_sequence;
use crate::base::seq::alphabet::N;
use crate::motifs::discover::Corpus;
use crate::motifs::discover::alignment::Alignment;
use crate::motifs::enrich::seeds::exact_matcher;

/// A seed with fewer occurrences gives no counts to test a column on.
const FEWEST_OCCURRENCES: usize = 3;
/// More occurrences are thinned to this many, which bounds the time for a seed.
const MOST_OCCURRENCES: usize = 1500;
/// Bounds the say of a tandem repeat.
const MOST_PER_SEQUENCE: usize = 3;
/// Only the best few columns are added at once, since they change the weights that judge the rest.
const COLUMNS_PER_STEP: usize = 2;
/// With thousands of sites even a trace of bias is significant, so a column must also add this.
const LEAST_BITS: f64 = 0.05;
/// The weight of the seed's own letters in its columns afterwards; the rest is uniform.
const SEED_WEIGHT: f64 = 0.6;
/// The EM steps that update the weights after columns are added.
const EM_STEPS: usize = 2;
/// The bounds on the share of occurrences that are sites, which keep the prior odds finite.
const SITE_SHARES: (f64, f64) = (0.02, 0.98);

pub fn extend(seed: &Matrix, corpus: &Corpus, max_width: usize) -> Option<Matrix> {
    let mut hits = exact_matcher(seed, corpus.strand()).scan(&corpus.sets.bound);
    hits.dedup_by_key(|hit| hit.position);
    let sites: Vec<_> = by_sequence(&hits, &corpus.sets.bound)
        .flat_map(|(index, sites)| {
            let step = sites.len().div_ceil(MOST_PER_SEQUENCE);
            sites.iter().step_by(step).map(move |&site| (index, site))
        })
        .collect();
    if sites.len() < FEWEST_OCCURRENCES {
        return None;
    }
    let step = sites.len().div_ceil(MOST_OCCURRENCES);
    let sites: Vec<_> = sites.into_iter().step_by(step).collect();
    let flank = max_width.saturating_sub(seed.width());
    let alignment = Alignment::new(&sites, seed.width(), flank, corpus);
    let fixed = |column: usize| {
        let seed_column = seed.columns().get(column.checked_sub(flank)?);
        seed_column.filter(|frequencies| frequencies.contains(&0.0))
    };

    let mut span = flank..flank + seed.width();
    let mut active: Vec<usize> = Vec::new();
    let mut weights = vec![0.5; sites.len()];
    loop {
        let fits = |column: usize| span.end.max(column + 1) - span.start.min(column) <= max_width;
        let open = (0..alignment.columns.len())
            .filter(|&column| fixed(column).is_none() && !active.contains(&column) && fits(column));
        let mut candidates: Vec<_> = open.map(|c| (alignment.evidence(c, &weights), c)).collect();
        let tried = candidates.len();
        candidates.retain(|(found, _)| found.is_significant(tried) && found.bits >= LEAST_BITS);
        if candidates.is_empty() {
            break;
        }
        candidates.sort_by(|a, b| b.0.bits.total_cmp(&a.0.bits));
        for &(_, column) in candidates.iter().take(COLUMNS_PER_STEP) {
            let wider = span.start.min(column)..span.end.max(column + 1);
            if wider.len() <= max_width.max(span.len()) {
                span = wider;
                active.push(column);
            }
        }
        (0..EM_STEPS).for_each(|_| step_em(&alignment, &active, &mut weights));
    }

    let diluted = seed.diluted(SEED_WEIGHT);
    Some(Matrix::from_counts(span.map(|column| match fixed(column) {
        Some(_) => diluted.columns()[column - flank],
        None => smoothed(alignment.counts(column, &weights)),
    })))
}

fn smoothed(counts: Column) -> Column {
    let total = counts.iter().sum::<f64>() + 2.0;
    counts.map(|count| (count + 0.5) / total)
}

/// Updates the chance that each occurrence is a site, from the active columns.
fn step_em(alignment: &Alignment, active: &[usize], weights: &mut [f64]) {
    let share =
        (weights.iter().sum::<f64>() / weights.len() as f64).clamp(SITE_SHARES.0, SITE_SHARES.1);
    let mut odds = vec![share / (1.0 - share); weights.len()];
    for &column in active {
        let frequencies = smoothed(alignment.counts(column, weights));
        for (odds, &(letter, chances)) in odds.iter_mut().zip(&alignment.columns[column]) {
            if letter < N {
                *odds *= frequencies[letter as usize] / f64::from(chances[letter as usize]);
            }
        }
    }
    weights.iter_mut().zip(odds).for_each(|(weight, odds)| *weight = odds / (1.0 + odds));
}
