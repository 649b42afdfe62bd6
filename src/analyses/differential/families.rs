//! The rows of the heat map: the findings of all conditions, grouped by their sites, with those sites.

use super::{
    conditions::Condition,
    stored::{Family, Share},
    subjects::TestedPeaks,
    testing::Tested,
};
use crate::{
    Result,
    base::{
        motif::{Motif, SCORE_UNITS_PER_BIT},
        scan::{Hit, best_of, by_sequence},
        seq::Background,
        tasks::{Device, Host, Shared, Task},
    },
    motifs::{
        differential::selection::{Candidates, Verdict},
        enrich::site_matcher,
    },
};
use serde::{Deserialize, Serialize};

/// More rows would not fit on a page. `activity.tsv` has every motif.
const MOST_FAMILIES: usize = 40;
/// A ranking is cut into so many parts.
const BINS: usize = 10;

/// For each family its motifs, the strongest first. Each condition gets its best finding in before any
/// gets its second.
pub fn group(verdicts: &[Vec<Verdict>], mut candidates: Candidates) -> Vec<Vec<usize>> {
    let mut findings: Vec<(usize, &Verdict)> = (verdicts.iter())
        .flat_map(|all| all.iter().filter(|verdict| verdict.is_finding()).enumerate())
        .collect();
    findings.sort_by(|a, b| a.1.qvalue.total_cmp(&b.1.qvalue));
    let mut families = Vec::<(usize, Vec<usize>)>::new();
    for (place, &Verdict { motif, .. }) in findings {
        match families.iter_mut().find(|(_, members)| candidates.are_alike(members[0], motif)) {
            Some((best_place, members)) => {
                *best_place = place.min(*best_place);
                members.extend((!members.contains(&motif)).then_some(motif));
            }
            None => families.push((place, vec![motif])),
        }
    }
    families.sort_by_key(|family| family.0);
    families.into_iter().take(MOST_FAMILIES).map(|family| family.1).collect()
}

#[derive(Serialize, Deserialize)]
pub struct ListSites(Motif);

impl Task for ListSites {
    type Data = Tested;
    /// Each sequence that has a site, with its best one, placed from the sequence's start.
    type Output = Vec<(u32, Hit)>;

    async fn run(
        self,
        Tested { sequences, strand, .. }: &Tested,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        let best = |(index, sites): (usize, &[Hit])| {
            let (site, start) = (*best_of(sites)?, sequences.span(index).start as u32);
            Some((index as u32, Hit { position: site.position - start, ..site }))
        };
        let sites = site_matcher(&self.0, &Background::UNIFORM, *strand).0.scan(sequences);
        by_sequence(&sites, sequences).filter_map(best).collect()
    }
}

/// The other sets and then the set itself, or the parts of a ranking from its low end.
fn parts(condition: &Condition) -> Vec<Vec<u32>> {
    if condition.is_set {
        return condition.extremes().into_iter().rev().collect();
    }
    let ranking = condition.ranking();
    let edge = |bin: usize| bin * ranking.len() / BINS;
    (0..BINS).map(|bin| ranking[edge(bin)..edge(bin + 1)].to_vec()).collect()
}

pub async fn describe(
    host: &dyn Host,
    tested: &Shared<Tested>,
    subjects: &TestedPeaks,
    groups: Vec<Vec<usize>>,
    library: &[Motif],
) -> Result<Vec<Family>> {
    let tasks = groups.iter().map(|members| ListSites(library[members[0]].clone())).collect();
    let sites = host.stage("Listing sites", tested, tasks).await?;
    let parts: Vec<_> = subjects.conditions.iter().map(parts).collect();
    let family = |(members, sites): (Vec<usize>, Vec<(u32, Hit)>)| {
        let mut has_site = vec![0.0; subjects.loaded.records.len()];
        sites.iter().for_each(|site| has_site[site.0 as usize] = 1.0);
        let excess = subjects.given.residual(&has_site);
        let share = |part: &Vec<u32>| {
            let sum = |values: &[f64]| part.iter().map(|&at| values[at as usize]).sum::<f64>();
            let (with_site, sequences) = (sum(&has_site), part.len() as u32);
            let expected = (with_site - sum(&excess)).max(0.0) as f32;
            Share { sequences, with_site: with_site as u32, expected }
        };
        let site = |&(index, hit): &(u32, Hit)| {
            (index, hit.position, hit.reverse, (f64::from(hit.score) / SCORE_UNITS_PER_BIT) as f32)
        };
        Family {
            motif: library[members[0]].clone(),
            members,
            shares: parts.iter().map(|parts| parts.iter().map(share).collect()).collect(),
            sites: sites.iter().map(site).collect(),
        }
    };
    Ok(groups.into_iter().zip(sites).map(family).collect())
}
