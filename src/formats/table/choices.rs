//! What the user says of the columns of tables: `--columns ROLE=NAME,FILE:ROLE=NUMBER,…`.

use super::{Head, plain_name};
use crate::{
    Error, Result,
    formats::{base_name, quoted},
};
use std::{cell::Cell, rc::Rc};

/// In place of a column, this says that none has the role.
pub const NONE: &str = "none";
/// These two name no column, but a workbook's sheet, and the mark of fractions: point or comma.
pub const SHEET: &str = "sheet";
pub const DECIMAL: &str = "decimal";

const ROLES: &[&str] = &[
    "chrom", "start", "end", "region", "summit", "signal", "strand", "name", "sequence", "id",
    "value", "chrom1", "start1", "end1", "chrom2", "start2", "end2", "left", "ref", "alt", "right",
    "effect", SHEET, DECIMAL,
];
const SYNONYMS: [(&str, &str); 6] = [
    ("chr", "chrom"),
    ("chromosome", "chrom"),
    ("score", "signal"),
    ("gene", "id"),
    ("values", "value"),
    ("label", "value"),
];

#[derive(Debug)]
struct Choice {
    /// Nothing where it holds for every table.
    file: Option<String>,
    role: &'static str,
    column: String,
    is_used: Cell<bool>,
}

/// Clones share the record of which choices a table has used.
#[derive(Clone, Debug, Default)]
pub struct Choices(Vec<Rc<Choice>>);

/// What the user said of one role.
#[derive(Clone, Copy, PartialEq)]
pub enum Chosen {
    Unsaid,
    None,
    Column(usize),
}

impl Chosen {
    /// The user's word, or else what `find` makes of the table.
    pub fn or_else(self, find: impl FnOnce() -> Option<usize>) -> Option<usize> {
        match self {
            Self::Unsaid => find(),
            Self::None => None,
            Self::Column(column) => Some(column),
        }
    }
}

/// Splits at a mark that is not within quotes.
fn split(text: &str, mark: char) -> Vec<&str> {
    let mut in_quotes = false;
    let is_boundary = |c: char| {
        in_quotes ^= c == '"';
        c == mark && !in_quotes
    };
    text.split(is_boundary).collect()
}

fn unquoted(text: &str) -> String {
    text.trim().replace('"', "")
}

impl Choice {
    fn parse(text: &str) -> Result<Self> {
        let [key, column] = split(text, '=')[..] else {
            let cause = format!("{} in columns is not ROLE=NAME", quoted(text));
            return Err(Error::refused(
                cause,
                "Write such as summit=10,signal=score, with quotes around a name that has a comma",
            ));
        };
        let (file, role) =
            key.rsplit_once(':').map_or((None, key), |(file, role)| (Some(file), role));
        let role = role.trim().to_lowercase();
        let role = SYNONYMS.iter().find(|pair| pair.0 == role).map_or(role.as_str(), |pair| pair.1);
        let Some(role) = ROLES.iter().find(|known| **known == role) else {
            let cause = format!("{} is not a role of a column", quoted(role));
            return Err(Error::refused(cause, format!("Give one of {}", ROLES.join(", "))));
        };
        let (file, column) =
            (file.map(|file| base_name(&unquoted(file)).to_owned()), unquoted(column));
        if *role == DECIMAL && !["point", "comma"].contains(&column.as_str()) {
            let cause = format!("the decimal mark cannot be {}", quoted(&column));
            return Err(Error::refused(cause, "Give decimal=point or decimal=comma"));
        }
        Ok(Self { file, role, column, is_used: Cell::new(false) })
    }

    fn is_for(&self, file: &str) -> bool {
        self.file.as_ref().is_some_and(|name| *name == unquoted(base_name(file)))
    }
}

impl Choices {
    pub fn parse(text: &str) -> Result<Self> {
        let parts = split(text, ',').into_iter().filter(|part| !part.trim().is_empty());
        parts.map(|part| Choice::parse(part).map(Rc::new)).collect::<Result<_>>().map(Self)
    }

