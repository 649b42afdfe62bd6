//! What `learn` learns from: bound sequences with a control, or sequences with values.

use super::stored::{Learnt, Measure};
use crate::base::seq::{Sequences, own_shuffles};
use crate::base::stats::Random;
use crate::formats::sequences::Layout;
use crate::formats::sniff::layout;
use crate::formats::table::not_used;
use crate::formats::values::{self, Cells, Column, ValueTable, Wanted};
use crate::formats::{grouped, limits, quoted};
use crate::job::Run;
use crate::job::input::directory::rows_of;
use crate::job::input::settings::{NARROW_WINDOW, Repeats, SHUFFLED, StudySettings};
use crate::job::input::{Focus, GenomeSlot, INPUT, Inputs, Loaded, Plan, capacity, evidence, load};
use crate::job::settings::{FileKind, file, group, settings};
use crate::motifs::word_model::validation::{FEWEST_EXAMPLES, split};
use crate::motifs::word_model::{Examples, WORD};
use crate::{Error, Result};
use std::collections::BTreeSet;

/// In place of a file of values, the peaks' own strength.
const SIGNAL: &str = "signal";
/// A small input is shuffled several times over, to give a control of about this many letters.
const SHUFFLED_LETTERS: usize = 200_000;
/// An even sample may have a little more than its share, so this is under the limit.
const CONTROL_LETTERS: usize = limits::LEARNT_LETTERS as usize / 10 * 9;

settings! {
    pub struct Settings {
        values: Option<String> = file(None, &[SIGNAL], "Values",
            "A table of each sequence's name and its value, to learn in place of a control; signal takes the peaks' own")
            .usual_files(&[FileKind::Values])
            .other_files(&[FileKind::Peaks]),
        study: StudySettings = group(),
    }
}

/// Whether there is unbound DNA to learn from, beyond the sequences' own flanks.
fn has_real_control(settings: &StudySettings) -> bool {
    match settings.control.as_deref() {
        Some(name) => name != SHUFFLED,
        None => settings.bound.is_some() || settings.sample.windows.genome.is_some(),
    }
}

pub fn plan(settings: &StudySettings) -> Plan<'_> {
    let focus = if has_real_control(settings) { Focus::Whole } else { Focus::Centre };
    Plan {
        settings,
        usual_width: NARROW_WINDOW,
        focus,
        takes_flanks: true,
        draws_control: true,
        most_drawn: Some(CONTROL_LETTERS),
        most_searched: limits::LEARNT_LETTERS,
    }
}

fn check_enough(set: &Sequences, what: &str, file: &str) -> Result<()> {
    let has_word = |&index: &usize| set.runs(index).any(|run| run.len() >= WORD);
    let count = (0..set.count()).filter(has_word).count();
    if count >= FEWEST_EXAMPLES {
        return capacity::check_searched(file, set, limits::LEARNT_LETTERS);
    }
    let cause = format!(
        "there is too little to learn from: {count} distinct {what} of {WORD} letters or more, of {FEWEST_EXAMPLES} needed"
    );
    Err(Error::refused(cause, "Give a thousand or more if you can, or use discover").in_file(file))
}

/// The bound sequences and their control.
async fn classes(run: &mut Run<'_>, settings: &StudySettings) -> Result<([Sequences; 2], Learnt)> {
    // A model will meet repeats, so it learns what they mean. Shuffles have none to learn that from.
    let repeats = if has_real_control(settings) { Repeats::Keep } else { settings.repeats };
    let is_learnt = repeats != settings.repeats;
    let settings = StudySettings { repeats, ..settings.clone() };
    let study = run.study(plan(&settings)).await?;
    run.repeats.iter_mut().for_each(|report| report.learnt = is_learnt);
    let (scope, input) = (&study.scopes[0], run.inputs.input);
    let bound = study.bound.centres(scope.longest());
    check_enough(&bound, "sequences", input)?;
    let control = match study.control_of(scope) {
        None => {
            run.inputs.warn("The control is shuffles, which flatters a model: random stretches of the human genome reach an AUC of about 0.7 against theirs. Give a genome or a control of real DNA.");
            own_shuffles(&bound, SHUFFLED_LETTERS)
        }
        Some(all) => {
            let (sample, step) = all.sample(usize::MAX, CONTROL_LETTERS);
            if step > 1 {
                let taken = grouped(sample.count());
                run.inputs.warn(format!("Only {taken} of the control's sequences, spread evenly over it, were taken, as more would not fit in memory."));
            }
            sample
        }
    };
    check_enough(&control, "control sequences", settings.control.as_deref().unwrap_or(input))?;
    let learnt = Learnt {
        measure: Measure::Auc,
        what: format!("the sequences from {}", scope.control_name()),
        against_shuffles: study.control_of(scope).is_none(),
        centre: scope.width,
        counts: [bound.count(), control.count()],
    };
    Ok(([bound, control], learnt))
}

/// The two labels of a table that has nothing else, in order.
fn two_labels(table: &ValueTable) -> Option<[&str; 2]> {
    let [Column { cells: Cells::Labels(labels), .. }] = &table.columns[..] else { return None };
    Vec::from_iter(BTreeSet::from_iter(labels.iter().flatten().map(String::as_str))).try_into().ok()
}

