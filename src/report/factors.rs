//! One row for each factor of a report, drawn from the cards of its members.

use super::logo::{self, Logo};
pub use super::section::Claim;
pub use super::stored::Kind;
use super::stored::{self, Member};
use super::view::Section;
use serde::{Deserialize, Serialize};

/// In the order of `Kind`.
pub const COLUMNS: [&str; 4] =
    ["Found in the sequences", "As a known motif", "Partners", "Likely protein"];
const MOST_PARTNERS: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    pub name: String,
    /// The letters alone, as SVG.
    pub logo: String,
    pub cells: [Vec<String>; 4],
    /// What a reader must know before quoting it.
    pub caution: Option<String>,
    /// Each is a section, and a place among its cards or its tables.
    pub cards: Vec<[usize; 2]>,
    pub tables: Vec<[usize; 2]>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Factors {
    pub rows: Vec<Factor>,
    /// Which of `COLUMNS` the report has tests for.
    pub columns: Vec<usize>,
}

fn shorten(cell: &mut Vec<String>, most: usize, noun: &str) {
    if let Some(more @ 1..) = cell.len().checked_sub(most) {
        cell.truncate(most);
        cell.push(format!("and {more} more {noun}{}", if more > 1 { "s" } else { "" }));
    }
}

/// Nothing if none of its members has a card.
fn row(stored::Factor { name, members }: &stored::Factor, sections: &[Section]) -> Option<Factor> {
    let mut row = Factor { name: name.clone(), ..Factor::default() };
    for Member { kind, index, partner, .. } in members {
        let Some(section) = sections.iter().position(|one| one.claims == Some(*kind)) else {
            continue;
        };
        let card = sections[section].cards.get(*index);
        let Some((card, claim)) = card.and_then(|card| Some((card, card.claim.as_ref()?))) else {
            continue;
        };
        if row.cards.is_empty() {
            let mut shown = card.logo.clone();
            if let Some(both) = card.motif.as_ref().filter(|_| *kind == Kind::Pair) {
                shown = Logo::new("", &both.matrix);
                shown.strand = card.logo.strand;
            }
            row.logo = logo::thumbnail(&shown);
            row.caution = card.lead.clone().filter(|_| *kind != Kind::Pair);
        }
        let partner = partner.as_ref().map_or(String::new(), |partner| format!("{partner}, "));
        row.cells[*kind as usize].push(partner + &claim.text);
        row.cards.push([section, *index]);
        row.tables.extend(claim.table.map(|table| [section, table]));
    }
    let [discovered, known, partners, _] = &mut row.cells;
    shorten(discovered, 1, "form");
    shorten(known, 1, "form");
    shorten(partners, MOST_PARTNERS, "pair");
    (!row.cards.is_empty()).then_some(row)
}

pub fn draw(factors: &[stored::Factor], sections: &[Section]) -> Factors {
    let rows: Vec<Factor> = factors.iter().filter_map(|factor| row(factor, sections)).collect();
    let columns = sections.iter().filter_map(|section| section.claims.map(|kind| kind as usize));
    Factors { columns: columns.filter(|_| !rows.is_empty()).collect(), rows }
}
