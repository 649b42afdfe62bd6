//! `fold`: a structure in three dimensions from Hi-C contacts, by ChromSDE.

mod cells;
mod colouring;
mod convert;
mod earlier;
mod fit;
mod heat_map;
mod judge;
mod map;
mod motif_counts;
mod paint;
mod population;
mod section;
mod settings;
mod solve;
pub mod stored;
mod verdict_text;
mod versus;

use crate::Result;
use crate::base::tasks::tasks;
use crate::hic::compartments;
use crate::job::input::capacity::{Excess, Offer};
use crate::job::input::contacts::{size_name, too_fine};
use crate::job::input::{Extent, Extents, INPUT, Inputs, binned};
use crate::job::settings::FileKind;
use crate::job::{About, Definition, FollowUp, Run};
use map::Map;
use settings::Settings;
use solve::Drafts;

pub struct Fold;

tasks! { Fold: solve::TryAlpha, solve::Solve, judge::Judge, population::FitPopulation, motif_counts::CountSites, paint::TestClustering }

impl Definition for Fold {
    const ABOUT: About = About {
        question: "How is the chromosome folded?",
        method: "A 3D structure from Hi-C contacts, by ChromSDE",
        inputs: &[FileKind::Contacts],
        prominent: &["region", "resolution", "ensemble", "paint"],
    };
    const FOLLOW_UPS: &'static [FollowUp] =
        &[FollowUp::of_motif("Paint", "paint"), FollowUp::of_region("Fold this view")];
    type Settings = Settings;
    type Found = stored::Fold;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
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

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Fold> {
        let (input, resolution) = (run.inputs.input, settings.part.resolution.as_deref());
        let map = Map::read(&mut run.inputs, settings, INPUT, input, resolution)?;
        population::check(&map, settings.ensemble)?;
        // The tracks are read first, so that a fault in one does not cost the wait.
        let (mut tracks, gc) = paint::tracks(run, settings, &map).await?;
        let genes = settings
            .genes
            .as_ref()
            .map(|name| binned::gene_counts(&mut run.inputs, name, &map.bins));
        let genes = genes.transpose()?;
        let fingerprint = earlier::fingerprint(&map, settings, run.seed);
        let mut fold = match earlier::matching(run, &fingerprint) {
            Some(fold) => {
                stored::Fold { region: map.region.clone(), balance: map.balance.clone(), ..fold }
            }
            None => {
                let (structure, fit) = solve::solve(run, settings, &map, Drafts::Shown).await?;
                let judgement = judge::judge(run, &map, &structure).await?;
                stored::Fold {
                    fit: Some(fit),
                    verdict: Some(judgement.verdict.into()),
                    verdict_evidence: Some(judgement.into()),
                    fingerprint: Some(fingerprint),
                    ..map.draft(structure)
                }
            }
        };
        fold.fit.iter().filter_map(solve::uncertified).for_each(|notice| run.inputs.warn(notice));
        let has_gc = gc.is_some();
        let references = Vec::from_iter(gc.into_iter().chain(genes));
        let (compartments, turned_by) =
            compartments::of_bins(&map.contacts, &map.bins, &references);
        fold.oriented_by_genes = turned_by == Some(has_gc.into());
        fold.compartments_oriented = turned_by.is_some();
        fold.compartments = compartments.into_iter().map(fit::rounded).collect();
        paint::test_clustering(run, &fold.structure, &mut tracks).await?;
        fold.tracks = tracks;

        let earlier_versus = fold.versus.take();
        fold.ensemble.take_if(|kept| Some(kept.cells.len() as u32) != settings.ensemble);
        if let Some(cells) = settings.ensemble.filter(|_| fold.ensemble.is_none()) {
            run.show_partial(&fold);
            fold.ensemble = Some(population::fit(run, &map, &fold.structure, cells).await?);
        }
        let at_another_resolution = settings.versus_resolution.as_ref().map(|_| input);
        if let Some(name) = settings.versus.as_deref().or(at_another_resolution) {
            run.show_partial(&fold);
            fold.versus =
                Some(versus::superposed(run, settings, name, (&map, &fold), earlier_versus).await?);
        }
        Ok(fold)
    }
}
