//! Word counting against negative regions (Takusagawa 2003): every word with a few wildcards, and
//! whether the regions that hold it are bound more often than chance.
//!
//! Each plain word has the list of regions that hold it, so a word with wildcards is the union of a
//! few lists. Lists, where a bit set for each word would not, stay as small as the input at any
//! width. Bound regions come first in each list, and most words are ruled out on those alone.

mod reweighting;
mod significance;
mod spelling;
pub mod stages;

pub use reweighting::{Reweighting, Unbound};
pub use significance::{Statistic, sum_of_products};
pub use spelling::Family;

use crate::base::motif::Matrix;
use crate::base::seq::{Sequences, alphabet};
use crate::base::stats::Log10;
use serde::{Deserialize, Serialize};

/// No word is listed with a larger p-value.
const LOOSEST: f64 = 1e-3;
/// The words kept of one search. The worst of them sets the bar that rules out the rest early.
const MOST_KEPT: usize = 400;

/// All regions, the bound ones first.
#[derive(Serialize, Deserialize)]
pub struct Regions {
    pub sequences: Sequences,
    pub bound: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Word {
    pub word: String,
    /// How many bound regions hold it, and how many of all regions.
    pub bound: u32,
    pub all: u32,
    pub hypergeometric: Log10,
    pub binomial: Log10,
    /// The sum-of-products p-value, which is only worked out for the best words.
    pub sum_of_products: Option<Log10>,
    /// Against unbound regions that are reweighted for length and composition.
    pub reweighted: Log10,
}

impl Word {
    /// A word is only as good as the worse of the thesis's test and the reweighted one.
    pub fn pvalue(&self, statistic: Statistic) -> Log10 {
        let chosen = match statistic {
            Statistic::Hypergeometric => self.hypergeometric,
            Statistic::Binomial => self.binomial,
            Statistic::SumOfProducts => self.sum_of_products.unwrap_or(self.binomial),
        };
        Log10(chosen.0.max(self.reweighted.0))
    }

