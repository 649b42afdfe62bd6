//! The options of `loops`.

use crate::job::input::settings::{MapPart, genes, genome, longest_loop};
use crate::job::settings::{FileKind, file, group, number, settings};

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
        longest: Option<String> = longest_loop(),
        fdr: f64 = number(0.05, 1e-6..=0.25, "False discovery rate",
            "The largest q-value of a loop or a boundary"),
    }
}
