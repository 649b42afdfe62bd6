//! The jobs on motif grammar: pairs, modules, and scores for either.

pub(super) mod modules;
pub(super) mod pairs;
pub mod report;
pub(super) mod score;
pub(super) mod singles;

use crate::{Error, Result, formats::grouped, seq::Sequences};

const MOST_LETTERS: usize = 10_000_000;

fn check_size(sequences: &Sequences, name: &str) -> Result<()> {
    if sequences.letters() <= MOST_LETTERS {
        return Ok(());
    }
    let cause = format!(
        "{} letters are over this analysis's limit of {}",
        grouped(sequences.letters()),
        grouped(MOST_LETTERS)
    );
    Err(Error::refused(cause, "Keep the strongest peaks, or take narrower windows").in_file(name))
}
