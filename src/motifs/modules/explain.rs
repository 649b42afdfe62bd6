//! Searching for the modules that explain a value, such as expression, by forward selection.
//!
//! A module here is a set of terms that all raise the value, or all lower it. A term is one model's
//! gene score, or that of two chosen motifs within a distance. The terms are chosen and weighted on
//! one part of the sequences, and judged on the rest.

use super::model::{Component, Model};
use super::placement::Rules;
use super::regression::{ALIKE_SCORES, Response};
use super::scoring::Scoring;
use crate::base::stats::logistic::dot;
use crate::base::stats::{Adjustment, Log10};
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

/// Two chosen motifs are also tried as a pair with up to this many letters between them: touching
/// factors, one nucleosome-free region, and anywhere in the sequence.
const PAIR_DISTANCES: [Option<u32>; 3] = [Some(25), Some(100), None];

/// A term that later ones have made redundant is dropped, unless it keeps this p-value given them.
const KEPT_BELOW: f64 = 0.01;

/// Sequences with their adjusted values.
#[derive(Serialize, Deserialize)]
pub struct Part {
    /// Indices into the whole set.
    pub members: Vec<usize>,
    pub response: Response,
}

impl Part {
    pub fn of(&self, all: &[f64]) -> Vec<f64> {
        self.members.iter().map(|&member| all[member]).collect()
    }

    /// What all the terms but one leave.
    fn given_others(&self, terms: &[&[f64]], tested: usize) -> Response {
        let mut response = self.response.clone();
        let others = terms.iter().enumerate().filter(|&(place, _)| place != tested);
        others.for_each(|(_, scores)| response.condition_on(scores));
        response
    }
}

#[derive(Serialize, Deserialize)]
pub struct Term {
    pub model: Model,
    /// The names of the candidates that it can hardly be told from, the likest first.
    pub alike: Vec<String>,
    /// The change in the value for each bit, given the other terms.
    pub weight: f64,
    /// Its test on the held-out sequences, given the other terms, in the direction of its weight.
    pub held_out_pvalue: Log10,
}

/// How a prediction fares on the held-out sequences.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Judgement {
    /// The share of the adjusted values' variance that it removes; negative if it adds some.
    pub explained: f64,
    pub pvalue: Log10,
}

#[derive(Serialize, Deserialize)]
pub struct Explanation {
    /// In the order in which they were chosen.
    pub terms: Vec<Term>,
    pub whole: Judgement,
    /// The best single model of the fitted part, alone.
    pub best_single: Judgement,
    /// The terms that raise the value, then those that lower it; nothing where there are none.
    pub directions: [Option<Direction>; 2],
}

/// The terms of one sign, fitted without the others.
#[derive(Serialize, Deserialize)]
pub struct Direction {
    pub whole: Judgement,
    /// The best single model of that sign, and its judgement.
    pub best_single: (String, Judgement),
}

/// A model, after its scores of the fitted part.
type Candidate = (Vec<f64>, Model);

pub struct Stepwise<'a> {
    pub fitted: &'a Part,
    pub held_out: &'a Part,
    pub most_terms: usize,
    /// How many models the candidates were picked from.
    pub tests: usize,
}

fn single(model: &Model) -> Option<&Component> {
    let mut components = model.components();
    components.next().filter(|_| components.next().is_none())
}

fn pairs_of(a: &Model, b: &Model) -> Vec<Model> {
    let Some((first, second)) = single(a).zip(single(b)) else { return Vec::new() };
    let other = if a == b { "another" } else { &b.name };
    let pair = |max_distance: Option<u32>| Model {
        name: match max_distance {
            Some(most) => format!("{} within {most} of {other}", a.name),
            None => format!("{} with {other}", a.name),
        },
        alternatives: vec![vec![first.clone(), second.clone()]],
        rules: Rules { needed: 2, max_distance, ..Rules::default() },
        scoring: Scoring::default(),
    };
    PAIR_DISTANCES.map(pair).into()
}

fn one_sided(zscore: f64) -> Log10 {
    if zscore > 0.0 { Adjustment::pvalue(zscore).times(0.5) } else { Log10::ONE }
}

