//! The rows of the heat map: the findings of all conditions, grouped by their sites, with those sites.

use super::conditions::Condition;
use super::stored::{Family, Share};
use super::subjects::TestedPeaks;
use crate::Result;
use crate::base::motif::{Motif, SCORE_UNITS_PER_BIT};
use crate::base::scan::Hit;
use crate::base::tasks::{Host, Shared};
use crate::motifs::differential::stages::{ListSites, Tested};

/// A ranking is cut into this many parts.
const BINS: usize = 10;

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
