//! The settings of `modules`.

use crate::formats::limits;
use crate::job::common::site_pvalue;
use crate::job::input::settings::{NARROW_WINDOW, StudySettings};
use crate::job::input::{Focus, Plan};
use crate::job::settings::{choice, choices, flag, group, number, settings, whole};
use crate::motifs::modules::front::Measure;

choices! { Measure { Background = "background", Parts = "parts" } }

settings! {
    pub struct Settings {
        components: u32 = whole(2, 1..=6, "Components",
            "How many single motifs a module has"),
        needed: Option<u32> = whole(None, 1..=6, "Components needed",
            "How many of them a sequence must hold; by default all"),
        ordered: bool = flag("Ordered",
            "The components keep their order"),
        max_distance: Option<u32> = whole(None, 0..=1_000_000, "Largest distance",
            "The most letters between neighbouring components; by default any"),
        window: Option<u32> = whole(None, 1..=1_000_000, "Module window",
            "The most letters that a whole module spans; by default any"),
        subfamilies: bool = flag("Two subfamilies",
            "Add a second module for the sequences that the first leaves out"),
        measure: Measure = choice(Measure::Background, "Significance against",
            "Random sequence, or what the components' own supports predict"),
        min_support: Option<f64> = number(None, 0.0..=1.0, "Least support",
            "As a share of the sequences; by default 0.2 for enumerated patterns and 0.05 for a large library"),
        site_pvalue: f64 = site_pvalue(),
        study: StudySettings = group(),
    }
}

impl Settings {
    pub fn plan(&self) -> Plan<'_> {
        Plan {
            settings: &self.study,
            usual_width: NARROW_WINDOW,
            focus: Focus::Whole,
            takes_flanks: false,
            draws_control: false,
            most_drawn: None,
            most_searched: limits::GRAMMAR_LETTERS,
        }
    }
}
