//! P-values from random variants. They are placed in the DNA around the given ones, since the runs
//! and repeats of real DNA make large changes far commoner for some motifs than any model expects.

use super::occupancy::{Group, Shift};
use super::{Class, Variants};
use crate::base::seq::alphabet::N;
use crate::base::seq::{LocalBackground, Sequences, Strand};
use crate::base::stats::Random;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// For each class. A p-value of 0.001 then rests on 50 of them, and so is known to about 14%.
pub const RANDOM_VARIANTS: usize = 50_000;
/// The letters this near to a given variant are left out, or its own site would be in the null.
/// A short flank gives up only a third.
pub const OWN_SITE: usize = 10;
/// Stretches that share a word of this length are taken for the same DNA.
const WORD: usize = 11;
/// A chain that was fitted to so few letters gets half the weight, and even letters the rest.
const HALF_TRUSTED_LETTERS: f64 = 100.0;
/// Simulated DNA keeps the composition of one stretch for this many letters.
const SIMULATED_STRETCH: usize = 500;
/// Ranks are kept at steps of one part in this many, which is how far a p-value may be rounded up.
const RANK_STEP: usize = 50;

/// How many of the given variants have each pair of lengths of the letters that differ.
pub type LengthCounts = BTreeMap<[usize; 2], u64>;

/// The DNA in which random variants are placed.
pub struct Surroundings {
    real: Vec<u8>,
    simulated: Vec<u8>,
    /// Below 1 where there are fewer distinct letters than random variants.
    pub real_share: f64,
    /// How many random variants each class gets.
    pub count: usize,
}

impl Surroundings {
    /// `flanks` are the left and right one of some variants.
    pub fn new(flanks: &[[Vec<u8>; 2]], strand: Strand, random: &mut Random) -> Self {
        let away = flanks.iter().flat_map(|[left, right]| {
            let [before, after] = [left, right].map(|flank| OWN_SITE.min(flank.len() / 3));
            [&left[..left.len() - before], &right[after..]]
        });
        let stretches: Vec<&[u8]> = away.flat_map(|flank| flank.split(|&code| code == N)).collect();
        let distinct = distinct_letters(&stretches);
        let real_share = (distinct / RANDOM_VARIANTS as f64).min(1.0);
        let whole: Sequences = flanks.iter().map(|both| both.join(&N)).collect();
        let simulated =
            if real_share < 1.0 { simulate(&whole, distinct, strand, random) } else { Vec::new() };
        Self { real: stretches.concat(), simulated, real_share, count: RANDOM_VARIANTS }
    }

    /// Random changes of one class, with the lengths of the given ones; none if there are none.
    pub fn variants(
        &self,
        class: Class,
        lengths: &LengthCounts,
        flank: usize,
        random: &mut Random,
    ) -> Variants {
        let mut variants = Variants::new(flank);
        let of_class = lengths.iter().filter(|(lengths, _)| Class::of(**lengths) == class);
        let total: u64 = of_class.clone().map(|(_, count)| count).sum();
        let mut passed = 0;
        for (&[removed, added], count) in of_class {
            passed += count;
            while (variants.count() as u64) < passed * self.count as u64 / total {
                let letters = self.stretch(2 * flank + removed, random);
                let (left, rest) = letters.split_at(flank);
                let (reference, right) = rest.split_at(removed);
                let mut alternative = self.stretch(added, random);
                if removed > 0 && added > 0 {
                    // The ends must differ, or the change would be a shorter one.
                    let mut other = |code: u8| (code + random.random_range(1..4u8)) % 4;
                    alternative[0] = other(reference[0]);
                    alternative[added - 1] = other(reference[removed - 1]);
                }
                variants.push(left, [reference, &alternative], right);
            }
        }
        variants
    }

    fn stretch(&self, length: usize, random: &mut Random) -> Vec<u8> {
        let dna = if random.random_bool(self.real_share) { &self.real } else { &self.simulated };
        let start = random.random_range(0..dna.len() as u32) as usize;
        dna[start..].iter().chain(dna.iter().cycle()).take(length).copied().collect()
    }
}

/// Counts no further than there are random variants. The flanks of a mutagenesis repeat one element.
fn distinct_letters(stretches: &[&[u8]]) -> f64 {
    let (mut seen, mut letters) = (BTreeSet::new(), 0.0);
    for stretch in stretches.iter().filter(|stretch| stretch.len() >= WORD) {
        let new = stretch.windows(WORD).filter(|word| seen.insert(*word)).count();
        letters += stretch.len() as f64 * new as f64 / (stretch.len() + 1 - WORD) as f64;
        if letters >= RANDOM_VARIANTS as f64 {
            break;
        }
    }
    letters
}

