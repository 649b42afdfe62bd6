//! Sample sheets: which factor each sample is a ChIP of.

use super::table::{Head, Roles, Table, is_missing, plain_name};
use super::{Source, limits, quoted};
use crate::{Notices, Result};

/// What heads the two columns, as in the sheets of DiffBind, nf-core and ENCODE.
const SAMPLES: &str = "sample sampleid samplename file filename peaks peakfile fileaccession";
const FACTORS: &str = "factor tf transcriptionfactor antibody target experimenttarget protein";

pub struct SampleSheet {
    /// For each sample that was asked for; it is empty where the sheet has a row with no factor.
    pub factors: Vec<Option<String>>,
    pub columns: String,
    pub unused: Vec<String>,
    pub warnings: Notices,
}

/// In a table of nothing but words, the header passes for the first row.
fn header(head: &Head) -> &[String] {
    if head.names.is_empty() { head.rows.first().map_or(&[], Vec::as_slice) } else { &head.names }
}

fn headed(head: &Head, names: &str) -> Option<usize> {
    names.split(' ').find_map(|name| header(head).iter().position(|cell| plain_name(cell) == name))
}

pub fn is_sample_sheet(head: &Head) -> bool {
    headed(head, SAMPLES).is_some()
        && headed(head, FACTORS).is_some()
        && head.rows.len() <= limits::SAMPLES + 1
}

/// The rows below its header.
pub fn count(source: &Source) -> Result<usize> {
    let head = Table::open(source, limits::MOTIF_BYTES)?.head;
    Ok(head.rows.len().saturating_sub(usize::from(head.names.is_empty())))
}

/// `find` gives the places of the samples that a cell names.
pub fn read(
    source: &Source,
    count: usize,
    find: &dyn Fn(&str) -> Vec<usize>,
) -> Result<SampleSheet> {
    let mut table = Table::open(source, limits::MOTIF_BYTES)?;
    let mut rows = Vec::<(u64, Vec<String>)>::new();
    while table.advance()? {
        rows.push((table.line_number, table.row().into_iter().map(str::to_owned).collect()));
    }
    let (head, by_name) = (&table.head, headed(&table.head, FACTORS));
    let has_header = by_name.is_some() || headed(head, SAMPLES).is_some();
    match (has_header, head.names.is_empty()) {
        (true, true) => drop(rows.remove(0)),
        (false, false) => rows.insert(0, (1, head.names.clone())),
        _ => {}
    }
    let factor = head.chosen("factor")?.or_else(|| by_name);
    let named = |&column: &usize| {
        rows.iter()
            .filter(|row| row.1.get(column).is_some_and(|cell| !find(cell).is_empty()))
            .count()
    };
    let others = (0..head.width).filter(|&column| Some(column) != factor);
    let sample = head.chosen("id")?.or_else(|| others.rev().max_by_key(named));
    let Some(sample) = sample.filter(|column| named(column) > 0) else {
        let remedy = "Give a row for each sample, with its file's name and its factor";
        return Err(source.refuse("no row names one of the samples", remedy));
    };
    let Some(factor) = factor.or((head.width == 2).then(|| 1 - sample)) else {
        let remedy = "Head one column \"factor\", or choose it as with --columns factor=2";
        return Err(source.refuse("it is not clear which column has the factors", remedy));
    };

    let (mut factors, mut strangers) = (vec![None::<String>; count], Vec::new());
    for (line, row) in &rows {
        let [name, own] = [sample, factor].map(|at| row.get(at).map_or("", |cell| cell.trim()));
        let (own, places) = (if is_missing(own) { "" } else { own }, find(name));
        strangers.extend((places.is_empty() && !name.is_empty()).then(|| quoted(name)));
        for at in places {
            let earlier = factors[at].replace(own.into());
            if let Some(earlier) = earlier.filter(|earlier| !earlier.eq_ignore_ascii_case(own)) {
                let [name, earlier, own] = [name, &earlier, own].map(quoted);
                let cause = format!("{name} has two factors, {earlier} and {own}");
                return Err(source.refuse(cause, "Keep one row for each sample").at_line(*line));
            }
        }
    }
    let strangers = strangers
        .first()
        .map(|first| format!("{} of its rows name no sample, such as {first}.", strangers.len()));
    let roles = Roles(vec![("sample", sample), ("factor", factor)]);
    Ok(SampleSheet {
        factors,
        columns: roles.describe(head),
        unused: roles.describe_unused(head),
        warnings: Notices::default().and(table.warnings()).and(strangers),
    })
}
