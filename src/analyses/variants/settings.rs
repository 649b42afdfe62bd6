//! The options of `variants`.

use crate::job::input::settings::{StrandChoice, genome, strand};
use crate::job::input::word_weights;
use crate::job::landscape;
use crate::job::settings::{FileKind, file, group, number, settings};

settings! {
    pub struct Settings {
        genome: Option<String> = genome(),
        pvalue: Option<f64> = number(None, 2e-5..=1.0, "P-value",
            "The largest p-value of a listed change; by default 0.01, or less for many variants; 1 lists all"),
        least_change: Option<f64> = number(None, 0.0..=30.0, "Least change",
            "The smallest listed change in occupancy, in log2; by default 1, or 0 where the p-value is 1"),
        peaks: Option<String> = file(None, &[], "Peaks",
            "Open or bound regions of the cells in question; variants in them rank higher")
            .other_files(&[FileKind::Peaks])
            .usual_beside(&[FileKind::Variants]),
        landscape: landscape::Settings = group(),
        weights: Option<String> = word_weights::setting(),
        strand: StrandChoice = strand(),
    }
}
