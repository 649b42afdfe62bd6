//! One selection over the discovered motifs and the known ones that stand. A known motif that adds
//! nothing is the same factor as a discovered one. One that adds something was missed by the search.

use crate::{
    Result,
    analyses::{
        discover::{
            growing::{Passed, grow},
            presenter::Presenter,
            settings::Method,
        },
        enrich::{stored::Enrichment, testing::Standing},
    },
    base::{
        motif::{
            Motif, naming,
            similarity::{correlation, likeness_to_part},
        },
        seq::Strand,
    },
    job::Run,
    motifs::{
        select::{Judged, Verdict},
        thresholds::{LEAST_PART_LIKENESS, SAME_MOTIF},
    },
};
use std::ops::Range;

/// The candidates of that selection, by their numbers in it, and its verdicts.
struct Contest {
    motifs: Vec<Motif>,
    discovered: Range<usize>,
    /// The families that have passed against the control.
    families: Range<usize>,
    /// The known motifs that stand in enrichment.
    standing: Range<usize>,
    /// The strongest first.
    judged: Vec<Judged>,
    strand: Strand,
}

impl Contest {
    fn are_alike(&self, a: &Motif, b: &Motif) -> bool {
        correlation(&a.matrix, &b.matrix, self.strand).0 >= SAME_MOTIF
    }

    /// The discovered motif that a known one looks like. They are one, whichever matrix is the stronger.
    fn twin(&self, known: usize) -> Option<usize> {
        self.discovered.clone().find(|&at| self.are_alike(&self.motifs[at], &self.motifs[known]))
    }

    /// The discovered motif of a known one's family.
    fn kin(&self, known: usize) -> Option<usize> {
        let name = format!("{}-like", naming::family(&self.motifs[known]));
        self.discovered.clone().find(|&at| self.motifs[at].name == name)
    }

    fn judged(&self, motif: usize) -> Option<&Judged> {
        self.judged.iter().find(|one| one.index == motif)
    }

    /// Its place among the findings.
    fn place(&self, motif: usize) -> Option<usize> {
        let Verdict::Finding(place) = self.judged(motif)?.verdict else { return None };
        Some(place)
    }

    /// The finding that explains it.
    fn owner(&self, motif: usize) -> Option<usize> {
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
    fn fuller(&self, known: usize) -> Option<usize> {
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
    fn namesake(&self, ours: usize) -> Option<usize> {
        let lends = |&known: &usize| {
            let is_its_equal = self.owner(known) == Some(ours) && self.rivals(known, ours);
            self.motifs[ours].name.is_empty() && (is_its_equal || self.fuller(known) == Some(ours))
        };
        let twin = self.standing.clone().find(|&known| self.twin(known) == Some(ours));
        twin.or(self.standing.clone().find(lends))
    }

    /// Whether a standing motif adds something. A weaker form of a discovered family's site does not.
    fn is_missed(&self, known: usize) -> bool {
        let kin = self.kin(known).and_then(|kin| self.place(kin));
        self.fuller(known).is_none()
            && self.place(known).is_some_and(|place| kin.is_none_or(|kin| place < kin))
    }

    /// Whether a family that passed against the control is none of the other candidates.
    fn is_new(&self, family: usize) -> bool {
        let mut missed = self.standing.clone().filter(|&known| self.is_missed(known));
        self.twin(family)
            .or(self.kin(family))
            .or(self.owner(family))
            .or(self.fuller(family))
            .is_none()
            && !missed.any(|known| self.are_alike(&self.motifs[known], &self.motifs[family]))
    }
}

/// `scopes` is the number of the study's scopes.
pub async fn recover(
    run: &Run<'_>,
    presenter: &mut Presenter<'_>,
    (enrichment, standing): (&mut Enrichment, Standing),
    scopes: usize,
) -> Result<()> {
    let families = std::mem::take(&mut presenter.passed);
    let significant = presenter.discovery.motifs.iter().filter(|found| found.significant);
    let mut motifs = Vec::from_iter(significant.map(|found| found.motif.clone()));
    let (first_family, first_known) = (motifs.len(), motifs.len() + families.len());
    motifs.extend(families.iter().map(|one| one.known.clone()));
    motifs.extend(enrichment.findings().iter().map(|one| one.motif.clone()));
    let mut contest = Contest {
        discovered: 0..first_family,
        families: first_family..first_known,
        standing: first_known..motifs.len(),
        motifs,
        judged: Vec::new(),
        strand: run.inputs.strand,
    };
    let is_wanted = |at: usize| contest.twin(first_known + at).is_none();
    contest.judged = standing.beside(run.host, &contest.motifs[..first_known], is_wanted).await?;
    let rows = Vec::from_iter(enrichment.findings().iter().map(|one| one.members[0]));
    let standing = || contest.standing.clone().zip(rows.iter().copied());

    let may_grow = presenter.settings.method == Method::Seme && presenter.settings.seeds.is_none();
    for ours in contest.discovered.clone() {
        let matrix = &contest.motifs[ours].matrix;
        let owner = contest.owner(ours).filter(|&owner| contest.fuller(owner) != Some(ours));
        if let Some(known) = contest.namesake(ours) {
            presenter.name_for(matrix, &contest.motifs[known]);
        } else if may_grow && owner.is_some_and(|owner| contest.standing.contains(&owner)) {
            // It is a blur of known motifs, which take its place.
            presenter.withdraw(matrix);
        }
    }
    if may_grow {
        // The repeats that the peaks sit on have a corpus of their own, after those of the scopes.
        let has_repeats = presenter.data.data.searched.len() > scopes;
        let missed = |(known, row): (usize, usize)| {
            let evalue = contest.judged(known).filter(|_| contest.is_missed(known))?.evalue;
            let mostly =
                enrichment.motifs[row].in_repeats.as_ref().and_then(|all| all.mostly.as_ref());
            let scope = if has_repeats && mostly.is_some() { scopes } else { 0 };
            Some(Passed { known: contest.motifs[known].clone(), evalue, scope })
        };
        let new = contest.families.clone().zip(families).filter(|(at, _)| contest.is_new(*at));
        let passed = standing().filter_map(missed).chain(new.map(|(_, family)| family)).collect();
        grow(run, presenter, passed).await?;
    }
    for (known, row) in standing() {
        let owner = contest.twin(known).or(contest.owner(known)).unwrap_or(known);
        let owner = &contest.motifs[contest.fuller(owner).unwrap_or(owner)];
        let mut listed = presenter.discovery.motifs.iter().filter(|found| found.significant);
        let listed = listed.find(|found| {
            found.motif.matrix == owner.matrix || found.started_from.as_ref() == Some(&owner.id)
        });
        enrichment.motifs[row].discovered_as = listed.map(|found| found.motif.id.clone());
    }
    Ok(())
}
