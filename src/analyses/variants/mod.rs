//! `variants`: the sites that each variant makes or breaks, and the motifs that explain measured effects.

mod length;
mod listing;
mod model;
mod overview;
mod placing;
mod ranking;
mod rows;
mod scoring;
mod section;
mod settings;
pub mod stored;
mod summary;
mod survey;

use crate::Result;
use crate::base::tasks::tasks;
use crate::job::input::capacity::Excess;
use crate::job::input::{Extents, Inputs};
use crate::job::settings::FileKind;
use crate::job::{About, Definition, FollowUp, Run};
use crate::motifs::variants::{changes, effects};
pub use settings::Settings;

pub struct Variants;

tasks! { Variants: changes::Calibrate, changes::ScoreVariants, effects::TestMotifs, effects::Explain }

impl Definition for Variants {
    const ABOUT: About = About {
        question: "Which sites do my variants make or break?",
        method: "The change in each motif's occupancy",
        inputs: &[FileKind::Variants],
        prominent: &[],
    };
    const FOLLOW_UPS: &'static [FollowUp] = &[FollowUp::of_motif("Score variants", "library")];
    type Settings = Settings;
    type Found = stored::Variants;

    /// The input is streamed, and `scoring` refuses a list that would be too long before it starts.
    async fn excess(_: &Settings, _: &mut Inputs<'_>, _: &Extents) -> Result<Option<Excess>> {
        Ok(None)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Variants> {
        scoring::score(run, settings).await
    }
}
