//! Keeping one set of sequences clear of another's letters, so that a model that learns from the first
//! can be tested on the second.

use super::homology::{AMONG_PEAKS, Bar, Library, WITH_CONSENSUS};
use super::{known, runs};
use crate::base::seq::{Sequences, Strand};

/// What one library has room for.
const MOST_LETTERS: usize = 1_000_000;
/// A shorter stretch may be no more than a site.
const SHORTEST_COPY: usize = 18;
/// A read of 30 letters with three errors nearly always has this many right in a row.
const SHORTEST_SEED: usize = 9;

/// Turns into N the repeats that are known by name and, on both strands, simple runs.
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

/// Reads are shorter than a copy among peaks has to be, so theirs need only cover most of a read.
fn bar_for(length: usize) -> Bar {
    let (score, shortest) = AMONG_PEAKS.whole;
    let most = (length * 3 / 4).max(SHORTEST_COPY);
    let whole = (score.min(most as i32 * 7 / 4), shortest.min(most));
    let seed = (length / 5).clamp(SHORTEST_SEED, AMONG_PEAKS.seeding.0);
    Bar { seeding: (seed, 1), whole, ..AMONG_PEAKS }
}

/// Turns into N each stretch of the set that aligns with one of the originals, and gives those stretches.
fn take(originals: &Sequences, set: &mut Sequences, bar: Bar) -> Sequences {
    let mut taken = Sequences::default();
    for part in originals.codes().chunks(MOST_LETTERS) {
        let library = Library::new([part].into_iter().collect(), bar);
        let cleared = |given: &[u8]| {
            let mut codes = given.to_vec();
            for (span, _) in library.take_copies(&mut codes, usize::MAX) {
                taken.push(&given[span]);
            }
            codes
        };
        *set = set.iter().map(cleared).collect();
    }
    taken
}

/// Turns into N the copies of the originals in the set, and the copies of those. A copy that
/// shares no seed with its original seldom escapes all of its siblings.
pub fn hide_copies(originals: &Sequences, set: &mut Sequences) {
    let bar = bar_for(originals.median_length());
    take(&take(originals, set, bar), set, bar);
}
