//! The sequences that are tested: each peak once, with its repeats hidden, and their covariates.

use super::conditions::{Condition, Conditions, Table, check_size, set_files};
use super::settings::Settings;
use crate::base::seq::{Sequences, central};
use crate::base::stats::{Adjustment, sort_key};
use crate::formats::{grouped, limits, quoted};
use crate::job::Run;
use crate::job::input::settings::Repeats;
use crate::job::input::{Inputs, Loaded, evidence};
use crate::motifs::modules::regression::{Response, all_covariates, covariates};
use crate::motifs::repeats::hidden_kinds;
use crate::motifs::repeats::overlaps::Overlaps;
use crate::report::percent;
use crate::{Error, Result};

/// A condition needs this many sequences with a value, and a set as many inside it and outside it.
const FEWEST: usize = 10;
/// Where length explains this share of a set, allowing for it would leave little to test.
const TOLD_BY_LENGTH: f64 = 0.5;
/// Repeats get a notice from this share of the letters on.
const NOTABLE: f64 = 0.01;
/// A column's highest and lowest values are one sequence in this many, up to the second number.
const SEQUENCES_PER_EXTREME: usize = 5;
const MOST_EXTREME: usize = 5000;

pub struct TestedPeaks {
    /// As given, with their repeats.
    pub loaded: Loaded,
    pub conditions: Vec<Condition>,
    pub given: Adjustment,
}

impl Condition {
    pub fn known(&self) -> impl Iterator<Item = (usize, f32)> {
        self.values.iter().copied().enumerate().filter(|(_, value)| !value.is_nan())
    }

    /// The sequences with a value, from the lowest to the highest.
    pub fn ranking(&self) -> Vec<u32> {
        let key = |(index, value): (usize, f32)| (sort_key(value.into()), index as u32);
        let mut keys: Vec<(u64, u32)> = self.known().map(key).collect();
        // The sort is stable, so the earlier of two equals ranks higher.
        keys.reverse();
        keys.sort_by_key(|key| key.0);
        keys.into_iter().map(|key| key.1).collect()
    }

    /// A set's members and those of the other sets, or a column's highest and lowest, from each end.
    pub fn extremes(&self) -> [Vec<u32>; 2] {
        let ranking = self.ranking();
        let count = |is: fn(f32) -> bool| match self.is_set {
            true => self.known().filter(|&(_, value)| is(value)).count(),
            false => (ranking.len() / SEQUENCES_PER_EXTREME).min(MOST_EXTREME),
        };
        let high = ranking.iter().rev().take(count(|value| value > 0.0)).copied().collect();
        [high, ranking[..count(|value| value < 1.0)].to_vec()]
    }

    fn is_testable(&self) -> bool {
        let first = self.known().next().map(|(_, value)| value);
        let enough = |is: fn(f32) -> bool| self.known().filter(|&(_, v)| is(v)).count() >= FEWEST;
        self.known().any(|(_, value)| Some(value) != first)
            && enough(|_| true)
            && (!self.is_set || enough(|value| value > 0.0) && enough(|value| value < 1.0))
    }
}

/// Cuts all sequences to their middles where the sets differ mostly by length, as files of windows
/// with different widths do.
fn even_lengths(inputs: &mut Inputs, loaded: &mut Loaded, conditions: &Conditions) {
    let sets = || conditions.iter().filter(|condition| condition.is_set && condition.is_testable());
    let length = |index: usize| loaded.sequences.span(index).len();
    if (0..loaded.records.len()).all(|at| length(at) == length(0)) || sets().next().is_none() {
        return;
    }
    let [_, lengths] = covariates(&loaded.sequences, false);
    let is_told = |set: &Condition| {
        let of_known = |column: &Vec<f64>| set.known().map(|(index, _)| column[index]).collect();
        let values = set.known().map(|(_, value)| value.into()).collect();
        Response::new(values, lengths.iter().map(of_known)).explained_by_covariates().0
            >= TOLD_BY_LENGTH
    };
    let median = |set: &Condition| {
        let mut all: Vec<usize> = set.extremes()[0].iter().map(|&at| length(at as usize)).collect();
        all.sort_unstable();
        all[all.len() / 2]
    };
    let is_uneven = sets().any(|set| is_told(&set));
    let Some(width) = sets().map(|set| median(&set)).min().filter(|_| is_uneven) else { return };
    for (record, codes) in loaded.records.iter_mut().zip(loaded.sequences.iter()) {
        let Some(locus) = &mut record.locus else { continue };
        let part = central(codes.len(), width);
        locus.start += if locus.reverse { codes.len() - part.end } else { part.start } as i64;
        locus.length = part.len() as u64;
    }
    (loaded.sequences, loaded.soft_mask) = (loaded.sequences.centres(width), Default::default());
    inputs.warn(format!(
        "The sets differ in length, so the central {} bp of every sequence were compared.",
        grouped(width)
    ));
}

