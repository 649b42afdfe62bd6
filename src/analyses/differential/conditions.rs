//! What is compared: several files, or the labels or the values of one.

use super::settings::Settings;
use crate::formats::sequences::Layout;
use crate::formats::sniff::{layout, sniff};
use crate::formats::table::not_used;
use crate::formats::values::{self, Cells, Column, Wanted};
use crate::formats::{FileKind, counted, grouped, limits, make_distinct, sample_names};
use crate::job::input::directory::rows_of;
use crate::job::input::{GenomeSlot, INPUT, Inputs, Loaded, load};
use crate::{Error, Result};
use std::borrow::Cow;
use std::collections::BTreeSet;

#[derive(Clone)]
pub struct Condition {
    pub name: String,
    /// Whether the values are memberships, from 0 to 1, and not measurements.
    pub is_set: bool,
    /// One for each sequence; NaN where it is missing.
    pub values: Vec<f32>,
}

pub struct Table {
    pub loaded: Loaded,
    /// The share of each sequence that a genome's soft mask covers.
    pub soft_masked: Vec<f64>,
    pub conditions: Conditions,
}

/// Many files of the same peaks would not fit as a value for each sequence and each file, so each
/// sequence only names its file until the shared ones are merged.
pub enum Conditions {
    Files { names: Vec<String>, owners: Vec<u16> },
    Columns(Vec<Condition>),
}

