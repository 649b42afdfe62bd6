//! The settings of `score`.

use crate::{
    composite::model::Combine,
    framework::common::site_pvalue,
    input::settings::{NARROW_WINDOW, Occupancy, Reading, Sample},
    settings::{FileKind, choice, choices, file, group, settings},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regression {
    Auto,
    Linear,
    Logistic,
}

choices! { Regression { Auto = "auto", Linear = "linear", Logistic = "logistic" } }
choices! { Combine { Best = "best", Sum = "sum" } }

settings! {
    pub struct Settings {
        models: Option<String> = file(None, &[], "Models",
            "The report.json of discover, pairs or modules; by default the known motifs")
            .usual_files(&[FileKind::Report]),
        // Values by sequence look like peaks where the sequences are named for their places.
        values: Option<String> = file(None, &[], "Values",
            "A table of each sequence's name and its value, such as expression")
            .usual_files(&[FileKind::Values])
            .other_files(&[FileKind::Peaks]),
        combine: Combine = choice(Combine::Best, "Score by",
            "A sequence's best occurrence, or the sum of them"),
        regression: Regression = choice(Regression::Auto, "Regression",
            "Auto takes logistic for values of two classes"),
        site_pvalue: f64 = site_pvalue(),
        occupancy: Occupancy = group(),
        sample: Sample = group(),
    }
}

impl Settings {
    pub fn reading(&self) -> Reading<'_> {
        self.sample.reading(NARROW_WINDOW)
    }
}
