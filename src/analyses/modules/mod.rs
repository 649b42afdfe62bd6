//! `modules`: composite motifs in DNA or protein, by GCMD.

mod convert;
mod figures;
mod search;
mod section;
mod settings;
pub mod stored;

use crate::Result;
use crate::base::tasks::tasks;
use crate::formats::limits;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::{Extents, Focus, Inputs};
use crate::job::{About, Definition, Run, SEQUENCES_OR_PROTEIN, truth};
use crate::motifs::modules::{describe, front, singles};
use settings::Settings;

pub struct Modules;

tasks! { Modules: singles::FindSingles, front::Combine, describe::DescribeModule, describe::RefineModule }

impl Definition for Modules {
    const ABOUT: About = About {
        question: "Which motifs come together?",
        method: "Composite motifs in DNA or protein, by GCMD",
        inputs: SEQUENCES_OR_PROTEIN,
        prominent: &["components"],
    };
    type Settings = Settings;
    type Found = stored::Modules;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        Ok(capacity::of_study(
            &settings.plan(),
            inputs.input,
            extents,
            limits::GRAMMAR_LETTERS,
            Focus::Whole,
        ))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Modules> {
        let modules = search::search(run, settings).await?;
        let significant = modules.front.iter().filter(|module| module.evalue.is_significant());
        let models = significant.filter_map(|module| module.model.for_scanning());
        truth::score(run, settings.plan().reading(), |_| models.collect())?;
        Ok(modules)
    }
}
