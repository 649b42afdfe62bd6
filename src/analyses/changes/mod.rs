//! `changes`: the loops, boundaries and compartments in which two Hi-C maps differ.

mod causes;
mod comparing;
mod figures;
mod files;
mod places;
mod section;
mod settings;
pub mod stored;

use crate::Result;
use crate::base::tasks::tasks;
use crate::job::input::capacity::Excess;
use crate::job::input::{Extents, GenomeSlot, Inputs, SAMPLE};
use crate::job::settings::FileKind;
use crate::job::{About, Definition, Dropped, Proposal, Run, Suitability};
use settings::{Design, Settings};

pub struct Changes;

tasks! { Changes: comparing::CompareMaps }

impl Definition for Changes {
    const ABOUT: About = About {
        question: "What changed between two maps?",
        method: "Changed loops, boundaries and compartments, from Hi-C contacts",
        inputs: &[FileKind::Contacts],
        prominent: &["region", "resolution", "conditions"],
    };
    const TAKES_SEVERAL: bool = true;
    type Settings = Settings;
    type Found = stored::Changes;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_map = |role| file(role).is_some_and(|file| file.kind == FileKind::Contacts);
        let suitability = match (is_map(SAMPLE), is_map("versus") && file("paint").is_none()) {
            (true, _) => Suitability::Needed,
            (_, true) => Suitability::Likely,
            _ => Suitability::Possible,
        };
        Proposal { suitability, method: None }
    }

    /// The resolution follows from the maps' depth, so a band that is too large is refused by `run`.
    async fn excess(_: &Settings, _: &mut Inputs<'_>, _: &Extents) -> Result<Option<Excess>> {
        Ok(None)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Changes> {
        let design = Design::new(&run.inputs, settings)?;
        // Read first, so that a fault in one of these files does not cost the wait.
        let evidence = causes::Evidence::read(&mut run.inputs, settings)?;
        let mut genome = GenomeSlot::new(settings.genome.as_deref(), false);
        let mut found = comparing::compare(run, settings, &design, &mut genome).await?;
        found.associations = evidence.test(&mut run.inputs, settings, &mut genome, &found).await?;
        Ok(found)
    }
}
