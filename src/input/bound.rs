//! Parting sequences into bound and unbound ones, by a list of names, or by what a control repeats.

use super::{Files, Inputs, Loaded, Record};
use crate::{
    Error, Result,
    formats::{Source, counted, names, quoted},
};
use std::collections::{BTreeMap, BTreeSet};

/// Two sequences of one name are one region if they share a stretch this long.
const SHARED_LETTERS: usize = 30;

/// The records that each id and gene name stands for, in lower case.
pub fn by_name(records: &[Record]) -> BTreeMap<String, Vec<usize>> {
    let mut found = BTreeMap::<String, Vec<usize>>::new();
    for (index, record) in records.iter().enumerate() {
        let names: BTreeSet<String> = [&record.name]
            .into_iter()
            .chain(&record.alias)
            .map(|name| name.to_lowercase())
            .collect();
        names.into_iter().for_each(|name| found.entry(name).or_default().push(index));
    }
    found
}

/// Such as `2 names match no sequence: "x", "y"`.
pub fn unmatched(names: &[&str]) -> Option<String> {
    let listed: Vec<String> = names.iter().take(50).map(|name| quoted(name)).collect();
    let (verb, more) = (
        if names.len() == 1 { "matches" } else { "match" },
        if names.len() > 50 { ", …" } else { "" },
    );
    (!names.is_empty()).then(|| {
        format!("{} {verb} no sequence: {}{more}", counted(names.len(), "name"), listed.join(", "))
    })
}

impl Loaded {
    pub fn subset(&self, is_wanted: impl Fn(usize) -> bool) -> Self {
        let indices = || (0..self.records.len()).filter(|&index| is_wanted(index));
        let records = indices().map(|index| self.records[index].clone()).collect();
        Self {
            sequences: indices().map(|index| self.sequences.get(index)).collect(),
            records,
            soft_mask: self.soft_mask.of_some(indices()),
            ..Self::default()
        }
    }
}

/// Parts all sequences into those on the list, which is a file or the names themselves, and the rest.
pub(super) fn part_by_list(
    inputs: &mut Inputs<impl Files>,
    all: &Loaded,
    list: &str,
) -> Result<(Loaded, Loaded)> {
    let source = match inputs.files.open(list) {
        Err(_) if names::words(list).count() > 1 => Source::in_memory("the list", list),
        opened => opened?,
    };
    let (wanted, known) = (names::read_names(&source)?, by_name(&all.records));
    let listed: BTreeSet<usize> = wanted
        .iter()
        .filter_map(|name| known.get(&name.to_lowercase()))
        .flatten()
        .copied()
        .collect();
    let missing: Vec<&str> = wanted
        .iter()
        .filter(|name| !known.contains_key(&name.to_lowercase()))
        .map(String::as_str)
        .collect();
    if listed.is_empty() {
        let remedy = format!(
            "Give the first or the second word of the headers, such as {}",
            quoted(&all.records[0].name)
        );
        return Err(Error::refused("no name on the list is that of a sequence", remedy)
            .in_file(&source.name));
    }
    let summary =
        format!("{} of the input; the rest are the control", counted(listed.len(), "sequence"));
    inputs.note(
        "bound",
        &source.name,
        listed.len(),
        summary,
        &Vec::from_iter(unmatched(&missing).map(|text| text + ".")),
    );
    Ok((all.subset(|index| listed.contains(&index)), all.subset(|index| !listed.contains(&index))))
}

/// A control may be all regions, the bound ones among them, maybe with slightly other ends.
pub(super) fn unbound(inputs: &mut Inputs<impl Files>, bound: &Loaded, control: &Loaded) -> Loaded {
    let (names, copies): (_, BTreeSet<&[u8]>) =
        (by_name(&bound.records), bound.sequences.iter().collect());
    let is_bound = |index: usize| {
        let letters = control.sequences.get(index);
        let shares_letters = |&other: &usize| {
            let other = bound.sequences.get(other);
            other.len() >= SHARED_LETTERS
                && memchr::memmem::find(
                    letters,
                    &other[(other.len() - SHARED_LETTERS) / 2..][..SHARED_LETTERS],
                )
                .is_some()
        };
        copies.contains(letters)
            || names
                .get(&control.records[index].name.to_lowercase())
                .is_some_and(|same| same.iter().take(4).any(shares_letters))
    };
    let unbound = control.subset(|index| !is_bound(index));
    let repeated = control.records.len() - unbound.records.len();
    if repeated > 0 {
        inputs.warn(format!(
            "The control holds {} of the input, which count as bound only.",
            counted(repeated, "sequence")
        ));
    }
    unbound
}
