//! Parting sequences into bound and unbound ones, by a list of names.

use super::directory::{Directory, unmatched};
use super::{Inputs, Loaded};
use crate::formats::{Source, counted, names, quoted};
use crate::{Error, Result};
use std::collections::BTreeSet;

impl Loaded {
    pub fn subset(&self, is_wanted: impl Fn(usize) -> bool) -> Self {
        let indices = || (0..self.records.len()).filter(|&index| is_wanted(index));
        let records = indices().map(|index| self.records[index].clone()).collect();
        Self {
            sequences: indices().map(|index| self.sequences.get(index)).collect(),
            records,
            are_promoters: self.are_promoters,
            peaks: indices().filter_map(|index| self.peaks.get(index).cloned()).collect(),
            soft_mask: self.soft_mask.of_some(indices()),
            ..Self::default()
        }
    }
}

/// Parts all sequences into those on the list, which is a file or the names themselves, and the rest.
pub(super) fn part_by_list(
    inputs: &mut Inputs,
    all: &Loaded,
    list: &str,
) -> Result<(Loaded, Loaded)> {
    let source = match inputs.files.open(list) {
        Err(_) if names::words(list).count() > 1 => Source::in_memory("the list", list),
        opened => opened?,
    };
    let (wanted, known) = (names::read(&source)?, Directory::of(all));
    let listed: BTreeSet<usize> =
        wanted.names.iter().filter_map(|name| known.find(name)).flatten().collect();
    let missing: Vec<&str> =
        wanted.names.iter().map(String::as_str).filter(|name| known.find(name).is_none()).collect();
    if listed.is_empty() {
        let remedy = format!(
            "Give the names of the sequences or peaks, such as {}",
            quoted(
                all.peaks
                    .first()
                    .and_then(|peak| peak.name.as_ref())
                    .unwrap_or(&all.records[0].name)
            )
        );
        return Err(Error::refused("no name on the list is that of a sequence", remedy)
            .in_file(&source.name));
    }
    let column = wanted.column.map(|column| format!(" ({column})")).unwrap_or_default();
    let summary = format!(
        "{} of the input{column}; the rest are the control",
        counted(listed.len(), "sequence")
    );
    inputs.note(
        "bound",
        &source.name,
        listed.len(),
        summary,
        &wanted.warnings.clone().and(unmatched(&missing, "sequence")),
    );
    Ok((all.subset(|index| listed.contains(&index)), all.subset(|index| !listed.contains(&index))))
}