/// For each sequence that stays, the mean of its value and of those that were merged into it. A peak
/// that two sets share is thus half in each.
fn pooled(values: &[f32], overlaps: &Overlaps) -> Vec<f32> {
    let mut sums = vec![(0.0, 0.0); values.len()];
    let own = overlaps.kept.iter().map(|&index| (index, index));
    for (index, into) in own.chain(overlaps.merged.iter().copied()) {
        if !values[index].is_nan() {
            sums[into] = (sums[into].0 + f64::from(values[index]), sums[into].1 + 1.0);
        }
    }
    overlaps.kept.iter().map(|&index| (sums[index].0 / sums[index].1) as f32).collect()
}

fn keep_testable(inputs: &mut Inputs, conditions: &mut Vec<Condition>) -> Result<()> {
    let untestable = conditions.extract_if(.., |condition| !condition.is_testable());
    let names: Vec<String> = untestable.map(|condition| quoted(&condition.name)).collect();
    let needs = format!("values that differ, or a set, for at least {FEWEST} distinct sequences");
    if conditions.is_empty() {
        let remedy =
            "Give sets that differ, or name the sequences in the table as their headers do";
        let cause = format!("there is nothing to compare: a condition needs {needs}");
        return Err(Error::refused(cause, remedy).in_file(inputs.input));
    } else if !names.is_empty() {
        inputs.warn(format!("Left out {}: a condition needs {needs}.", names.join(", ")));
    }
    Ok(())
}

impl TestedPeaks {
    /// With the letters to scan.
    pub async fn prepare(
        run: &mut Run<'_>,
        settings: &Settings,
        Table { loaded, soft_masked, mut conditions }: Table,
        motifs: usize,
    ) -> Result<(Self, Sequences)> {
        let inputs = &mut run.inputs;
        let (mut part, mut valued) = (loaded, Vec::from_iter(0..soft_masked.len()));
        if let Conditions::Columns(columns) = &mut conditions {
            keep_testable(inputs, columns)?;
            valued.retain(|&index| columns.iter().any(|one| !one.values[index].is_nan()));
            part = part.subset(|index| valued.binary_search(&index).is_ok());
            for condition in columns {
                condition.values = valued.iter().map(|&index| condition.values[index]).collect();
            }
        }
        even_lengths(inputs, &mut part, &conditions);

        let is_one_file = inputs.further.is_empty() && settings.control.is_none();
        let owner = if is_one_file { inputs.input } else { "All sets together" };
        let (mut sequences, overlaps) = evidence(inputs, owner, &part, &settings.sample.windows)?;
        let (distinct, files) = (overlaps.kept.len(), set_files(inputs, settings).len());
        check_size(distinct, conditions.count(), files)?;
        if distinct as u64 * motifs as u64 > limits::COMPARED_SCORES {
            let top = limits::COMPARED_SCORES / (motifs * files) as u64;
            let [count, motifs, most] =
                [distinct as u64, motifs as u64, limits::COMPARED_SCORES].map(grouped);
            let cause =
                format!("{count} sequences by {motifs} motifs are over the limit of {most}");
            return Err(Error::refused(
                cause,
                format!("Give a smaller library, or fewer sequences by --top {top}"),
            ));
        }
        let merged = |one: &Condition| Condition {
            name: one.name.clone(),
            is_set: one.is_set,
            values: pooled(&one.values, &overlaps),
        };
        let mut conditions: Vec<Condition> = conditions.iter().map(|one| merged(&one)).collect();
        keep_testable(inputs, &mut conditions)?;
        let loaded = part.subset(|index| overlaps.kept.binary_search(&index).is_ok());
        drop(part);
        if settings.repeats == Repeats::Auto {
            let hidden = run.hide_repeats(&mut sequences).await?;
            if hidden >= NOTABLE {
                let share = percent(hidden);
                let kinds = hidden_kinds(run.inputs.strand);
                run.inputs
                    .warn(format!("{kinds} make up {share} of the letters. They were set apart."));
            }
        }

        // A value may follow the GC content of the whole sequence, and a score that of what is left.
        let [whole_gc, _] = covariates(&loaded.sequences, true);
        let masked = overlaps.kept.iter().map(|&index| soft_masked[valued[index]]).collect();
        let columns = all_covariates(&sequences, true).into_iter().chain(whole_gc).chain([masked]);
        let given = Adjustment::new(sequences.count(), columns);
        Ok((Self { loaded, conditions, given }, sequences))
    }
}
