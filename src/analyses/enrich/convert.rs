//! From enrichment's working types to the stored ones, and what other code asks of those.

use super::stored::{self, Enrichment, Family};
use crate::base::seq::Background;
use crate::base::stats::Log10;
use crate::job::common::SITE_PVALUE;
use crate::job::truth;
use crate::motifs::enrich::Evidence;
use crate::motifs::enrich::centdist::{Centrality, Graphs};
use crate::motifs::enrich::contrast::Difference;
use crate::motifs::modules::model::Model;

impl From<Evidence> for stored::Evidence {
    fn from(evidence: Evidence) -> Self {
        match evidence {
            Evidence::Central(found) => Self::Central(found.into()),
            Evidence::Control(found) => Self::Control(found.into()),
        }
    }
}

impl From<Centrality> for stored::Centrality {
    fn from(
        Centrality { pvalue, frequency_z, velocity_z, window, site_pvalue, share, graphs }: Centrality,
    ) -> Self {
        Self {
            pvalue,
            frequency_z,
            velocity_z,
            window,
            site_pvalue,
            share,
            graphs: graphs.map(Into::into),
        }
    }
}

impl From<Graphs> for stored::Graphs {
    fn from(Graphs { bin_width, frequency, expected, velocity }: Graphs) -> Self {
        Self { bin_width, frequency, expected, velocity }
    }
}

impl From<Difference> for stored::Difference {
    fn from(Difference { pvalue, site_pvalue, share, control_share }: Difference) -> Self {
        Self { pvalue, site_pvalue, share, control_share }
    }
}

impl stored::Evidence {
    /// The p-value of either test.
    pub fn pvalue(&self) -> Log10 {
        match self {
            Self::Central(found) => found.pvalue,
            Self::Control(found) => found.pvalue,
        }
    }

    /// What motifs are ranked by: the sum of CENTDIST's Z-scores, or else minus log10 of the p-value.
    pub fn score(&self) -> f64 {
        match self {
            Self::Central(found) => found.frequency_z + found.velocity_z,
            Self::Control(found) => 0.0 - found.pvalue.0,
        }
    }
}

impl Enrichment {
    /// What the report lists: the motifs that stand on their own, or else the families.
    pub fn findings(&self) -> &[Family] {
        self.standing.as_ref().unwrap_or(&self.families)
    }

    /// The findings, to be tried against planted sites.
    pub(crate) fn models(&self, background: Background) -> Vec<Model> {
        let tried = self.findings().iter().take(truth::MOST_TRIED);
        tried.map(|family| truth::known(&family.motif, SITE_PVALUE, background)).collect()
    }
}
