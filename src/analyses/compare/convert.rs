//! Between the comparison's working types and the stored ones.

use super::stored;
use crate::base::motif::compare::Match;
use crate::base::motif::similarity::Placement;

impl<Target> From<Match<Target>> for stored::Match<Target> {
    fn from(Match { target, placement, overlap, pvalue, evalue, qvalue }: Match<Target>) -> Self {
        Self { target, placement: placement.into(), overlap, pvalue, evalue, qvalue }
    }
}

impl From<Placement> for stored::Placement {
    fn from(Placement { offset, reverse }: Placement) -> Self {
        Self { offset, reverse }
    }
}

impl From<stored::Placement> for Placement {
    fn from(stored::Placement { offset, reverse }: stored::Placement) -> Self {
        Self { offset, reverse }
    }
}
