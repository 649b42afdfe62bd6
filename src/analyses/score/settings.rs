//! The settings of `score`.

use crate::job::common::site_pvalue;
use crate::job::input::settings::{NARROW_WINDOW, Occupancy, Reading, Repeats, Sample, repeats};
use crate::job::settings::{FileKind, choice, choices, file, group, settings, whole};
use crate::motifs::modules::model::Combine;

/// In place of a file of values, the peaks' own strength.
pub const SIGNAL: &str = "signal";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regression {
    Auto,
    Linear,
    Logistic,
}

choices! { Regression { Auto = "auto", Linear = "linear", Logistic = "logistic" } }
choices! { Combine { Best = "best", Sum = "sum", ExpSum = "exp-sum" } }

settings! {
    pub struct Settings {
        models: Option<String> = file(None, &[], "Models",
            "The report.json of discover, pairs or modules; by default the known motifs")
            .usual_files(&[FileKind::Report]),
        // Values by sequence look like peaks where the sequences are named for their places.
        values: Option<String> = file(None, &[SIGNAL], "Values",
            "A table of each sequence's name and its value, such as expression; signal takes the peaks' own")
            .usual_files(&[FileKind::Values])
            .other_files(&[FileKind::Peaks]),
        combine: Combine = choice(Combine::Best, "Score by",
            "A sequence's best occurrence, the sum of their bits, or the sum of their odds"),
        regression: Regression = choice(Regression::Auto, "Regression",
            "Auto takes logistic for values of two classes; logistic also takes memberships from 0 to 1"),
        terms: u32 = whole(6, 0..=20, "Terms of modules",
            "The most motifs and pairs to combine into modules that explain the values; 0 seeks none"),
        repeats: Repeats = repeats(),
        site_pvalue: f64 = site_pvalue(),
        occupancy: Occupancy = group(),
        sample: Sample = group(),
    }
}

impl Settings {
    pub fn reading(&self) -> Reading<'_> {
        self.sample.reading(NARROW_WINDOW).every_row()
    }
}
