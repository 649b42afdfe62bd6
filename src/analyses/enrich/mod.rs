//! `enrich`: which known motifs gather at the summits (CENTDIST), or are commoner than in a control.

mod convert;
mod ranking;
mod section;
pub mod stored;
pub mod testing;

use crate::Result;
use crate::base::tasks::tasks;
use crate::formats::limits;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::expression::{FOR_PROTEINS, expression};
use crate::job::input::settings::{StudySettings, WIDE_WINDOW};
use crate::job::input::{Extents, Focus, Inputs, Plan};
use crate::job::settings::{group, settings};
use crate::job::{About, Definition, Run, SEQUENCES, truth};
use crate::motifs::enrich::stages;
use stored::Enrichment;
use testing::{EnrichmentRun, Test, TestSettings};

settings! {
    pub struct Settings {
        testing: TestSettings = group(),
        study: StudySettings = group(),
        expression: Option<String> = expression(FOR_PROTEINS),
    }
}

impl Settings {
    fn plan(&self) -> Plan<'_> {
        Plan {
            settings: &self.study,
            usual_width: WIDE_WINDOW,
            focus: Focus::Whole,
            takes_flanks: false,
            draws_control: self.testing.test == Test::Control,
            most_drawn: None,
            most_searched: limits::LETTERS,
        }
    }
}

pub struct Enrich;

tasks! { Enrich: stages::TestMotifs, stages::Locate, stages::Select }

impl Definition for Enrich {
    const ABOUT: About = About {
        question: "Which factors bind beside mine?",
        method: "Known motifs, by CENTDIST or against a control",
        inputs: SEQUENCES,
        prominent: &[],
    };
    type Settings = Settings;
    type Found = Enrichment;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        Ok(capacity::of_study(
            &settings.plan(),
            inputs.input,
            extents,
            limits::LETTERS,
            Focus::Whole,
        ))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Enrichment> {
        let genes = settings.study.sample.windows.genes.as_deref();
        run.read_expression(settings.expression.as_deref(), &[], genes)?;
        // A back end that is not there is refused before any work is done.
        run.host.choose_gpu(settings.testing.backend, 0.0).await?;
        let (study, library) = (run.study(settings.plan()).await?, run.inputs.library().await?);
        let testing = EnrichmentRun::new(run, &settings.testing, &study, library.len()).await?;
        let (enrichment, _) = testing.run(run.host, &study, &library).await?.into_result(run);
        truth::score(run, settings.plan().reading(), |background| enrichment.models(background))?;
        Ok(enrichment)
    }
}
