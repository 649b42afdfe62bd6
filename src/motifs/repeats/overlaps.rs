//! Detection and merging of overlapping or near-identical peak windows, by sequence or by
//! coordinates.
//!
//! Of two that share their middle, the later is merged into the earlier. Two that only share their
//! ends both stay, and each letter goes to the one whose middle is nearer. So every letter is one
//! piece of evidence, on one side of any split. Time is linear.

use super::words::{Diagonal, Seed, for_seeds};
use crate::base::seq::alphabet::N;
use crate::base::seq::{Locus, Sequences, Strand};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

/// The length of the words that find overlaps, which two windows seldom share by chance.
const SEED: usize = 20;
/// One word in this many is a seed, which keeps the table small.
const SEED_SPACING: usize = 8;
/// Bounds the table of seeds, whose spacing grows beyond it.
const MOST_SEEDS: usize = 4_000_000;
/// Without coordinates, a shorter overlap could be a motif at the ends of two windows.
const SHORTEST: usize = 40;
/// The identity of two windows that face each other nearly whole, and of two that share their ends.
/// The second is beyond that of most copies of a repeat.
const LEAST_IDENTITY: [f64; 2] = [0.9, 0.97];
/// Summits closer than this are one binding event.
const SAME_PEAK: usize = 100;
/// A comparison is given up at over one mismatch in this many letters, which is under either
/// identity.
const LETTERS_PER_MISMATCH: usize = 8;
/// It may have this many mismatches more, lest a cluster of them at its start end it.
const SPARE_MISMATCHES: usize = 8;
/// Two windows face each other nearly whole if they overlap by this fraction of the longer one.
const NEARLY_WHOLE: (usize, usize) = (4, 5);

#[derive(Default)]
pub struct Overlaps {
    /// The indices of the sequences that stay, in order.
    pub kept: Vec<usize>,
    /// Each of the others, with the one that it was merged into.
    pub merged: Vec<(usize, usize)>,
    /// By index, the letters that a kept sequence gives up to a neighbour.
    pub ceded: BTreeMap<usize, Vec<Range<usize>>>,
    /// Stretches of a sequence with no coordinates that an earlier one has letter for letter.
    pub repeated: Vec<(usize, Range<usize>)>,
}

/// The part of a sequence that faces another one, if the two are alike there, and whether they are
/// the same.
fn shared(ours: &[u8], other: &[u8], diagonal: Diagonal) -> Option<(Range<usize>, bool)> {
    let (origin, length) = (diagonal.origin, other.len() as i64);
    let faced =
        if diagonal.reverse { origin + 1 - length..origin + 1 } else { -origin..length - origin };
    let [start, end] = [faced.start, faced.end].map(|at| at.clamp(0, ours.len() as i64) as usize);
    let (mut compared, mut differing) = (0, 0);
    for agrees in (start..end).filter_map(|at| diagonal.agrees(ours, other, at)) {
        (compared, differing) = (compared + 1, differing + usize::from(!agrees));
        if differing > SPARE_MISMATCHES + compared / LETTERS_PER_MISMATCH {
            return None;
        }
    }
    let is_partial = NEARLY_WHOLE.1 * (end - start) < NEARLY_WHOLE.0 * ours.len().max(other.len());
    let least = LEAST_IDENTITY[usize::from(is_partial)];
    (compared > 0 && (compared - differing) as f64 >= least * compared as f64)
        .then_some((start..end, differing == 0))
}

/// A seed's hash is well mixed already.
#[derive(Default)]
struct AsItIs(u64);

impl Hasher for AsItIs {
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.try_into().map_or(self.0, u64::from_ne_bytes);
    }
}

/// Each sequence's seeds, less most of those that occur only once. Two tables of bits tell which,
/// and they fit in the cache, as a table of all the seeds would not.
fn recurring_seeds(
    sequences: &Sequences,
    indices: &[usize],
    spacing: usize,
) -> impl Iterator<Item = Vec<Seed>> + use<> {
    const SEEDS_PER_WORD: usize = 8;
    let words = (sequences.letters() / spacing / SEEDS_PER_WORD).next_power_of_two();
    let (mut once_and_twice, mut all) = (vec![[0u64; 2]; words], Vec::with_capacity(indices.len()));
    let place = move |seed: &Seed| {
        (
            (seed.hash >> 32) as usize & (words - 1),
            1 << (seed.hash >> 26 & 63) | 1 << (seed.hash >> 20 & 63),
        )
    };
    let mut seeds = Vec::new();
    for &index in indices {
        seeds.clear();
        for_seeds(sequences.get(index), SEED, spacing as u32, |seed| seeds.push(seed));
        for (word, bits) in seeds.iter().map(place) {
            let [once, twice] = &mut once_and_twice[word];
            *twice |= if *once & bits == bits { bits } else { 0 };
            *once |= bits;
        }
        all.push(seeds.clone());
    }
    all.into_iter().map(move |mut seeds| {
        seeds.retain(|seed| {
            let (word, bits) = place(seed);
            once_and_twice[word][1] & bits == bits
        });
        seeds
    })
}

