//! `score`: each sequence's score by motifs, pairs or modules, and which of those explain its value.

mod convert;
mod models;
mod scoring;
mod section;
mod sequences;
mod settings;
pub mod stored;
mod values;

use crate::Result;
use crate::base::tasks::tasks;
use crate::job::input::capacity::{self, Excess, Offer};
use crate::job::input::{Extent, Extents, Inputs};
use crate::job::{About, Definition, Dropped, Proposal, Run, SEQUENCES_OR_PROTEIN, Suitability};
use crate::motifs::modules::ranking;
use settings::{SIGNAL, Settings};
use stored::Scores;

pub struct Score;

tasks! { Score: ranking::ScoreModel, ranking::TestModel, ranking::ListScores, ranking::SeekModules }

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
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let extent = extents.of(inputs.input);
        let has_signal = matches!(extent, Extent::Peaks { has_signal: true, .. });
        let ask = || {
            Excess {
 cause: "Add a table with each sequence's name and its value, such as expression. Without values, the sequences are only scored.".into(),
 offers: Vec::from_iter(has_signal.then(|| Offer::new("Use the peaks' own signal".into(), "values", SIGNAL))),
 }
        };
        let lacks_values = settings.values.is_none() && *extent != Extent::Unknown;
        Ok(capacity::of_reading(settings.reading(), extent).or(lacks_values.then(ask)))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Scores> {
        scoring::score(run, settings).await
    }
}
