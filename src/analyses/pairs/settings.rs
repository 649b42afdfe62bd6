//! The settings of the search for pairs.

use crate::{
    composite::dfgp::Joining,
    framework::common::site_pvalue,
    settings::{Declared, flag, settings, text, whole},
};

/// `analyze` has the discovered motifs too, and so searches less.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Quick,
    Full,
}

pub fn max_gap() -> Declared<u32> {
    whole(30, 0..=500, "Largest gap", "The most bp between two boxes of a pattern")
}

settings! {
    pub struct PatternSettings {
        boxes: u32 = whole(2, 2..=6, "Boxes",
            "How many words a pattern has"),
        max_gap: u32 = max_gap(),
        patterns: u32 = whole(10, 1..=60, "Patterns",
            "The most patterns to report"),
        pair: Option<String> = text("Two motifs",
            "Only test the spacing of these: names from the library or IUPAC letters, such as GATA1,CTG"),
        complete: bool = flag("Complete occurrences",
            "Also count the occurrences that hold a shorter one"),
        all_maximal: bool = flag("All maximal words",
            "Combine every frequent word, not only representatives; much slower"),
        site_pvalue: f64 = site_pvalue(),
    }
}

impl PatternSettings {
    pub fn joining(&self) -> Joining {
        Joining { max_gap: self.max_gap, complete: self.complete }
    }
}
