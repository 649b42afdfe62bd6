//! XPRIME (Zhou 2012): known and new motifs fitted together, each with a Dirichlet prior.
//!
//! Any window may be a site of any motif, on either strand, but no two sites overlap. That is the
//! aim of the thesis's phase shift; here the window slides, and the sum over all arrangements
//! without overlap is exact. A step scans the sequences once for each motif.

mod dependence;
pub mod gibbs;
mod model;
pub mod occupancy;
mod places;
pub mod pooling;
pub mod sampling;
pub mod stages;
mod windows;

pub use model::{Component, Evidence, LIKELY_SITE, Mixture};

pub use dependence::mutual_information;
pub use windows::WeightedSite;

use super::Corpus;
use super::alignment::{self, PSEUDOCOUNT};
use crate::base::motif::{Column, Matrix};
use crate::base::seq::LocalBackground;
use windows::Windows;

/// EM has converged once no frequency changes by this much in a step.
const CONVERGED: f64 = 1e-3;
/// The weight of a seed's own letters at the start; the rest is uniform.
const SEED_WEIGHT: f64 = 0.7;
/// A window that is likelier a site than not is left out of the background.
const MASKED_SITE: f64 = 0.5;
/// Caps a new motif's share of the windows, which short sequences would make large.
const MOST_FIRST_PROPORTION: f64 = 5e-3;
/// Added to a motif's expected sites, so that its proportion never falls to zero.
const PSEUDO_SITES: f64 = 0.1;
/// The most EM steps before the background is refitted, which only need to place the sites.
const STEPS_BEFORE_BACKGROUND: usize = 20;
/// The most EM steps after it, which give the final matrices.
const STEPS_AFTER_BACKGROUND: usize = 40;

impl Component {
    pub fn known(prior: Matrix, strength: f64) -> Self {
        let mut component = Self {
            matrix: prior.clone(),
            prior: Some((prior, strength)),
            proportion: 0.0,
            factors: Vec::new(),
        };
        component.matrix = Matrix::from_counts(component.pseudocounts());
        component
    }

    pub fn seeded(seed: &Matrix) -> Self {
        Self {
            matrix: seed.diluted(SEED_WEIGHT),
            prior: None,
            proportion: 0.0,
            factors: Vec::new(),
        }
    }

    /// A uniform column of a prior, such as the N of a typed pattern, says nothing.
    fn pseudocounts(&self) -> Vec<Column> {
        let Some((prior, strength)) = &self.prior else {
            return vec![[PSEUDOCOUNT; 4]; self.matrix.width()];
        };
        let column = |column: &Column| {
            column.map(|p| PSEUDOCOUNT + if *column == [0.25; 4] { 0.0 } else { strength * p })
        };
        prior.columns().iter().map(column).collect()
    }

    /// The prior's counts with those of the sites, each by its weight.
    fn counts<'a>(
        &self,
        sites: impl Iterator<Item = &'a WeightedSite>,
        corpus: &Corpus,
    ) -> Vec<Column> {
        let mut counts = self.pseudocounts();
        for site in sites {
            counts
                .iter_mut()
                .zip(site.letters(self.matrix.width(), corpus))
                .for_each(|(column, base)| column[base] += site.weight);
        }
        counts
    }
}

impl Mixture {
    /// Adds a motif, at first with a site in every second sequence.
    pub fn with(mut self, mut component: Component, evidence: &Evidence) -> Self {
        let bound = &evidence.corpus.sets.bound;
        component.proportion = (0.5 / evidence.corpus.strand().count() * bound.count() as f64
            / bound.letters() as f64)
            .min(MOST_FIRST_PROPORTION);
        self.components.push(component);
        self
    }

    /// Every window that may be a site, weighted by its posterior.
    pub fn sites(&self, evidence: &Evidence) -> Vec<WeightedSite> {
        Windows::new(self, evidence).posteriors().0
    }

    /// EM on the components from `first` on; those before it stay as they are.
    pub fn fit(&mut self, evidence: &Evidence, first: usize, steps: usize) {
        let windows =
            evidence.corpus.strand().count() * evidence.corpus.sets.bound.letters() as f64;
        let fixed = Windows::default().with(&self.components[..first], 0, evidence);
        for _ in 0..steps {
            let (sites, log_likelihood) =
                fixed.clone().with(&self.components, first, evidence).posteriors();
            self.log_likelihood = log_likelihood;
            let mut change: f64 = 0.0;
            for (index, component) in self.components.iter_mut().enumerate().skip(first) {
                let component_sites = || sites.iter().filter(move |site| site.component == index);
                let next =
                    Matrix::from_counts(component.counts(component_sites(), &evidence.corpus));
                change = change.max(next.change_from(&component.matrix));
                component.proportion = (component_sites().map(|site| site.weight).sum::<f64>()
                    + PSEUDO_SITES)
                    / windows;
                if self.correlated {
                    component.factors =
                        dependence::factors(component_sites(), next.width(), &evidence.corpus);
                }
                component.matrix = next;
            }
            if change < CONVERGED {
                break;
            }
        }
    }

    /// Shifts and sizes a motif that has no prior onto the columns that tell most.
    pub fn resize(
        &mut self,
        index: usize,
        evidence: &Evidence,
        widths: std::ops::RangeInclusive<usize>,
    ) {
        let likely = self
            .sites(evidence)
            .into_iter()
            .filter(|site| site.component == index && site.weight > LIKELY_SITE);
        let (sites, weights): (Vec<_>, Vec<f64>) =
            likely.map(|site| ((site.sequence, site.hit), site.weight)).unzip();
        let component = &mut self.components[index];
        if let Some(matrix) =
            alignment::resized(&sites, &weights, component.matrix.width(), widths, &evidence.corpus)
        {
            (component.matrix, component.factors) = (matrix, Vec::new());
        }
    }

    /// Fits the background to what the motifs leave, and the motifs to that in turn.
    pub fn fit_with_background(&mut self, evidence: &mut Evidence) {
        self.fit(evidence, 0, STEPS_BEFORE_BACKGROUND);
        let mut rest = evidence.corpus.sets.bound.clone();
        for site in self.sites(evidence).iter().filter(|site| site.weight > MASKED_SITE) {
            rest.mask(site.hit.span(self.components[site.component].matrix.width()));
        }
        evidence.corpus.local = LocalBackground::fit(&rest, evidence.corpus.strand());
        self.fit(evidence, 0, STEPS_AFTER_BACKGROUND);
    }
}
