//! Keeping one set of sequences clear of another's letters, so that a model that learns from the first
//! can be tested on the second.

use super::homology::{AMONG_PEAKS, Library, WITH_CONSENSUS};
use super::{known, runs};
use crate::base::seq::{Sequences, Strand};

/// What one library has room for.
const MOST_LETTERS: usize = 2_000_000;

/// With N for the repeats that are known by name and, on both strands, for simple runs.
pub fn without_common_repeats(set: &Sequences, strand: Strand) -> Sequences {
    let library = Library::new(known(), WITH_CONSENSUS);
    let cleared = |codes: &[u8]| {
        let mut codes = codes.to_vec();
        library.take_copies(&mut codes, usize::MAX);
        if !strand.is_given() {
            runs::take_runs(&mut codes);
        }
        codes
    };
    set.iter().map(cleared).collect()
}

/// Turns into N each stretch of the set that aligns with one of the originals.
pub fn hide_copies(originals: &Sequences, set: &mut Sequences) {
    for part in originals.codes().chunks(MOST_LETTERS) {
        let library = Library::new([part].into_iter().collect(), AMONG_PEAKS);
        let cleared = |codes: &[u8]| {
            let mut codes = codes.to_vec();
            library.take_copies(&mut codes, usize::MAX);
            codes
        };
        *set = set.iter().map(cleared).collect();
    }
}
