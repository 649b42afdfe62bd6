//! Words to propose where no known motif stands out, so that a new motif is not taken for none.

use crate::base::motif::{ASSUMED_SITES, Matrix, Motif};
use crate::base::seq::alphabet::{N, decode};
use crate::base::seq::{Sequences, Strand};
use crate::motifs::select::Proposal;

const WIDTH: usize = 7;
const WORDS: usize = 1 << (2 * WIDTH);
const PROPOSED: usize = 20;

/// How many sequences hold each word. On both strands, the lesser spelling stands for both.
fn holders(set: &Sequences, strand: Strand) -> Vec<f64> {
    let (mut counts, mut latest) = (vec![0.0; WORDS], vec![usize::MAX; WORDS]);
    for (index, codes) in set.iter().enumerate() {
        let (mut word, mut reverse, mut run) = (0, 0, 0);
        for &code in codes {
            let letter = usize::from(code & 3);
            word = (word << 2 | letter) % WORDS;
            reverse = reverse >> 2 | (3 - letter) << (2 * WIDTH - 2);
            run = if code == N { 0 } else { run + 1 };
            let key = if strand.is_given() { word } else { word.min(reverse) };
            if run >= WIDTH && std::mem::replace(&mut latest[key], index) != index {
                counts[key] += 1.0;
            }
        }
    }
    counts
}

/// The words that most exceed their count in the control. Each pays for all words.
pub fn propose([peaks, control]: [&Sequences; 2], strand: Strand) -> Vec<Proposal> {
    let [ours, theirs] = [peaks, control].map(|set| holders(set, strand));
    let ratio = peaks.letters() as f64 / control.letters().max(1) as f64;
    let zscore = |word: usize| {
        let expected = (theirs[word] + 1.0) * ratio;
        (ours[word] - expected) / (expected + 1.0).sqrt()
    };
    let mut words = Vec::from_iter(0..WORDS);
    words.sort_by(|&a, &b| zscore(b).total_cmp(&zscore(a)));
    let proposal = |word: usize| {
        let letters =
            decode(&Vec::from_iter((0..WIDTH).rev().map(|at| (word >> (2 * at) & 3) as u8)));
        let motif = Motif::new(&letters, "", Matrix::from_pattern(&letters)?, ASSUMED_SITES);
        Some(Proposal::among(motif, WORDS))
    };
    words.into_iter().take(PROPOSED).filter_map(proposal).collect()
}
