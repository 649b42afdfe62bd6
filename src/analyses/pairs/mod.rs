//! `pairs`: patterns of words with flexible gaps (DFGP), and the spacing of two given motifs.

mod convert;
pub mod listing;
pub mod partners;
pub mod search;
mod section;
pub mod settings;
pub mod stored;

use crate::Result;
use crate::base::motif::compare::Targets;
use crate::base::tasks::tasks;
use crate::formats::limits;
use crate::job::common::search_width;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::settings::{NARROW_WINDOW, StudySettings};
use crate::job::input::{Extents, Focus, Inputs, Plan};
use crate::job::settings::{group, settings};
use crate::job::{About, Definition, Run, SEQUENCES, truth};
use crate::motifs::pairs::chosen;
use crate::motifs::pairs::flexible::{self, Depth};
use search::PairSearch;
use settings::PatternSettings;

settings! {
    pub struct Settings {
        patterns: PatternSettings = group(),
        search_width: Option<u32> = search_width(),
        study: StudySettings = group(),
    }
}

impl Settings {
    fn plan(&self) -> Plan<'_> {
        let focus = if self.patterns.pair.is_some() { Focus::Whole } else { Focus::Centre };
        Plan {
            settings: &self.study,
            usual_width: NARROW_WINDOW,
            focus: focus.unless_given(self.search_width),
            takes_flanks: true,
            draws_control: true,
            most_drawn: None,
            most_searched: limits::GRAMMAR_LETTERS,
        }
    }
}

pub struct Pairs;

tasks! {
    Pairs:
    chosen::SpaceMotifs, chosen::TestGaps,
    flexible::ChooseBoxes, flexible::Join, flexible::Sift, flexible::Vet,
}

impl Definition for Pairs {
    const ABOUT: About = About {
        question: "Which motifs pair up, and how far apart?",
        method: "Patterns with flexible gaps, by DFGP",
        inputs: SEQUENCES,
        prominent: &["max-gap", "pair"],
    };
    type Settings = Settings;
    type Found = stored::Pairs;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let plan = settings.plan();
        Ok(capacity::of_study(&plan, inputs.input, extents, limits::GRAMMAR_LETTERS, plan.focus))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Pairs> {
        let (study, library) =
            (run.study(settings.plan()).await?, run.inputs.known_motifs().await?);
        let chosen = search::chosen_motifs(&mut run.inputs, &settings.patterns).await?;
        let search = PairSearch {
            settings: &settings.patterns,
            depth: Depth::Full,
            input: run.inputs.input,
        };
        let searched = search.run(run.host, &study, chosen).await?;
        let known = (&library[..], Targets::new(&library, study.strand).into());
        let pairs = listing::list(run.host, searched, &study, known, None, &[]).await?;
        truth::score(run, settings.plan().reading(), |_| pairs.models())?;
        Ok(pairs)
    }
}
