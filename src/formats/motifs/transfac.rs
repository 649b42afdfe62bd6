//! The TRANSFAC motif format, also as JASPAR, RSAT and STAMP write it.

use super::rows::{ACGT, Row, letter_order};
use super::{Draft, Line, refuse};
use crate::Result;
use crate::formats::table;

pub fn is_transfac(lines: &[Line]) -> bool {
    let starts_with = |keys: &[&str]| {
        lines
            .iter()
            .any(|(_, line)| line.split_whitespace().next().is_some_and(|key| keys.contains(&key)))
    };
    starts_with(&["P0", "PO"]) && starts_with(&["AC", "ID", "NA", "DE", "XX", "//"])
        || starts_with(&["DE"]) && starts_with(&["XX"])
}

pub fn read(lines: &[Line]) -> Result<Vec<Draft>> {
    let mut drafts = Vec::new();
    let (mut draft, mut description, mut order) = (Draft::default(), "", ACGT);
    for &(number, line) in lines.iter().chain([&(0, "//")]) {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let value = value.trim();
        let has_matrix = !draft.columns.is_empty();
        // Not every writer ends a record with //.
        if key == "//" || has_matrix && ["AC", "ID", "DE", "P0", "PO"].contains(&key) {
            let mut done = std::mem::take(&mut draft);
            if done.id.is_empty() {
                done.id = if done.name.is_empty() { description.into() } else { done.name.clone() };
            }
            if done.line > 0 {
                drafts.push(done);
            }
            description = "";
        }
        match key {
            "AC" => (draft.id, draft.line) = (value.into(), number),
            "ID" | "NA" => {
                let earlier = std::mem::replace(&mut draft.name, value.into());
                draft.id = if draft.id.is_empty() { earlier } else { draft.id };
                draft.line = number;
            }
            "DE" => description = value.split_whitespace().next().unwrap_or_default(),
            "CC" => match value.split_once(':') {
                Some(("tf_family", family)) => draft.family = family.trim().into(),
                Some(("sites", sites)) => draft.sites = table::decimal(sites.trim()),
                _ => {}
            },
            "P0" | "PO" => {
                let remedy = "Give DNA motifs, with the columns A, C, G and T";
                order = letter_order(line)
                    .ok_or_else(|| refuse(number, "the heading is not A C G T", remedy))?;
                draft.line = number;
            }
            _ if key.bytes().all(|byte| byte.is_ascii_digit()) => {
                let row = Row::of((number, line))?;
                let row = row.ok_or_else(|| {
                    refuse(number, "the row is not numbers", "Correct this row of the matrix")
                })?;
                draft.columns.push(row.column(number, true, order)?);
                draft.line = if draft.line == 0 { number } else { draft.line };
            }
            _ => {}
        }
    }
    Ok(drafts)
}