/// Each record's value, with what the values are called. Of two labels, the first counts as 1.
fn read_values(
    inputs: &mut Inputs,
    name: &str,
    loaded: &Loaded,
) -> Result<(Vec<Option<f64>>, Option<String>)> {
    if name == SIGNAL && inputs.files.open(name).is_err() {
        if loaded.peaks.iter().all(|peak| peak.signal.is_none()) {
            let remedy = "Give peaks with a column of signal or score, or a table of values";
            return Err(Error::refused("this has no signal to take as values", remedy)
                .in_file(inputs.input));
        }
        inputs.note("values", name, loaded.peaks.len(), "the peaks' own".into(), &[]);
        return Ok((loaded.peaks.iter().map(|peak| peak.signal).collect(), None));
    }
    let source = inputs.files.open(name)?;
    let labelled =
        || values::read(&source, Wanted::All).ok().filter(|all| two_labels(all).is_some());
    let table = values::read(&source, Wanted::One).or_else(|error| labelled().ok_or(error))?;
    let labels = two_labels(&table);
    let value = |row: usize| match &table.columns.first()?.cells {
        Cells::Numbers(numbers) => numbers[row],
        Cells::Labels(all) => Some(f64::from(all[row].as_deref()? == labels?[0])),
    };
    let is_row_by_row =
        name == inputs.input && loaded.peaks.is_empty() && table.keys.len() == loaded.records.len();
    let (rows, notices) = match is_row_by_row {
        true => ((0..table.keys.len()).map(Some).collect(), Default::default()),
        false => rows_of(loaded, &table.keys),
    };
    let all: Vec<Option<f64>> = rows.into_iter().map(|row| value(row?)).collect();
    let summary = format!(
        "values for {} of the sequences ({}{})",
        grouped(all.iter().flatten().count()),
        table.used,
        not_used(&table.unused)
    );
    inputs.note("values", name, table.keys.len(), summary, &table.warnings.clone().and(notices));
    Ok((all, labels.map(|[first, second]| format!("{} from {}", quoted(first), quoted(second)))))
}

/// The sequences that have a value, and those values. Two classes are parted, the higher first.
fn measured(
    inputs: &mut Inputs,
    settings: &StudySettings,
    name: &str,
) -> Result<([Sequences; 2], Vec<f64>, Learnt)> {
    let (input, reading) = (inputs.input, settings.sample.reading(NARROW_WINDOW).every_row());
    let loaded = load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?;
    let (all, labels) = read_values(inputs, name, &loaded)?;
    let known: Vec<f64> = all.iter().flatten().copied().collect();
    let refuse = |cause: String, remedy: &str| Err(Error::refused(cause, remedy).in_file(name));
    if known.len() < FEWEST_EXAMPLES {
        let cause =
            format!("only {} sequences have a value, of {FEWEST_EXAMPLES} needed", known.len());
        return refuse(
            cause,
            "Name the sequences as their headers do, or choose the column of ids",
        );
    }
    let (sequences, overlaps) =
        evidence(inputs, input, &loaded.subset(|at| all[at].is_some()), reading.windows)?;
    check_enough(&sequences, "sequences", input)?;
    let values: Vec<f64> = overlaps.kept.iter().map(|&at| known[at]).collect();
    let mut distinct = values.clone();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let learnt = |measure, what, counts| Learnt {
        measure,
        what,
        against_shuffles: false,
        centre: None,
        counts,
    };
    match distinct[..] {
        [_] => {
            refuse("the values are all the same".into(), "Give values that differ, or a control")
        }
        [low, high] => {
            let of = |class: f64| sequences.iter().zip(&values).filter(move |one| *one.1 == class);
            let sets: [Sequences; 2] =
                [high, low].map(|class| of(class).map(|one| one.0).collect());
            sets.iter().try_for_each(|set| check_enough(set, "sequences of one class", name))?;
            let what =
                labels.unwrap_or(format!("the sequences of value {high} from those of {low}"));
            let learnt = learnt(Measure::Auc, what, sets.each_ref().map(Sequences::count));
            Ok((sets, Vec::new(), learnt))
        }
        _ => {
            let learnt = learnt(Measure::Spearman, "the values".into(), [values.len(), 0]);
            Ok(([sequences, Sequences::default()], values, learnt))
        }
    }
}

/// The file of values. A table of sequences is its own, unless the job names a control.
fn values_file<'a>(
    inputs: &Inputs<'a>,
    Settings { values, study }: &'a Settings,
) -> Result<Option<&'a str>> {
    let has_control = study.control.is_some() || study.bound.is_some();
    if let Some(name) = values.as_deref().filter(|_| has_control) {
        let remedy = "Give values, or a control or a bound list, but not both";
        return Err(Error::refused("values take the place of a control", remedy).in_file(name));
    }
    let source = inputs.files.open(inputs.input)?;
    let has_own = || layout(&source) == Some(Layout::Table) && values::has_own(&source);
    Ok(values.as_deref().or_else(|| (!has_control && has_own()).then_some(inputs.input)))
}

/// With whether each example is held out.
pub async fn read(
    run: &mut Run<'_>,
    settings: &Settings,
    random: &mut Random,
) -> Result<(Examples, Vec<bool>, Learnt)> {
    let ([first, second], mut values, learnt) =
        match values_file(&run.inputs, settings)?.map(str::to_owned) {
            Some(name) => measured(&mut run.inputs, &settings.study, &name)?,
            None => classes(run, &settings.study)
                .await
                .map(|(sets, learnt)| (sets, Vec::new(), learnt))?,
        };
    if learnt.measure == Measure::Auc {
        values = [vec![1.0; first.count()], vec![0.0; second.count()]].concat();
    }
    let sequences = first.iter().chain(second.iter()).collect();
    let examples = Examples { sequences, values, strand: run.inputs.strand };
    Ok((examples, split(&first, &second, random), learnt))
}
