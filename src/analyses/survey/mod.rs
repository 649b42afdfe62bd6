//! `survey`: which ChIPs of an experiment worked, and which peaks they share.

mod cards;
mod convert;
mod factors;
pub mod judging;
mod matrix;
mod misfit;
mod overview;
mod section;
pub mod settings;
mod sharing;
pub mod stored;

use crate::base::tasks::tasks;
use crate::formats::{limits, sample_names};
use crate::job::input::capacity::{self, Excess};
use crate::job::input::{Extents, Inputs, SAMPLE};
use crate::job::{About, Definition, Dropped, OTHER_CHIP, Proposal, Run, SEQUENCES, Suitability};
use crate::{Error, Result};
use settings::{FACTORS, OPEN, Settings};

pub struct Survey;

tasks! { Survey: judging::Judge, judging::CountSites }

impl Definition for Survey {
    const ABOUT: About = About {
        question: "Which of my ChIPs worked?",
        method: "A verdict for each sample, and the peaks that the samples share",
        inputs: SEQUENCES,
        prominent: &[],
    };
    const TAKES_SEVERAL: bool = true;
    type Settings = Settings;
    type Found = stored::Survey;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_needed =
            file(FACTORS).or(file(OTHER_CHIP)).or(file(SAMPLE).and(file(OPEN))).is_some();
        let suitability = if is_needed { Suitability::Needed } else { Suitability::Possible };
        Proposal { suitability, method: None }
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let mut paths = [inputs.input].into_iter().chain(inputs.further.iter().map(String::as_str));
        Ok(paths.find_map(|path| capacity::of_reading(settings.reading(), extents.of(path))))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Survey> {
        let further = run.inputs.further.iter().map(String::as_str);
        let paths = Vec::from_iter([run.inputs.input].into_iter().chain(further));
        if paths.len() > limits::SAMPLES {
            let cause =
                format!("{} samples are over the limit of {}", paths.len(), limits::SAMPLES);
            return Err(Error::refused(cause, "Survey them in several parts"));
        }
        for (at, path) in paths.iter().enumerate() {
            // A mistyped name is refused before any work is done.
            run.inputs.files.open(path)?;
            if paths[..at].contains(path) {
                let twice = Error::refused("this is given twice", "Give each sample once");
                return Err(twice.in_file(path));
            }
        }
        let genes = settings.sample.windows.genes.as_deref();
        run.read_expression(settings.expression.as_deref(), &sample_names(&paths), genes)?;
        judging::of_files(run, settings, &paths).await
    }
}
