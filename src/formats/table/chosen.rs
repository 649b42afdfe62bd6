//! The columns that the user's choices name in one table.

use super::{Head, plain_name};
use crate::formats::choices::NONE;
use crate::formats::quoted;
use crate::formats::source::ask;
use crate::{Error, Result};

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
        for choice in self.source.choices.of(role) {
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
        ask(&self.source, cause, role, answers)
    }
}
