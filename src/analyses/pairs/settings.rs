//! The settings of the search for pairs.

use crate::job::common::site_pvalue;
use crate::job::settings::{Declared, flag, number, settings, text, whole};
use crate::motifs::pairs::Joining;
use crate::motifs::pairs::boxes::{Thresholds, USUAL_SIMILARITY};
use crate::motifs::pairs::flexible::{Depth, PatternSearch};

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
        min_frequency: Option<f64> = number(None, 0.0..=1.0, "Least frequency",
            "How often a word or a pattern must occur, as a share of the number of sequences; by default \
             0.05 for words, and 5 sequences for patterns"),
        similarity: f64 = number(USUAL_SIMILARITY, 0.5..=1.0, "Similarity of words",
            "A word stands for all that are this like it; a higher value keeps more spellings"),
        site_pvalue: f64 = site_pvalue(),
    }
}

impl PatternSettings {
    pub fn search(&self, depth: Depth) -> PatternSearch {
        let frequency = self.min_frequency.unwrap_or(Thresholds::USUAL.frequency);
        PatternSearch {
            depth,
            boxes: self.boxes,
            patterns: self.patterns,
            all_maximal: self.all_maximal,
            joining: self.joining(),
            thresholds: Thresholds { frequency, similarity: self.similarity },
            must_be_frequent: self.min_frequency.is_some(),
        }
    }

    pub fn joining(&self) -> Joining {
        Joining { max_gap: self.max_gap, complete: self.complete }
    }
}
