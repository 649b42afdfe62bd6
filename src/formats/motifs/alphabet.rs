//! Whether a motif file is of DNA or of RNA. The readers take U for T, so this looks at the text.

use super::Line;
use super::rows::{Row, letter_order, tokens};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alphabet {
    Dna,
    /// MEME's `strands: +`, which it also writes for DNA that was merely searched on one strand.
    DnaOnPlusStrand,
    Rna,
}

impl Alphabet {
    /// `is_patterns` for a file of IUPAC strings.
    pub(super) fn of(lines: &[Line], is_patterns: bool) -> Self {
        let has_u = |line: &str| tokens(line).iter().any(|token| token.eq_ignore_ascii_case("U"));
        let declares_rna = |&(_, line): &Line| match line.strip_prefix("ALPHABET") {
            Some(rest) => rest.trim_matches(['=', ' ']) == "ACGU" || rest.contains("RNA"),
            None if line.starts_with("<alphabet") => line.contains("like=\"rna\""),
            None => {
                let is_row_of_u = line.starts_with(['U', 'u']) && Row::parse(line).is_some();
                is_row_of_u || letter_order(line).is_some() && has_u(line)
            }
        };
        let is_plus_only =
            |(_, line): &Line| line.strip_prefix("strands:").is_some_and(|rest| rest.trim() == "+");
        if lines.iter().any(declares_rna) || is_patterns && super::words::have_u(lines) {
            Self::Rna
        } else if lines.iter().any(is_plus_only) {
            Self::DnaOnPlusStrand
        } else {
            Self::Dna
        }
    }
}
