//! The one error type: where it happened, its cause, and what to do about it.

use serde::{Deserialize, Serialize};

pub type Result<T> = std::result::Result<T, Error>;

/// Why a job stopped. It prints as one message with the file, the line, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{}{cause}. {remedy}.", self.place())]
pub struct Error {
    refused: bool,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    remedy: String,
    answers: Box<[Answer]>,
}

/// A choice of columns that would settle a doubt about a file. The page shows it as a button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub label: String,
    pub role: String,
    pub word: String,
}

impl Error {
    /// An input or a setting that cannot be used.
    #[doc(hidden)]
    pub fn refused(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (cause, remedy, answers) = (cause.into(), remedy.into(), Box::default());
        Self { refused: true, file: None, line: None, cause, remedy, answers }
    }

    /// A failure that is not the input's fault, such as a full disk or a dead worker.
    #[doc(hidden)]
    pub fn failed(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { refused: false, ..Self::refused(cause, remedy) }
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn with_answers(self, answers: Box<[Answer]>) -> Self {
        Self { answers, ..self }
    }

    #[doc(hidden)]
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// Whether the input or a setting is at fault, so that running again would not help.
    pub fn is_refusal(&self) -> bool {
        self.refused
    }

    /// The message for a report, which says itself which file it is about.
    pub(crate) fn without_file(&self) -> String {
        let text = Self { file: None, ..self.clone() }.to_string();
        text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
    }

    fn place(&self) -> String {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}, line {line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        }
    }
}