    pub fn matrix(&self) -> Matrix {
        Matrix::from_pattern(&self.word).expect("words are spelt in IUPAC letters")
    }
}

/// For each plain word, the regions that hold it on a strand that is read.
struct Index {
    /// Where each word's list starts, where its bound regions end, and where it ends.
    lists: Vec<[u32; 3]>,
    regions: Vec<u32>,
}

impl Index {
    fn new(all: &Regions, family: Family) -> Self {
        let canonical = family.shape().canonical(family.strand);
        let for_each = |each: &mut dyn FnMut(usize, u32)| {
            let mut last_region = vec![u32::MAX; canonical.len()];
            for region in 0..all.sequences.count() as u32 {
                family.shape().for_words(&all.sequences, region as usize, |code, _| {
                    let code = canonical[code] as usize;
                    if std::mem::replace(&mut last_region[code], region) != region {
                        each(code, region);
                    }
                });
            }
        };
        let mut lists = vec![[0; 3]; canonical.len()];
        for_each(&mut |code, region| {
            lists[code][1] += u32::from((region as usize) < all.bound);
            lists[code][2] += 1;
        });
        let mut start = 0;
        for list in &mut lists {
            (*list, start) = ([start, start + list[1], start], start + list[2]);
        }
        let mut regions = vec![0; start as usize];
        for_each(&mut |code, region| {
            regions[lists[code][2] as usize] = region;
            lists[code][2] += 1;
        });
        Self { lists: canonical.iter().map(|&code| lists[code as usize]).collect(), regions }
    }
}

/// The best of a family's words that start with one of `firsts`, and how many words those were.
/// `reweighted` tests a word by the regions that hold it.
pub fn search(
    all: &Regions,
    family: Family,
    firsts: &[u8],
    statistic: Statistic,
    mut reweighted: impl FnMut(&[u32]) -> Log10,
) -> (Vec<Word>, u64) {
    let (index, count) = (Index::new(all, family), all.sequences.count());
    let lengths: Vec<u32> = all.sequences.iter().map(|region| region.len() as u32).collect();
    let null = significance::Null {
        bound: all.bound as u64,
        regions: count as u64,
        letters: all.sequences.letters() as u64,
    };
    let length_of = |list: &[u32; 3]| {
        index.regions[list[0] as usize..list[2] as usize]
            .iter()
            .map(|&r| u64::from(lengths[r as usize]))
            .sum()
    };
    let plain_lengths: Vec<u64> = index.lists.iter().map(length_of).collect();

    let (mut words, mut tested, mut bar) = (Vec::<Word>::new(), 0u64, Log10::of(LOOSEST));
    let (mut seen_by, mut holders) = (vec![0u32; count], Vec::new());
    family.for_each_word(firsts, &mut |sets, codes| {
        tested += 1;
        let stamp = tested as u32;
        let mut add = |(mut regions, mut letters): (u32, u64), code: u32, part: usize| {
            let list = index.lists[code as usize];
            for &region in &index.regions[list[part] as usize..list[part + 1] as usize] {
                let is_new =
                    u32::from(std::mem::replace(&mut seen_by[region as usize], stamp) != stamp);
                (regions, letters) =
                    (regions + is_new, letters + u64::from(is_new * lengths[region as usize]));
            }
            (regions, letters)
        };
        let (bound, bound_letters) = codes.iter().fold((0, 0), |sum, &code| add(sum, code, 0));
        // The word is in at least as many regions as its commonest plain word.
        let least_regions = codes
            .iter()
            .map(|&code| index.lists[code as usize])
            .map(|list| list[2] - list[0])
            .max()
            .unwrap_or(0);
        let least_letters =
            codes.iter().map(|&code| plain_lengths[code as usize]).max().unwrap_or(0);
        if !null.may_reach(bound, least_regions, least_letters, statistic, bar) {
            return;
        }
        // Most words drop out long before all their regions are counted.
        let counted = codes.iter().try_fold((bound, bound_letters), |sum, &code| {
            Some(add(sum, code, 1))
                .filter(|sum| null.may_reach(bound, sum.0, sum.1, statistic, bar))
        });
        if let Some((holding, letters)) = counted {
            let [hypergeometric, binomial] = null.pvalues(bound, holding, letters);
            let mut word = Word {
                word: family.spell(sets),
                bound,
                all: holding,
                hypergeometric,
                binomial,
                sum_of_products: None,
                reweighted: Log10(f64::NEG_INFINITY),
            };
            if word.pvalue(statistic) > bar {
                return;
            }
            // Only the few words that come this far are worth a list. Clearing a stamp lists it once.
            holders.clear();
            for [start, _, end] in codes.iter().map(|&code| index.lists[code as usize]) {
                let regions = index.regions[start as usize..end as usize].iter();
                holders.extend(regions.filter(|&&r| std::mem::take(&mut seen_by[r as usize]) != 0));
            }
            word.reweighted = reweighted(&holders);
            words.extend((word.pvalue(statistic) <= bar).then_some(word));
            if words.len() == 2 * MOST_KEPT {
                keep_best(&mut words, statistic, MOST_KEPT);
                bar = words[MOST_KEPT - 1].pvalue(statistic);
            }
        }
    });
    keep_best(&mut words, statistic, MOST_KEPT);
    (words, tested)
}

/// Keeps the `count` most significant words. Of equally good ones, the most definite comes first.
pub fn keep_best(words: &mut Vec<Word>, statistic: Statistic, count: usize) {
    let vagueness = |word: &Word| {
        word.word.bytes().filter_map(alphabet::bases_of).map(u8::count_ones).sum::<u32>()
    };
    words.sort_by(|a, b| {
        a.pvalue(statistic)
            .total_cmp(&b.pvalue(statistic))
            .then_with(|| vagueness(a).cmp(&vagueness(b)))
    });
    words.truncate(count);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seq::alphabet::reverse_complement;
    use crate::base::stats::{binomial_tail, fisher_tail, random};
    use crate::teach::simulate::{plant, random_sequence};

    #[test]
    fn equals_matching_every_word_against_every_region() {
        let (random, planted) = (&mut random(1, 0), Matrix::from_pattern("TGRCNNNTCA").unwrap());
        let region = |index: usize| {
            let mut codes = random_sequence(15 + index % 30, |_| 0.5, random);
            (index < 25).then(|| plant(&mut codes, 3, &planted, random));
            codes[14] = if index.is_multiple_of(7) { 4 } else { codes[14] };
            codes
        };
        let all = Regions { sequences: (0..150).map(region).collect(), bound: 30 };
        let strands: Vec<[Vec<u8>; 2]> =
            all.sequences.iter().map(|codes| [codes.to_vec(), reverse_complement(codes)]).collect();
        for (family, statistic) in [
            (Family::plain(4, 2), Statistic::Binomial),
            (Family::plain(5, 1), Statistic::Hypergeometric),
            (Family::spaced(4, 1), Statistic::Binomial),
        ] {
            let mut expected = Vec::new();
            family.for_each_word(&Family::FIRSTS, &mut |sets, _| {
                let text = format!(
                    "{:N<1$}",
                    family.spell(sets),
                    family.shape().letters + family.shape().gap
                );
                let fits = |window: &[u8]| {
                    window
                        .iter()
                        .zip(text.bytes())
                        .all(|(&code, letter)| alphabet::bases_of(letter).unwrap() >> code & 1 == 1)
                };
                let holders: Vec<usize> = (0..150)
                    .filter(|&at| {
                        strands[at].iter().any(|codes| codes.windows(text.len()).any(fits))
                    })
                    .collect();
                let (bound, letters) = (
                    holders.partition_point(|&at| at < 30) as u64,
                    holders.iter().map(|&at| strands[at][0].len()).sum::<usize>(),
                );
                let pvalue = match statistic {
                    Statistic::Binomial => {
                        binomial_tail(bound, 30, letters as f64 / all.sequences.letters() as f64)
                    }
                    _ => fisher_tail(bound, 30, holders.len() as u64 - bound, 120),
                };
                expected.extend((pvalue <= Log10::of(LOOSEST)).then(|| {
                    (family.spell(sets), bound as u32, holders.len() as u32, pvalue.0.to_bits())
                }));
            });
            let found = search(&all, family, &Family::FIRSTS, statistic, |_| Log10(f64::MIN)).0;
            let mut found: Vec<_> = found
                .iter()
                .map(|word| {
                    (word.word.clone(), word.bound, word.all, word.pvalue(statistic).0.to_bits())
                })
                .collect();
            found.sort();
            expected.sort();
            assert!(!expected.is_empty() && expected.len() < MOST_KEPT);
            assert_eq!(found, expected);
        }
    }
}
