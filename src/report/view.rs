//! A report laid out for reading, with no markup but that of its figures.

use super::{guide::Guide, logo::Logo, model::Model, table::Table};
use crate::{input::stored::Input, motif::Motif, runtime::wire::Encoded, seq::Strand};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub title: String,
    /// Each input's name and how it was used.
    pub inputs: Vec<(String, String)>,
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
    /// What it takes to repeat and cite the run; empty until it has ended.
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
    pub model: Option<Model>,
    /// Where it is set, the page offers to browse the input's contact map.
    pub guide: Option<Guide>,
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
    /// The files that hold it whole, where it is only a view of them.
    pub files: Vec<String>,
    encoded: Encoded<Table>,
}

impl Listing {
    pub fn new(title: &str, table: Table) -> Self {
        Self { title: title.into(), files: Vec::new(), encoded: Encoded::new(&table) }
    }

    pub fn saved_as(self, files: Vec<String>) -> Self {
        Self { files, ..self }
    }

    pub fn table(&self) -> Table {
        self.encoded.get()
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
    pub onward: Vec<Onward>,
}

/// A next analysis, whose input is one of this result's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Onward {
    pub label: String,
    pub file: String,
    /// The analysis is among them.
    pub settings: Vec<(String, String)>,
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
    /// Has every logo drawn as RNA, where one strand was read.
    pub fn on(mut self, strand: Strand) -> Self {
        for card in self.sections.iter_mut().flat_map(|section| &mut section.cards) {
            let logos = [&mut card.logo].into_iter().chain(&mut card.detail.logo);
            logos.for_each(|logo| logo.strand = strand);
        }
        self
    }

    /// Without what only a finished job has.
    pub fn new(title: &str, inputs: &[Input], warnings: &[String], sections: Vec<Section>) -> Self {
        Self {
            title: title.into(),
            inputs: inputs.iter().map(|input| fact(&input.name, &input.summary)).collect(),
            warnings: warnings.to_vec(),
            sections,
            ..Self::default()
        }
    }
}
