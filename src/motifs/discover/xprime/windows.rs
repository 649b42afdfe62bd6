//! XPRIME's E-step: candidate sites, and their posteriors given that no two sites overlap.

use super::{Component, Evidence, Mixture};
use crate::base::motif::{SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::{Hit, Matcher, scan};
use crate::base::stats::Random;
use crate::motifs::discover::Corpus;
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// A window whose odds of being a site are below about this is left out.
const LEAST_ODDS: f64 = 1e-3;
/// Overlapping windows are summed in runs of at most this many, which keeps the sums finite.
const LONGEST_RUN: usize = 120;
/// Caps one window's odds, since those of a run are multiplied together.
const MOST_ODDS: f64 = 1e9;
/// A matrix is scanned as if from this many sites, with hardly any smoothing: it has pseudocounts.
const SCORING_SITES: f64 = 1e3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct WeightedSite {
    pub component: usize,
    pub sequence: usize,
    pub hit: Hit,
    /// Its odds at first, and then its posterior.
    pub weight: f64,
}

impl WeightedSite {
    /// The site's bases, as read along its own strand.
    pub fn letters<'a>(
        &self,
        width: usize,
        corpus: &'a Corpus,
    ) -> impl Iterator<Item = usize> + use<'a> {
        self.hit.letters(width, corpus.sets.bound.codes()).map(usize::from)
    }
}

/// Candidate sites in order of position, each with where it ends.
#[derive(Clone, Default)]
pub struct Windows(Vec<(WeightedSite, usize)>);

impl Windows {
    pub fn new(mixture: &Mixture, evidence: &Evidence) -> Self {
        Self::default().with(&mixture.components, 0, evidence)
    }

    /// Adds the windows of the components from `first` on.
    pub fn with(
        self,
        components: &[Component],
        first: usize,
        Evidence { corpus, openness }: &Evidence,
    ) -> Self {
        let matcher = |component: &Component| {
            let bits = libm::log2(LEAST_ODDS / component.proportion).max(0.0);
            Matcher::new(
                ScoreMatrix::new(&component.matrix, SCORING_SITES, &corpus.background),
                (bits * SCORE_UNITS_PER_BIT) as i32,
                &corpus.background,
            )
            .on(corpus.strand())
        };
        let (matchers, mut windows): (Vec<Matcher>, _) =
            (components[first..].iter().map(matcher).collect(), self.0);
        for (index, (component, hits)) in (first..)
            .zip(components[first..].iter().zip(scan(corpus.sets.bound.codes(), &matchers)))
        {
            let (width, mut locate) = (component.matrix.width(), corpus.sets.bound.locator());
            for hit in hits {
                let site = WeightedSite {
                    component: index,
                    sequence: locate(hit.position as usize),
                    hit,
                    weight: 0.0,
                };
                let chance: f64 = component
                    .matrix
                    .columns()
                    .iter()
                    .zip(site.letters(width, corpus))
                    .map(|(column, base)| column[base])
                    .product();
                let factor: f64 = component
                    .factors
                    .iter()
                    .map(|factor| factor.of(&site, width, corpus))
                    .product();
                let background = corpus
                    .local
                    .of_sequence(site.sequence)
                    .chance(&corpus.sets.bound.codes()[hit.span(width)]);
                let place =
                    openness.as_ref().map_or(1.0, |openness| openness.odds(hit.span(width)));
                let weight =
                    (component.proportion * place * factor * chance / background).min(MOST_ODDS);
                windows.push((WeightedSite { weight, ..site }, hit.span(width).end));
            }
        }
        windows.sort_by_key(|window| window.0.hit.position);
        Self(windows)
    }

