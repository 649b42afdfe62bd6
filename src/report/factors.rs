//! One row for each distinct factor, which joins what the sections found of it.

use super::{
    logo::{self, Logo},
    view::{Card, Section},
};
use crate::{
    motif::{Matrix, similarity::correlation},
    seq::Strand,
};
use serde::{Deserialize, Serialize};

pub const COLUMNS: [&str; 3] = ["Found in the sequences", "As a known motif", "Partners"];
/// Under two names, matrices that correlate this well still mark the same sites.
const SAME_SITES: f64 = 0.85;
const MOST_PARTNERS: usize = 3;

/// What a significant card says of a factor, or of two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub kind: Kind,
    /// The family and the matrix of each factor that it is about.
    pub factors: Vec<(String, Matrix)>,
    pub text: String,
    /// The family of the one known motif whose halves a pair is.
    pub whole: Option<(String, Matrix)>,
    /// The table of its section that lists what it counts.
    pub table: Option<usize>,
}

/// In the order of `COLUMNS`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Discovered,
    Known,
    Pair,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    pub name: String,
    /// The letters alone, as SVG.
    pub logo: String,
    pub cells: [Vec<String>; 3],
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

struct Joiner {
    rows: Vec<Factor>,
    /// For each row, the names and matrices that have joined it.
    members: Vec<Vec<(String, Matrix)>>,
    strand: Strand,
}

impl Joiner {
    fn find(&self, (name, matrix): &(String, Matrix)) -> Option<usize> {
        let by_name = self.members.iter().position(|all| all.iter().any(|one| one.0 == *name));
        let likeness = |all: &Vec<(String, Matrix)>| correlation(&all[0].1, matrix, self.strand).0;
        by_name.or_else(|| {
            let alike = self.members.iter().map(likeness).enumerate();
            alike
                .filter(|row| row.1 >= SAME_SITES)
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map(|row| row.0)
        })
    }

    fn add(&mut self, name: &str, logo: &Logo) -> usize {
        self.rows.push(Factor {
            name: name.into(),
            logo: logo::thumbnail(logo),
            ..Factor::default()
        });
        self.members.push(Vec::new());
        self.rows.len() - 1
    }

    fn join_motif(&mut self, card: &Card, claim: &Claim, place: [usize; 2]) {
        let factor = &claim.factors[0];
        // A card of a motif with no name is titled so, and its row goes by its letters.
        let name = if card.title.starts_with(&factor.0) { &card.title } else { &factor.0 };
        let at = self.find(factor).unwrap_or_else(|| self.add(name, &card.logo));
        self.members[at].push(factor.clone());
        let row = &mut self.rows[at];
        if row.cards.is_empty() {
            row.caution = card.lead.clone();
        }
        row.cells[claim.kind as usize].push(claim.text.clone());
        row.cards.push(place);
        row.tables.extend(claim.table.map(|table| [place[0], table]));
    }

    /// A motif that is only the other half of a factor's site, under a name of its own, joins that factor.
    fn absorb_halves(&mut self, claim: &Claim) {
        let Some(whole) = &claim.whole else { return };
        for side in &claim.factors {
            let Some((home, half)) =
                self.find(whole).zip(self.find(side)).filter(|(home, half)| home < half)
            else {
                continue;
            };
            let (Factor { name, cards, tables, .. }, members) =
                (self.rows.remove(half), self.members.remove(half));
            let row = &mut self.rows[home];
            let note = format!(
                "The motif called {name} is listed here, as it seems to be a further part of this factor's site."
            );
            row.caution =
                Some(row.caution.take().map_or(note.clone(), |first| format!("{first} {note}")));
            row.cards.extend(cards);
            row.tables.extend(tables);
            self.members[home].extend(members);
        }
    }

    /// Says whether any part of the pair has a row.
    fn join_pair(&mut self, claim: &Claim, place: [usize; 2]) -> bool {
        self.absorb_halves(claim);
        let home_of = |side| self.find(claim.whole.as_ref().unwrap_or(side));
        let homes: Vec<Option<usize>> = claim.factors.iter().map(home_of).collect();
        for (side, home) in homes.iter().enumerate() {
            let Some(home) = home.filter(|_| !homes[..side].contains(home)) else { continue };
            let name = |(other, (name, _)): (&Option<usize>, &(String, Matrix))| match other {
                Some(other) if *other == home => None,
                Some(other) => Some(self.rows[*other].name.clone()),
                None => Some(name.clone()),
            };
            let others: Vec<String> = homes.iter().zip(&claim.factors).filter_map(name).collect();
            let partner = if others.is_empty() { "Itself".into() } else { others.join(" and ") };
            self.rows[home].cells[Kind::Pair as usize].push(format!("{partner}, {}", claim.text));
            self.rows[home].cards.push(place);
        }
        homes.iter().any(Option::is_some)
    }
}

