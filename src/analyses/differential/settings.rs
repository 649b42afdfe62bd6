//! The settings of `differential`.

use crate::base::tasks::Backend;
use crate::job::common::backend;
use crate::job::input::expression::{FOR_PROTEINS, expression};
use crate::job::input::settings::{NARROW_WINDOW, Reading, Repeats, Sample, repeats};
use crate::job::settings::{FileKind, file, group, settings, text};

settings! {
    pub struct Settings {
        control: Option<String> = file(None, &[], "Control",
            "One more set of peaks or sequences to compare with, such as unchanged ones")
            .other_files(&[FileKind::Sequences, FileKind::Peaks]),
        values: Option<String> = file(None, &[], "Values",
            "A table with each sequence's name, and its label or its value in each condition; by default the input's own columns")
            .usual_files(&[FileKind::Values])
            .other_files(&[FileKind::Peaks]),
        discover: Option<String> = text("Also discover motifs in",
            "The name of a set, label or column; NAME:low takes a column's lowest values")
            .per_input(),
        repeats: Repeats = repeats(),
        sample: Sample = group(),
        expression: Option<String> = expression(FOR_PROTEINS),
        backend: Backend = backend(),
    }
}

impl Settings {
    pub fn reading(&self) -> Reading<'_> {
        self.sample.reading(NARROW_WINDOW)
    }
}
