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
    runtime::{Host, Priority, Shared},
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
    /// From its first test, if there was room for them.
    sites: Option<Sites>,
    pub found: Enriched,
}

impl<'a> Ranked<'a> {
    fn new(motif: &'a Motif, (evidence, sites): (Evidence, Option<Sites>), qvalue: Log10) -> Self {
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
        Self { motif, evidence, sites: sites.filter(|_| found.significant), found }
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
    tested: impl Iterator<Item = (&'a Motif, (Evidence, Option<Sites>))>,
) -> Result<Vec<Ranked<'a>>> {
    let tested: Vec<_> = tested.collect();
    let qvalues = qvalues_of(tested.iter().map(|(_, (evidence, _))| evidence.pvalue()));
    let mut ranked: Vec<Ranked> = (tested.into_iter().zip(qvalues))
        .map(|((motif, tested), qvalue)| Ranked::new(motif, tested, qvalue))
        .collect();
    ranked.sort_by(|a, b| a.significant_first(b).then(a.by_precedence(b)));
    sift(host, study, subject, background, &mut ranked).await?;
    let score = |entry: &Ranked| entry.found.evidence.score();
    ranked.sort_by(|a, b| a.significant_first(b).then(score(b).total_cmp(&score(a))));
    Ok(ranked)
}

/// Scans again for the first motifs that lack their sites, as many as give each worker one task.
async fn fetch_sites(
    host: &impl Host,
    subject: &Shared<Subject>,
    background: Background,
    ranked: &mut [Ranked<'_>],
) -> Result<()> {
    let lacking: Vec<_> = ranked.iter_mut().filter(|entry| entry.sites.is_none()).collect();
    let known: Vec<&Motif> = lacking.iter().map(|entry| entry.motif).collect();
    let batches = batches(&known, &subject.data, background, host.workers()).into_iter();
    let (tasks, mut lacking) = (batches.take(host.workers()).map(ListSites), lacking.into_iter());
    let hand_out = |scanned: Vec<Sites>| {
        scanned.into_iter().zip(&mut lacking).for_each(|(sites, entry)| entry.sites = Some(sites));
        Ok(())
    };
    host.run(subject, tasks.map(Ok), hand_out).await
}

/// Tests each significant motif given the stronger ones.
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
    let (mut leaders, progress) = (Vec::<&Motif>::new(), host.progress());
    for at in 0..count {
        if ranked[at].sites.is_none() {
            fetch_sites(host, subject, background, &mut ranked[at..count]).await?;
        }
        host.pause().await;
        if !host.is_outranked(Priority::Last) {
            progress("Testing each given the stronger", at as f64 / count as f64);
        }
        let Ranked { motif, evidence, sites, found } = &mut ranked[at];
        let sites = sites.take().expect("they were kept or fetched");
        let (verdict, qvalue) = sieve.judge(&motif.matrix, &sites.cutoffs, sites.hits(), evidence);
        found.given_stronger = Some(qvalue);
        match verdict {
            Verdict::Stands(sites) => {
                let marked = sites
                    .into_iter()
                    .take_while(|site| (site.position as usize) < kinds.codes().len());
                found.in_repeats = in_repeats(&kinds, marked, motif.matrix.width());
                leaders.push(motif);
            }
            Verdict::ExplainedBy(leader) => found.explained_by = Some(leaders[leader].id.clone()),
            Verdict::Weak => (found.qvalue, found.significant) = (qvalue, false),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        analyses::enrich::{Settings, tasks::TestMotifs},
        enrich::Summits,
        formats::motifs::Orientation,
        framework::Run,
        input::Inputs,
        runtime::Memory,
        seq::alphabet::decode,
        settings::Settings as _,
        simulate::{planted, word},
        stats::random,
    };
    use rand::RngExt;

    #[test]
    fn verdicts_are_the_same_whether_sites_were_kept_or_scanned_again() {
        let near = |_, random: &mut crate::stats::Random| Some(random.random_range(80..110));
        let peaks = planted((300, 200), &word("TGTTTACATG"), near, &mut random(1, 0));
        let fasta: String = peaks.iter().map(|codes| format!(">\n{}\n", decode(codes))).collect();
        let host = &Memory::new(&[("peaks.fa", fasta.as_bytes())]);
        // More than one task takes, so that sites are fetched several times.
        let patterns =
            ["TGTTTACATG", "TGTTTAC", "TTACATG", "GGCCCGG"].into_iter().cycle().take(160);
        let library = Vec::from_iter(
            (0..)
                .zip(patterns)
                .map(|(id, site): (u32, _)| Motif::new(&id.to_string(), "", word(site), 20.0)),
        );
        let verdicts = async |keeps: fn(usize) -> bool| {
            let inputs = Inputs::new(host, "peaks.fa", "", Orientation::Auto);
            let study = Run::new("", inputs, 1, None).study(Settings::defaults().plan()).await?;
            let subject = Shared::new(Subject::Central(Summits::new(&study.bound, Strand::Both)));
            let background = Background::UNIFORM;
            let tasks = batches(&Vec::from_iter(&library), &subject.data, background, 1);
            let outputs =
                host.stage("", &subject, tasks.into_iter().map(TestMotifs).collect()).await?;
            let tested = (outputs.into_iter().flat_map(|output| output.0).enumerate())
                .map(|(at, (evidence, sites))| (evidence, sites.filter(|_| keeps(at))));
            let ranked =
                rank(host, &study, &subject, background, library.iter().zip(tested)).await?;
            Result::Ok(Vec::from_iter(ranked.into_iter().map(|entry| entry.found)))
        };
        let kept = pollster::block_on(verdicts(|_| true)).unwrap();
        assert_eq!(kept.iter().filter(|found| found.explained_by.is_some()).count(), 119);
        assert_eq!(pollster::block_on(verdicts(|_| false)).unwrap(), kept);
        assert_eq!(pollster::block_on(verdicts(|at| at % 5 == 0)).unwrap(), kept);
    }
}
