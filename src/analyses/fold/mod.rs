//! `fold`: a structure in three dimensions from Hi-C contacts, by ChromSDE.

mod colouring;
mod convert;
mod fit;
mod heat_map;
mod judge;
mod map;
mod motif_counts;
mod paint;
mod section;
mod settings;
mod solve;
pub mod stored;
mod verdict_text;
mod versus;

use crate::{
    Result,
    framework::{About, Definition, Run},
    hic::compartments,
    input::{
        Extent, Extents, Files, INPUT, Inputs,
        capacity::{Excess, Offer},
        contacts::{size_name, too_fine},
    },
    runtime::{Host, tasks},
    settings::FileKind,
};
use map::Map;
use settings::Settings;
use solve::Drafts;

pub struct Fold;

tasks! { Fold: solve::TryAlpha, solve::Solve, judge::Judge, motif_counts::CountSites, paint::TestClustering }

impl Definition for Fold {
    const ABOUT: About = About {
        question: "How is the chromosome folded?",
        method: "A 3D structure from Hi-C contacts, by ChromSDE",
        inputs: &[FileKind::Contacts],
        prominent: &["region", "resolution", "paint"],
    };
    type Settings = Settings;
    type Found = stored::Fold;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_, impl Files>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let (Extent::Contacts(catalog), Some(resolution)) =
            (extents.of(inputs.input), &settings.part.resolution)
        else {
            return Ok(None);
        };
        let coarser = |size| {
            Offer::new(format!("Fold at {}", size_name(size)), "resolution", size_name(size))
        };
        Ok(too_fine(catalog, settings.part.region.as_deref(), resolution).map(
            |(cause, fitting)| Excess {
                cause: format!("This would not fit in memory: {cause}."),
                offers: fitting.map(coarser).into_iter().collect(),
            },
        ))
    }

    async fn run(run: &mut Run<'_, impl Host>, settings: &Settings) -> Result<stored::Fold> {
        let (input, resolution) = (run.inputs.input, settings.part.resolution.as_deref());
        let map = Map::read(&mut run.inputs, settings, INPUT, input, resolution)?;
        // The tracks are read first, so that a fault in one does not cost the wait.
        let (mut tracks, gc) = paint::tracks(run, settings, &map.bins).await?;
        let (structure, fit) = solve::solve(run, settings, &map, Drafts::Shown).await?;
        let judgement = judge::judge(run, &map, &structure).await?;
        let mut compartments = compartments::eigenvector(&map.contacts, &map.bins);
        gc.iter().for_each(|gc| compartments::orient(&mut compartments, &map.bins, gc));
        paint::test_clustering(run, &structure, &mut tracks).await?;
        let compartments = compartments.into_iter().map(fit::rounded).collect();
        let mut fold = stored::Fold {
            fit: Some(fit),
            compartments,
            compartments_oriented: gc.is_some(),
            tracks,
            verdict: Some(judgement.verdict.into()),
            verdict_evidence: Some(judgement.into()),
            ..map.draft(structure)
        };

        let at_another_resolution = settings.versus_resolution.as_ref().map(|_| input);
        if let Some(name) = settings.versus.as_deref().or(at_another_resolution) {
            run.show_partial(&fold);
            fold.versus = Some(versus::superposed(run, settings, name, &fold).await?);
        }
        Ok(fold)
    }
}
