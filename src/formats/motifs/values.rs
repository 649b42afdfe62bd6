//! Detection of whether a motif matrix holds counts, frequencies or log-odds.

use super::{Draft, refuse};
use crate::base::motif::{ASSUMED_SITES, Column, MAX_WIDTH, Matrix, Motif};
use crate::formats::quoted;
use crate::{Notice, Notices, Result};
use std::f64::consts::{LN_2, LN_10};

/// The units that log-odds come in, each with its natural logarithm.
const UNITS: [(&str, f64); 4] =
    [("base 2", LN_2), ("base e", 1.0), ("base 10", LN_10), ("hundredths of a bit", LN_2 / 100.0)];

/// A position with fewer bits favours no letter by much more than two to one.
const FLAT_BITS: f64 = 0.2;

pub fn is_flat(matrix: &Matrix) -> bool {
    matrix.information().all(|bits| bits < FLAT_BITS)
}

pub fn interpret(draft: Draft, warnings: &mut Notices) -> Result<(Motif, &'static str)> {
    let Draft { id, name, family, sites, mut columns, line } = draft;
    let fault =
        |what: &str, remedy| Err(refuse(line, format!("the motif {} {what}", quoted(&id)), remedy));
    let mut warn = |text: String| {
        let warning = Notice::from(text);
        if warnings.len() < 10 && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    };
    let all = columns.as_flattened();
    if columns.is_empty() {
        return fault("has no matrix", "Check that the file is complete");
    } else if columns.len() > MAX_WIDTH {
        return fault(
            &format!("is wider than the limit of {MAX_WIDTH} positions"),
            "Trim it; sequences are not motifs",
        );
    } else if all.iter().all(|&value| value == 0.0) {
        return fault("is a matrix of zeros", "Give its counts or frequencies, or remove it");
    } else if all.iter().any(|value| value.abs() > 1e15) {
        return fault("holds a number too large to be a count", "Correct the matrix");
    }

    let sums: Vec<f64> = columns.iter().map(|column| column.iter().sum()).collect();
    let (values, counted) = if all.iter().any(|&value| value < 0.0) {
        let Some(&(unit, scale)) = unit_of(&columns) else {
            return fault(
                "has negative values that are not log-odds in base 2, e or 10",
                "Give its counts or frequencies instead",
            );
        };
        warn(format!(
            "Log-odds were turned into frequencies, assuming {unit} and a uniform background."
        ));
        columns.iter_mut().flatten().for_each(|value| *value = libm::exp(*value * scale));
        ("log-odds", None)
    } else if sums.iter().all(|&sum| sum == 0.0 || (sum - 1.0).abs() < 0.06) {
        ("frequencies", None)
    } else {
        ("counts", Some(sums.iter().sum::<f64>() / sums.len() as f64))
    };
    if values != "log-odds" && sums.contains(&0.0) {
        warn(format!(
            "The motif {} has a position of zeros, which was read as any letter.",
            quoted(&id)
        ));
    }
    let sites =
        sites.filter(|&sites| sites > 0.0).or(counted).unwrap_or(ASSUMED_SITES).clamp(1.0, 1e9);
    let matrix = Matrix::from_counts(columns);
    if is_flat(&matrix) {
        warn(format!(
            "The motif {} is nearly flat, so it stands for no site. If it holds contribution scores, as from TF-MoDISco, give the frequencies of its letters instead.",
            quoted(&id)
        ));
    }
    Ok((Motif { id, name, family, sites, matrix }, values))
}

/// The unit in which the odds of each position average 1, or its probabilities sum to 1.
fn unit_of(columns: &[Column]) -> Option<&'static (&'static str, f64)> {
    let are_probabilities = columns.as_flattened().iter().all(|&value| value <= 0.0);
    let total = if are_probabilities { 1.0 } else { 4.0 };
    let misfit = |scale: f64| {
        let sums =
            columns.iter().map(|c| c.iter().map(|value| libm::exp(value * scale)).sum::<f64>());
        sums.map(|sum| libm::log(sum / total).abs()).sum::<f64>() / columns.len() as f64
    };
    // Any small numbers would pass for hundredths of a bit, as all their odds are near 1.
    let is_large = columns.as_flattened().iter().any(|value| value.abs() > 50.0);
    let units = UNITS.iter().take(if is_large { 4 } else { 3 });
    units.filter(|unit| misfit(unit.1) < 0.4).min_by(|a, b| misfit(a.1).total_cmp(&misfit(b.1)))
}
