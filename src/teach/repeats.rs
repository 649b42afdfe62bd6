//! The lesson on how repeats and overlapping peaks fool a count of words.

use super::planting::fasta;
use super::{Scene, drawn, pictures};
use crate::base::seq::alphabet::{decode, reverse_complement};
use crate::base::stats::{binomial_tail, random};
use crate::report::plot::{BLUE, ORANGE};
use crate::report::view::{Card, fact};
use crate::teach::simulate::random_sequence;
use rand::RngExt;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

const COUNT: usize = 240;
const LENGTH: usize = 200;
const REPEAT_LENGTH: usize = 110;
/// About as many letters as differ between a copy of Alu and its consensus.
const DIVERGENCE: f64 = 0.08;
/// A peak that is called again lies this much further along.
const SHIFT: usize = 10;
const WORD: usize = 10;
const DRAWN: usize = 30;

/// The simple way: take the word that most sequences hold, and ask how unlikely that is if they are independent.
fn counted_naively(sequences: &[Vec<u8>]) -> Card {
    let mut holders = BTreeMap::<Vec<u8>, u64>::new();
    for sequence in sequences {
        let words = sequence.windows(WORD).map(|word| word.to_vec().min(reverse_complement(word)));
        words
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|word| *holders.entry(word).or_default() += 1);
    }
    let (word, count) = holders.into_iter().max_by_key(|entry| entry.1).unwrap_or_default();
    let words = 4f64.powi(WORD as i32) / 2.0;
    let chance = (LENGTH - WORD + 1) as f64 / words;
    let evalue = binomial_tail(count, sequences.len() as u64, chance).times(words);
    Card {
        title: format!(
            "A simple count of words finds {}",
            if evalue.is_significant() { "a false motif" } else { "nothing" }
        ),
        subtitle: decode(&word),
        facts: vec![
            fact(
                "Commonest word",
                format!(
                    "in {count} sequences, where chance gives {:.2}",
                    chance * sequences.len() as f64
                ),
            ),
            fact("E-value", format!("{evalue:.1}")),
        ],
        ..Card::default()
    }
}

pub fn scene(repeat_share: f64, calls: usize) -> Scene {
    let repeat = random_sequence(REPEAT_LENGTH, |_| 0.5, &mut random(2, 0));
    let (mut sequences, mut rows) = (Vec::new(), Vec::<Vec<(Range<usize>, usize)>>::new());
    for locus in 0..COUNT / calls {
        let (random, margin) = (&mut random(1, locus as u64), SHIFT * (calls - 1));
        let mut letters = random_sequence(LENGTH + margin, |_| 0.5, random);
        let copy = random
            .random_bool(repeat_share)
            .then(|| random.random_range(margin..LENGTH - REPEAT_LENGTH));
        for (at, &code) in copy.into_iter().flat_map(|start| (start..).zip(&repeat)) {
            letters[at] = if random.random_bool(DIVERGENCE) {
                (code + random.random_range(1..4)) % 4
            } else {
                code
            };
        }
        for start in (0..calls).map(|call| call * SHIFT) {
            sequences.push(letters[start..start + LENGTH].to_vec());
            let shared = (start > 0).then_some((0..LENGTH - SHIFT, 1));
            rows.push(
                shared
                    .into_iter()
                    .chain(copy.map(|at| (at - start..at - start + REPEAT_LENGTH, 0)))
                    .collect(),
            );
        }
    }
    let legend = [(ORANGE, "a copy of the repeat"), (BLUE, "also in the sequence above")];
    let picture = pictures::tracks(
        &format!("The first {DRAWN} of {COUNT} sequences"),
        LENGTH,
        &rows[..DRAWN],
        &legend,
    );
    let mut shown =
        drawn("What was made", "Random sequences with no motif in them.", vec![picture]);
    (shown.cards, shown.leading) = (vec![counted_naively(&sequences)], 1);
    let file = fasta(sequences.into_iter().map(|letters| (letters, Vec::new())));
    let job = json!({"analysis": "discover", "input": "simulated.fa", "library": "TGACTCAG"});
    Scene::running(shown, &job, vec![("simulated.fa", file)])
}
