//! From DFGP's working types to the stored ones, and what other code asks of those.

use super::stored::{self, Pair, Pairs};
use crate::base::motif::naming;
use crate::motifs::modules::model::Model;
use crate::motifs::pairs::spacing::{PreferredGap, Spacing};

impl From<Spacing> for stored::Spacing {
    fn from(Spacing { sequences, preferred }: Spacing) -> Self {
        Self { sequences, preferred: preferred.into_iter().map(Into::into).collect() }
    }
}

impl From<PreferredGap> for stored::PreferredGap {
    fn from(PreferredGap { orientation, gap, pvalue }: PreferredGap) -> Self {
        Self { orientation, gap, pvalue }
    }
}

impl Pair {
    /// Whether its boxes are only the halves of one factor's motif.
    pub fn is_one_motif(&self) -> bool {
        // JASPAR names a composite of two factors with "::".
        self.parts_of.as_ref().is_some_and(|known| !naming::family(known).contains("::"))
    }
}

impl Pairs {
    /// The significant patterns, to be tried against planted sites.
    pub(crate) fn models(&self) -> Vec<Model> {
        let significant = self.patterns.iter().filter(|pair| pair.significant);
        significant.filter_map(|pair| pair.model.for_scanning()).collect()
    }
}
