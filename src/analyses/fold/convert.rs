//! From ChromSDE's working types to the stored ones.

use super::stored;
use crate::hic::clustering::Clustering;
use crate::hic::sdp::Certificate;
use crate::hic::verdict::{Judgement, Verdict};

impl From<Certificate> for stored::Certificate {
    fn from(
        Certificate { objective, relative_gap, certified, lowest_eigenvalue, rank, lambda }: Certificate,
    ) -> Self {
        Self { objective, relative_gap, certified, lowest_eigenvalue, rank, lambda }
    }
}

impl From<Clustering> for stored::Clustering {
    fn from(Clustering { ratio, pvalue, null }: Clustering) -> Self {
        Self { ratio, pvalue, null }
    }
}

impl From<Verdict> for stored::Verdict {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::OneStructure => Self::OneStructure,
            Verdict::Mixture => Self::Mixture,
            Verdict::DecayOnly => Self::DecayOnly,
            Verdict::TooFewContacts => Self::TooFewContacts,
        }
    }
}

impl From<Judgement> for stored::VerdictEvidence {
    fn from(Judgement { is_counting, loci, contacts, left, agreement, .. }: Judgement) -> Self {
        let excess =
            |[variance, standard_error]: [f64; 2]| stored::Excess { variance, standard_error };
        Self {
            noise: if is_counting { stored::Noise::Counting } else { stored::Noise::Estimated },
            bins: loci,
            contacts: contacts.map(|sum| sum as u64),
            left_by_decay: left.map(|[decay, _]| excess(decay)),
            left_by_structure: left.map(|[_, structure]| excess(structure)),
            agreement,
        }
    }
}
