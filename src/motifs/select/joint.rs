//! One selection over the discovered motifs and the known ones that stand. A known motif that adds
//! nothing is the same factor as a discovered one. One that adds something was missed by the search.

use super::{Judged, Verdict};
use crate::base::motif::similarity::{correlation, likeness_to_part};
use crate::base::motif::{Motif, naming};
use crate::base::seq::Strand;
use crate::base::thresholds::{LEAST_PART_LIKENESS, SAME_MOTIF};
use std::ops::Range;

/// The candidates of the selection, by their numbers in it, and its verdicts.
pub struct JointSelection {
    pub motifs: Vec<Motif>,
    pub discovered: Range<usize>,
    /// The families that have passed against the control.
    pub families: Range<usize>,
    /// The known motifs that stand in enrichment.
    pub standing: Range<usize>,
    /// The strongest first.
    pub judged: Vec<Judged>,
    pub strand: Strand,
}

impl JointSelection {
    fn are_alike(&self, a: &Motif, b: &Motif) -> bool {
        correlation(&a.matrix, &b.matrix, self.strand).0 >= SAME_MOTIF
    }

    /// The discovered motif that a known one looks like. They are one, whichever matrix is the stronger.
    pub fn twin(&self, known: usize) -> Option<usize> {
        self.discovered.clone().find(|&at| self.are_alike(&self.motifs[at], &self.motifs[known]))
    }

    /// The discovered motif of a known one's family.
    fn kin(&self, known: usize) -> Option<usize> {
        let name = format!("{}-like", naming::family(&self.motifs[known]));
        self.discovered.clone().find(|&at| self.motifs[at].name == name)
    }

    pub fn judged(&self, motif: usize) -> Option<&Judged> {
        self.judged.iter().find(|one| one.index == motif)
    }

    /// Its place among the findings.
    fn place(&self, motif: usize) -> Option<usize> {
        let Verdict::Finding(place) = self.judged(motif)?.verdict else { return None };
        Some(place)
    }

    /// The finding that explains it.
    pub fn owner(&self, motif: usize) -> Option<usize> {
        let Verdict::ExplainedBy(place) = self.judged(motif)?.verdict else { return None };
        Some(self.judged.iter().find(|one| one.verdict == Verdict::Finding(place))?.index)
    }

    /// Whether the first has over half the evidence of the second. A mere part of it would be far weaker.
    fn rivals(&self, motif: usize, other: usize) -> bool {
        let strength = |motif: usize| Some(self.judged(motif)?.candidate.pvalue().0);
        strength(motif).zip(strength(other)).is_some_and(|(its, others)| 2.0 * its < others)
    }

    /// The discovered motif that spells a known one's sites more fully. Which of two matrices with the
    /// same sites is the stronger is chance.
    pub fn fuller(&self, known: usize) -> Option<usize> {
        let matrix = |motif: usize| &self.motifs[motif].matrix;
        let bits = |motif: usize| matrix(motif).information().sum::<f64>();
        self.discovered.clone().find(|&ours| {
            self.owner(ours) == Some(known)
                && self.rivals(ours, known)
                && bits(ours) > bits(known)
                && likeness_to_part(matrix(known), matrix(ours), self.strand) >= LEAST_PART_LIKENESS
        })
    }

    /// The standing motif that names a discovered one: its twin, or for one with no name, a motif that
    /// marks the same sites and is about as enriched.
    pub fn namesake(&self, ours: usize) -> Option<usize> {
        let lends = |&known: &usize| {
            let is_its_equal = self.owner(known) == Some(ours) && self.rivals(known, ours);
            self.motifs[ours].name.is_empty() && (is_its_equal || self.fuller(known) == Some(ours))
        };
        let twin = self.standing.clone().find(|&known| self.twin(known) == Some(ours));
        twin.or(self.standing.clone().find(lends))
    }

    /// Whether a standing motif adds something. A weaker form of a discovered family's site does not.
    pub fn is_missed(&self, known: usize) -> bool {
        let kin = self.kin(known).and_then(|kin| self.place(kin));
        self.fuller(known).is_none()
            && self.place(known).is_some_and(|place| kin.is_none_or(|kin| place < kin))
    }

    /// Whether a family that passed against the control is none of the other candidates.
    pub fn is_new(&self, family: usize) -> bool {
        let mut missed = self.standing.clone().filter(|&known| self.is_missed(known));
        self.twin(family)
            .or(self.kin(family))
            .or(self.owner(family))
            .or(self.fuller(family))
            .is_none()
            && !missed.any(|known| self.are_alike(&self.motifs[known], &self.motifs[family]))
    }
}
