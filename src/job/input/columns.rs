//! The columns of tables: handing the user's choices to the readers, and previews for the page.

use super::Files;
use super::expression::which_cells;
use crate::base::tasks::{Progress, ShowsProgress};
use crate::formats::expression::EXPRESSION;
use crate::formats::sequences::Layout;
use crate::formats::sniff::{layout, sniff};
use crate::formats::table::{Choices, Head, Preview, Roles, Table};
use crate::formats::{
    FileKind, Sniffed, Source, contacts, limits, loops, names, peaks, sequence_table, values,
    variants,
};
use crate::{Error, Result};
use futures::future::LocalBoxFuture;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Files whose sources carry the user's choices of columns.
pub struct WithColumns<'a> {
    pub files: &'a dyn Files,
    pub choices: Choices,
    /// By name. It holds only for these choices, since they can change what a table is.
    sniffed: RefCell<BTreeMap<String, Sniffed>>,
}

impl<'a> WithColumns<'a> {
    pub fn new(files: &'a dyn Files, columns: Option<&str>) -> Result<Self> {
        let choices = Choices::parse(columns.unwrap_or_default())?;
        Ok(Self { files, choices, sniffed: RefCell::default() })
    }

    pub fn warning(&self) -> Option<String> {
        let unused = self.choices.unused();
        (!unused.is_empty())
            .then(|| format!("No table had a use for {} in columns.", unused.join(", ")))
    }
}

impl Files for WithColumns<'_> {
    fn open(&self, name: &str) -> Result<Source> {
        let mut source = self.files.open(name)?;
        source.choices = self.choices.for_file(name);
        source.sniffed = self.sniffed.borrow_mut().entry(name.into()).or_default().clone();
        Ok(source)
    }

    fn library<'a>(&'a self, name: &'a str) -> LocalBoxFuture<'a, Result<Vec<u8>>> {
        self.files.library(name)
    }
}

impl ShowsProgress for WithColumns<'_> {
    fn progress(&self) -> Progress {
        self.files.progress()
    }
}

/// A table as a file's card shows it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TablePreview {
    pub preview: Preview,
    /// What an analysis that takes one column of values would have to ask.
    pub doubt: Option<Error>,
    /// What it would have to ask if the table were one of expression.
    pub which_cells: Option<Error>,
}

/// The roles in a table of this kind, and those that it could have.
fn roles(
    head: &Head,
    kind: Option<FileKind>,
    signal: Option<usize>,
) -> Result<Option<(Roles, Vec<&'static str>)>> {
    // What the run will take, which only the whole table can tell.
    let as_values = || match values::read(&head.source, values::Wanted::All) {
        Ok(table) => Ok(Some(table.roles)),
        Err(_) => values::Layout::find(head).map(|found| found.map(|layout| layout.roles())),
    };
    // A table of peaks or sequences may hold its own values.
    let with_values = |mut roles: Roles, offered: &[&'static str]| {
        if !head.source.choices.has("value") && values::has_conditions(&head.source, true) {
            roles.0.extend(
                as_values()?.unwrap_or_default().0.into_iter().filter(|role| role.0 != "id"),
            );
        }
        let chosen = head.all_chosen("value")?.unwrap_or_default();
        roles.0.splice(..0, chosen.into_iter().map(|column| ("value", column)));
        Ok(Some((roles, [offered, &["value"]].concat())))
    };
    let offered_for_all =
        [&peaks::ROLES[..], &values::ROLES, &["sequence"], &contacts::ROLES[..6]].concat();
    match kind {
        Some(FileKind::Peaks) => match peaks::Columns::find(head)? {
            Some(columns) => with_values(columns.roles(signal), &peaks::ROLES),
            None => Ok(None),
        },
        Some(FileKind::Sequences) if layout(&head.source) == Some(Layout::Table) => {
            match sequence_table::Layout::find(head)? {
                Some(layout) => with_values(layout.roles(), &sequence_table::ROLES),
                None => Ok(None),
            }
        }
        Some(FileKind::Values) => Ok(as_values()?.map(|roles| (roles, offered_for_all))),
        Some(FileKind::Names) => {
            Ok(names::column(head)?.map(|id| (Roles(vec![("id", id)]), offered_for_all)))
        }
        Some(FileKind::Contacts) => {
            Ok(contacts::columns_in(head)?.map(|columns| (columns.roles(), contacts::ROLES.into())))
        }
        Some(FileKind::Loops) => {
            Ok(loops::roles(head)?.map(|roles| (roles, contacts::ROLES.into())))
        }
        Some(FileKind::Variants) => {
            Ok(variants::roles(head)?.map(|roles| (roles, variants::ROLES.into())))
        }
        Some(_) => Ok(None),
        None => Ok(Some((contacts::chosen_roles(head), offered_for_all))),
    }
}

/// Nothing for a file that is no table. One that cannot be read is shown too, so that the user can mend that.
pub fn preview(source: &Source) -> Option<TablePreview> {
    let kind = sniff(source).ok();
    if kind == Some(FileKind::Genome) {
        return None;
    }
    let head = Table::open(source, limits::GENOME_BYTES).ok()?.head;
    let signal = peaks::Columns::find(&head).ok().flatten().and_then(|columns| {
        columns.signals.iter().map(|signal| signal.0).find(|&column| head.distinct(column) > 1)
    });
    let (mut roles, mut offered) =
        roles(&head, kind, signal).or_else(|_| roles(&head, None, None)).ok()??;
    // Such a table becomes one of variants once both of these are chosen.
    if matches!(kind, None | Some(FileKind::Peaks | FileKind::Values | FileKind::Names)) {
        for role in ["ref", "alt"] {
            let chosen = head.all_chosen(role).ok().flatten().unwrap_or_default();
            roles.0.splice(..0, chosen.into_iter().map(|column| (role, column)));
            offered.push(role);
        }
    }
    if kind == Some(FileKind::Values) {
        let chosen = head.all_chosen(EXPRESSION).ok().flatten().unwrap_or_default();
        roles.0.splice(..0, chosen.into_iter().map(|column| (EXPRESSION, column)));
        offered.push(EXPRESSION);
    }
    // A column's menu must hold the role that it has.
    for (role, _) in &roles.0 {
        if !offered.contains(role) {
            offered.push(role);
        }
    }
    let values =
        values::Layout::find(&head).ok().flatten().filter(|_| kind == Some(FileKind::Values));
    let doubt = values.and_then(|layout| layout.doubt(&head));
    let which_cells = (kind == Some(FileKind::Values)).then(|| which_cells(source)).flatten();
    (head.width > 1 && !head.rows.is_empty()).then(|| TablePreview {
        preview: Preview::new(&head, &roles, &offered),
        doubt,
        which_cells,
    })
}
