//! A report laid out for reading, with no markup but that of its figures.

use super::{
    answer::{Answer, Headline, answer},
    factors::{self, Claim, Factors, Kind},
    guide::Guide,
    logo::Logo,
    model::Model,
    rows::Rows,
    stored,
    table::Table,
    terms::{self, Term},
};
use crate::{
    Notice, NoticeKind,
    base::{motif::Motif, seq::Strand, tasks::wire::Encoded},
    report::stored::Input,
};
use serde::{Deserialize, Serialize};

/// The file that holds all the others of a job, and its figures.
pub const ARCHIVE: &str = "results.zip";
/// The rows of a table that `report.html` shows.
pub const FIRST_ROWS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub title: String,
    pub answer: Answer,
    /// Where it has rows, the sections fold away behind them.
    pub factors: Factors,
    /// Each input's role, then its name and how it was used.
    pub inputs: Vec<(String, String)>,
    /// The notices that may change a conclusion, and the others.
    pub warnings: Vec<String>,
    pub routine: Vec<String>,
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
    /// Its main finding.
    pub headline: Option<Headline>,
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
    pub claim: Option<Claim>,
    /// The view fills these in.
    pub terms: Vec<Term>,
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
    /// Set where `table` has only the first rows.
    pub whole: Option<Whole>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    pub svg: String,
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
            card.terms = terms::of(card, &glossary);
        }
        self
    }
}

fn described(input: &Input) -> (String, String) {
    let role = match input.role.as_str() {
        "library" => "Known motifs".into(),
        "ctcf" => "CTCF peaks".into(),
        role => {
            role.chars().take(1).flat_map(char::to_uppercase).chain(role.chars().skip(1)).collect()
        }
    };
    (role, format!("{}: {}", input.name, input.summary))
}

impl View {
    /// Without what only a finished job has.
    pub fn new(
        title: &str,
        inputs: &[Input],
        notices: &[Notice],
        sections: impl Iterator<Item = Section>,
        factors: &[stored::Factor],
        strand: Strand,
    ) -> Self {
        let mut sections: Vec<Section> = sections.map(|section| section.finished(strand)).collect();
        // A report that opens with another kind of finding keeps its sections in sight.
        let has_factors = sections.first().is_some_and(|first| first.claims.is_some());
        let factors =
            if has_factors { factors::draw(factors, &sections) } else { Factors::default() };
        let [routine, warnings] = [true, false].map(|is_routine| {
            let part = notices.iter().filter(|one| (one.kind == NoticeKind::Routine) == is_routine);
            part.map(|notice| notice.text.clone()).collect()
        });
        Self {
            title: title.into(),
            answer: answer(&mut sections, &factors),
            factors,
            inputs: inputs.iter().map(described).collect(),
            warnings,
            routine,
            sections,
            ..Self::default()
        }
    }
}