fn shorten(cell: &mut Vec<String>, most: usize, noun: &str) {
    if let Some(more @ 1..) = cell.len().checked_sub(most) {
        cell.truncate(most);
        cell.push(format!("and {more} more {noun}{}", if more > 1 { "s" } else { "" }));
    }
}

/// No rows unless a motif is significant. Sections come with their motifs before their pairs.
pub fn join(sections: &[Section], strand: Strand) -> Factors {
    let (mut joiner, mut lone) =
        (Joiner { rows: Vec::new(), members: Vec::new(), strand }, Vec::new());
    for (section, shown) in sections.iter().enumerate() {
        for (at, card) in shown.cards.iter().enumerate() {
            match &card.claim {
                Some(claim) if claim.kind != Kind::Pair => {
                    joiner.join_motif(card, claim, [section, at])
                }
                Some(claim) if !joiner.join_pair(claim, [section, at]) => {
                    lone.push((card, claim, [section, at]))
                }
                _ => {}
            }
        }
    }
    if joiner.rows.is_empty() {
        return Factors::default();
    }
    for (card, claim, place) in lone {
        let mut logo =
            card.motif.as_ref().map_or(card.logo.clone(), |both| Logo::new("", &both.matrix));
        logo.strand = strand;
        let at = joiner.add(&card.title, &logo);
        joiner.rows[at].cells[Kind::Pair as usize].push(format!("Each other, {}", claim.text));
        joiner.rows[at].cards.push(place);
    }
    for Factor { cells: [discovered, known, partners], .. } in &mut joiner.rows {
        shorten(discovered, 1, "form");
        shorten(known, 1, "form");
        shorten(partners, MOST_PARTNERS, "pair");
    }
    let columns = sections.iter().filter_map(|section| section.claims.map(|kind| kind as usize));
    Factors { rows: joiner.rows, columns: columns.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn section(kind: Kind, claims: &[&[(&str, &str)]]) -> Section {
        let card = |sides: &&[(&str, &str)]| {
            let side = |(name, word): &(&str, &str)| {
                (name.to_string(), Matrix::from_pattern(word).unwrap())
            };
            let factors: Vec<_> = sides.iter().map(side).collect();
            Card {
                title: sides.iter().map(|side| side.0).collect::<Vec<_>>().join(" with "),
                logo: Logo::new("", &factors[0].1),
                claim: Some(Claim {
                    kind,
                    factors,
                    text: sides[0].1.into(),
                    whole: None,
                    table: None,
                }),
                ..Card::default()
            }
        };
        Section {
            claims: Some(kind),
            cards: claims.iter().map(card).collect(),
            ..Section::default()
        }
    }

    #[test]
    fn a_factor_has_one_row_with_all_its_evidence() {
        let (fox, gata) = (("FOX", "TGTTTAC"), ("GATA", "AGATAAG"));
        let sections = [
            section(
                Kind::Discovered,
                &[&[fox], &[("CCACGTGG", "CCACGTGG")], &[("FOX", "TATTGAC")]],
            ),
            section(Kind::Known, &[&[gata], &[("MYC/MAX", "CCACGTGG")], &[fox]]),
            section(
                Kind::Pair,
                &[&[fox, gata], &[fox, fox], &[("GGGCC", "GGGCC"), ("TTCCG", "TTCCG")]],
            ),
        ];
        let Factors { rows, columns } = join(&sections, Strand::Both);
        let names: Vec<&str> = rows.iter().map(|row| row.name.as_str()).collect();
        assert_eq!(
            (names, columns),
            (vec!["FOX", "CCACGTGG", "GATA", "GGGCC with TTCCG"], vec![0, 1, 2])
        );
        assert_eq!(rows[0].cards, [[0, 0], [0, 2], [1, 2], [2, 0], [2, 1]]);
        assert_eq!(rows[0].cells[0], ["TGTTTAC", "and 1 more form"]);
        assert_eq!(rows[0].cells[2], ["GATA, TGTTTAC", "Itself, TGTTTAC"]);
        assert_eq!(rows[1].cards, [[0, 1], [1, 1]]);
        assert_eq!(rows[2].cells[2], ["FOX, TGTTTAC"]);
    }
}
