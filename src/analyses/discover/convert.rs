//! From discovery's working types to the stored ones, and what other code asks of those.

use super::stored::{self, Discovered, Discovery};
use crate::analyses::compare::stored::Match;
use crate::base::motif::{Motif, naming};
use crate::base::seq::{Background, Strand};
use crate::job::truth::MOST_TRIED;
use crate::motifs::discover::Assessment;
use crate::motifs::discover::preference::Preference;
use crate::motifs::discover::words::Word;
use crate::motifs::discover::xprime::pooling::{MOST_R_HAT, Pooled};
use crate::motifs::modules::model::{Model, Shape};

impl From<Assessment> for stored::Assessment {
    fn from(
        Assessment { auc, zscore, threshold, site_pvalue, share, control_share }: Assessment,
    ) -> Self {
        Self { auc, zscore, threshold, site_pvalue, share, control_share, excess: None }
    }
}

impl From<Preference> for stored::Preference {
    fn from(Preference { observed, expected, pvalue, significant }: Preference) -> Self {
        Self { observed, expected, pvalue, significant }
    }
}

impl From<Pooled> for stored::Chain {
    fn from(Pooled { burn_in, mut traces, lower, upper, r_hat }: Pooled) -> Self {
        let trace = traces.remove(0);
        Self { burn_in, trace, lower, upper, other_traces: traces, r_hat: Some(r_hat) }
    }
}

impl From<Word> for stored::Word {
    fn from(
        Word { word, bound, all, hypergeometric, binomial, sum_of_products, reweighted }: Word,
    ) -> Self {
        let reweighted = Some(reweighted);
        Self { word, bound, all, hypergeometric, binomial, sum_of_products, reweighted }
    }
}

impl stored::Chain {
    /// Whether the sampler's chains ended in different places, or were still moving.
    pub(crate) fn disagrees(&self) -> bool {
        self.r_hat.is_some_and(|r_hat| r_hat > MOST_R_HAT)
    }
}

impl Discovered {
    pub(crate) fn chain(&self) -> Option<&stored::Chain> {
        match &self.detail {
            Some(stored::Detail::Xprime(posterior)) => posterior.chain.as_ref(),
            _ => None,
        }
    }

    /// A motif that is like no known one goes by its letters.
    pub(crate) fn name(&self) -> &str {
        if self.motif.name.is_empty() { &self.consensus } else { &self.motif.name }
    }

    /// The known motif that it is named for, if any is like all of it beyond chance.
    pub fn best_match(&self) -> Option<&Match<Motif>> {
        self.matches
            .first()
            .filter(|best| naming::gives_name(&self.motif.matrix, best.evalue, &best.target))
    }
}

impl Discovery {
    /// The significant motifs, to be tried against planted sites.
    pub(crate) fn models(&self, background: Background) -> Vec<Model> {
        let model = |Discovered { motif, assessment, .. }: &Discovered| {
            let (matrix, threshold) = (motif.matrix.clone(), assessment.threshold);
            Model::single(
                &motif.id,
                Shape::Matrix {
                    matrix,
                    threshold,
                    background,
                    strand: Strand::given_if(self.one_strand),
                },
            )
        };
        self.motifs.iter().filter(|found| found.significant).take(MOST_TRIED).map(model).collect()
    }
}