impl Stepwise<'_> {
    /// Nothing if no candidate is significant. `score` gives a model's score of every sequence.
    pub fn run(
        &self,
        candidates: Vec<Model>,
        score: impl Fn(&Model) -> Vec<f64>,
    ) -> Option<Explanation> {
        let given = candidates.len();
        let with_scores = |model: Model| (self.fitted.of(&score(&model)), model);
        let mut open: Vec<_> = candidates.into_iter().map(with_scores).collect();
        let (first, chosen) = self.select(&mut open, with_scores)?;
        let first = score(&open[first].1);

        let scores: Vec<Vec<f64>> = chosen.iter().map(|&index| score(&open[index].1)).collect();
        let all: Vec<&[f64]> = scores.iter().map(Vec::as_slice).collect();
        let weights = self.weights(&all);
        let directions = [1.0, -1.0].map(|sign| {
            let terms = all.iter().zip(&weights).filter(|(_, weight)| sign * **weight > 0.0);
            let terms: Vec<&[f64]> = terms.map(|(scores, _)| *scores).collect();
            let strengths = open[..given]
                .iter()
                .map(|(scores, model)| (sign * self.fitted.response.zscore(scores), model));
            let (_, single) =
                strengths.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| !terms.is_empty())?;
            let best_single = (single.name.clone(), self.judge(&[&score(single)]));
            Some(Direction { whole: self.judge(&terms), best_single })
        });
        let held_out: Vec<Vec<f64>> = all.iter().map(|scores| self.held_out.of(scores)).collect();
        let held_out: Vec<&[f64]> = held_out.iter().map(Vec::as_slice).collect();
        let term = |(place, (&index, weight)): (usize, (&usize, f64))| Term {
            model: open[index].1.clone(),
            alike: self.alike(index, &open, given),
            weight,
            held_out_pvalue: one_sided(
                weight.signum()
                    * self.held_out.given_others(&held_out, place).zscore(held_out[place]),
            ),
        };
        let terms = chosen.iter().zip(weights).enumerate().map(term).collect();
        Some(Explanation {
            terms,
            whole: self.judge(&all),
            best_single: self.judge(&[&first]),
            directions,
        })
    }

    /// The index of the best single candidate, and those of the chosen ones. The pairs of the motifs
    /// that have been chosen join the `open` ones.
    fn select(
        &self,
        open: &mut Vec<Candidate>,
        with_scores: impl Fn(Model) -> Candidate,
    ) -> Option<(usize, Vec<usize>)> {
        let (given, mut chosen, mut tried) = (open.len(), Vec::<usize>::new(), Vec::new());
        let strength = |response: &Response, scores: &[f64], index: usize| match index < given {
            true => response.zscore(scores).abs(),
            false => response.interaction_zscore(scores).abs(),
        };
        // An earlier term may only have stood in for a later one.
        let pruned = |open: &[Candidate], mut chosen: Vec<usize>, most: usize| {
            while chosen.len() > 1 {
                let scores: Vec<&[f64]> = chosen.iter().map(|&index| &open[index].0[..]).collect();
                let given_others = |place: usize| {
                    let others = self.fitted.given_others(&scores, place);
                    (place, strength(&others, scores[place], chosen[place]))
                };
                let is_spare = |&(_, zscore): &(usize, f64)| {
                    chosen.len() > most || Adjustment::pvalue(zscore).value() > KEPT_BELOW
                };
                let weakest =
                    (0..chosen.len()).map(given_others).min_by(|a, b| a.1.total_cmp(&b.1));
                let Some((place, _)) = weakest.filter(is_spare) else { break };
                chosen.remove(place);
            }
            chosen
        };
        // Each is tried once, so this ends however many are dropped again. Stand-ins for a term that is
        // still to come may fill every place, so the search goes on beyond them.
        while chosen.len() < 2 * self.most_terms {
            let mut response = self.fitted.response.clone();
            chosen.iter().for_each(|&index| response.condition_on(&open[index].0));
            let untried = (0..open.len()).filter(|index| !tried.contains(index));
            let strengths =
                untried.map(|index| (index, strength(&response, &open[index].0, index)));
            let best = strengths.rev().max_by(|a, b| a.1.total_cmp(&b.1));
            let tests = self.tests + open.len() - given;
            let is_significant = |&(_, zscore): &(usize, f64)| {
                Adjustment::pvalue(zscore).corrected_for(tests).is_significant()
            };
            let Some((index, _)) = best.filter(is_significant) else { break };
            chosen.push(index);
            tried.push(index);
            let pairs: Vec<Model> =
                tried.iter().flat_map(|&other| pairs_of(&open[other].1, &open[index].1)).collect();
            open.extend(pairs.into_iter().map(&with_scores));

            chosen = pruned(open, chosen, usize::MAX);
        }
        let chosen = pruned(open, chosen, self.most_terms);
        Some((*tried.first()?, chosen))
    }

    /// Among the first `given` models. A pair that the search made has none.
    fn alike(&self, chosen: usize, open: &[Candidate], given: usize) -> Vec<String> {
        let direction = |index: usize| self.fitted.response.direction(&open[index].0);
        let (of_chosen, others) =
            (direction(chosen), (0..given).filter(|&index| index != chosen && chosen < given));
        let mut alike: Vec<_> =
            others.map(|index| (dot(&of_chosen, &direction(index)), index)).collect();
        alike.retain(|&(correlation, _)| correlation >= ALIKE_SCORES);
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        alike.into_iter().map(|(_, index)| open[index].1.name.clone()).collect()
    }

    /// By least squares on the fitted part. Each term was significant given the earlier ones, so they
    /// are independent.
    fn weights(&self, terms: &[&[f64]]) -> Vec<f64> {
        let response = &self.fitted.response;
        let columns: Vec<_> =
            terms.iter().map(|scores| response.adjusted(&self.fitted.of(scores))).collect();
        let products =
            DMatrix::from_fn(terms.len(), terms.len(), |a, b| dot(&columns[a], &columns[b]));
        let targets = DVector::from_fn(terms.len(), |term, _| dot(&columns[term], &response.left));
        let solved = products.cholesky().map(|factor| factor.solve(&targets));
        solved.map_or(vec![0.0; terms.len()], |weights| weights.iter().copied().collect())
    }

    fn judge(&self, terms: &[&[f64]]) -> Judgement {
        let (weights, response) = (self.weights(terms), &self.held_out.response);
        let predict = |&member: &usize| {
            terms.iter().zip(&weights).map(|(scores, weight)| weight * scores[member]).sum()
        };
        let predicted: Vec<f64> = self.held_out.members.iter().map(predict).collect();
        let errors = response
            .left
            .iter()
            .zip(response.adjusted(&predicted))
            .map(|(value, fitted)| (value - fitted).powi(2));
        let total = dot(&response.left, &response.left);
        Judgement {
            explained: if total > 0.0 { 1.0 - errors.sum::<f64>() / total } else { 0.0 },
            pvalue: one_sided(response.zscore(&predicted)),
        }
    }
}
