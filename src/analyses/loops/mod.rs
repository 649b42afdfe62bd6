//! `loops`: the loops and domain boundaries of a Hi-C map, and the CTCF motifs at their anchors.

pub(super) mod anchors;
mod calling;
pub(super) mod files;
pub(super) mod notices;
pub(super) mod section;
mod settings;
pub mod stored;

use crate::Result;
use crate::base::tasks::tasks;
use crate::job::input::capacity::Excess;
use crate::job::input::{Extents, GenomeSlot, Inputs};
use crate::job::settings::FileKind;
use crate::job::{About, Definition, Dropped, Proposal, Run, Suitability};
pub use settings::Settings;

pub struct Loops;

tasks! { Loops: calling::LoopSearch }

impl Definition for Loops {
    const ABOUT: About = About {
        question: "Where are the loops and domains?",
        method: "Loops, boundaries and their CTCF motifs, from Hi-C contacts",
        inputs: &[FileKind::Contacts],
        prominent: &["region", "resolution"],
    };
    type Settings = Settings;
    type Found = stored::Loops;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let suitability = file("loops").map_or(Suitability::Possible, |_| Suitability::Needed);
        Proposal { suitability, method: None }
    }

    /// The resolution follows from the map's depth, so a band that is too large is refused by `run`.
    async fn excess(_: &Settings, _: &mut Inputs<'_>, _: &Extents) -> Result<Option<Excess>> {
        Ok(None)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Loops> {
        // Opened first, so that a fault in one of its files does not cost the wait.
        let mut slot = GenomeSlot::new(settings.genome.as_deref(), false);
        let Some(needed_by) = settings.ctcf.as_ref().or(settings.genome.as_ref()) else {
            return calling::call(run, settings, &[]).await;
        };
        let genome = slot.get(&mut run.inputs, needed_by)?;
        let peaks =
            settings.ctcf.as_ref().map(|name| anchors::read_peaks(&mut run.inputs, "ctcf", name));
        let sites = anchors::CtcfSites::new(&mut run.inputs, genome, peaks.transpose()?).await;
        let sites = sites.map_err(|error| error.in_file(needed_by))?;
        let mut found = calling::call(run, settings, &genome.chromosomes).await?;
        run.show_partial(&found);
        let name = settings.genome.as_deref().unwrap_or_default();
        sites.mark(&mut run.inputs, (name, genome), &mut found)?;
        Ok(found)
    }
}