/// The kept sequences so far, by their seeds and by their coordinates.
struct Earlier<'a> {
    sequences: &'a Sequences,
    loci: &'a [Option<&'a Locus>],
    longest: i64,
    copies: HashMap<&'a [u8], usize>,
    by_seed: HashMap<u64, (u32, u32, bool), BuildHasherDefault<AsItIs>>,
    by_start: BTreeSet<(&'a str, i64, usize)>,
}

impl Earlier<'_> {
    fn add(&mut self, index: usize, seeds: &[Seed]) {
        let codes = self.sequences.get(index);
        self.copies.insert(codes, index);
        for seed in seeds {
            self.by_seed.entry(seed.hash).or_insert((
                index as u32,
                seed.start as u32,
                seed.reverse,
            ));
        }
        self.by_start.extend(self.loci[index].map(|at| (at.chromosome.as_str(), at.start, index)));
    }

    /// The kept sequences that this one may overlap, with how it would lie and the least overlap
    /// that counts.
    fn candidates(&self, index: usize, seeds: &[Seed]) -> BTreeMap<(usize, Diagonal), usize> {
        let (codes, mut found) = (self.sequences.get(index), BTreeMap::new());
        for &seed in seeds {
            if let Some(&(other, start, reverse)) = self.by_seed.get(&seed.hash) {
                let diagonal = Diagonal::through(seed, SEED, start as usize, reverse);
                found.insert((other as usize, diagonal), SHORTEST.min(codes.len()));
            }
        }
        if let Some(&other) = self.copies.get(codes) {
            found.insert((other, Diagonal { origin: 0, reverse: false }), 0);
        }
        let Some(ours) = self.loci[index] else { return found };
        let at = |start: i64| (ours.chromosome.as_str(), start, 0);
        let near = at(ours.start - self.longest)..at(ours.start + ours.length as i64);
        for &(.., other) in self.by_start.range(near) {
            let Some(theirs) = self.loci[other] else { continue };
            let first = |at: &Locus| at.start + if at.reverse { at.length as i64 - 1 } else { 0 };
            let origin = (first(ours) - first(theirs)) * if theirs.reverse { -1 } else { 1 };
            found.insert((other, Diagonal { origin, reverse: ours.reverse != theirs.reverse }), 0);
        }
        found
    }
}

/// The windows that a control shares with an input.
#[derive(Default)]
pub struct Common {
    /// By index in the control, the sequences of the input that it overlaps.
    pub twins: BTreeMap<usize, BTreeSet<usize>>,
    pub letters: usize,
}

impl Common {
    /// Neither set may overlap itself.
    pub fn of(input: &Sequences, control: &Sequences, strand: Strand) -> Self {
        let spacing = SEED_SPACING.max(input.letters() / MOST_SEEDS) as u32;
        let mut by_seed = HashMap::<u64, _, BuildHasherDefault<AsItIs>>::default();
        for (index, codes) in input.iter().enumerate() {
            for_seeds(codes, SEED, spacing, |seed| {
                by_seed.entry(seed.hash).or_insert((index as u32, seed.start as u32, seed.reverse));
            });
        }
        let mut common = Self::default();
        for (index, ours) in control.iter().enumerate() {
            let mut candidates = BTreeSet::new();
            for_seeds(ours, SEED, spacing, |seed| {
                candidates.extend(by_seed.get(&seed.hash).map(|&(other, start, reverse)| {
                    (other as usize, Diagonal::through(seed, SEED, start as usize, reverse))
                }));
            });
            candidates.retain(|(_, diagonal)| strand.sides().contains(&diagonal.reverse));
            for (other, diagonal) in candidates {
                let theirs = input.get(other);
                let Some((span, _)) = shared(ours, theirs, diagonal) else { continue };
                if span.len() >= SHORTEST.min(ours.len())
                    && common.twins.entry(index).or_default().insert(other)
                {
                    common.letters +=
                        span.filter_map(|at| diagonal.agrees(ours, theirs, at)).count();
                }
            }
        }
        common
    }

    /// How many of the input's sequences the control overlaps.
    pub fn count(&self) -> usize {
        self.twins.values().flatten().collect::<BTreeSet<_>>().len()
    }
}

impl Overlaps {
    /// The sequences that stay, with N for what they cede.
    pub fn apply(&self, sequences: &Sequences) -> Sequences {
        let trimmed = |index: &usize| {
            let mut codes = sequences.get(*index).to_vec();
            self.ceded
                .get(index)
                .into_iter()
                .flatten()
                .for_each(|span| codes[span.clone()].fill(N));
            codes
        };
        self.kept.iter().map(trimmed).collect()
    }

