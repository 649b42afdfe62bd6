//! What a stored result adds to a report: its section, its files, and its methods with citations.

use super::FactorList;
use crate::Result;
use crate::base::motif::Motif;
use crate::formats::Source;
use crate::job::settings::Values;
use crate::report::rows::Rows;
use crate::report::table::Table;
use crate::report::view::{Card, Section};

/// Everything here follows from `report.json` alone, so that a saved run opens with all of it.
/// `settings` are those that the report states.
pub trait Finding {
    fn section(&self) -> Option<Section>;

    /// One that follows the first.
    fn further_section(&self) -> Option<Section> {
        None
    }

    /// Lists its findings under their factors, after those of the results before it.
    fn add_factors(&self, _: &mut FactorList) {}

    fn files(&self, settings: &Values) -> Vec<OutputFile<'_>>;

    /// A file that only a card offers, as there would be too many to write them all.
    fn file_on_request(&self, _name: &str) -> Option<String> {
        None
    }

    fn methods(&self, _settings: &Values) -> Vec<Step<'_>> {
        Vec::new()
    }

    /// The methods whose sentences hold this run's numbers. They follow the others.
    fn passages(&self, _settings: &Values) -> Vec<Passage> {
        Vec::new()
    }

    /// A table of which its section holds only the first rows.
    fn rows(&self, _key: &str) -> Option<Rows<'_>> {
        None
    }

    /// The card that a row of such a table opens, which alone may need the run's files.
    fn card_of_row(&self, _key: &str, _row: usize, _files: &RunFiles) -> Result<Option<Card>> {
        Ok(None)
    }

    /// An `Editable` card, made again for other letters.
    fn edited_card(&self, _row: usize, _letters: &str, _files: &RunFiles) -> Result<Option<Card>> {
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

/// Sentences of the methods paragraph that are written for one run, and what they cite.
pub struct Passage(pub String, pub Option<&'static str>);

/// A part of the methods paragraph for a paper.
pub struct Step<'a> {
    pub sentence: &'static str,
    /// What this run did, in further sentences; maybe none.
    pub detail: &'a str,
    pub reference: Option<&'static str>,
}

pub const BENJAMINI: &str = "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B 57:289-300.";
pub const IMAKAEV: &str = "Imakaev M et al. (2012) Iterative correction of Hi-C data reveals hallmarks of chromosome organization. Nat Methods 9:999.";

/// What the one model asks of a finding.
pub const ONE_MODEL: Step = Step {
    sentence: "A motif was a finding if, given the stronger ones and the sequences' composition, its matches were at least 1.5 times as dense as in the control or the flanks, with an E-value below 0.05 by Fisher's exact test.",
    detail: "That E-value is a Bonferroni correction for the cut-offs (eight, from p = 1e-3 to 1e-7), the widths and the motifs that were tried.",
    reference: None,
};

/// What every share of sequences with a site counts.
pub const A_SITE: Step = Step {
    sentence: "A match counted as a site from a log-odds score halfway between 10 bits and the lower quartile of the motif's own sites.",
    detail: "",
    reference: None,
};
