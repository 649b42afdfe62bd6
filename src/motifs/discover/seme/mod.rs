//! SEME (Zhang 2013, chapter IV): expectation maximisation (EM) that grows a seed word into a
//! position frequency matrix.
//!
//! Extending EM grows the seed by significant columns, across gaps, looking only at the seed's own
//! occurrences. Re-sampling EM then refines the matrix on a weighted sample of all windows, with
//! position and rank preferences. Each takes time linear in the input.

mod extend;
mod resample;
pub mod rivals;
pub mod rounds;
mod words;

pub use resample::Fit;

use super::Corpus;
use crate::base::motif::Matrix;
use crate::base::stats::Random;

/// How often the windows are sampled anew, each time followed by a choice of width.
const PASSES: usize = 3;
/// With fewer letters, sampling saves little time, and its noise decides what a few sites grow into.
const FEWEST_SAMPLED: usize = 20_000;
/// Each column of a faint flank costs a place in each sequence. Beyond this share of all places, as in
/// SELEX reads, that loses more sites than it tells apart.
const MOST_LOST: f64 = 0.1;

/// Grows a seed into a fitted matrix; nothing if the seed has too few occurrences to start from.
pub fn grow(seed: &Matrix, corpus: &Corpus, max_width: usize, random: &mut Random) -> Option<Fit> {
    let mut matrix = extend::extend(seed, corpus, max_width)?;
    let mut random = (corpus.sets.bound.letters() >= FEWEST_SAMPLED).then_some(random);
    for _ in 1..PASSES {
        matrix =
            resample::refine(&matrix, corpus, random.as_deref_mut()).resized(corpus, max_width);
    }
    let bound = &corpus.sets.bound;
    let matrix = matrix.with_flanks((MOST_LOST * bound.letters() as f64) as usize / bound.count());
    // The last pass takes every window, or the noise of its sample would decide on weak motifs.
    Some(resample::refine(&matrix, corpus, None).fit)
}

/// Refines a matrix at its present width.
pub fn refit(matrix: &Matrix, corpus: &Corpus, random: &mut Random) -> Fit {
    resample::refine(matrix, corpus, Some(random)).fit
}

/// The matrix that is reported. It is fitted to every likely window, so that it owes nothing to the
/// seed. Columns that few sites support are then shrunk toward the background, or trimmed.
pub fn settle(matrix: &Matrix, corpus: &Corpus) -> Fit {
    let Fit { matrix, sites } = resample::refine(matrix, corpus, None).fit;
    Fit { matrix: matrix.shrunk(sites, &corpus.background).trimmed(), sites }
}
