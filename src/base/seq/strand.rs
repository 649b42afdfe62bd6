//! Whether sites lie on both strands, as in DNA, or only on the one that is given, as in RNA.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strand {
    #[default]
    Both,
    Given,
}

impl Strand {
    pub fn given_if(is_given: bool) -> Self {
        if is_given { Self::Given } else { Self::Both }
    }

    pub fn is_given(self) -> bool {
        self == Self::Given
    }

    /// For each strand that is read, whether it is the reverse one.
    pub fn sides(self) -> &'static [bool] {
        if self.is_given() { &[false] } else { &[false, true] }
    }

    pub fn count(self) -> f64 {
        self.sides().len() as f64
    }

    /// Letters as a report shows them, which on one strand is with U for T.
    pub fn spell(self, letters: &str) -> String {
        if self.is_given() { letters.replace('T', "U") } else { letters.to_owned() }
    }

    /// What follows "on" in a sentence.
    pub fn phrase(self) -> &'static str {
        if self.is_given() { "the given strand" } else { "both strands" }
    }
}
