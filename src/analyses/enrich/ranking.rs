//! From each known motif's test to the report's list: q-values, echoes of stronger motifs, families.

use super::{
    stored::{self, Enriched, Family},
    tasks::{ListSites, Sites, batches},
};
use crate::seq::Strand;
use crate::{
    Result,
    enrich::{
        Evidence, Subject,
        echoes::{Sieve, Verdict},
    },
    input::{Study, in_repeats},
    motif::{Motif, similarity},
    runtime::{Host, Shared},
    seq::Background,
    stats::{Log10, qvalues_of},
};
use std::{cmp::Ordering, ops::Range};

/// The share of sites in repeats rests on about so many letters, from the top ranks.
const MOST_MARKED: usize = 20_000_000;
/// Motifs that correlate this well are taken for one family.
const FAMILY_CORRELATION: f64 = 0.65;

pub struct Ranked<'a> {
    motif: &'a Motif,
    evidence: Evidence,
    pub found: Enriched,
}

impl<'a> Ranked<'a> {
    fn new(motif: &'a Motif, evidence: Evidence, qvalue: Log10) -> Self {
        let found = Enriched {
            id: motif.id.clone(),
            name: motif.name.clone(),
            qvalue,
            significant: qvalue.is_significant(),
            family: None,
            evidence: evidence.clone().into(),
            explained_by: None,
            given_stronger: None,
            in_repeats: None,
        };
        Self { motif, evidence, found }
    }

    fn significant_first(&self, other: &Self) -> Ordering {
        other.found.significant.cmp(&self.found.significant)
    }

    fn by_precedence(&self, other: &Self) -> Ordering {
        self.evidence.precedence().total_cmp(&other.evidence.precedence())
    }
}

/// The significant motifs first, and each part by falling score.
pub async fn rank<'a>(
    host: &impl Host,
    study: &Study,
    subject: &Shared<Subject>,
    background: Background,
    tested: impl Iterator<Item = (&'a Motif, Evidence)>,
) -> Result<Vec<Ranked<'a>>> {
    let tested: Vec<_> = tested.collect();
    let qvalues = qvalues_of(tested.iter().map(|(_, evidence)| evidence.pvalue()));
    let mut ranked: Vec<Ranked> = (tested.into_iter().zip(qvalues))
        .map(|((motif, evidence), qvalue)| Ranked::new(motif, evidence, qvalue))
        .collect();
    ranked.sort_by(|a, b| a.significant_first(b).then(a.by_precedence(b)));
    sift(host, study, subject, background, &mut ranked).await?;
    let score = |entry: &Ranked| entry.found.evidence.score();
    ranked.sort_by(|a, b| a.significant_first(b).then(score(b).total_cmp(&score(a))));
    Ok(ranked)
}

/// Tests each significant motif given the stronger ones. The workers scan, and their sites are
/// judged here in order as they come, so few are held at a time.
async fn sift(
    host: &impl Host,
    study: &Study,
    subject: &Shared<Subject>,
    background: Background,
    ranked: &mut [Ranked<'_>],
) -> Result<()> {
    let (tests, count) = (ranked.len(), ranked.partition_point(|entry| entry.found.significant));
    if count == 0 {
        return Ok(());
    }
    let known: Vec<&Motif> = ranked[..count].iter().map(|entry| entry.motif).collect();
    let batches = batches(&known, &subject.data, background, host.workers());
    let tasks = batches.into_iter().map(|batch| Ok(ListSites(batch)));
    let bound = subject.data.bound();
    let longest = bound.iter().map(<[u8]>::len).max().unwrap_or(0);
    let kinds =
        study.kinds(0..bound.count().div_ceil(bound.step_for(longest, MOST_MARKED)), longest);
    let is_central = matches!(subject.data, Subject::Central(_));
    let copies: Vec<Range<usize>> = study
        .spans_sat_on(bound)
        .into_iter()
        .filter(|_| is_central)
        .map(|(_, span)| span)
        .collect();
    let mut sieve = Sieve::new(subject.data.clone(), tests, copies);
    let (mut waiting, mut leaders) = (ranked.iter_mut(), Vec::<&Motif>::new());
    let judge = |scanned: Vec<Sites>| {
        for ((cutoffs, hits), Ranked { motif, evidence, found }) in
            scanned.into_iter().zip(&mut waiting)
        {
            let (verdict, qvalue) = sieve.judge(&motif.matrix, &cutoffs, hits, evidence);
            found.given_stronger = Some(qvalue);
            match verdict {
                Verdict::Stands(sites) => {
                    let marked = sites
                        .into_iter()
                        .take_while(|site| (site.position as usize) < kinds.codes().len());
                    found.in_repeats = in_repeats(&kinds, marked, motif.matrix.width());
                    leaders.push(motif);
                }
                Verdict::ExplainedBy(leader) => {
                    found.explained_by = Some(leaders[leader].id.clone())
                }
                Verdict::Weak => (found.qvalue, found.significant) = (qvalue, false),
            }
        }
        Ok(())
    };
    host.run(subject, tasks, judge).await
}

/// Groups the significant motifs by likeness.
pub fn families(ranked: &mut [Ranked], strand: Strand) -> Vec<Family> {
    let significant = ranked.iter().take_while(|entry| entry.found.significant);
    let known: Vec<&Motif> = significant.map(|entry| entry.motif).collect();
    let mut families: Vec<Family> = Vec::new();
    for (index, (leader, _)) in
        similarity::leaders(&known, FAMILY_CORRELATION, strand).into_iter().enumerate()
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

/// The motifs that stand on their own, each with its echoes. Only they keep their graphs.
pub fn standing(ranked: &mut [Ranked]) -> Vec<Family> {
    let stands = |found: &Enriched| found.significant && found.explained_by.is_none();
    let leaders = (0..ranked.len()).filter(|&index| stands(&ranked[index].found));
    let mut all: Vec<Family> = leaders
        .map(|index| Family { motif: ranked[index].motif.clone(), members: vec![index] })
        .collect();
    all.sort_by(|a, b| ranked[a.members[0]].by_precedence(&ranked[b.members[0]]));
    let everyone = ranked.iter_mut().map(|entry| &mut entry.found).enumerate();
    for (index, found) in everyone.filter(|(_, found)| !stands(found)) {
        let leader =
            all.iter_mut().find(|family| Some(&family.motif.id) == found.explained_by.as_ref());
        leader.into_iter().for_each(|family| family.members.push(index));
        if let stored::Evidence::Central(central) = &mut found.evidence {
            central.graphs = None;
        }
    }
    all
}
