//! What the user says of the columns of tables: `--columns ROLE=NAME,FILE:ROLE=NUMBER,…`.

use super::{base_name, quoted};
use crate::{Error, Result};
use std::cell::Cell;
use std::rc::Rc;

/// In place of a column, this says that none has the role.
pub const NONE: &str = "none";
/// These roles name no column, but say how a table is read.
pub const SHEET: &str = "sheet";
pub const DECIMAL: &str = "decimal";
pub const HIDDEN: &str = "hidden";
pub const CENTRING: &str = "centring";
pub const BLOCKS: &str = "blocks";
/// The words that each of them takes.
const WORDS: [(&str, [&str; 2]); 4] = [
    (DECIMAL, ["point", "comma"]),
    (HIDDEN, ["skip", "keep"]),
    (CENTRING, ["rows", NONE]),
    (BLOCKS, ["spliced", NONE]),
];

const ROLES: &[&str] = &[
    "chrom",
    "start",
    "end",
    "region",
    "summit",
    "signal",
    "strand",
    "name",
    "sequence",
    "id",
    "value",
    "chrom1",
    "start1",
    "end1",
    "chrom2",
    "start2",
    "end2",
    "left",
    "ref",
    "alt",
    "right",
    "effect",
    "effect_allele",
    "group",
    "significance",
    "factor",
    "expression",
    SHEET,
    DECIMAL,
    HIDDEN,
    CENTRING,
    BLOCKS,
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
pub(super) struct Choice {
    /// Nothing where it holds for every table.
    pub file: Option<String>,
    role: &'static str,
    pub column: String,
    pub is_used: Cell<bool>,
}

/// Clones share the record of which choices a table has used.
#[derive(Clone, Debug, Default)]
pub struct Choices(Vec<Rc<Choice>>);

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
        let words = WORDS.iter().find(|entry| entry.0 == *role).map(|entry| entry.1);
        if let Some([one, other]) = words.filter(|words| !words.contains(&column.as_str())) {
            let what = if *role == DECIMAL { "the decimal mark" } else { role };
            let cause = format!("{what} cannot be {}", quoted(&column));
            return Err(Error::refused(cause, format!("Give {role}={one} or {role}={other}")));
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

    pub(super) fn of(&self, role: &str) -> impl Iterator<Item = &Rc<Choice>> {
        self.0.iter().filter(move |choice| choice.role == role)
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
