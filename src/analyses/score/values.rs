//! The value of each sequence, from a table or from the peaks' own signal, and the choice of regression.

use super::settings::{Regression, SIGNAL, Settings};
use crate::formats::grouped;
use crate::formats::table::not_used;
use crate::formats::values::{self, Cells, Wanted};
use crate::job::input::directory::rows_of;
use crate::job::input::{Inputs, Loaded};
use crate::{Error, Result};

/// A regression on fewer would say nothing.
pub const FEWEST_VALUES: usize = 10;

/// Sums of squares of larger values, and their products, could overflow.
const LARGEST_VALUE: f64 = 1e50;

pub struct Values {
    /// One for each record.
    pub all: Vec<Option<f64>>,
    pub is_logistic: bool,
}

fn from_table(inputs: &mut Inputs, name: &str, loaded: &Loaded) -> Result<Vec<Option<f64>>> {
    let table = values::read(&inputs.files.open(name)?, Wanted::One)?;
    let Some(Cells::Numbers(numbers)) = table.columns.first().map(|column| &column.cells) else {
        return Err(Error::refused(
            "there are no numbers",
            "Give each sequence's name, then its value",
        )
        .in_file(name));
    };
    let (rows, notices) = rows_of(loaded, &table.keys);
    let values: Vec<Option<f64>> = rows.into_iter().map(|row| numbers[row?]).collect();
    let summary = format!(
        "values for {} of the sequences ({}{})",
        grouped(values.iter().flatten().count()),
        table.used,
        not_used(&table.unused)
    );
    inputs.note(
        "values",
        name,
        numbers.iter().flatten().count(),
        summary,
        &table.warnings.and(notices),
    );
    Ok(values)
}

/// Nothing where the job names none.
pub fn read(inputs: &mut Inputs, settings: &Settings, loaded: &Loaded) -> Result<Option<Values>> {
    let has_signal = loaded.peaks.iter().any(|peak| peak.signal.is_some());
    let Some(name) = settings.values.as_deref() else {
        let offer =
            if has_signal { ", or set values to signal to take the peaks' own" } else { "" };
        inputs.warn(format!("No values were given, so nothing was tested. Give a table of each sequence's name and its value{offer}."));
        return Ok(None);
    };
    let (file, mut all) = match name {
        SIGNAL if inputs.files.open(name).is_err() => {
            if !has_signal {
                let remedy = "Give peaks with a column of signal or score, or a table of values";
                return Err(Error::refused("this has no signal to take as values", remedy)
                    .in_file(inputs.input));
            }
            inputs.note("values", name, loaded.peaks.len(), "the peaks' own".into(), &[]);
            (inputs.input, loaded.peaks.iter().map(|peak| peak.signal).collect())
        }
        _ => (name, from_table(inputs, name, loaded)?),
    };
    let refuse = |cause: String, remedy: &str| Err(Error::refused(cause, remedy).in_file(file));
    let mut distinct: Vec<f64> = all.iter().flatten().copied().collect();
    if distinct.len() < FEWEST_VALUES {
        let cause =
            format!("only {} sequences have a value, of {FEWEST_VALUES} needed", distinct.len());
        return refuse(
            cause,
            "Name the sequences as their headers do, or choose the column of ids",
        );
    }
    if let Some(value) = distinct.iter().find(|value| value.abs() > LARGEST_VALUE) {
        return refuse(
            format!("the value {value:e} is too large to compute with"),
            "Write NA where a value is infinite or unknown, or give logarithms",
        );
    }
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let is_graded = distinct.len() > 2 && distinct.iter().all(|value| (0.0..=1.0).contains(value));
    let is_logistic = match settings.regression {
        Regression::Logistic if distinct.len() != 2 && !is_graded => {
            let cause = format!(
                "logistic regression needs two classes, not {}, or memberships from 0 to 1",
                distinct.len()
            );
            return refuse(
                cause,
                "Give values of 0 and 1 or between them, or set regression to linear",
            );
        }
        Regression::Auto => distinct.len() == 2,
        chosen => chosen == Regression::Logistic,
    };
    if is_logistic && !is_graded {
        all.iter_mut().flatten().for_each(|value| *value = f64::from(*value == distinct[1]));
    }
    Ok(Some(Values { all, is_logistic }))
}