    /// Finds the overlaps among the sequences with these indices, which come in order of rank.
    pub fn among(
        sequences: &Sequences,
        loci: &[Option<&Locus>],
        indices: &[usize],
        strand: Strand,
    ) -> Self {
        let spacing = SEED_SPACING.max(sequences.letters() / MOST_SEEDS);
        let mut earlier = Earlier {
            sequences,
            loci,
            longest: sequences.iter().map(<[u8]>::len).max().unwrap_or(0) as i64,
            copies: HashMap::with_capacity(indices.len()),
            by_seed: HashMap::default(),
            by_start: BTreeSet::new(),
        };
        let (mut all, recurring) = (Self::default(), recurring_seeds(sequences, indices, spacing));
        for (&index, seeds) in indices.iter().zip(recurring) {
            let (ours, mut ceded, mut merged_into) = (sequences.get(index), Vec::new(), None);
            // A transcript and its antisense are two molecules.
            let is_read = |((_, diagonal), _): &((usize, Diagonal), usize)| {
                strand.sides().contains(&diagonal.reverse)
            };
            for ((other, diagonal), least) in
                earlier.candidates(index, &seeds).into_iter().filter(is_read)
            {
                let theirs = sequences.get(other);
                let Some((span, is_same)) =
                    shared(ours, theirs, diagonal).filter(|found| found.0.len() >= least)
                else {
                    continue;
                };
                if is_same && loci[index].is_none() {
                    all.repeated.push((index, span.clone()));
                }
                // Both middles, as places along this sequence.
                let middle = ours.len() as i64 / 2;
                let faced = theirs.len() as i64 / 2 - diagonal.origin;
                let their_middle = if diagonal.reverse { -faced } else { faced };
                let same_peak = SAME_PEAK.min(ours.len().min(theirs.len()) / 2);
                let is_merged = middle.abs_diff(their_middle) <= same_peak as u64;
                merged_into = merged_into.or(is_merged.then_some(other));

                let cut = ((middle + their_middle) / 2).clamp(span.start as i64, span.end as i64);
                let mut halves = [span.start..cut as usize, cut as usize..span.end];
                halves.rotate_left(usize::from(middle < their_middle));
                let [theirs_now, ours_now] = halves;
                let ends = [ours_now.start, ours_now.end].map(|at| diagonal.facing(at));
                let first = (ends[0].min(ends[1]) + i64::from(diagonal.reverse)) as usize;
                ceded.extend([(index, theirs_now), (other, first..first + ours_now.len())]);
            }
            if let Some(other) = merged_into {
                all.merged.push((index, other));
            } else {
                for (loser, span) in ceded.into_iter().filter(|(_, span)| !span.is_empty()) {
                    all.ceded.entry(loser).or_default().push(span);
                }
                earlier.add(index, &seeds);
                all.kept.push(index);
            }
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::reverse_complement;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;
    use rand::RngExt;

    /// Against a count of how often each letter of a genome is used.
    #[test]
    fn no_letter_counts_twice_on_either_strand_with_or_without_coordinates() {
        for seed in 0..40 {
            let (random, is_placed) = (&mut random(seed, 0), seed % 2 == 0);
            let genome = random_sequence(20_000, |_| 0.4, random);
            // Without coordinates, an overlap needs enough letters to be seen.
            let step = if is_placed { 1 } else { 100 };
            let locus = |_| Locus {
                chromosome: "c".into(),
                start: step * random.random_range(0..19_000 / step),
                length: 100 * random.random_range(2..8),
                reverse: random.random(),
            };
            let loci: Vec<Locus> = (0..if is_placed { 80 } else { 12 }).map(locus).collect();
            let cut = |at: &Locus| {
                let codes = &genome[at.start as usize..][..at.length as usize];
                if at.reverse { reverse_complement(codes) } else { codes.to_vec() }
            };
            let given: Vec<_> = loci.iter().map(|at| is_placed.then_some(at)).collect();
            let all: Vec<usize> = (0..loci.len()).collect();
            let found =
                Overlaps::among(&loci.iter().map(cut).collect(), &given, &all, Strand::Both);

            let mut uses = vec![0; genome.len()];
            for &index in &found.kept {
                let ceded = found.ceded.get(&index).cloned().unwrap_or_default();
                (0..loci[index].length)
                    .filter(|&at| !ceded.iter().any(|span| span.contains(&(at as usize))))
                    .for_each(|at| uses[loci[index].start_of(at, 1) as usize] += 1);
            }
            for at in found.kept.iter().map(|&index| &loci[index]) {
                let window_uses = &uses[at.start as usize..][..at.length as usize];
                assert!(window_uses.iter().all(|&count| count <= 1), "{seed}");
                assert_eq!(window_uses[window_uses.len() / 2], 1, "{seed}");
            }
        }
    }

    #[test]
    fn a_mutated_copy_is_merged_and_a_shared_motif_is_not() {
        let random = &mut random(1, 0);
        let first = random_sequence(200, |_| 0.5, random);
        let (mut mutated, mut other) = (first.clone(), random_sequence(200, |_| 0.5, random));
        (0..200).step_by(33).for_each(|at| mutated[at] ^= 1);
        other[..30].copy_from_slice(&first[170..]);
        let found = Overlaps::among(
            &[first, mutated, other].iter().collect(),
            &[None; 3],
            &[0, 1, 2],
            Strand::Both,
        );
        assert!(found.kept == [0, 2] && found.ceded.is_empty() && found.repeated.is_empty());
    }
}
