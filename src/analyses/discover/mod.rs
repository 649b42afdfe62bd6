//! `discover`: de novo motif discovery by SEME, XPRIME, a Gibbs sampler or word counting.

mod convert;
mod counting;
mod describe;
mod methods;
mod peaks;
pub mod presenter;
pub mod search;
pub mod section;
pub mod settings;
pub mod stored;
mod xprime_figures;

use crate::Result;
use crate::base::tasks::tasks;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::expression::{FOR_PROTEINS, expression};
use crate::job::input::settings::{NARROW_WINDOW, StudySettings};
use crate::job::input::{Extents, Focus, Inputs, nearest_genes};
use crate::job::settings::{Choice, Values, group, settings};
use crate::job::{
    About, Definition, Dropped, FollowUp, Proposal, Run, SEQUENCES, Suitability, truth,
};
use crate::motifs::discover::seme::{rivals, rounds};
use crate::motifs::discover::words::stages as words;
use crate::motifs::discover::xprime::{sampling, stages as fitting};
use crate::motifs::discover::{judging, known};
use settings::{Method, SearchSettings};
use stored::Discovery;

settings! {
    pub struct Settings {
        search: SearchSettings = group(),
        study: StudySettings = group(),
        expression: Option<String> = expression(FOR_PROTEINS),
    }
}

pub struct Discover;

tasks! {
    Discover:
    describe::Describe, judging::Offered, known::OfferKnown, known::Settle,
    rounds::CountWords, rounds::Grow, rivals::MeasureAuc,
    fitting::FindSeeds, fitting::AddMotif, fitting::FitTogether, fitting::Summarise,
    sampling::RunChain,
    words::CountFamily, words::SumOfProducts, words::RefineWord,
}

impl Definition for Discover {
    const ABOUT: About = About {
        question: "Which motifs do my sequences share?",
        method: "De novo discovery",
        inputs: SEQUENCES,
        prominent: &["method"],
    };
    const FOLLOW_UPS: &'static [FollowUp] =
        &[FollowUp { settings: &[("method", "xprime")], ..FollowUp::of_motif("Refine", "prior") }];
    type Settings = Settings;
    type Found = Discovery;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let by_role = [("bound", Method::Words), ("occupancy", Method::Xprime)];
        match by_role.into_iter().find(|(role, _)| file(role).is_some()) {
            Some((_, method)) => {
                Proposal { suitability: Suitability::MadeFor, method: Some(method.word()) }
            }
            None => Proposal::default(),
        }
    }

    fn implied(settings: &Settings) -> Values {
        settings.search.implied()
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let (plan, most) =
            (settings.search.plan(&settings.study, NARROW_WINDOW), settings.search.most_letters());
        Ok(capacity::of_study(&plan, inputs.input, extents, most, Focus::Whole))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Discovery> {
        let genes = settings.study.sample.windows.genes.as_deref();
        run.read_expression(settings.expression.as_deref(), &[], genes)?;
        let plan = settings.search.plan(&settings.study, NARROW_WINDOW);
        let (study, library) = (run.study(plan).await?, run.inputs.known_motifs().await?);
        let windows = plan.reading().windows;
        let nearest = nearest_genes(&mut run.inputs, windows, &study.loaded, &study.chromosomes)?;
        let presenter =
            search::discover(run, &settings.search, &study, &library, search::Known::Name).await?;
        let discovery = presenter.finish(run, &study, windows, &nearest).await?;
        truth::score(run, plan.reading(), |background| discovery.models(background))?;
        Ok(discovery)
    }
}
