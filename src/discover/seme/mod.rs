//! SEME (Zhang 2013, chapter IV): expectation maximisation (EM) that grows a seed word into a
//! position frequency matrix.
//!
//! Extending EM grows the seed by significant columns, across gaps, looking only at the seed's own
//! occurrences. Re-sampling EM then refines the matrix on a weighted sample of all windows, with
//! position and rank preferences. Each takes time linear in the input.

mod extend;
mod resample;
mod words;

pub use resample::Fit;

use super::Corpus;
use crate::{motif::Matrix, stats::Random};

/// How often the windows are sampled anew, each time followed by a choice of width.
const PASSES: usize = 3;

/// Grows a seed into a fitted matrix; nothing if the seed has too few occurrences to start from.
pub fn grow(seed: &Matrix, corpus: &Corpus, max_width: usize, random: &mut Random) -> Option<Fit> {
    let mut matrix = extend::extend(seed, corpus, max_width)?;
    for _ in 1..PASSES {
        matrix = resample::refine(&matrix, corpus, random).resized(corpus, max_width);
    }
    Some(refit(&matrix, corpus, random))
}

/// Refines a matrix at its present width.
pub fn refit(matrix: &Matrix, corpus: &Corpus, random: &mut Random) -> Fit {
    resample::refine(matrix, corpus, random).fit
}
