//! A matrix as a file spells it, before its values are interpreted.

use crate::Error;
use crate::base::motif::Column;

/// How a bare 4 x 4 matrix is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// As the numbers show; a matrix that could be either is refused.
    #[default]
    Auto,
    /// Each row is one letter.
    LetterRows,
    /// Each row is one position.
    PositionRows,
}

/// A motif as the file has it.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) family: String,
    pub(super) sites: Option<f64>,
    pub(super) columns: Vec<Column>,
    pub(super) line: u64,
}

/// A line that holds something, trimmed, with its number.
pub type Line<'a> = (u64, &'a str);

pub fn refuse(line: u64, cause: impl Into<String>, remedy: &str) -> Error {
    Error::refused(cause, remedy).at_line(line)
}