impl Conditions {
    pub fn count(&self) -> usize {
        match self {
            Self::Files { names, .. } => names.len(),
            Self::Columns(all) => all.len(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, Condition>> {
        (0..self.count()).map(move |at| match self {
            Self::Files { names, owners } => {
                let values =
                    owners.iter().map(|&owner| f32::from(usize::from(owner) == at)).collect();
                Cow::Owned(Condition { name: names[at].clone(), is_set: true, values })
            }
            Self::Columns(all) => Cow::Borrowed(&all[at]),
        })
    }
}

/// The inputs, and then the control.
pub fn set_files<'a, 'b: 'a>(inputs: &Inputs<'b>, settings: &'a Settings) -> Vec<&'a str> {
    let others = inputs.further.iter().chain(&settings.control).map(String::as_str);
    [inputs.input].into_iter().chain(others).collect()
}

fn soft_masked(loaded: &Loaded, index: usize) -> f64 {
    // Lower case in a file of sequences may mean anything, and differ from one file to the next.
    let masked = loaded.soft_mask.of(index).filter(|_| !loaded.peaks.is_empty());
    masked.map(|span| span.len()).sum::<usize>() as f64
        / loaded.sequences.span(index).len().max(1) as f64
}

fn check_conditions(count: usize) -> Result<()> {
    if count <= limits::CONDITIONS {
        return Ok(());
    }
    let cause =
        format!("{} conditions are over the limit of {}", grouped(count), limits::CONDITIONS);
    Err(Error::refused(cause, "Choose fewer, as with --columns value=NAME"))
}

/// `files` share the sequences, which are the distinct ones.
pub fn check_size(sequences: usize, conditions: usize, files: usize) -> Result<()> {
    let count = grouped(sequences);
    let cause = if sequences > limits::COMPARED {
        format!("{count} distinct sequences are over the limit of {}", grouped(limits::COMPARED))
    } else if sequences * conditions > limits::COMPARED_VALUES {
        let most = grouped(limits::COMPARED_VALUES);
        format!("{count} sequences by {conditions} conditions are over the limit of {most} values")
    } else {
        return Ok(());
    };
    Err(Error::refused(
        cause,
        fewer(limits::COMPARED.min(limits::COMPARED_VALUES / conditions) / files),
    ))
}

fn fewer(top: usize) -> String {
    format!("Give fewer; --top {top} keeps the first or strongest of each file, and would fit")
}

fn of_files(inputs: &mut Inputs, settings: &Settings, paths: &[&str]) -> Result<Table> {
    let (reading, mut sets) = (settings.reading(), Vec::<Loaded>::new());
    let mut genome = GenomeSlot::of(reading.windows);
    check_conditions(paths.len())?;
    for (at, path) in paths.iter().enumerate() {
        if paths[..at].contains(path) {
            return Err(Error::refused("this is given twice", "Give each set once").in_file(path));
        }
        let role = if at <= inputs.further.len() { INPUT } else { "control" };
        let reading = if role == INPUT { reading } else { reading.every_row() };
        sets.push(load(inputs, role, path, reading, &mut genome)?);
        let letters: u64 = sets.iter().map(|set| set.sequences.letters() as u64).sum();
        let count: usize = sets.iter().map(|set| set.records.len()).sum();
        if letters > limits::UNMERGED_LETTERS || count > limits::RECORDS {
            let [most, most_letters] =
                [limits::RECORDS as u64, limits::UNMERGED_LETTERS].map(grouped);
            let cause = format!(
                "the files together are over the limit of {most} sequences or {most_letters} letters, before shared ones are merged"
            );
            let fitting = (count as u64 * limits::UNMERGED_LETTERS / letters) as usize;
            return Err(Error::refused(cause, fewer(fitting.min(limits::COMPARED) / paths.len())));
        }
    }
    // Of a shared peak the earlier window stays, so no file may come before the others.
    let mut order: Vec<(usize, usize)> = (sets.iter().enumerate())
        .flat_map(|(set, loaded)| (0..loaded.records.len()).map(move |index| (set, index)))
        .collect();
    let place =
        |&(set, index): &(usize, usize)| (index as f64 + 0.5) / sets[set].records.len() as f64;
    order.sort_by(|a, b| place(a).total_cmp(&place(b)));
    let are_peaks = sets.iter().all(|set| !set.peaks.is_empty());
    let peak = |&(set, index): &(usize, usize)| are_peaks.then(|| sets[set].peaks[index].clone());
    let loaded = Loaded {
        sequences: order.iter().map(|&(set, index)| sets[set].sequences.get(index)).collect(),
        records: order.iter().map(|&(set, index)| sets[set].records[index].clone()).collect(),
        peaks: order.iter().filter_map(peak).collect(),
        ..Loaded::default()
    };
    let masked = |&(set, index): &(usize, usize)| {
        if are_peaks { soft_masked(&sets[set], index) } else { 0.0 }
    };
    let owners = order.iter().map(|&(set, _)| set as u16).collect();
    let conditions = Conditions::Files { names: sample_names(paths), owners };
    Ok(Table { loaded, soft_masked: order.iter().map(masked).collect(), conditions })
}

/// In the order of numbers where they are numbers, as clusters often are.
fn distinct_labels(labels: &[Option<String>]) -> Vec<&str> {
    let mut all = Vec::from_iter(BTreeSet::from_iter(labels.iter().flatten().map(String::as_str)));
    all.sort_by_key(|label| values::label_order(label));
    all
}

/// A column of numbers is one condition, and a column of labels one for each label.
fn of_column(column: &Column, rows: &[Option<usize>], is_alone: bool) -> Result<Vec<Condition>> {
    let each = |value: &dyn Fn(usize) -> Option<f32>| {
        rows.iter().map(|row| row.and_then(value).unwrap_or(f32::NAN)).collect()
    };
    Ok(match &column.cells {
        Cells::Numbers(numbers) => {
            let is_set = numbers.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
            let single = |value: f64| (value as f32).clamp(f32::MIN, f32::MAX);
            let values = each(&|row| numbers[row].map(single));
            vec![Condition { name: column.name.clone(), is_set, values }]
        }
        Cells::Labels(labels) => {
            let distinct = distinct_labels(labels);
            check_conditions(distinct.len())?;
            check_size(rows.len().min(limits::COMPARED), distinct.len(), 1)?;
            let condition = |own: &str| Condition {
                name: if is_alone { own.into() } else { format!("{}={own}", column.name) },
                is_set: true,
                values: each(&|row| labels[row].as_ref().map(|label| f32::from(label == own))),
            };
            distinct.into_iter().map(condition).collect()
        }
    })
}

fn of_columns(inputs: &mut Inputs, settings: &Settings) -> Result<Table> {
    let (input, reading) = (inputs.input, settings.reading().every_row());
    let mut loaded = load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?;
    let path = settings.values.as_deref().unwrap_or(input);
    let source = inputs.files.open(path)?;
    let is_table = matches!(sniff(&source)?, FileKind::Values | FileKind::Names | FileKind::Peaks)
        || layout(&source) == Some(Layout::Table);
    if settings.values.is_none() && !(is_table && values::has_own(&source)) {
        let remedy = "Give several files, or a table of labels or values as values";
        return Err(source.refuse("there is nothing to compare this with", remedy));
    }
    let table = values::read(&source, Wanted::All)?;
    if table.has_groups && !loaded.peaks.is_empty() {
        // A long table lists a peak once for each group.
        let mut seen = BTreeSet::new();
        let is_first: Vec<bool> =
            loaded.records.iter().map(|record| seen.insert(&record.name)).collect();
        loaded = loaded.subset(|index| is_first[index]);
    }
    let is_row_by_row =
        path == input && loaded.peaks.is_empty() && table.keys.len() == loaded.records.len();
    let (rows, mut notices) = match is_row_by_row {
        true => ((0..table.keys.len()).map(Some).collect(), Vec::new()),
        false => rows_of(&loaded, &table.keys),
    };
    // The rows beyond the top were left out on purpose.
    notices.retain(|_| path != input || settings.sample.top.is_none());
    check_conditions(table.columns.len())?;
    check_size(rows.len().min(limits::COMPARED), table.columns.len(), 1)?;
    let mut conditions = Vec::new();
    for column in &table.columns {
        conditions.extend(of_column(column, &rows, table.columns.len() == 1)?);
    }
    let summary = format!(
        "{} for {} of the sequences ({}{})",
        counted(conditions.len(), "condition"),
        grouped(rows.iter().flatten().count()),
        table.used,
        not_used(&table.unused)
    );
    inputs.note("values", path, table.keys.len(), summary, &table.warnings.and(notices));
    let soft_masked = (0..rows.len()).map(|index| soft_masked(&loaded, index)).collect();
    check_conditions(conditions.len())?;
    make_distinct(conditions.iter_mut().map(|condition| &mut condition.name));
    Ok(Table { loaded, soft_masked, conditions: Conditions::Columns(conditions) })
}

pub fn read(inputs: &mut Inputs, settings: &Settings) -> Result<Table> {
    let paths = set_files(inputs, settings);
    match (paths.len(), &settings.values) {
        (1, _) => of_columns(inputs, settings),
        (_, None) => of_files(inputs, settings, &paths),
        (_, Some(values)) => {
            let remedy = "Give several files and no values, or one file with its values";
            Err(Error::refused("values go with one input", remedy).in_file(values))
        }
    }
}