    /// Calls `each` with every run of overlapping windows, the first window after each of them, and
    /// the summed odds of all arrangements of the windows from each on.
    fn for_each_run(
        &mut self,
        mut each: impl FnMut(&mut [(WeightedSite, usize)], &[usize], &[f64]),
    ) {
        let (mut rest, mut after, mut onward) = (&mut self.0[..], Vec::new(), Vec::new());
        while let Some(mut end) = rest.first().map(|first| first.1) {
            let overlaps = |window: &&(WeightedSite, usize)| {
                let overlaps = (window.0.hit.position as usize) < end;
                end = end.max(window.1);
                overlaps
            };
            let (length, run);
            length = rest.iter().take(LONGEST_RUN).take_while(overlaps).count();
            (run, rest) = rest.split_at_mut(length);
            after.clear();
            after.extend(run.iter().map(|&(_, window_end)| {
                run.partition_point(|(other, _)| (other.hit.position as usize) < window_end)
            }));
            onward.clear();
            onward.resize(length + 1, 1.0);
            (0..length).rev().for_each(|at| {
                onward[at] = (onward[at + 1] + run[at].0.weight * onward[after[at]]).min(1e300)
            });
            each(run, &after, &onward);
        }
    }

    /// Each window weighted by its posterior, and the log-likelihood ratio against the background
    /// alone.
    pub fn posteriors(mut self) -> (Vec<WeightedSite>, f64) {
        let (mut log_likelihood, mut reached) = (0.0, Vec::new());
        self.for_each_run(|run, after, onward| {
            // The chance of coming to each window with nothing yet in its way.
            reached.clear();
            reached.resize(run.len() + 1, 0.0);
            reached[0] = 1.0;
            for (at, (site, _)) in run.iter_mut().enumerate() {
                site.weight = reached[at] * (site.weight * onward[after[at]] / onward[at]).min(1.0);
                reached[at + 1] += reached[at] - site.weight;
                reached[after[at]] += site.weight;
            }
            log_likelihood += libm::log(onward[0]);
        });
        let sites: Vec<WeightedSite> = self.0.into_iter().map(|window| window.0).collect();
        // Each expected site also makes the other windows less likely to be background.
        let expected: f64 = sites.iter().map(|site| site.weight).sum();
        (sites, log_likelihood - expected)
    }

    /// One arrangement, drawn from the posterior. Its sites have a weight of 1.
    pub fn draw(mut self, random: &mut Random) -> Vec<WeightedSite> {
        let mut drawn = Vec::new();
        self.for_each_run(|run, after, onward| {
            let mut at = 0;
            while let Some(&(site, _)) = run.get(at) {
                let is_site = random.random::<f64>() * onward[at] < site.weight * onward[after[at]];
                drawn.extend(is_site.then_some(WeightedSite { weight: 1.0, ..site }));
                at = if is_site { after[at] } else { at + 1 };
            }
        });
        drawn
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn posteriors_equal_the_sum_over_all_arrangements(
            mut given in prop::collection::vec((0u32..30, 1usize..9, 0.01f64..50.0), 1..11),
        ) {
            given.sort_by_key(|window| window.0);
            let end = |at: usize| given[at].0 as usize + given[at].1;
            let (mut total, mut with) = (0.0, vec![0.0; given.len()]);
            for subset in 0..1u32 << given.len() {
                let chosen: Vec<usize> = (0..given.len()).filter(|at| subset >> at & 1 == 1).collect();
                if chosen.windows(2).all(|pair| end(pair[0]) <= given[pair[1]].0 as usize) {
                    let odds: f64 = chosen.iter().map(|&at| given[at].2).product();
                    total += odds;
                    chosen.iter().for_each(|&at| with[at] += odds);
                }
            }
            let site = |at: usize| {
                let hit = Hit { position: given[at].0, reverse: false, score: 0 };
                (WeightedSite { component: 0, sequence: 0, hit, weight: given[at].2 }, end(at))
            };
            for (site, with) in Windows((0..given.len()).map(site).collect()).posteriors().0.iter().zip(with) {
                prop_assert!((site.weight - with / total).abs() < 1e-9);
            }
        }
    }
}