    /// Those that hold for a file. Its own take the place of the general ones.
    pub fn for_file(&self, file: &str) -> Self {
        let has_own =
            |role: &str| self.0.iter().any(|choice| choice.role == role && choice.is_for(file));
        let holds = |choice: &&Rc<Choice>| {
            choice.is_for(file) || choice.file.is_none() && !has_own(choice.role)
        };
        Self(self.0.iter().filter(holds).cloned().collect())
    }

    /// `text` with new choices for one file, in place of its former ones for those roles. With no
    /// new ones, it has none for that file.
    pub fn amended(text: &str, file: &str, fresh: &[(String, String)]) -> String {
        let is_outdated = |part: &&str| {
            Choice::parse(part).ok().is_none_or(|choice| {
                choice.is_for(file)
                    && (fresh.is_empty() || fresh.iter().any(|(role, _)| role == choice.role))
            })
        };
        let safe = |text: &str| match unquoted(text) {
            text if text.contains([',', '=']) => format!("\"{text}\""),
            text => text,
        };
        let kept =
            split(text, ',').into_iter().filter(|part| !is_outdated(part)).map(str::to_owned);
        let fresh =
            fresh.iter().map(|(role, column)| format!("{}:{role}={}", safe(file), safe(column)));
        kept.chain(fresh).collect::<Vec<_>>().join(",")
    }

    pub fn has(&self, role: &str) -> bool {
        self.0.iter().any(|choice| choice.role == role)
    }

    /// What was said of a role that names no column.
    pub fn word(&self, role: &str) -> Option<&str> {
        let choice = self.0.iter().rfind(|choice| choice.role == role)?;
        choice.is_used.set(true);
        Some(&choice.column)
    }

    /// The general choices that no table took, as they were written.
    pub fn unused(&self) -> Vec<String> {
        let unused = self.0.iter().filter(|choice| {
            !choice.is_used.get() && choice.file.is_none() && choice.role != DECIMAL
        });
        unused.map(|choice| format!("{}={}", choice.role, choice.column)).collect()
    }
}

impl Head {
    fn column_called(&self, name: &str) -> Option<usize> {
        let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.width);
        let loosely = || {
            let alike: Vec<usize> = (0..self.names.len())
                .filter(|&at| plain_name(&self.names[at]) == plain_name(name))
                .collect();
            alike.first().copied().filter(|_| alike.len() == 1 && !plain_name(name).is_empty())
        };
        let exactly = || self.names.iter().position(|known| known == name);
        // The page chooses by number, so a number comes before a name that is one.
        by_number().or_else(exactly).or_else(loosely)
    }

    /// The columns that the user gave a role; nothing if they said nothing of it.
    pub fn all_chosen(&self, role: &str) -> Result<Option<Vec<usize>>> {
        let mut columns = None::<Vec<usize>>;
        for choice in self.source.choices.0.iter().filter(|choice| choice.role == role) {
            let column = self.column_called(&choice.column);
            // Tables of several kinds have names, so this one may be meant for another.
            if column.is_none() && role == "name" && choice.file.is_none() && choice.column != NONE
            {
                continue;
            } else if column.is_none() && choice.column != NONE {
                let labels: Vec<String> =
                    (0..self.width.min(20)).map(|at| self.label(at)).collect();
                return Err(self.source.refuse(
                    format!("there is no column {} to take as the {role}", quoted(&choice.column)),
                    format!(
                        "Give a number, or one of {}; write FILE:{role}=NAME to mean one file only",
                        labels.join(", ")
                    ),
                ));
            }
            choice.is_used.set(true);
            columns.get_or_insert_default().extend(column);
        }
        Ok(columns)
    }

    pub fn chosen(&self, role: &str) -> Result<Chosen> {
        match self.all_chosen(role)?.as_deref() {
            None => Ok(Chosen::Unsaid),
            Some([]) => Ok(Chosen::None),
            Some(&[column]) => Ok(Chosen::Column(column)),
            Some(_) => Err(self
                .source
                .refuse(format!("several columns were chosen as the {role}"), "Choose one")),
        }
    }

    /// A refusal of a table that can be read in several ways, with the choices that would settle it.
    pub fn ask(&self, cause: String, role: &str, answers: Vec<(String, String)>) -> Error {
        super::ask(&self.source, cause, role, answers)
    }
}
