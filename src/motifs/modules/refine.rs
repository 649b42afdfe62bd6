//! Refining a DNA module from its occurrences: each matrix by EM, then the components' weights.

use super::model::{Model, Shape, SiteList};
use super::placement::{ComponentSite, MOST_PLACEMENTS, Placed};
use crate::base::motif::{Matrix, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::seq::alphabet::{N, along};
use crate::base::seq::{Background, Sequences, Strand};
use crate::base::stats::logistic;
use crate::motifs::discover::SMOOTHING_SITES;
use std::ops::ControlFlow;

/// The start is a known matrix, so EM has little way to go.
const STEPS: usize = 8;
/// The start is softened to this share, or a letter that it forbids could never come in.
const START_KEPT: f64 = 0.85;
/// The start counts as this many sites, which holds a rare module near it.
const PRIOR_SITES: f64 = 5.0;
/// A window in which a component could lie takes memory, so only about this many are kept.
const MOST_WINDOWS: usize = 1_000_000;
/// As many as a model may have, and a constant.
const FEATURES: usize = 9;
/// The precision of the prior that pulls each weight's coefficient towards the same value.
const WEIGHT_PENALTY: f64 = 30.0;
/// No component is weighted out of the module, or above this.
const WEIGHTS: (f64, f64) = (0.25, 2.0);

/// A window where the component could complete the module, and its share of the sequence's prior.
struct Window {
    start: usize,
    reverse: bool,
    prior: f64,
}

/// For each sequence that holds the other components, every window that the rules leave open.
fn open_windows(
    model: &Model,
    lists: &[SiteList],
    component: usize,
    width: usize,
    sequences: &Sequences,
    strand: Strand,
) -> Vec<Vec<Window>> {
    let (mut all, mut kept) = (Vec::new(), 0);
    // In bit-reversed order, a cut at any point leaves an even sample of the ranks.
    let mut order: Vec<usize> = (0..sequences.count()).collect();
    order.sort_by_key(|index| index.reverse_bits());
    for sequence in order {
        let letters = sequences.get(sequence);
        let starts = letters.windows(width).enumerate().filter(|(_, window)| !window.contains(&N));
        let site = |start: usize| ComponentSite {
            start: start as u32,
            end: (start + width) as u32,
            reverse: false,
            bits: 0.0,
        };
        let anywhere: Vec<ComponentSite> = starts.map(|(start, _)| site(start)).collect();
        let mut sites: Vec<_> = lists.iter().map(|list| list.of(sequence)).collect();
        sites[component] = &anywhere;
        let (mut priors, mut seen) = (vec![0.0f64; letters.len()], 0);
        let _ = model.rules.each(&sites, |placed: &Placed| {
            for (_, site) in placed.iter().filter(|(index, _)| *index == component) {
                let prior = &mut priors[site.start as usize];
                *prior = prior.max(libm::exp2(model.scoring.of_distances(placed)));
            }
            seen += 1;
            if seen < MOST_PLACEMENTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let (total, origin) = (2.0 * priors.iter().sum::<f64>(), sequences.span(sequence).start);
        let open = priors.iter().enumerate().filter(|(_, prior)| **prior > 0.0);
        let windows: Vec<Window> = open
            .flat_map(|(start, prior)| {
                strand.sides().iter().map(move |&reverse| Window {
                    start: origin + start,
                    reverse,
                    prior: prior / total,
                })
            })
            .collect();
        kept += windows.len();
        all.extend((!windows.is_empty()).then_some(windows));
        if kept > MOST_WINDOWS {
            break;
        }
    }
    all
}

/// EM with at most one site in each sequence, among its open windows.
fn fitted(start: &Matrix, open: &[Vec<Window>], codes: &[u8], background: &Background) -> Matrix {
    let (mut matrix, mut share) = (start.diluted(START_KEPT), 0.5);
    for _ in 0..STEPS {
        let scores = ScoreMatrix::new(&matrix, SMOOTHING_SITES, background);
        let mut counts: Vec<_> =
            start.columns().iter().map(|column| column.map(|p| p * PRIOR_SITES)).collect();
        let mut holders = 0.0;
        for windows in open {
            let odds = |window: &Window| {
                let score = scores.of(&codes[window.start..], window.reverse);
                share * window.prior * libm::exp2(f64::from(score) / SCORE_UNITS_PER_BIT)
            };
            let odds: Vec<f64> = windows.iter().map(odds).collect();
            let total = odds.iter().sum::<f64>() + 1.0 - share;
            for (window, odds) in windows.iter().zip(odds) {
                let letters = along(&codes[window.start..][..start.width()], window.reverse);
                counts
                    .iter_mut()
                    .zip(letters)
                    .for_each(|(column, code)| column[usize::from(code)] += odds / total);
                holders += odds / total;
            }
        }
        (matrix, share) = (Matrix::from_counts(counts), (holders + 1.0) / (open.len() + 2) as f64);
    }
    matrix
}

/// The bits of each component in each sequence's best occurrence.
fn occurrence_bits(model: &Model, sequences: &Sequences) -> Vec<[f64; FEATURES]> {
    let mut rows = Vec::new();
    model.visit(sequences, |_, _, sites| {
        rows.extend(model.rules.best(sites, |placed| model.scoring.bits(placed)).map(|placed| {
            let mut row = [0.0; FEATURES];
            placed.iter().for_each(|(index, site)| row[*index] = site.bits.into());
            row
        }));
    });
    rows
}

/// How much a bit of each component tells the occurrences in the sequences from those in the
/// negatives, by logistic regression. Their mean is about 1.
fn weights(model: &Model, sets: [&Sequences; 2]) -> Vec<f32> {
    let count = model.alternatives[0].len();
    let [real, chance] = sets.map(|set| occurrence_bits(model, set));
    let labelled =
        real.into_iter().map(|row| (row, true)).chain(chance.into_iter().map(|row| (row, false)));
    // A model has at most 6 components here. The last two features are their sum, and a constant.
    let extended = |(mut row, is_real): ([f64; FEATURES], bool)| {
        (row[FEATURES - 2], row[FEATURES - 1]) = (row.iter().sum(), 1.0);
        (row, is_real)
    };
    let mut penalties = [WEIGHT_PENALTY; FEATURES];
    (penalties[FEATURES - 2], penalties[FEATURES - 1]) = (1.0, 1e-3);
    let fit = logistic::fit(&labelled.map(extended).collect::<Vec<_>>(), 0.0, penalties);
    // A true log-odds of one bit is ln 2, and so a weak common slope does not magnify the differences.
    let mean = fit[..count].iter().sum::<f64>() / count as f64;
    let common = (fit[FEATURES - 2] + mean).max(std::f64::consts::LN_2);
    fit[..count]
        .iter()
        .map(|extra| (1.0 + (extra - mean) / common).clamp(WEIGHTS.0, WEIGHTS.1) as f32)
        .collect()
}

/// Each matrix is fitted where the other components and the distance function say that its sites
/// should be, so it takes in weak sites and few chance ones. `sets` are the sequences and their
/// negatives. Nothing for protein, a single motif or two subfamilies.
pub fn refined(model: &Model, sets: [&Sequences; 2], site_pvalue: f64) -> Option<Model> {
    let [components] = &model.alternatives[..] else { return None };
    if model.rules.needed < 2 {
        return None;
    }
    let lists: Vec<SiteList> =
        components.iter().map(|component| component.shape.sites(sets[0])).collect();
    let mut refined = model.clone();
    for (index, component) in refined.alternatives[0].iter_mut().enumerate() {
        let Shape::Matrix { matrix, background, strand, .. } = &component.shape else {
            return None;
        };
        let open = open_windows(model, &lists, index, matrix.width(), sets[0], *strand);
        let matrix = fitted(matrix, &open, sets[0].codes(), background);
        component.shape = Shape::of_matrix(&matrix, site_pvalue, *background).0.on(*strand);
    }
    refined.scoring.weights = weights(&refined, sets);
    Some(refined)
}
