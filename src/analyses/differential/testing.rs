//! Scoring the sequences by every motif, and testing the motifs in each condition.

use super::conditions::Condition;
use super::families;
use super::stored::{self, Activity, Known, Test};
use super::subjects::TestedPeaks;
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::Sequences;
use crate::base::tasks::{Backend, Shared};
use crate::formats::{counted, grouped};
use crate::job::Run;
use crate::job::input::Inputs;
use crate::motifs::differential::design::{Design, LEAST_LEFT, tempered};
use crate::motifs::differential::selection::Verdict;
use crate::motifs::differential::stages::{Tested, profiles, select};
use crate::report::percent;

/// Composition gets a notice where it explains this share of a condition, beyond chance.
const NOTABLE: f64 = 0.05;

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
        likely_factor: None,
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
    backend: Backend,
) -> Result<Activity> {
    let (host, conditions) = (run.host, &subjects.conditions);
    let design = Design::new(&subjects.given, conditions.iter().map(response));
    warn_of_composition(&mut run.inputs, subjects, &design);
    let strand = run.inputs.strand;
    let chosen_gpu =
        host.choose_gpu(backend, sequences.letters() as f64 * library.len() as f64).await?;
    let tested = Shared::new(Tested::new(sequences, strand, design));
    let (profiles, on_device) = profiles(host, &tested, library).await?;
    run.note_backend(chosen_gpu, on_device);
    let (verdicts, groups) =
        select(host, &tested, library, profiles, distinct_tests(conditions)).await?;
    let families = families::describe(host, &tested, subjects, groups, library).await?;

    let summary = format!(
        "{} were tested in {} distinct sequences and {}, allowing for GC content, CpG, length and repeats. Each was tested given the stronger ones.",
        counted(library.len(), "known motif"),
        grouped(subjects.loaded.records.len()),
        counted(conditions.len(), "condition"),
    );
    let known = |motif: &Motif| Known {
        id: motif.id.clone(),
        name: motif.name.clone(),
        following_factor: None,
    };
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
