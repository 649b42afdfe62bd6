//! `variants`: the sites that each variant makes or breaks, and the motifs that explain measured effects.

mod listing;
mod placing;
mod ranking;
mod rows;
mod scoring;
mod section;
pub mod stored;
mod survey;

use crate::{
    Result,
    base::tasks::tasks,
    job::{
        About, Definition, FollowUp, Run,
        input::{
            Extents, Inputs,
            capacity::Excess,
            settings::{StrandChoice, genome, strand},
        },
        settings::{FileKind, number, settings},
    },
};

settings! {
    pub struct Settings {
        genome: Option<String> = genome(),
        pvalue: Option<f64> = number(None, 2e-5..=1.0, "P-value",
            "The largest p-value of a listed change; by default 0.01, or less for many variants; 1 lists all"),
        strand: StrandChoice = strand(),
    }
}

pub struct Variants;

tasks! { Variants: scoring::Calibrate, scoring::ScoreVariants, ranking::TestMotifs, ranking::Explain }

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
