//! The section and the table on repeats.

use super::{Finding, OutputFile, Step};
use crate::base::motif::Matrix;
use crate::job::input::stored::{InRepeats, RepeatKind, RepeatReport};
use crate::job::settings::Values;
use crate::report::logo::Logo;
use crate::report::percent;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Listing, Section, fact};

/// Rarer kinds are only in the table.
const LEAST_SHARE: f64 = 0.02;
/// With fewer of the letters in repeats, there is no section on them.
const LEAST_LETTER_SHARE: f64 = 0.001;
const MOST_NAMED: usize = 4;
const LOGO_LETTERS: usize = 30;

impl Finding for RepeatReport {
    fn section(&self) -> Option<Section> {
        section(self)
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![OutputFile::table("repeats.tsv", || table(self))]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let detail = match (self.set_apart, self.keeps_runs) {
            (true, false) => "Repeats and simple runs were masked.",
            (true, true) => "Interspersed repeats were masked.",
            (false, _) => "",
        };
        vec![Step { sentence: "Overlapping sequences were counted once.", detail, reference: None }]
    }
}

fn table(repeats: &RepeatReport) -> Table {
    let row = |kind: &RepeatKind| {
        vec![
            Cell::text(&kind.name),
            Cell::text(if kind.is_run { "low-complexity" } else { "interspersed" }),
            Cell::whole(kind.sequences),
            Cell::fixed(kind.share, 4),
            Cell::fixed(kind.letter_share, 4),
            Cell::fixed(kind.centre_share, 4),
            kind.control_share.map_or(Cell::text(""), |share| Cell::fixed(share, 4)),
            Cell::text(if kind.bound { "yes" } else { "no" }),
            Cell::text(&kind.example),
        ]
    };
    let columns =
        "repeat class sequences share letter_share centre_share control_share enriched example";
    Table::new("repeats", columns, repeats.kinds.iter().map(row))
}

/// The word that a motif's sites lie in repeats, as a sentence.
pub fn lead(found: Option<&InRepeats>) -> Option<String> {
    let InRepeats { share, letter_share, mostly } = found?;
    Some(format!(
        "Its sites lie mostly in {}: {} of them are in repeats, against {} of all letters.",
        mostly.as_ref()?,
        percent(*share),
        percent(*letter_share)
    ))
}

fn card(kind: &RepeatKind) -> Card {
    let letters = &kind.example[..kind.example.len().min(LOGO_LETTERS)];
    let control =
        kind.control_share.map_or(String::new(), |share| format!(" (control {})", percent(share)));
    Card {
        title: kind.name.clone(),
        subtitle: if kind.is_run { "simple run" } else { "interspersed repeat" }.into(),
        lead: Some("Many peaks sit on this repeat, so it was searched too. It may be bound, or reads may pile up on it wrongly.".into()),
        logo: Matrix::from_pattern(letters).map(|matrix| Logo::new("An example", &matrix)).unwrap_or_default(),
        facts: vec![
            fact("Sequences", percent(kind.share)),
            fact("In the searched part", percent(kind.centre_share) + &control),
        ],
        ..Card::default()
    }
}

fn section(repeats: &RepeatReport) -> Option<Section> {
    let mut common: Vec<&RepeatKind> =
        repeats.kinds.iter().filter(|kind| kind.share >= LEAST_SHARE).collect();
    common.sort_by(|a, b| b.share.total_cmp(&a.share));
    let common = common.into_iter().take(MOST_NAMED);
    let named: Vec<String> =
        common.map(|kind| format!("{} in {}", kind.name, percent(kind.share))).collect();
    let letters: f64 = repeats.kinds.iter().map(|kind| kind.letter_share).sum();
    let kinds = if repeats.keeps_runs { "Interspersed repeats" } else { "Repeats and simple runs" };
    let sentences = [
        Some(format!("{kinds} make up {} of the letters.", percent(letters))),
        (!named.is_empty()).then(|| format!("By share of the sequences: {}.", named.join("; "))),
        Some(match repeats.set_apart {
            true => "They were set apart, so that they do not pass for motifs.".into(),
            false if repeats.learnt => "The model learnt from them too, but its verdict and its motifs must hold without the common ones.".into(),
            false => {
                "They were searched like any other DNA, so a finding above may be one of them."
                    .into()
            }
        }),
        repeats
            .soft_masked
            .map(|share| format!("The soft mask covers {} of the letters.", percent(share))),
    ];
    let cards: Vec<Card> = repeats.kinds.iter().filter(|kind| kind.bound).map(card).collect();
    (letters >= LEAST_LETTER_SHARE).then(|| Section {
        title: "Repeats".into(),
        summary: sentences.into_iter().flatten().collect::<Vec<_>>().join(" "),
        leading: cards.len(),
        cards,
        tables: vec![Listing::new("All repeats", table(repeats))],
        ..Section::default()
    })
}
