//! `loops`: the loops and domain boundaries of a Hi-C map, and the CTCF motifs at their anchors.

mod anchors;
mod calling;
mod files;
mod section;
pub mod stored;

use crate::{
    Result,
    base::tasks::tasks,
    job::{
        About, Definition, Dropped, Proposal, Run, Suitability,
        input::{
            Extents, Inputs,
            capacity::Excess,
            settings::{MapPart, genes, genome},
        },
        settings::{FileKind, file, group, number, settings, text},
    },
};

settings! {
    pub struct Settings {
        part: MapPart = group(),
        genome: Option<String> = genome(),
        ctcf: Option<String> = file(None, &[], "CTCF peaks",
            "Peaks of CTCF in the same cells, so that only motifs that are bound count")
            .other_files(&[FileKind::Peaks])
            .usual_beside(&[FileKind::Contacts]),
        loops: Option<String> = file(None, &[], "Own loops",
            "A list of loops as BEDPE, to pile up and mark in place of those that would be called")
            .usual_files(&[FileKind::Loops]),
        genes: Option<String> = genes("An annotation as GTF, GFF3 or BED12, to show beside the map"),
        longest: Option<String> = text("Longest loop",
            "How far apart two anchors may lie, such as 5Mb; by default 2 Mb"),
        fdr: f64 = number(0.05, 1e-6..=0.25, "False discovery rate",
            "The largest q-value of a loop or a boundary"),
    }
}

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
        let marker = anchors::Marker::open(&mut run.inputs, settings).await?;
        let mut found =
            calling::call(run, settings, marker.as_ref().map_or(&[], anchors::Marker::chromosomes))
                .await?;
        if let Some(marker) = marker {
            run.show_partial(&found);
            marker.mark(&mut run.inputs, &mut found)?;
        }
        Ok(found)
    }
}