/// DNA with the short words of these sequences, long enough that few random variants share a site.
fn simulate(like: &Sequences, distinct: f64, strand: Strand, random: &mut Random) -> Vec<u8> {
    let background = LocalBackground::fit(like, strand);
    let known = distinct + 2.0 * OWN_SITE as f64;
    let trust = known / (known + HALF_TRUSTED_LETTERS);
    let (mut letters, mut far, mut near) = (Vec::new(), N, N);
    for stretch in 0..20 * RANDOM_VARIANTS / SIMULATED_STRETCH {
        let chain = background.of_sequence(stretch % like.count());
        for _ in 0..SIMULATED_STRETCH {
            let mut left: f64 = random.random();
            let drawn = chain.after(far, near)[..3].iter().take_while(|&&chance| {
                left -= trust * f64::from(chance) + (1.0 - trust) / 4.0;
                left >= 0.0
            });
            (far, near) = (near, drawn.count() as u8);
            letters.push(near);
        }
    }
    letters
}

/// The ranks, from 0, at which a tail keeps the sizes of the random shifts.
fn kept_ranks() -> &'static [usize] {
    static RANKS: std::sync::LazyLock<Vec<usize>> = std::sync::LazyLock::new(|| {
        let all = std::iter::successors(Some(0), |rank| Some(rank + 1 + rank / RANK_STEP));
        all.take_while(|&rank| rank < RANDOM_VARIANTS).collect()
    });
    &RANKS
}

/// The sizes of one motif's shifts among random variants, falling.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tail(Vec<f32>);

impl Tail {
    /// One for each member of the group.
    pub fn of_group(group: &Group, random: &Variants) -> Vec<Self> {
        let mut sizes = vec![Vec::with_capacity(random.count()); group.members.len()];
        for alleles in random.iter() {
            let shifts = sizes.iter_mut().zip(group.shifts(alleles));
            shifts.for_each(|(sizes, shift)| sizes.push(shift.size().to_bits()));
        }
        let tail = |mut sizes: Vec<u32>| {
            // Floats without a sign are in the order of their bits.
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            let kept = kept_ranks().iter().filter_map(|&rank| sizes.get(rank));
            Self(kept.map(|&bits| f32::from_bits(bits)).collect())
        };
        sizes.into_iter().map(tail).collect()
    }

    /// The share of variants whose shift is as large, in either direction, this one included.
    pub fn pvalue(&self, shift: Shift) -> f64 {
        pvalue_at(self.0.partition_point(|&size| size >= shift.size()))
    }

    /// A shift is within this p-value if, and only if, its size is above the bound.
    pub fn bound(&self, pvalue: f64) -> f32 {
        let within = (0..=self.0.len()).take_while(|&kept| pvalue_at(kept) <= pvalue).count();
        within.checked_sub(1).map_or(f32::INFINITY, |last| *self.0.get(last).unwrap_or(&-1.0))
    }
}

/// The p-value of a shift that `kept` of the kept sizes reach.
fn pvalue_at(kept: usize) -> f64 {
    let as_large = kept_ranks().get(kept).copied().unwrap_or(RANDOM_VARIANTS);
    (as_large + 1) as f64 / (RANDOM_VARIANTS + 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::Motif;
    use crate::base::stats::random;
    use crate::teach::simulate::{random_matrix, random_sequence};

    #[test]
    fn a_pvalue_is_the_share_of_random_variants_rounded_up() {
        let random = &mut random(1, 0);
        let flanks = [[0, 1].map(|_| random_sequence(40_000, |_| 0.4, random))];
        let lengths = [([1, 1], 5), ([0, 2], 1), ([3, 0], 3)].into();
        let null = Surroundings::new(&flanks, Strand::Both, random).variants(
            Class::Short,
            &lengths,
            30,
            random,
        );
        assert_eq!(null.iter().filter(|one| one.lengths()[0] == 3).count(), 37_500);

        let group =
            Group::new(&[Motif::new("m", "", random_matrix(9, random), 50.0)], &[0], Strand::Both);
        let tail = &Tail::of_group(&group, &null)[0];
        let mut shifts: Vec<Shift> = null.iter().map(|one| group.shifts(one)[0]).collect();
        shifts.sort_by(|a, b| b.size().total_cmp(&a.size()));
        for &shift in shifts[..80].iter().chain(shifts.iter().step_by(499)) {
            let as_large = shifts.iter().filter(|other| other.size() >= shift.size()).count();
            let ratio = tail.pvalue(shift) / ((as_large + 1) as f64 / 50_001.0);
            assert!((1.0..1.021).contains(&ratio), "{as_large}: {ratio}");
            for most in [2e-5, 1e-3, 0.3, 1.0] {
                assert_eq!(shift.size() > tail.bound(most), tail.pvalue(shift) <= most);
            }
        }
    }

    #[test]
    fn flanks_that_repeat_one_element_count_once() {
        let random = &mut random(1, 0);
        let element = random_sequence(1000, |_| 0.5, random);
        let around = |at: usize| [element[at - 30..at].to_vec(), element[at + 1..at + 31].to_vec()];
        let flanks: Vec<_> = (0..5000).map(|index| around(30 + index * 7 % 900)).collect();
        assert!(Surroundings::new(&flanks, Strand::Both, random).real_share < 0.07);
    }
}
