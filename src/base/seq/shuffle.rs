//! Uniform shuffles that keep the count of every short word (Kandel et al. 1996).
//!
//! The words are the edges of a graph, and a shuffle is an Euler path in it. A random tree of last
//! exits, drawn by Wilson's algorithm, makes every path equally likely. Time is linear.

use super::Sequences;
use super::alphabet::{N, reverse_complement};
use crate::base::stats::{Random, random};
use rand::RngExt;
use std::ops::Range;

/// Small sets are shuffled several times over, to give a control of about this many letters.
const CONTROL_LETTERS: usize = 200_000;
const USUAL_SHUFFLES: usize = 8;
/// A few sequences can only be told from a control that is far larger.
const AMPLE_SEQUENCES: usize = 3000;
/// A control keeps words of this length, so CpG islands and poly-A tracts are in it too.
const CONTROL_KEEPS: usize = 3;
const SHORTEST_ALONE: usize = 30;

/// A control for sequences that have none.
pub fn shuffles(sequences: &Sequences, random: &mut Random) -> Sequences {
    let copies = (CONTROL_LETTERS / sequences.letters().max(1)).clamp(1, USUAL_SHUFFLES);
    let mut shuffle = |part: &Sequences, word| shuffled(part, word, random);
    let all: Vec<_> = (0..copies).map(|_| control_shuffle(sequences, &mut shuffle)).collect();
    all.iter().flat_map(Sequences::iter).collect()
}

/// The control that findings are judged against: as many shuffles as fit in `letters`. A sequence's
/// shuffles follow from its letters alone, so no verdict hangs on the seed, the strand or the order.
pub fn own_shuffles(sequences: &Sequences, letters: usize) -> Sequences {
    let most = USUAL_SHUFFLES.max(AMPLE_SEQUENCES / sequences.count().max(1));
    let copy = |copy: u64| {
        control_shuffle(sequences, &mut |part, word| {
            let mut exits = vec![Vec::new(); 1 << (2 * (word - 1))];
            let shuffle = |codes: &[u8]| {
                let mirrored = reverse_complement(codes);
                let is_turned = mirrored[..] < *codes;
                let mut codes = if is_turned { mirrored } else { codes.to_vec() };
                let hash = codes
                    .iter()
                    .fold(0u64, |hash, &code| hash.wrapping_mul(5).wrapping_add(code.into()));
                shuffle_runs(&mut codes, word, &mut exits, &mut random(hash, copy));
                if is_turned { reverse_complement(&codes) } else { codes }
            };
            part.iter().map(shuffle).collect()
        })
    };
    let copies = (letters / sequences.letters().max(1)).clamp(1, most);
    let all: Vec<_> = (0..copies as u64).map(copy).collect();
    all.iter().flat_map(Sequences::iter).collect()
}

/// A short stretch between hidden repeats has hardly another arrangement, and would keep its site.
/// So all such stretches are shuffled as one.
fn control_shuffle(
    sequences: &Sequences,
    shuffle: &mut dyn FnMut(&Sequences, usize) -> Sequences,
) -> Sequences {
    let short = |index: usize| {
        let whole = sequences.span(index);
        let runs =
            sequences.runs(index).map(move |run| whole.start + run.start..whole.start + run.end);
        let is_broken = sequences.runs(index).nth(1).is_some();
        runs.filter(move |run| is_broken && run.len() < SHORTEST_ALONE)
    };
    let spans: Vec<Range<usize>> = (0..sequences.count()).flat_map(short).collect();
    let pooled: Vec<u8> =
        spans.iter().flat_map(|span| &sequences.codes()[span.clone()]).copied().collect();
    // A read with fewer letters than there are such words has hardly another arrangement either.
    let open = sequences.codes().iter().filter(|&&code| code != N).count();
    let is_read = open < sequences.count() << (2 * CONTROL_KEEPS);
    let mut result = shuffle(sequences, CONTROL_KEEPS - usize::from(is_read));
    let pooled = shuffle(&[pooled].iter().collect(), CONTROL_KEEPS);
    let mut rest = pooled.get(0);
    for span in spans {
        result.overwrite(span.start, &rest[..span.len()]);
        rest = &rest[span.len()..];
    }
    result
}

/// Shuffles each N-free stretch on its own, keeping its words of `word` letters.
pub fn shuffled(sequences: &Sequences, word: usize, random: &mut Random) -> Sequences {
    let mut exits = vec![Vec::new(); 1 << (2 * (word - 1))];
    let shuffle = |codes: &[u8]| {
        let mut codes = codes.to_vec();
        shuffle_runs(&mut codes, word, &mut exits, random);
        codes
    };
    sequences.iter().map(shuffle).collect()
}

