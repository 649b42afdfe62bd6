//! Which column of a table plays which role, as a report states it and as a file's card shows it.

use super::{Head, Holds};
use serde::{Deserialize, Serialize};

const SHOWN_ROWS: usize = 4;
const SHOWN_COLUMNS: usize = 200;
const SHOWN_LETTERS: usize = 24;
/// A report names this many columns of one role, and counts the rest.
const MOST_NAMED: usize = 6;

/// Each role with its column. A role may come several times.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roles(pub Vec<(&'static str, usize)>);

impl<const N: usize> From<[(&'static str, Option<usize>); N]> for Roles {
    fn from(roles: [(&'static str, Option<usize>); N]) -> Self {
        Self(roles.into_iter().filter_map(|(role, column)| Some((role, column?))).collect())
    }
}

impl Roles {
    pub fn has(&self, column: usize) -> bool {
        self.0.iter().any(|role| role.1 == column)
    }

    /// The columns that hold something and have no role.
    pub fn unused<'a>(&'a self, head: &'a Head) -> impl Iterator<Item = usize> + Clone + 'a {
        (0..head.width).filter(|&column| !self.has(column) && head.holds(column) != Holds::Nothing)
    }

    /// Those of one type that differ from row to row, and so could change an answer.
    pub fn unused_holding(&self, head: &Head, wanted: Holds) -> Vec<usize> {
        self.unused(head).filter(|&at| head.holds(at) == wanted && head.variety(at) > 1).collect()
    }

    /// Each unused column with its type, such as "padj (adjusted p-value)".
    pub fn describe_unused(&self, head: &Head) -> Vec<String> {
        self.unused(head)
            .map(|at| format!("{} ({})", head.label(at), head.holds(at).noun()))
            .collect()
    }

    /// Such as "chrom = seqnames, summit = column 10".
    pub fn describe(&self, head: &Head) -> String {
        let phrase = |same: &[(&str, usize)]| {
            let labels: Vec<String> =
                same.iter().take(MOST_NAMED).map(|&(_, column)| head.label(column)).collect();
            let more =
                same.len().checked_sub(MOST_NAMED + 1).map(|more| format!(" + {} more", more + 1));
            format!("{} = {}{}", same[0].0, labels.join(" + "), more.unwrap_or_default())
        };
        self.0.chunk_by(|a, b| a.0 == b.0).map(phrase).collect::<Vec<_>>().join(", ")
    }
}

/// What follows the roles in a report: "; not used: padj (adjusted p-value)", or nothing.
pub fn not_used(unused: &[String]) -> String {
    let more =
        unused.len().checked_sub(2 * MOST_NAMED + 1).map(|more| format!(" and {} more", more + 1));
    match &unused[..unused.len().min(2 * MOST_NAMED)] {
        [] => String::new(),
        named => format!("; not used: {}{}", named.join(", "), more.unwrap_or_default()),
    }
}

/// The top of a table, for the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub labels: Vec<String>,
    /// For each column; empty where it is not used.
    pub roles: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The roles that the user may give.
    pub offered: Vec<String>,
}

impl Preview {
    pub fn new(head: &Head, roles: &Roles, offered: &[&str]) -> Self {
        let columns = 0..head.width.min(SHOWN_COLUMNS);
        let role = |column| {
            roles.0.iter().find(|role| role.1 == column).map_or("", |role| role.0).to_owned()
        };
        let short = |cell: &str| match cell.char_indices().nth(SHOWN_LETTERS) {
            Some((end, _)) => format!("{}…", &cell[..end]),
            None => cell.to_owned(),
        };
        let row = |row: &Vec<String>| {
            columns.clone().map(|at| short(row.get(at).map_or("", String::as_str))).collect()
        };
        Self {
            labels: columns.clone().map(|column| short(&head.label(column))).collect(),
            roles: columns.clone().map(role).collect(),
            rows: head.rows.iter().take(SHOWN_ROWS).map(row).collect(),
            offered: offered.iter().map(|&role| role.to_owned()).collect(),
        }
    }
}
