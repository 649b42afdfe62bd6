//! The choice of the central part of long peaks to search, and of their flanks as a control.

use super::contrast::Contrast;
use super::seeds::{self, Shape};
use crate::base::seq::{Sequences, Strand};

/// Windows of at least this length have flanks that are clear of the sites at a summit.
pub const LONG: usize = 400;
/// The centres that are tried, and the widest of them.
pub const WIDTHS: [usize; 2] = [100, CENTRE];
pub const CENTRE: usize = 200;
/// What is searched after the centre, for motifs that do not keep to it.
pub const WIDE: usize = 500;
/// That second search takes a sample of this many letters.
pub const MOST_WIDE: usize = 600_000;
/// The log-likelihood ratio, beyond what the best of all words has by chance, that counts.
const LEAST_EVIDENCE: f64 = 4.0;
/// The width of the centre is chosen on at most this many windows, which bounds the time.
const MOST_SAMPLED: usize = 4000;
/// A control gains little from more letters than this, or than the searched centres have.
pub const AMPLE_CONTROL: usize = 400_000;
/// The lengths of the words by which a centre is compared with the flanks.
const WORD_LETTERS: [usize; 2] = [6, 8];

/// The width of the centre whose words stand out most from the flanks; nothing if none do.
pub fn focus(sequences: &Sequences, strand: Strand) -> Option<usize> {
    if sequences.median_length() < LONG {
        return None;
    }
    let long = sequences.iter().filter(|sequence| sequence.len() >= LONG);
    let sample: Sequences = long.step_by(sequences.count().div_ceil(MOST_SAMPLED)).collect();
    let evidence = |width: usize| {
        let sets = Contrast::new(sample.centres(width), flanks(&sample, width)).on(strand);
        let words =
            WORD_LETTERS.into_iter().flat_map(|length| seeds::enriched(&sets, Shape::word(length)));
        (words.map(|seed| seed.evidence).fold(0.0, f64::max), width)
    };
    let best = WIDTHS.map(evidence).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 > LEAST_EVIDENCE).then_some(best.1)
}

/// Pieces of up to `width` letters from the ends of each window inward, short of its centre.
pub fn flanks(sequences: &Sequences, width: usize) -> Sequences {
    let each_side = AMPLE_CONTROL.div_ceil(2 * width * sequences.count().max(1));
    let mut pieces = Sequences::default();
    for codes in sequences.iter() {
        let room = codes.len().saturating_sub(width.max(CENTRE)) / 2;
        let length = width.min(room);
        if 2 * length >= width.min(CENTRE) {
            for from in (0..each_side.min(room / length)).map(|step| step * length) {
                pieces.push(&codes[from..][..length]);
                pieces.push(&codes[codes.len() - from - length..][..length]);
            }
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::Matrix;
    use crate::base::stats::random;
    use crate::teach::simulate::planted;
    use rand::RngExt;

    #[test]
    fn only_centred_sites_narrow_the_search_and_as_far_as_they_spread() {
        let (matrix, random) = (Matrix::from_pattern("TGTTTACA").unwrap(), &mut random(1, 0));
        let mut within = |length, range: std::ops::Range<usize>| {
            planted((300, length), &matrix, |_, r| Some(r.random_range(range.clone())), random)
        };
        assert_eq!(focus(&within(1000, 400..590), Strand::Both), Some(200));
        assert_eq!(focus(&within(500, 220..270), Strand::Both), Some(100));
        assert_eq!(focus(&within(1000, 0..990), Strand::Both), None);
    }
}
