//! Notices: what a job tells its user about its input, short of an error.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Deref;

/// What a notice is about, which decides whether a report shows it or folds it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoticeKind {
    /// It could change a conclusion.
    Caution,
    /// Many of the sequences overlapped, and were merged or trimmed.
    Overlaps,
    /// It says how a file was read, and changes no conclusion.
    Routine,
}

/// Plain text converts to a caution, so that a notice is folded away only on purpose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    pub kind: NoticeKind,
    pub text: String,
}

impl Notice {
    pub fn routine(text: impl Into<String>) -> Self {
        Self { kind: NoticeKind::Routine, text: text.into() }
    }

    pub fn in_file(&self, name: &str) -> Self {
        Self { kind: self.kind, text: format!("{name}: {}", self.text) }
    }
}

impl From<String> for Notice {
    fn from(text: String) -> Self {
        Self { kind: NoticeKind::Caution, text }
    }
}

impl From<&str> for Notice {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A list that takes notices and plain text alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notices(pub Vec<Notice>);

impl Notices {
    pub fn push(&mut self, notice: impl Into<Notice>) {
        self.0.push(notice.into());
    }

    /// These, and then the others.
    #[must_use]
    pub fn and(mut self, others: impl IntoIterator<Item: Into<Notice>>) -> Self {
        self.extend(others);
        self
    }

    pub fn texts(&self) -> Vec<String> {
        self.iter().map(|notice| notice.text.clone()).collect()
    }
}

impl Deref for Notices {
    type Target = [Notice];

    fn deref(&self) -> &[Notice] {
        &self.0
    }
}

impl<T: Into<Notice>> Extend<T> for Notices {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notices: I) {
        self.0.extend(notices.into_iter().map(Into::into));
    }
}

impl<T: Into<Notice>> FromIterator<T> for Notices {
    fn from_iter<I: IntoIterator<Item = T>>(notices: I) -> Self {
        Self::default().and(notices)
    }
}

impl IntoIterator for Notices {
    type Item = Notice;
    type IntoIter = std::vec::IntoIter<Notice>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
