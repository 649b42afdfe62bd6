//! Scoring the sequences by every motif, and testing the motifs in each condition.

use super::{
    conditions::Condition,
    families,
    stored::{self, Activity, Known, Test},
    subjects::TestedPeaks,
};
use crate::{
    Result,
    base::{
        motif::Motif,
        scan::{CompactHits, Matcher},
        seq::{Directory, Sequences, Strand},
        tasks::{Device, Host, Shared, Task, motifs_per_task, scan_compactly},
    },
    formats::{counted, grouped},
    job::{Run, input::Inputs},
    motifs::differential::{
        design::{Design, LEAST_LEFT, Profile, tempered},
        occupancy::{SCORED_PVALUE, matcher, scores},
        products::{MOST_SEQUENCES, all_products, place_of},
        selection::{Candidates, Verdict},
    },
    report::percent,
};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// Composition gets a notice where it explains this share of a condition, beyond chance.
const NOTABLE: f64 = 0.05;

#[derive(Serialize, Deserialize)]
pub struct Tested {
    pub sequences: Sequences,
    pub strand: Strand,
    directory: Directory,
    design: Design,
}

#[derive(Serialize, Deserialize)]
pub struct ProfileMotifs(Vec<Motif>);

impl Task for ProfileMotifs {
    type Data = Tested;
    type Output = Vec<Profile>;

    async fn run(
        self,
        Tested { sequences, strand, directory, design }: &Tested,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        let matchers: Vec<_> =
            self.0.iter().map(|motif| matcher(motif, SCORED_PVALUE).on(*strand)).collect();
        let (all, _) = scan_compactly(None, sequences.codes(), &matchers).await;
        let scored = |(sites, by): (CompactHits, &Matcher)| {
            scores(&sites.to_vec(), by.threshold, sequences, directory)
        };
        design.profiles(all.into_iter().zip(&matchers).map(scored).collect())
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
    /// One condition's selection costs as much as all pairs of so many motifs do for each.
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

fn response(condition: &Condition) -> Vec<Option<f64>> {
    let known = |&value: &f32| (!value.is_nan()).then_some(f64::from(value));
    let values: Vec<Option<f64>> = condition.values.iter().map(known).collect();
    if condition.is_set { values } else { tempered(&values) }
}

/// Two sets that are each other's complement are one test.
fn distinct_tests(conditions: &[Condition]) -> usize {
    match conditions {
        [a, b]
            if a.is_set && a.known().all(|(at, own)| (own + b.values[at] - 1.0).abs() < 1e-3) =>
        {
            1
        }
        _ => conditions.len(),
    }
}

fn warn_of_composition(inputs: &mut Inputs, subjects: &TestedPeaks, design: &Design) {
    let shares = subjects.conditions.iter().zip(&design.spreads).map(|(condition, spread)| {
        let by_chance = subjects.given.covariates() as f64 / condition.known().count() as f64;
        (&condition.name, 1.0 - (1.0 - spread.confounded()) / (1.0 - by_chance).max(LEAST_LEFT))
    });
    let Some((name, share)) =
        shares.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|most| most.1 >= NOTABLE)
    else {
        return;
    };
    let outcome = match share > 1.0 - LEAST_LEFT {
        true => "That leaves little by which to tell motifs apart.",
        false => "Every test allows for that.",
    };
    let most =
        if distinct_tests(&subjects.conditions) > 1 { ", and less of the others" } else { "" };
    inputs.warn(format!(
        "GC content, length and repeats explain {} of the variance of {name}{most}. {outcome}",
        percent(share)
    ));
}

fn stored_condition((condition, verdicts): (&Condition, &Vec<Verdict>)) -> stored::Condition {
    let test = |verdict: &Verdict| Test {
        motif: verdict.motif,
        effect: verdict.effect as f32,
        zscore: verdict.zscore as f32,
        zscore_given: verdict.zscore_given.map(|zscore| zscore as f32),
        qvalue: verdict.qvalue,
        explained_by: verdict.explained_by,
    };
    let [high, low] = condition.extremes();
    stored::Condition {
        name: condition.name.clone(),
        is_set: condition.is_set,
        high,
        low: if condition.is_set { Vec::new() } else { low },
        tests: verdicts.iter().map(test).collect(),
    }
}

pub async fn test(
    run: &mut Run<'_>,
    subjects: &TestedPeaks,
    sequences: Sequences,
    library: &[Motif],
) -> Result<Activity> {
    let (host, conditions) = (run.host, &subjects.conditions);
    let design = Design::new(&subjects.given, conditions.iter().map(response));
    warn_of_composition(&mut run.inputs, subjects, &design);
    let strand = run.inputs.strand;
    let per_task = motifs_per_task(library.len(), sequences.letters(), host.workers());
    let tested =
        Shared::new(Tested { directory: Directory::new(&sequences), sequences, strand, design });
    let tasks = library.chunks(per_task).map(|part| ProfileMotifs(part.to_vec())).collect();
    let profiles = host.stage("Testing known motifs", &tested, tasks).await?;
    let profiles: Vec<Profile> = profiles.into_iter().flatten().collect();
    let products = products(host, &profiles, conditions.len()).await?;

    // This stays with the leader, as a worker would first need its own copy of every score.
    let mut candidates = Candidates::new(library, profiles, products);
    let (progress, tests) = (host.progress(), distinct_tests(conditions));
    let select = |condition: usize| {
        progress("Testing each given the stronger", condition as f64 / conditions.len() as f64);
        candidates.select(&tested.data.design, condition, tests)
    };
    let verdicts: Vec<Vec<Verdict>> = (0..conditions.len()).map(select).collect();
    let groups = families::group(&verdicts, candidates);
    let families = families::describe(host, &tested, subjects, groups, library).await?;

    let summary = format!(
        "{} were tested in {} distinct sequences and {}, allowing for GC content, CpG, length and repeats. Each was tested given the stronger ones.",
        counted(library.len(), "known motif"),
        grouped(subjects.loaded.records.len()),
        counted(conditions.len(), "condition"),
    );
    let known = |motif: &Motif| Known { id: motif.id.clone(), name: motif.name.clone() };
    let peak_name = |peak: &crate::formats::peaks::Peak| {
        peak.name.clone().unwrap_or(format!("{}:{}-{}", peak.chromosome, peak.start, peak.end))
    };
    Ok(Activity {
        summary: summary.replace("motif were", "motif was"),
        names: subjects.loaded.records.iter().map(|record| record.name.clone()).collect(),
        peaks: subjects.loaded.peaks.iter().map(peak_name).collect(),
        motifs: library.iter().map(known).collect(),
        conditions: conditions.iter().zip(&verdicts).map(stored_condition).collect(),
        families,
        is_one_strand: strand.is_given(),
    })
}
