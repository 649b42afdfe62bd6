//! From discovery's working types to the stored ones, and what other code asks of those.

use super::stored::{self, Discovered, Discovery};
use crate::{
    analyses::compare::stored::Match,
    composite::model::{Model, Shape},
    discover::{Assessment, preference::Preference, words::Word, xprime::gibbs::Chain},
    framework::truth::MOST_TRIED,
    motif::{Motif, naming},
    seq::Background,
};

impl From<Assessment> for stored::Assessment {
    fn from(
        Assessment { auc, zscore, threshold, site_pvalue, share, control_share }: Assessment,
    ) -> Self {
        Self { auc, zscore, threshold, site_pvalue, share, control_share }
    }
}

impl From<Preference> for stored::Preference {
    fn from(Preference { observed, expected, pvalue, significant }: Preference) -> Self {
        Self { observed, expected, pvalue, significant }
    }
}

impl From<Chain> for stored::Chain {
    fn from(Chain { burn_in, trace, lower, upper }: Chain) -> Self {
        Self { burn_in, trace, lower, upper }
    }
}

impl From<Word> for stored::Word {
    fn from(Word { word, bound, all, hypergeometric, binomial, sum_of_products }: Word) -> Self {
        Self { word, bound, all, hypergeometric, binomial, sum_of_products }
    }
}

impl Discovered {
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
            Model::single(&motif.id, Shape::Matrix { matrix, threshold, background })
        };
        self.motifs.iter().filter(|found| found.significant).take(MOST_TRIED).map(model).collect()
    }
}
