//! From ChromSDE's working types to the stored ones.

use super::stored;
use crate::hic::{clustering::Clustering, sdp::Certificate};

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
