//! What a stored result adds to a report: its section, its files, and its methods with citations.

use super::FactorList;
use crate::{
    Result,
    base::motif::Motif,
    formats::Source,
    job::settings::Values,
    report::{
        rows::Rows,
        table::Table,
        view::{Card, Section},
    },
};

/// Everything here follows from `report.json` alone, so that a saved run opens with all of it.
/// `settings` are those that the report states.
pub trait Finding {
    fn section(&self) -> Option<Section>;

    /// Lists its findings under their factors, after those of the results before it.
    fn add_factors(&self, _: &mut FactorList) {}

    fn files(&self, settings: &Values) -> Vec<OutputFile<'_>>;

    fn methods(&self, settings: &Values) -> Vec<Step<'_>>;

    /// A table of which its section holds only the first rows.
    fn rows(&self, _key: &str) -> Option<Rows<'_>> {
        None
    }

    /// The card that a row of such a table opens, which alone may need the run's files.
    fn card_of_row(&self, _key: &str, _row: usize, _files: &RunFiles) -> Result<Option<Card>> {
        Ok(None)
    }
}

/// What a finished run had read, as far as it is still at hand.
pub struct RunFiles<'a> {
    /// Opens the file that had a role, or with a suffix the one that lies beside it.
    pub open: &'a dyn Fn(&str, &str) -> Option<Source>,
    pub library: &'a [Motif],
}

/// A file whose text is made only when it is asked for.
pub struct OutputFile<'a> {
    pub name: String,
    pub text: Box<dyn Fn() -> String + 'a>,
}

impl<'a> OutputFile<'a> {
    pub fn new(name: impl Into<String>, text: impl Fn() -> String + 'a) -> Self {
        Self { name: name.into(), text: Box::new(text) }
    }

    pub fn table(name: impl Into<String>, table: impl Fn() -> Table + 'a) -> Self {
        Self::new(name, move || table().tsv())
    }
}

/// A part of the methods paragraph for a paper.
pub struct Step<'a> {
    pub sentence: &'static str,
    /// What this run did, in further sentences; maybe none.
    pub detail: &'a str,
    pub reference: Option<&'static str>,
}
