//! One interface to both tests of enrichment: near the summit, and against a control.

use super::{
    Cutoffs, Summits,
    centdist::{self, Centrality},
    contrast::{Contrast, Difference},
};
use crate::seq::Strand;
use crate::{motif::Matrix, scan::Hit, seq::Sequences, stats::Log10};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Serialize, Deserialize)]
pub enum Subject {
    Central(Summits),
    Control(Contrast),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Evidence {
    Central(Centrality),
    Control(Difference),
}

impl Subject {
    /// The sets to scan, the bound one first.
    pub fn sets(&self) -> Vec<&Sequences> {
        match self {
            Self::Central(summits) => vec![&summits.sequences],
            Self::Control(sets) => sets.sets().into(),
        }
    }

    pub fn strand(&self) -> Strand {
        match self {
            Self::Central(summits) => summits.strand,
            Self::Control(sets) => sets.strand,
        }
    }

    pub fn bound(&self) -> &Sequences {
        self.sets()[0]
    }

    pub fn letters(&self) -> usize {
        self.sets().into_iter().map(Sequences::letters).sum()
    }

    /// Tests a motif for enrichment, given its sites in each set.
    pub fn test(&self, matrix: &Matrix, cutoffs: &Cutoffs, hits: &[Vec<Hit>]) -> Evidence {
        match self {
            Self::Central(at) => Evidence::Central(centdist::test(matrix, cutoffs, &hits[0], at)),
            Self::Control(sets) => {
                Evidence::Control(sets.test_of_width(matrix.width(), cutoffs, [&hits[0], &hits[1]]))
            }
        }
    }

    /// Turns letters of each set into N.
    pub fn mask(&mut self, spans: Vec<Vec<Range<usize>>>) {
        match self {
            Self::Central(summits) => summits.mask(&spans[0]),
            Self::Control(sets) => sets.mask([0, 1].map(|set| spans[set].iter().cloned())),
        }
    }
}

impl Evidence {
    pub fn pvalue(&self) -> Log10 {
        match self {
            Self::Central(found) => found.pvalue,
            Self::Control(found) => found.pvalue,
        }
    }

    pub fn site_pvalue(&self) -> f64 {
        match self {
            Self::Central(found) => found.site_pvalue,
            Self::Control(found) => found.site_pvalue,
        }
    }

    /// The order in which motifs may explain each other, lowest first. Of two that are about as
    /// significant, the one whose sites match more closely goes first.
    pub fn precedence(&self) -> f64 {
        /// What each tenfold stricter site p-value adds to the logarithm of the p-value, as a share
        /// of it.
        const PER_DECADE: f64 = 0.03;
        self.pvalue().0 * (1.0 - PER_DECADE * libm::log10(self.site_pvalue()))
    }
}
