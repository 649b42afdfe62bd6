//! One file of a draft.

use super::Role;
use crate::job::Dropped;
use crate::job::input::{Extent, Inspection, Preview, TablePreview};
use crate::job::settings::FileKind;
use std::sync::atomic::{AtomicU32, Ordering};

/// Beside peaks, sequences of this mean length are chromosomes.
const CHROMOSOME_LETTERS: u64 = 10_000;
/// CLIP sites are shorter than this, and genes and most peaks of DNA are longer.
const LONGEST_RNA_SITE: u64 = 150;

/// Two files may have one name, but never one id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

impl std::fmt::Display for FileId {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

/// What a draft needs to know of a file's content.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seen {
    pub dropped: Dropped,
    /// Whether its letters are written with U.
    pub is_rna: bool,
    /// Whether it lists short intervals with strands, as of CLIP sites.
    pub may_be_rna: bool,
    /// Whether its sequences are as long as chromosomes.
    pub is_long: bool,
    /// A number for the factor that it is named for.
    pub factor: Option<u32>,
    /// Whether it holds the levels of genes.
    pub is_expression: bool,
}

fn cells<'a>(table: Option<&'a Preview>, role: &str) -> Vec<&'a str> {
    let column = table.and_then(|table| table.roles.iter().position(|own| own == role));
    let rows = table.into_iter().flat_map(|table| &table.rows);
    rows.filter_map(|row| Some(row.get(column?)?.as_str())).collect()
}

impl Seen {
    pub fn new(inspection: &Inspection, table: Option<&TablePreview>) -> Self {
        let table = table.map(|table| &table.preview);
        let values = table.iter().flat_map(|table| &table.roles).filter(|role| *role == "value");
        let (kind, has_conditions) =
            (inspection.kind, inspection.has_conditions || values.count() > 1);
        let letters = cells(table, "sequence").concat().to_ascii_uppercase();
        let strands = cells(table, "strand");
        let mean_length = match &inspection.extent {
            Extent::Sequences(lengths) | Extent::Peaks { lengths, .. } => {
                lengths.letters(u64::MAX) / lengths.count().max(1)
            }
            _ => 0,
        };
        Self {
            dropped: Dropped { kind, records: inspection.records.unwrap_or(0), has_conditions },
            factor: inspection.factor,
            is_expression: inspection.is_expression,
            is_rna: inspection.is_rna || letters.contains('U') && !letters.contains('T'),
            may_be_rna: kind == FileKind::Peaks
                && mean_length < LONGEST_RNA_SITE
                && !strands.is_empty()
                && strands.iter().all(|strand| ["+", "-"].contains(strand)),
            is_long: mean_length >= CHROMOSOME_LETTERS,
        }
    }
}

/// How a file came to be in the draft.
#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Given,
    /// Kept from the last run, and still to be checked against the new input.
    Unchecked,
    Carried,
    /// It had this role in the last run. `misfit` says why it was not carried over.
    SetAside {
        role: Option<Role>,
        misfit: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct DraftFile<T> {
    pub id: FileId,
    /// What the job calls it. No other file of the draft has this name.
    pub name: String,
    /// Its name on disk.
    pub given_name: String,
    pub content: T,
    /// Nothing until it has been read, or if it cannot be.
    pub seen: Option<Seen>,
    pub is_read: bool,
    pub standing: Standing,
    /// Each is the role of a column, and the column's number.
    pub columns: Vec<(String, String)>,
    pub(super) role: Option<Role>,
    pub(super) is_role_chosen: bool,
    /// Whether it is still to be given a role.
    pub(super) is_new: bool,
    pub(super) was_run: bool,
    /// Whether a follow-up made it from a motif.
    pub(super) is_made: bool,
    pub(super) is_example: bool,
}

impl<T> DraftFile<T> {
    pub(super) fn new(name: &str, content: T) -> Self {
        static LAST_ID: AtomicU32 = AtomicU32::new(0);
        Self {
            id: FileId(LAST_ID.fetch_add(1, Ordering::Relaxed)),
            name: name.into(),
            given_name: name.into(),
            content,
            seen: None,
            is_read: false,
            standing: Standing::Given,
            columns: Vec::new(),
            role: None,
            is_role_chosen: false,
            is_new: false,
            was_run: false,
            is_made: false,
            is_example: false,
        }
    }

    pub fn kind(&self) -> Option<FileKind> {
        self.seen.map(|seen| seen.dropped.kind)
    }

    pub fn is_set_aside(&self) -> bool {
        matches!(self.standing, Standing::SetAside { .. })
    }

    /// Takes what a worker found, which is nothing if the file cannot be read.
    pub fn note_read(&mut self, seen: Option<Seen>) {
        // A file that its chosen columns have made another kind needs another role.
        let kind = seen.map(|seen| seen.dropped.kind);
        self.is_new |= self.is_read && kind.is_some() && kind != self.kind();
        (self.seen, self.is_read) = (seen, true);
    }

    /// These take the place of its former choices for their roles. With none, it has no choices.
    pub fn choose_columns(&mut self, choices: Vec<(String, String)>) {
        let is_kept = |role: &str| !choices.is_empty() && choices.iter().all(|new| new.0 != role);
        self.columns.retain(|choice| is_kept(&choice.0));
        self.columns.extend(choices);
    }

    pub(super) fn take_role(&mut self, role: Option<Role>) {
        (self.role, self.is_role_chosen, self.is_new) = (role, false, false);
        if role.is_some() && self.is_set_aside() {
            self.was_run = false;
        }
        if role.is_some() || !self.is_set_aside() {
            self.standing = Standing::Given;
        }
    }

    pub(super) fn set_aside(&mut self, misfit: Option<String>) {
        self.standing = Standing::SetAside { role: self.role.take(), misfit };
        (self.is_made, self.is_role_chosen, self.was_run) = (false, false, true);
    }
}

/// The choices that give a column a role, and take its former one from it. `roles` are those that
/// the columns have now. Only values have several columns.
pub fn choices_for(roles: &[String], column: usize, role: &str) -> Vec<(String, String)> {
    let others = |role: &str| {
        let shares = |&at: &usize| at != column && role == "value" && roles[at] == role;
        Vec::from_iter((0..roles.len()).filter(shares))
    };
    let choice = |role: &str, columns: Vec<usize>| match columns.is_empty() {
        true => vec![(role.to_owned(), "none".to_owned())],
        false => columns.iter().map(|at| (role.to_owned(), (at + 1).to_string())).collect(),
    };
    let former = Some(&roles[column]).filter(|former| !former.is_empty() && *former != role);
    let former = former.map(|former| choice(former, others(former)));
    let given = (!role.is_empty()).then(|| choice(role, [others(role), vec![column]].concat()));
    former.into_iter().chain(given).flatten().collect()
}
