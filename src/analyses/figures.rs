//! The figures of a report as files.

use super::Report;
use crate::job::common::{FIGURES, Figures};
use crate::job::input::strand;
use crate::job::settings::Choice;
use crate::report::file_stem;
use std::collections::{BTreeMap, BTreeSet};

pub const FOLDER: &str = "figures/";

impl Report {
    /// The name and the text of each figure's file, if the job asked for them.
    #[doc(hidden)]
    pub fn figure_files(&self) -> Vec<(String, String)> {
        let is_asked = self.settings.get(FIGURES).is_some_and(|word| word == Figures::Svg.word());
        if is_asked { self.figures(usize::MAX) } else { Vec::new() }
    }

    /// The figures of the sections, and of the first cards in each. One that several cards have comes
    /// once.
    pub(super) fn figures(&self, most_cards: usize) -> Vec<(String, String)> {
        let (mut files, mut copies) = (Vec::new(), BTreeMap::<String, usize>::new());
        for (number, section) in (1..).zip(self.sections()) {
            let section = section.finished(strand::stated(&self.settings));
            let whole = section.all_figures().into_iter().map(|figure| (String::new(), figure));
            let of_cards =
                (1..).zip(section.cards.iter().take(most_cards)).flat_map(|(place, card)| {
                    let owner = file_stem(&format!("{place} {}", card.title)) + "/";
                    card.all_figures(false).into_iter().map(move |figure| (owner.clone(), figure))
                });
            let (folder, mut seen) =
                (file_stem(&format!("{number} {}", section.title)), BTreeSet::new());
            for (owner, figure) in
                whole.chain(of_cards).filter(|one| seen.insert(one.1.svg.clone()))
            {
                let stem = format!("{FOLDER}{folder}/{owner}{}", file_stem(&figure.title));
                let name = match *copies
                    .entry(stem.clone())
                    .and_modify(|count| *count += 1)
                    .or_default()
                {
                    0 => format!("{stem}.svg"),
                    copy => format!("{stem}.{copy}.svg"),
                };
                files.push((name, figure.svg));
            }
        }
        files
    }
}
