//! A report laid out for reading, with no markup but that of its figures.

use super::answer::{Answer, answer};
use super::factors::{self, Factors};
pub use super::plot::Figure;
pub use super::section::*;
use super::stored;
use crate::base::seq::Strand;
use crate::report::stored::Input;
use crate::{Notice, NoticeKind};
use serde::{Deserialize, Serialize};

/// The file that holds all the others of a job, and its figures.
pub const ARCHIVE: &str = "results.zip";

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

fn described(input: &Input) -> (String, String) {
    let role = match input.role.as_str() {
        "library" => "Known motifs".into(),
        "ctcf" => "CTCF peaks".into(),
        "versus-ctcf" => "Second CTCF peaks".into(),
        "versus-track" => "Second track".into(),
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
        let has_factors =
            sections.iter().find(|one| !one.is_preface).is_some_and(|first| first.claims.is_some());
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
