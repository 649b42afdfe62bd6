//! One analysis's part of a report: its cards, tables and figures.

use super::guide::Guide;
use super::logo::Logo;
use super::model::Model;
use super::plot::Figure;
use super::rows::Rows;
use super::stored::Kind;
use super::table::Table;
use super::terms::{self, Term};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::tasks::wire::Encoded;
use serde::{Deserialize, Serialize};

/// The rows of a table that `report.html` shows.
pub const FIRST_ROWS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Section {
    pub title: String,
    pub summary: String,
    /// Its main finding.
    pub headline: Option<Headline>,
    /// Whether it gives the whole answer, and stays in sight where the other sections fold away.
    pub is_preface: bool,
    /// What its significant cards say of factors, if they do.
    pub claims: Option<Kind>,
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

/// A table that stays encoded, since a worker searches it and sends the page a few rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub title: String,
    /// The files that hold it in other layouts.
    pub files: Vec<String>,
    pub encoded: Encoded<Table>,
    /// Set where `encoded` has only the first rows.
    pub whole: Option<Whole>,
    pub opens: Opens,
}

/// A table that its result makes on request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Whole {
    /// What `Finding::rows` knows it by.
    pub key: String,
    pub count: usize,
}

/// What a row leads to in the page.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Opens {
    Nothing,
    /// That of `Finding::card_of_row`.
    Card,
    /// The stretch of the map between its first start and its last end.
    Place,
}

impl Listing {
    pub fn new(title: &str, table: Table) -> Self {
        let encoded = Encoded::new(&table);
        Self { title: title.into(), files: Vec::new(), encoded, whole: None, opens: Opens::Nothing }
    }

    /// `Finding::rows` must give these rows for `key`.
    pub fn of_rows(title: &str, key: &str, rows: &Rows) -> Self {
        let whole = Some(Whole { key: key.into(), count: rows.count });
        Self { whole, ..Self::new(title, rows.head(FIRST_ROWS)) }
    }

    pub fn saved_as(self, files: Vec<String>) -> Self {
        Self { files, ..self }
    }

    pub fn opening(self, opens: Opens) -> Self {
        Self { opens, ..self }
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
    /// Where several sets are compared, the place among them of the one that it is about.
    pub sample: Option<usize>,
    pub onward: Vec<Onward>,
    /// Sets of peaks that can be saved, or taken on as they are.
    pub subsets: Vec<Onward>,
    pub amendment: Option<Amendment>,
    pub claim: Option<Claim>,
    pub editable: Option<Editable>,
    /// The view fills these in.
    pub terms: Vec<Term>,
}

/// Letters that the page lets the reader change. A part of a figure with `data-edit="G41"` puts a G
/// at that index when it is clicked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Editable {
    /// What `Finding::edited_card` knows the card by.
    pub row: usize,
    pub letters: String,
}

/// A next analysis, which takes one of this result's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Onward {
    pub label: String,
    pub file: String,
    /// The analysis is among them.
    pub settings: Vec<(String, String)>,
}

/// A value that the reader may change to run the job again. It is added to a setting as `key=value`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Amendment {
    pub label: String,
    pub setting: String,
    pub key: String,
    pub value: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    pub title: String,
    pub logo: Option<Logo>,
    pub figures: Vec<Figure>,
    pub table: Option<Table>,
    /// Set where `table` has only the first rows.
    pub whole: Option<Whole>,
}

pub(crate) fn fact(label: &str, value: impl ToString) -> (String, String) {
    (label.to_owned(), value.to_string())
}

impl Card {
    /// Its motif alone, and with whatever the card aligns with it.
    pub fn logos(&self, is_flipped: bool) -> Vec<Figure> {
        let figure = |title: &str, logo: &Logo| {
            let svg = if is_flipped { logo.flipped().svg() } else { logo.svg() };
            (!logo.is_empty()).then(|| Figure { title: title.into(), svg })
        };
        let alone = self.motif.as_ref().map(|motif| {
            let mut logo = Logo::new("", &motif.matrix);
            logo.strand = self.logo.strand;
            logo
        });
        let logos = [
            alone.as_ref().and_then(|logo| figure("Logo alone", logo)),
            figure("Logos, aligned", &self.logo)
                .filter(|_| alone.is_none() || self.logo.has_several()),
            self.detail
                .logo
                .as_ref()
                .filter(|logo| **logo != self.logo)
                .and_then(|logo| figure("Further logos", logo)),
        ];
        logos.into_iter().flatten().collect()
    }

    pub fn all_figures(&self, is_flipped: bool) -> Vec<Figure> {
        let plots = self.figures.iter().chain(&self.detail.figures).cloned();
        self.logos(is_flipped).into_iter().chain(plots).collect()
    }
}

impl Section {
    /// Those that belong to no card.
    pub fn all_figures(&self) -> Vec<Figure> {
        let of_model = self.model.iter().flat_map(|model| {
            [model.picture()].into_iter().chain(model.heat.iter().map(|heat| heat.figure.clone()))
        });
        self.figures.iter().chain(&self.chooser).cloned().chain(of_model).collect()
    }

    /// Has its logos drawn as RNA where one strand was read, and its cards' terms explained.
    pub fn finished(mut self, strand: Strand) -> Self {
        let glossary: Vec<Term> = terms::glossary().collect();
        for card in &mut self.cards {
            let logos = [&mut card.logo].into_iter().chain(&mut card.detail.logo);
            logos.for_each(|logo| logo.strand = strand);
            card.terms = terms_of(card, &glossary);
        }
        self
    }
}

/// A section's main finding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    /// It has no full stop, as other findings may follow in it.
    pub clause: String,
    /// The card whose logo shows it.
    pub card: Option<usize>,
}

impl Headline {
    pub fn of_first_card(clause: String) -> Self {
        Self { clause, card: Some(0) }
    }

    pub fn plain(clause: String) -> Self {
        Self { clause, card: None }
    }
}

/// What a significant card says in its factor's row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub kind: Kind,
    pub text: String,
    /// The table of its section that lists what it counts.
    pub table: Option<usize>,
}

/// The terms that label its facts and figures.
fn terms_of(card: &Card, glossary: &[Term]) -> Vec<Term> {
    let labels = (card.facts.iter().map(|fact| fact.0.as_str()))
        .chain(card.figures.iter().map(|figure| figure.title.as_str()));
    let mut terms: Vec<Term> = Vec::new();
    for label in labels {
        let named = glossary.iter().find(|term| label.split(':').next() == Some(&term.name));
        terms.extend(named.filter(|term| !terms.contains(term)).cloned());
    }
    terms
}
