//! `compartments`: the A and B track of a Hi-C map, with its saddle plot.

pub(super) mod convert;
pub(super) mod section;
pub mod stored;

use crate::base::tasks::{Device, Shared, Task, tasks};
use crate::hic::compartments::Track;
use crate::hic::features::Band;
use crate::job::input::band::Bands;
use crate::job::input::binned::References;
use crate::job::input::capacity::Excess;
use crate::job::input::settings::{MapPart, genes, genome};
use crate::job::input::{Extents, GenomeSlot, INPUT, Inputs, contacts};
use crate::job::settings::{FileKind, file, group, settings};
use crate::job::{About, Definition, Run};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

settings! {
    pub struct Settings {
        part: MapPart = group(),
        genome: Option<String> = genome(),
        genes: Option<String> = genes(
            "An annotation as GTF, GFF3 or BED12, to show beside the map and to tell compartment A from B"),
        track: Option<String> = file(None, &[], "Track",
            "Peaks, bedGraph, wig or bigWig of open or active chromatin, to tell compartment A from B")
            .usual_files(&[FileKind::Track])
            .other_files(&[FileKind::Peaks])
            .usual_beside(&[FileKind::Contacts]),
    }
}

pub struct Compartments;

tasks! { Compartments: FindTrack }

#[derive(Serialize, Deserialize)]
pub struct FindTrack {
    band: Band,
    references: Vec<Vec<f64>>,
}

impl Task for FindTrack {
    type Data = ();
    type Output = Track;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Track {
        Track::new(self.band, &self.references)
    }
}

impl Definition for Compartments {
    const ABOUT: About = About {
        question: "Which parts are active, and which silent?",
        method: "A and B compartments with their saddle plot, from Hi-C contacts",
        inputs: &[FileKind::Contacts],
        prominent: &["region", "resolution"],
    };
    type Settings = Settings;
    type Found = stored::Compartments;

    /// The resolution follows from the map's depth, so a map that is too large is refused by `run`.
    async fn excess(_: &Settings, _: &mut Inputs<'_>, _: &Extents) -> Result<Option<Excess>> {
        Ok(None)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Self::Found> {
        let (name, part) = (run.inputs.input, &settings.part);
        let in_map = |error: Error| error.in_file(name);
        let file = contacts::open(run.inputs.files, name, part, true).map_err(in_map)?;
        let bands = Bands::whole(&*file, part.region.as_deref(), part.resolution.as_deref());
        let bands = bands.map_err(in_map)?;
        bands.note(&mut run.inputs, INPUT, name, part, []);
        let mut genome = GenomeSlot::new(settings.genome.as_deref(), false);
        let files = [&settings.track, &settings.genome, &settings.genes].map(Option::as_deref);
        let references = References::read(&mut run.inputs, &bands, &mut genome, files)?;

        let (mut gathered, progress) =
            (convert::Gathered::new(bands.resolution()), run.host.progress());
        let tasks = (0..bands.count()).map(|at| {
            progress("Finding compartments", at as f64 / bands.count() as f64);
            let band = bands.read(at, bands.length(at)).map_err(in_map)?;
            Ok(FindTrack { band, references: references.of(at) })
        });
        let mut regions = bands.regions().into_iter();
        let add = |track: Track| {
            regions.next().inspect(|region| gathered.add(region, &track, &references.kinds));
            Ok(())
        };
        run.host.run(&Shared::new(()), tasks, add).await?;
        let found = gathered.finish();
        if found.chromosomes.iter().all(|one| one.reach == 0) {
            return Err(in_map(contacts::no_contacts()));
        }
        for doubt in section::doubts(&found, !references.kinds.is_empty()) {
            run.inputs.warn(doubt);
        }
        Ok(found)
    }
}