fn shuffle_runs(codes: &mut [u8], word: usize, exits: &mut [Vec<u8>], random: &mut Random) {
    let runs = codes.split_mut(|&code| code == N).filter(|run| run.len() > word);
    runs.for_each(|run| shuffle_run(run, word - 1, exits, random));
}

fn shuffle_run(run: &mut [u8], context: usize, exits: &mut [Vec<u8>], random: &mut Random) {
    let vertices = exits.len();
    let step = |vertex: usize, letter: u8| (vertex << 2 | letter as usize) & (vertices - 1);
    // Drawn as u32, since usize would give other numbers in the browser.
    let mut below = |limit: usize| random.random_range(0..limit as u32) as usize;

    exits.iter_mut().for_each(Vec::clear);
    let first = run[..context].iter().fold(0, |vertex, &letter| step(vertex, letter));
    let last = run[context..].iter().fold(first, |vertex, &letter| {
        exits[vertex].push(letter);
        step(vertex, letter)
    });

    // Exits are used from the back, so each vertex's last exit is moved to the front.
    let mut in_tree: Vec<bool> = (0..vertices).map(|v| v == last || exits[v].is_empty()).collect();
    for start in 0..vertices {
        let mut vertex = start;
        while !in_tree[vertex] {
            let chosen = below(exits[vertex].len());
            exits[vertex].swap(0, chosen);
            vertex = step(vertex, exits[vertex][0]);
        }
        vertex = start;
        while !in_tree[vertex] {
            in_tree[vertex] = true;
            vertex = step(vertex, exits[vertex][0]);
        }
    }

    let mut vertex = first;
    for letter in &mut run[context..] {
        let (reserved, left) = (usize::from(vertex != last), exits[vertex].len());
        let chosen = if left > reserved { reserved + below(left - reserved) } else { 0 };
        *letter = exits[vertex].swap_remove(chosen);
        vertex = step(vertex, *letter);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::{chi_square_tail, pearson, property_config, random};
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    fn words(codes: &[u8], length: usize) -> Vec<&[u8]> {
        let mut words: Vec<_> = codes.windows(length).filter(|w| !w.contains(&4)).collect();
        words.sort();
        words
    }

    #[test]
    fn every_arrangement_is_equally_likely() {
        let set = Sequences::of(&["ACAGTCAAGCA"]);
        let original = set.get(0);
        let arrangements = (0..1u32 << 18)
            .map(|n| {
                (0..11).map(move |i| if i % 10 == 0 { 0 } else { (n >> (2 * i - 2)) as u8 & 3 })
            })
            .filter(|letters| words(&letters.clone().collect::<Vec<_>>(), 2) == words(original, 2))
            .count();
        let mut seen = BTreeMap::new();
        let mut random = random(1, 0);
        for _ in 0..20_000 {
            *seen.entry(shuffled(&set, 2, &mut random).get(0).to_vec()).or_insert(0.0) += 1.0;
        }
        assert_eq!(seen.len(), arrangements);
        let counts: Vec<f64> = seen.into_values().collect();
        let (statistic, freedom) = pearson(&counts, &vec![1.0; arrangements]);
        assert!(chi_square_tail(statistic, freedom).value() > 0.001);
    }

    #[test]
    fn a_sequence_has_the_same_shuffles_on_either_strand_and_among_any_others() {
        let draw =
            |index| crate::base::simulate::random_sequence(100, |_| 0.5, &mut random(1, index));
        let among = own_shuffles(&(0..3).map(draw).collect(), 600);
        let alone = own_shuffles(&[reverse_complement(&draw(1))].iter().collect(), 200);
        assert!(alone.iter().map(reverse_complement).eq([among.get(1), among.get(4)]));
        assert!(among.get(1) != among.get(4) && words(among.get(1), 3) == words(&draw(1), 3));
    }

    proptest! {
        #![proptest_config(property_config(200))]
        #[test]
        fn keeps_words(codes in prop::collection::vec(0u8..25, 0..120), word in 1usize..4) {
            let codes: Vec<u8> = codes.iter().map(|code| code / 6).collect();
            let result = shuffled(&Sequences::from_iter([&codes]), word, &mut random(1, 0));
            prop_assert_eq!(words(result.get(0), word), words(&codes, word));
        }
    }
}
