//! From each known motif's own test to the report's list: q-values, the model's verdicts, families.

use super::stored::{self, Enriched, Family};
use crate::Result;
use crate::base::motif::{Motif, similarity};
use crate::base::seq::Strand;
use crate::base::stats::{Log10, qvalues_of};
use crate::base::tasks::{Host, Shared};
use crate::base::thresholds::RELATED_MOTIFS;
use crate::job::input::{Study, in_repeats};
use crate::motifs::enrich::Evidence;
use crate::motifs::enrich::stages::{Peaks, Select};
use crate::motifs::select::{Candidate, Verdict};

pub struct Ranked<'a> {
    motif: &'a Motif,
    /// Kept for those that stand, with their place among them.
    pub standing: Option<(usize, Candidate)>,
    pub found: Enriched,
}

/// The significant motifs first, and each part by falling score.
pub async fn rank<'a>(
    host: &dyn Host,
    study: &Study,
    peaks: &Shared<Peaks>,
    tested: Vec<(&'a Motif, (Evidence, Option<Candidate>))>,
) -> Result<Vec<Ranked<'a>>> {
    let qvalues = qvalues_of(tested.iter().map(|(_, (evidence, _))| evidence.pvalue()));
    let (mut ranked, mut proposed) = (Vec::new(), Vec::new());
    for ((motif, (evidence, candidate)), qvalue) in tested.into_iter().zip(qvalues) {
        proposed
            .extend(candidate.filter(|_| qvalue.is_significant()).map(|one| (ranked.len(), one)));
        let found = Enriched {
            id: motif.id.clone(),
            name: motif.name.clone(),
            qvalue,
            significant: qvalue.is_significant(),
            family: None,
            evidence: evidence.into(),
            explained_by: None,
            given_stronger: None,
            in_repeats: None,
            discovered_as: None,
            likely_factor: None,
        };
        ranked.push(Ranked { motif, standing: None, found });
    }
    if !proposed.is_empty() {
        decide(host, study, peaks, &mut ranked, proposed).await?;
    }
    let key = |entry: &Ranked| (entry.found.significant, entry.found.evidence.score());
    ranked.sort_by(|a, b| key(b).0.cmp(&key(a).0).then(key(b).1.total_cmp(&key(a).1)));
    Ok(ranked)
}

/// Lets the model judge the motifs that passed their own test, each of which comes with its place.
async fn decide(
    host: &dyn Host,
    study: &Study,
    peaks: &Shared<Peaks>,
    ranked: &mut [Ranked<'_>],
    proposed: Vec<(usize, Candidate)>,
) -> Result<()> {
    let (places, candidates): (Vec<usize>, Vec<Candidate>) = proposed.into_iter().unzip();
    let verdicts = host.stage("Testing each given the stronger", peaks, vec![Select(candidates)]);
    let (design, mut leaders) = (&peaks.data.design, Vec::<&Motif>::new());
    let kinds = study.kinds_of(design.first_set());
    for judged in verdicts.await?.into_iter().flatten() {
        let Ranked { motif, standing, found } = &mut ranked[places[judged.index]];
        found.given_stronger = Some(judged.own_evalue().min(Log10::ONE));
        match judged.verdict {
            Verdict::Finding(number) => {
                let sites = design.sites_beyond_chance(&judged.candidate).into_iter();
                found.in_repeats = in_repeats(&kinds, sites, motif.matrix.width());
                *standing = Some((number, judged.candidate));
                leaders.push(motif);
            }
            Verdict::ExplainedBy(leader) => found.explained_by = Some(leaders[leader].id.clone()),
            Verdict::Weak | Verdict::Artefact(_) => {
                (found.qvalue, found.significant) = (judged.own_evalue().min(Log10::ONE), false)
            }
        }
    }
    Ok(())
}

/// Groups the significant motifs by likeness.
pub fn families(ranked: &mut [Ranked], strand: Strand) -> Vec<Family> {
    let significant = ranked.iter().take_while(|entry| entry.found.significant);
    let known: Vec<&Motif> = significant.map(|entry| entry.motif).collect();
    let mut families: Vec<Family> = Vec::new();
    for (index, (leader, _)) in
        similarity::leaders(&known, RELATED_MOTIFS, strand).into_iter().enumerate()
    {
        let family = ranked[leader].found.family.unwrap_or_else(|| {
            families.push(Family { motif: known[index].clone(), members: Vec::new() });
            families.len() - 1
        });
        families[family].members.push(index);
        ranked[index].found.family = Some(family);
    }
    families
}

/// The motifs that stand on their own, each with those that it explains. Only they keep their graphs.
pub fn standing(ranked: &mut [Ranked]) -> (Vec<Family>, Vec<Candidate>) {
    let mut leaders = Vec::new();
    for (index, Ranked { motif, standing, found }) in ranked.iter_mut().enumerate() {
        if let Some((number, candidate)) = standing.take() {
            leaders.push((
                number,
                Family { motif: (*motif).clone(), members: vec![index] },
                candidate,
            ));
        } else if let stored::Evidence::Central(central) = &mut found.evidence {
            central.graphs = None;
        }
    }
    leaders.sort_by_key(|leader| leader.0);
    for (index, Ranked { found, .. }) in ranked.iter().enumerate() {
        let leader =
            leaders.iter_mut().find(|one| Some(&one.1.motif.id) == found.explained_by.as_ref());
        leader.into_iter().for_each(|leader| leader.1.members.push(index));
    }
    leaders.into_iter().map(|(_, family, candidate)| (family, candidate)).unzip()
}
