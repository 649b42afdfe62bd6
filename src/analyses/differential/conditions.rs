//! What is compared: several files, or the labels or the values of one.

use super::settings::Settings;
use crate::{
    Error, Result,
    formats::{
        base_name, counted, grouped, limits,
        sequences::Layout,
        sniff::{Kind, sniff},
        values::{self, Cells, Column, Wanted},
    },
    input::{Files, GenomeSlot, INPUT, Inputs, Loaded, directory::rows_of, load},
};
use std::collections::BTreeSet;

/// Endings of file names that say nothing of the sample.
const ENDINGS: &str = "gz bgz bed narrowpeak broadpeak fa fasta fna fq fastq txt tsv csv xls xlsx";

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
    pub conditions: Vec<Condition>,
}

/// The inputs, and then the control.
pub fn set_files<'a, 'b: 'a>(
    inputs: &Inputs<'b, impl Files>,
    settings: &'a Settings,
) -> Vec<&'a str> {
    let others = inputs.further.iter().chain(&settings.control).map(String::as_str);
    [inputs.input].into_iter().chain(others).collect()
}

fn stem(path: &str) -> &str {
    let is_ending =
        |ending: &str| ENDINGS.split(' ').any(|known| known.eq_ignore_ascii_case(ending));
    match path.rsplit_once('.') {
        Some((rest, ending)) if is_ending(ending) && !base_name(rest).is_empty() => stem(rest),
        _ => path,
    }
}

/// Each file's name without its ending, with its folder where two would be the same.
fn set_names(paths: &[&str]) -> Vec<String> {
    let name = |path: &&str| {
        let own = base_name(stem(path));
        let is_shared = paths.iter().filter(|other| base_name(stem(other)) == own).count() > 1;
        let folder = path.rsplit(['/', '\\']).nth(1).filter(|_| is_shared);
        folder.map_or(own.to_owned(), |folder| format!("{folder}/{own}"))
    };
    paths.iter().map(name).collect()
}

fn soft_masked(loaded: &Loaded, index: usize) -> f64 {
    // Lower case in a file of sequences may mean anything, and differ from one file to the next.
    let masked = loaded.soft_mask.of(index).filter(|_| !loaded.peaks.is_empty());
    masked.map(|span| span.len()).sum::<usize>() as f64
        / loaded.sequences.span(index).len().max(1) as f64
}

pub fn check_size(sequences: usize, conditions: usize) -> Result<()> {
    let cause = if sequences > limits::COMPARED {
        format!("there are more than the limit of {} sequences", grouped(limits::COMPARED))
    } else if sequences * conditions > limits::COMPARED_VALUES {
        let (count, most) = (grouped(sequences), grouped(limits::COMPARED_VALUES));
        format!("{count} sequences by {conditions} conditions are over the limit of {most} values")
    } else {
        return Ok(());
    };
    Err(Error::refused(cause, "Give fewer; top keeps the first or strongest of each file"))
}

fn of_files(inputs: &mut Inputs<impl Files>, settings: &Settings, paths: &[&str]) -> Result<Table> {
    let (reading, mut sets) = (settings.reading(), Vec::<Loaded>::new());
    let mut genome = GenomeSlot::of(reading.windows);
    for (at, path) in paths.iter().enumerate() {
        if paths[..at].contains(path) {
            return Err(Error::refused("this is given twice", "Give each set once").in_file(path));
        }
        let role = if at <= inputs.further.len() { INPUT } else { "control" };
        sets.push(load(inputs, role, path, reading, &mut genome)?);
        check_size(sets.iter().map(|set| set.records.len()).sum(), paths.len())?;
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
    let condition = |(own, name): (usize, String)| {
        let values = order.iter().map(|&(set, _)| f32::from(set == own)).collect();
        Condition { name, is_set: true, values }
    };
    let conditions = set_names(paths).into_iter().enumerate().map(condition).collect();
    Ok(Table { loaded, soft_masked: order.iter().map(masked).collect(), conditions })
}

/// In the order of numbers where they are numbers, as clusters often are.
fn distinct_labels(labels: &[Option<String>]) -> Vec<&str> {
    let mut all = Vec::from_iter(BTreeSet::from_iter(labels.iter().flatten().map(String::as_str)));
    all.sort_by_key(|label| {
        let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem, label[stem.len()..].parse::<u64>().ok())
    });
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
            check_size(rows.len(), distinct.len())?;
            let condition = |own: &str| Condition {
                name: if is_alone { own.into() } else { format!("{}={own}", column.name) },
                is_set: true,
                values: each(&|row| labels[row].as_ref().map(|label| f32::from(label == own))),
            };
            distinct.into_iter().map(condition).collect()
        }
    })
}

fn of_columns(inputs: &mut Inputs<impl Files>, settings: &Settings) -> Result<Table> {
    let (input, reading) = (inputs.input, settings.reading());
    let loaded = load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?;
    let path = settings.values.as_deref().unwrap_or(input);
    let source = inputs.files.open(path)?;
    let is_table =
        matches!(sniff(&source)?, Kind::Values | Kind::Peaks | Kind::Sequences(Layout::Table));
    if settings.values.is_none() && !(is_table && values::has_own(&source)) {
        let remedy = "Give several files, or a table of labels or values as values";
        return Err(source.refuse("there is nothing to compare this with", remedy));
    }
    let table = values::read(&source, Wanted::All)?;
    let is_row_by_row =
        path == input && loaded.peaks.is_empty() && table.keys.len() == loaded.records.len();
    let (rows, mut notices) = match is_row_by_row {
        true => ((0..table.keys.len()).map(Some).collect(), Vec::new()),
        false => rows_of(&loaded, &table.keys),
    };
    // The rows beyond the top were left out on purpose.
    notices.retain(|_| path != input || settings.sample.top.is_none());
    check_size(rows.len(), table.columns.len())?;
    let mut conditions = Vec::new();
    for column in &table.columns {
        conditions.extend(of_column(column, &rows, table.columns.len() == 1)?);
    }
    let summary = format!(
        "{} for {} of the sequences ({})",
        counted(conditions.len(), "condition"),
        grouped(rows.iter().flatten().count()),
        table.used
    );
    inputs.note("values", path, table.keys.len(), summary, &[table.warnings, notices].concat());
    let soft_masked = (0..rows.len()).map(|index| soft_masked(&loaded, index)).collect();
    Ok(Table { loaded, soft_masked, conditions })
}

pub fn read(inputs: &mut Inputs<impl Files>, settings: &Settings) -> Result<Table> {
    let paths = set_files(inputs, settings);
    let mut table = match (paths.len(), &settings.values) {
        (1, _) => of_columns(inputs, settings)?,
        (_, None) => of_files(inputs, settings, &paths)?,
        (_, Some(values)) => {
            let remedy = "Give several files and no values, or one file with its values";
            return Err(Error::refused("values go with one input", remedy).in_file(values));
        }
    };
    if table.conditions.len() > limits::CONDITIONS {
        let (count, most) = (grouped(table.conditions.len()), limits::CONDITIONS);
        let cause = format!("{count} conditions are over the limit of {most}");
        return Err(Error::refused(cause, "Choose fewer, as with --columns value=NAME"));
    }
    let mut taken = BTreeSet::new();
    for (condition, number) in table.conditions.iter_mut().zip(1..) {
        while !taken.insert(condition.name.clone()) {
            condition.name += &format!(" ({number})");
        }
    }
    Ok(table)
}
