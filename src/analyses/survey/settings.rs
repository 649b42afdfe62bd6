//! The settings of `survey`, and those that `analyze` shares with it.

use crate::job::input::expression::{FOR_PROTEINS, expression};
use crate::job::input::settings::{Reading, Repeats, Sample, WIDE_WINDOW, repeats};
use crate::job::settings::{FileKind, Topic, file, group, settings, text};

pub const OPEN: &str = "open";
pub const FACTOR: &str = "factor";
pub const FACTORS: &str = "factors";

settings! {
    /// What a verdict needs beside the peaks.
    pub struct VerdictSettings {
        factor: Option<String> = text("Factor",
            "The factor of the ChIP, such as GATA1, or SAMPLE=FACTOR with commas; by default from the file's name")
            .under(Topic::Main)
            .per_input(),
        open: Option<String> = file(None, &[], "Open peaks",
            "The cell's DNase or ATAC peaks, which tell a ChIP that worked from plain open chromatin")
            .under(Topic::Main)
            .other_files(&[FileKind::Peaks, FileKind::Sequences]),
    }
}

settings! {
    pub struct Settings {
        verdict: VerdictSettings = group(),
        factors: Option<String> = file(None, &[], "Sample sheet",
            "A table with each sample's name or file, and its factor")
            .under(Topic::Main)
            .usual_files(&[FileKind::SampleSheet])
            .other_files(&[FileKind::Names, FileKind::Values])
            .per_input(),
        repeats: Repeats = repeats(),
        sample: Sample = group(),
        expression: Option<String> = expression(FOR_PROTEINS),
    }
}

impl Settings {
    pub fn reading(&self) -> Reading<'_> {
        self.sample.reading(WIDE_WINDOW)
    }
}
