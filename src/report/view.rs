//! A report laid out for reading, with no markup but that of its figures.

use super::{
    comparison, discovery, enrichment, file_names, fold, grammar, logo::Logo, provenance, scan,
    table::Table,
};
use crate::{
    job::{Report, wire},
    motif::Motif,
};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub title: String,
    /// Each input's name and how it was used.
    pub inputs: Vec<(String, String)>,
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
    /// What it takes to repeat and cite the run.
    pub provenance: Vec<(String, String)>,
    pub files: Vec<String>,
    pub site_count: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Section {
    pub title: String,
    pub summary: String,
    /// What to say where nothing was found.
    pub verdict: Option<String>,
    pub figures: Vec<Figure>,
    pub model: Option<fold::model::Model>,
    /// A plot with a point for each card, which the page shows one at a time.
    pub chooser: Option<Figure>,
    pub cards: Vec<Card>,
    /// How many cards to show before the reader asks for more.
    pub leading: usize,
    pub tables: Vec<Listing>,
}

/// A table that stays encoded until it is opened, since the page would pause to unpack a long one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub title: String,
    encoded: Arc<ByteBuf>,
}

impl Listing {
    pub fn new(title: &str, table: Table) -> Self {
        Self { title: title.into(), encoded: Arc::new(wire::encode(&table).into()) }
    }

    pub fn table(&self) -> Table {
        wire::decode(&self.encoded).expect("it was encoded from a table")
    }
}

/// One answer, with the evidence for it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub title: String,
    pub subtitle: String,
    /// Set where the result is not significant.
    pub caveat: Option<String>,
    /// The answer in a sentence.
    pub lead: Option<String>,
    pub logo: Logo,
    pub facts: Vec<(String, String)>,
    pub figures: Vec<Figure>,
    /// What opens on demand.
    pub detail: Detail,
    /// What the next analysis can take up.
    pub motif: Option<Motif>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    pub title: String,
    pub logo: Option<Logo>,
    pub figures: Vec<Figure>,
    pub table: Option<Table>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    pub svg: String,
}

pub(crate) fn fact(label: &str, value: impl ToString) -> (String, String) {
    (label.to_owned(), value.to_string())
}

impl View {
    pub fn of(report: &Report) -> Self {
        let sections = [
            report.discovery.as_ref().map(discovery::section),
            report.enrichment.as_ref().map(enrichment::section),
            report.pairs.as_ref().map(grammar::pairs::section),
            report.modules.as_ref().map(grammar::modules::section),
            report.repeats.as_ref().and_then(super::repeats::section),
            report.scores.as_ref().map(grammar::scores::section),
            report.scan.as_ref().map(scan::section),
            report.comparison.as_ref().map(comparison::section),
            report.fold.as_ref().map(fold::section),
            super::truth::section(&report.truth),
        ];
        Self {
            title: report.analysis.question().into(),
            inputs: report.inputs.iter().map(|input| fact(&input.name, &input.summary)).collect(),
            warnings: report.warnings.clone(),
            sections: sections.into_iter().flatten().collect(),
            provenance: provenance::facts(report),
            files: file_names(report),
            site_count: report.site_count,
        }
    }
}
