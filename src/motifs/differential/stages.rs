//! The stages of the differential test: scoring by every motif, selecting in each condition, and
//! grouping the findings of all conditions into families.

use super::design::{Design, Profile};
use super::occupancy::{SCORED_PVALUE, matcher, scores};
use super::products::{MOST_SEQUENCES, all_products, place_of};
use super::selection::{Candidates, Verdict};
use crate::Result;
use crate::base::motif::Motif;
use crate::base::scan::{Hit, best_of, by_sequence};
use crate::base::seq::{Background, Directory, Sequences, Strand};
use crate::base::tasks::{Device, Host, Shared, Task, motifs_per_task};
use crate::motifs::enrich::site_matcher;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// More rows would not fit on a page. `activity.tsv` has every motif.
const MOST_FAMILIES: usize = 40;

#[derive(Serialize, Deserialize)]
pub struct Tested {
    pub sequences: Sequences,
    pub strand: Strand,
    directory: Directory,
    pub design: Design,
}

impl Tested {
    pub fn new(sequences: Sequences, strand: Strand, design: Design) -> Self {
        Self { directory: Directory::new(&sequences), sequences, strand, design }
    }
}

#[derive(Serialize, Deserialize)]
pub struct ProfileMotifs(Vec<Motif>);

impl Task for ProfileMotifs {
    type Data = Tested;
    /// With whether the device did the scanning.
    type Output = (Vec<Profile>, bool);

    async fn run(
        self,
        Tested { sequences, strand, directory, design }: &Tested,
        device: Option<&dyn Device>,
    ) -> Self::Output {
        let matchers: Vec<_> =
            self.0.iter().map(|motif| matcher(motif, SCORED_PVALUE).on(*strand)).collect();
        let (all, on_device) = scores(device, &matchers, sequences, directory).await;
        (design.profiles(all), on_device)
    }
}

/// Every motif's scores in some of the sequences.
#[derive(Serialize, Deserialize)]
pub struct MultiplyScores(Vec<ByteBuf>);

impl Task for MultiplyScores {
    type Data = ();
    type Output = Vec<i32>;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Vec<i32> {
        all_products(&Vec::from_iter(self.0.iter().map(|scores| &scores[..])))
    }
}

/// The product of every two motifs' scores, if the selections would need much of it.
async fn products(
    host: &dyn Host,
    profiles: &[Profile],
    conditions: usize,
) -> Result<Option<Vec<f64>>> {
    /// One condition's selection costs as much as all pairs of this many motifs do for each.
    const MOTIFS_PER_CONDITION: usize = 200;
    /// The table grows with the square of their number.
    const MOST_MOTIFS: usize = 2000;
    const SEQUENCES_PER_TASK: usize = MOST_SEQUENCES / 4;
    if profiles.len() > MOST_MOTIFS.min(MOTIFS_PER_CONDITION * conditions) {
        return Ok(None);
    }
    let (count, progress) = (profiles.first().map_or(0, |one| one.scores.len()), host.progress());
    let task = |first: usize| {
        progress("Comparing the motifs' scores", first as f64 / count as f64);
        let part = |one: &Profile| {
            one.scores[first..count.min(first + SEQUENCES_PER_TASK)].to_vec().into()
        };
        Ok(MultiplyScores(profiles.iter().map(part).collect()))
    };
    let mut totals = vec![0.0; place_of(profiles.len(), 0)];
    let add = |part: Vec<i32>| {
        totals.iter_mut().zip(part).for_each(|(total, product)| *total += f64::from(product));
        Ok(())
    };
    host.run(&Shared::new(()), (0..count).step_by(SEQUENCES_PER_TASK).map(task), add).await?;
    Ok(Some(totals))
}

/// Each motif's profile, and for each task whether the device did its scanning.
pub async fn profiles(
    host: &dyn Host,
    tested: &Shared<Tested>,
    library: &[Motif],
) -> Result<(Vec<Profile>, Vec<bool>)> {
    let per_task = motifs_per_task(library.len(), tested.data.sequences.letters(), host.workers());
    let tasks = library.chunks(per_task).map(|part| ProfileMotifs(part.to_vec())).collect();
    let (profiles, on_device): (Vec<_>, _) =
        host.stage("Testing known motifs", tested, tasks).await?.into_iter().unzip();
    Ok((profiles.into_iter().flatten().collect(), on_device))
}

/// Each condition's verdicts, and the families. `tests` is how many of the conditions are distinct.
pub async fn select(
    host: &dyn Host,
    tested: &Shared<Tested>,
    library: &[Motif],
    profiles: Vec<Profile>,
    tests: usize,
) -> Result<(Vec<Vec<Verdict>>, Vec<Vec<usize>>)> {
    let conditions = tested.data.design.spreads.len();
    let products = products(host, &profiles, conditions).await?;

    // This stays with the leader, as a worker would first need its own copy of every score.
    let mut candidates = Candidates::new(library, profiles, products);
    let progress = host.progress();
    let select = |condition: usize| {
        progress("Testing each given the stronger", condition as f64 / conditions as f64);
        candidates.select(&tested.data.design, condition, tests)
    };
    let verdicts: Vec<Vec<Verdict>> = (0..conditions).map(select).collect();
    let groups = group(&verdicts, candidates);
    Ok((verdicts, groups))
}

/// For each family its motifs, the strongest first. Each condition gets its best finding in before any
/// gets its second.
fn group(verdicts: &[Vec<Verdict>], mut candidates: Candidates) -> Vec<Vec<usize>> {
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
pub struct ListSites(pub Motif);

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
