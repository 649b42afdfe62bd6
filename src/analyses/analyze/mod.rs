//! `analyze`: discovery, enrichment and pairs in one report. The three run side by side, so that no
//! worker is idle while a stage of discovery waits for its last task.

mod halves;
mod recover;

use crate::Result;
use crate::analyses::discover::search::{Known, discover};
use crate::analyses::discover::settings::SearchSettings;
use crate::analyses::discover::stored::Discovery;
use crate::analyses::enrich::stored::Enrichment;
use crate::analyses::enrich::testing::{EnrichmentRun, TestSettings};
use crate::analyses::pairs::listing;
use crate::analyses::pairs::search::PairSearch;
use crate::analyses::pairs::settings::{PatternSettings, max_gap};
use crate::analyses::pairs::stored::Pairs;
use crate::analyses::survey::judging;
use crate::analyses::survey::settings::VerdictSettings;
use crate::analyses::survey::stored::Survey;
use crate::base::tasks::tasks;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::expression::{FOR_PROTEINS, expression};
use crate::job::input::settings::{StudySettings, WIDE_WINDOW};
use crate::job::input::{Extents, Focus, Inputs, Plan, nearest_genes};
use crate::job::settings::{Settings as _, Values, group, settings};
use crate::job::{About, Definition, Run, SEQUENCES, truth};
use crate::motifs::pairs::flexible::Depth;
use futures::future::try_join3;

settings! {
    pub struct Settings {
        verdict: VerdictSettings = group(),
        search: SearchSettings = group(),
        testing: TestSettings = group(),
        max_gap: u32 = max_gap(),
        study: StudySettings = group(),
        expression: Option<String> = expression(FOR_PROTEINS),
    }
}

impl Settings {
    fn plan(&self) -> Plan<'_> {
        self.search.plan(&self.study, WIDE_WINDOW)
    }
}

pub struct Analyze;

tasks! { Analyze: }

impl Definition for Analyze {
    const ABOUT: About = About {
        question: "What binds in my peaks?",
        method: "Discovery, naming, enrichment and partners in one report",
        inputs: SEQUENCES,
        prominent: &[],
    };
    type Settings = Settings;
    type Found = ((Discovery, Enrichment, Pairs), Option<Survey>);

    fn implied(settings: &Settings) -> Values {
        settings.search.implied()
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let most = settings.search.most_letters();
        Ok(capacity::of_study(&settings.plan(), inputs.input, extents, most, Focus::Whole))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Self::Found> {
        let genes = settings.study.sample.windows.genes.as_deref();
        run.read_expression(settings.expression.as_deref(), &[], genes)?;
        let (host, reading) = (run.host, settings.plan().reading());
        // A back end that is not there is refused before any work is done.
        host.choose_gpu(settings.testing.backend, 0.0).await?;
        let (study, library) =
            (&run.study(settings.plan()).await?, &run.inputs.known_motifs().await?);
        let input = (&study.loaded, reading, settings.study.repeats);
        let verdict = judging::of_input(run, &settings.verdict, input, library).await?;
        let nearest =
            nearest_genes(&mut run.inputs, reading.windows, &study.loaded, &study.chromosomes)?;
        let testing = EnrichmentRun::new(run, &settings.testing, study, library.len()).await?;
        let patterns = PatternSettings { max_gap: settings.max_gap, ..PatternSettings::defaults() };
        let pair_search =
            PairSearch { settings: &patterns, depth: Depth::Quick, input: run.inputs.input };
        let (tested, mut presenter, searched) = try_join3(
            testing.run(host, study, library),
            discover(run, &settings.search, study, library, Known::Propose),
            pair_search.run(host, study, None),
        )
        .await?;

        // What needs the result of another part comes after them all.
        let (mut enrichment, standing) = tested.into_result(run);
        recover::recover(run, &mut presenter, (&mut enrichment, standing), study.scopes.len())
            .await?;
        let known = (&library[..], presenter.data.data.targets.clone());
        presenter.join_pieces();
        let enriched = Vec::from_iter(enrichment.findings().iter().map(|family| &family.motif));
        let found = Some(&presenter.discovery);
        let mut pairs = listing::list(host, searched, study, known, found, &enriched).await?;
        halves::join(&mut pairs, &mut presenter);
        let discovery = presenter.finish(run, study, reading.windows, &nearest).await?;
        truth::score(run, reading, |background| {
            [discovery.models(background), enrichment.models(background), pairs.models()].concat()
        })?;
        Ok(((discovery, enrichment, pairs), verdict))
    }
}
