//! `learn`: a model that weighs every word, its accuracy on held-out sequences, and its motifs.

mod convert;
mod examples;
mod figures;
mod packing;
mod section;
pub mod stored;

use crate::Result;
use crate::base::stats::Stream;
use crate::base::tasks::{Device, Shared, Task, tasks};
use crate::formats::limits;
use crate::job::input::capacity::{self, Excess};
use crate::job::input::settings::Repeats;
use crate::job::input::{Extents, Inputs};
use crate::job::{About, Definition, Run, SEQUENCES};
use crate::motifs::word_model::validation::{Problem, Validation};
use examples::Settings;
use futures::future::try_join;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;
use stored::{Learning, WordWeights};

const HOLDING_OUT: Stream = Stream::named("learn holding out");

pub struct Learn;

tasks! { Learn: FitAll, TryHeldOut }

/// The model that is handed out, which learns from the held-out sequences too.
#[derive(Serialize, Deserialize)]
pub struct FitAll;

impl Task for FitAll {
    type Data = Problem;
    type Output = WordWeights;

    async fn run(self, problem: &Problem, _: Option<&dyn Device>) -> WordWeights {
        WordWeights::new(&problem.model())
    }
}

#[derive(Serialize, Deserialize)]
pub struct TryHeldOut;

impl Task for TryHeldOut {
    type Data = Problem;
    type Output = Validation;

    async fn run(self, problem: &Problem, _: Option<&dyn Device>) -> Validation {
        problem.validate()
    }
}

impl Definition for Learn {
    const ABOUT: About = About {
        question: "Can a model predict my peaks or values?",
        method: "A gapped k-mer model, tested on held-out sequences",
        inputs: SEQUENCES,
        prominent: &[],
    };
    type Settings = Settings;
    type Found = Learning;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let plan = examples::plan(&settings.study);
        Ok(capacity::of_study(&plan, inputs.input, extents, limits::LEARNT_LETTERS, plan.focus))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Learning> {
        let (examples, is_held_out, learnt) =
            examples::read(run, settings, &mut HOLDING_OUT.random(run.seed)).await?;
        let library = run.inputs.known_motifs().await?;
        let problem = Shared::new(Problem {
            examples,
            is_held_out,
            measure: learnt.measure.into(),
            prior: OnceLock::new(),
            library: library.to_vec(),
            doubts_repeats: settings.study.repeats == Repeats::Auto,
            against_shuffles: learnt.against_shuffles,
        });
        let (mut trials, weights) = try_join(
            run.host.stage("Learning the model", &problem, vec![TryHeldOut]),
            run.host.run_one(&problem, FitAll),
        )
        .await?;
        Ok(convert::learning(trials.remove(0), &problem.data, learnt, weights))
    }
}
