//! `score`: each sequence's score by motifs, pairs or modules, and which of those explain its value.

mod models;
mod ranking;
mod section;
mod settings;
pub mod stored;
mod values;

use crate::{
    Result,
    framework::{About, Definition, Dropped, Proposal, Run, SEQUENCES_OR_PROTEIN, Suitability},
    input::{
        Extents, Files, Inputs,
        capacity::{self, Excess},
    },
    runtime::{Host, tasks},
};
use settings::Settings;
use stored::Scores;

pub struct Score;

tasks! { Score: ranking::ScoreModel }

impl Definition for Score {
    const ABOUT: About = About {
        question: "Which motifs explain my values?",
        method: "Scores by motif, pair or module, with regression",
        inputs: SEQUENCES_OR_PROTEIN,
        prominent: &[],
    };
    type Settings = Settings;
    type Found = Scores;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_needed = file("values").or(file("models")).is_some();
        let suitability = if is_needed { Suitability::Needed } else { Suitability::Possible };
        Proposal { suitability, method: None }
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_, impl Files>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        Ok(capacity::of_reading(settings.reading(), extents.of(inputs.input)))
    }

    async fn run(run: &mut Run<'_, impl Host>, settings: &Settings) -> Result<Scores> {
        ranking::score(run, settings).await
    }
}
