//! Matching a table of values to the sequences, and choosing the regression.

use super::settings::{Regression, Settings};
use crate::{
    Result,
    formats::{counted, grouped, names::read_values},
    input::{
        Files, Inputs, Record,
        bound::{by_name, unmatched},
    },
};

/// A regression on fewer would say nothing.
const FEWEST_VALUES: usize = 10;

/// A value for each record, and whether the regression is logistic.
pub fn read(
    inputs: &mut Inputs<'_, impl Files>,
    settings: &Settings,
    records: &[Record],
) -> Result<(Vec<Option<f64>>, bool)> {
    let Some(name) = &settings.values else { return Ok((Vec::new(), false)) };
    let source = inputs.files.open(name)?;
    let (table, indices) = (read_values(&source)?, by_name(records));
    let (mut values, mut missing, mut repeats) = (vec![None; records.len()], Vec::new(), 0);
    for (name, value) in &table {
        match indices.get(&name.to_lowercase()) {
            Some(named) if values[named[0]].is_some() => repeats += 1,
            Some(named) => named.iter().for_each(|&index| values[index] = Some(*value)),
            None => missing.push(name.as_str()),
        }
    }
    let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
    let known = distinct.len();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    if known < FEWEST_VALUES {
        let cause = format!("only {known} sequences have a value, of {FEWEST_VALUES} needed");
        return Err(
            source.refuse(cause, "Name the sequences in the first column as their headers do")
        );
    }
    let logistic = match settings.regression {
        Regression::Logistic if distinct.len() != 2 => {
            return Err(source.refuse(
                format!("logistic regression needs two classes, not {}", distinct.len()),
                "Give values of 0 and 1",
            ));
        }
        chosen => chosen != Regression::Linear && distinct.len() == 2,
    };
    if logistic {
        values.iter_mut().flatten().for_each(|value| *value = f64::from(*value == distinct[1]));
    }
    let repeated = (repeats > 0)
        .then(|| format!("{} came again, and the first value was kept.", counted(repeats, "name")));
    let warnings: Vec<String> = unmatched(&missing).into_iter().chain(repeated).collect();
    inputs.note(
        "values",
        name,
        table.len(),
        format!("values for {} of the sequences", grouped(known)),
        &warnings,
    );
    Ok((values, logistic))
}
