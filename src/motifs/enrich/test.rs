//! One interface to both tests of enrichment: near the summit, and against a control.

use super::centdist::{self, Centrality};
use super::contrast::{Contrast, Difference};
use super::{Cutoffs, Summits};
use crate::base::motif::Matrix;
use crate::base::scan::Hit;
use crate::base::seq::Sequences;
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub enum EnrichmentTest {
    Central(Summits),
    Control(Contrast),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Evidence {
    Central(Centrality),
    Control(Difference),
}

impl EnrichmentTest {
    /// The sets to scan, the bound one first.
    pub fn sets(&self) -> Vec<&Sequences> {
        match self {
            Self::Central(summits) => vec![&summits.sequences],
            Self::Control(sets) => sets.sets().into(),
        }
    }

    pub fn letters(&self) -> usize {
        self.sets().into_iter().map(Sequences::letters).sum()
    }

    /// Tests a motif for enrichment, given its sites in each set.
    pub fn test(&self, matrix: &Matrix, cutoffs: &Cutoffs, hits: &[Vec<Hit>]) -> Evidence {
        match self {
            Self::Central(at) => Evidence::Central(centdist::test(matrix, cutoffs, &hits[0], at)),
            Self::Control(sets) => {
                Evidence::Control(sets.test(matrix.width(), cutoffs, [&hits[0], &hits[1]]))
            }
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
}
