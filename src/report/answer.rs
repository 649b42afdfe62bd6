//! The sentence and the picture that a report opens with.

use super::factors::{Factors, Kind};
use super::logo;
pub use super::section::Headline;
use super::view::{Figure, Section};
use serde::{Deserialize, Serialize};

const MOST_NAMED: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub sentence: String,
    /// As SVG, large and small. Both are empty where no logo shows the answer.
    pub logo: String,
    pub thumbnail: String,
    /// What can be saved of its card.
    pub figures: Vec<Figure>,
}

/// Such as "A, B and C".
pub fn listed(names: &[&str]) -> String {
    match names {
        [] => String::new(),
        [one] => one.to_string(),
        _ if names.len() > MOST_NAMED + 1 => {
            format!("{} and {} more", names[..MOST_NAMED].join(", "), names.len() - MOST_NAMED)
        }
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}

/// The first headline. Without one, the sections' verdicts are taken from them to be the answer.
pub fn answer(sections: &mut [Section], factors: &Factors) -> Answer {
    let found = sections.iter().find_map(|section| Some((section.headline.as_ref()?, section)));
    let Some((Headline { clause, card }, section)) = found else {
        let verdicts: Vec<String> =
            sections.iter_mut().filter_map(|section| section.verdict.take()).collect();
        return Answer { sentence: verdicts.join(" "), ..Answer::default() };
    };
    let others: Vec<&str> = factors.rows.iter().skip(1).map(|row| row.name.as_str()).collect();
    let mut sentence = match others.len() {
        _ if section.is_preface => format!("{clause}."),
        0 => format!("{clause}."),
        1 => format!("{clause}; {} also stands out.", others[0]),
        _ => format!("{clause}; {} also stand out.", listed(&others)),
    };
    // A verdict has named the ChIP's own factor already.
    let first = factors.rows.first().filter(|_| !section.is_preface);
    let protein = first.and_then(|row| {
        Some((row.name.trim_end_matches("-like"), row.cells[Kind::Protein as usize].first()?))
    });
    sentence.extend(protein.map(|(family, protein)| {
        format!(" By expression, the likely {family} protein is {protein}.")
    }));
    let Some(card) = card.and_then(|at| section.cards.get(at)).filter(|card| !card.logo.is_empty())
    else {
        return Answer { sentence, ..Answer::default() };
    };
    let is_one_motif = card.claim.as_ref().is_some_and(|claim| claim.kind != Kind::Pair);
    let shown = if is_one_motif { card.logo.alone() } else { card.logo.clone() };
    Answer {
        sentence,
        logo: shown.large_svg(),
        thumbnail: logo::thumbnail(&card.logo),
        figures: card.logos(false),
    }
}
