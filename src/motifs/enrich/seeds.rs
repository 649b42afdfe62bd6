//! Seeds for motif discovery: k-mers, whole or with a central gap, that are enriched over the
//! control.

use super::contrast::{Contrast, Holders};
use crate::base::motif::{Matrix, ScoreMatrix};
use crate::base::scan::Matcher;
use crate::base::seq::alphabet::LETTERS;
use crate::base::seq::{Background, Cover, Sequences, Strand};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The seeds kept of each shape, all of which are then located in the sequences.
const KEPT_PER_SHAPE: usize = 12;
/// A word counts once within this many letters of a sequence, so a microsatellite is one vote.
const CLUMP: u32 = 200;
/// The lengths of seeds without a gap. The table of counts grows fourfold with each letter.
const WORD_LETTERS: RangeInclusive<usize> = 5..=8;
/// The gaps between two halves of three letters, which seed spaced motifs such as those of dimers.
const HALF_GAPS: RangeInclusive<usize> = 1..=12;

/// The length of a word, and of the gap in its middle.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Shape {
    pub letters: usize,
    pub gap: usize,
}

impl Shape {
    pub fn word(letters: usize) -> Self {
        Self { letters, gap: 0 }
    }

    pub fn all(max_width: usize) -> Vec<Self> {
        let halves = HALF_GAPS.map(|gap| Self { letters: 6, gap });
        let shapes = WORD_LETTERS.map(Self::word).chain(halves);
        shapes.filter(|shape| shape.letters + shape.gap <= max_width).collect()
    }

    /// For each code, the lesser of it and that of its reverse complement, if that strand is read.
    pub fn canonical(self, strand: Strand) -> Vec<u32> {
        let flip = |word: u32| {
            let pairs = (word >> 2 & 0x3333_3333) | (word & 0x3333_3333) << 2;
            !((pairs >> 4 & 0x0f0f_0f0f) | (pairs & 0x0f0f_0f0f) << 4).swap_bytes()
                >> (32 - 2 * self.letters)
        };
        (0..1 << (2 * self.letters))
            .map(|word: u32| if strand.is_given() { word } else { word.min(flip(word)) })
            .collect()
    }

    /// Hands over each word of one sequence of a set, two bits a letter, with its position.
    #[inline(always)]
    pub fn for_words(self, sequences: &Sequences, index: usize, mut each: impl FnMut(usize, u32)) {
        let (right, all) = ((1 << (self.letters / 2 * 2)) - 1, (1 << (2 * self.letters)) - 1);
        let (left, skip, lead) = (all & !right, 2 * self.gap, self.letters + self.gap - 1);
        let (origin, codes) = (sequences.span(index).start, sequences.get(index));
        let shifted = |recent: u64, &code: &u8| recent << 2 | u64::from(code);
        for run in sequences.runs(index).filter(|run| run.len() > lead) {
            let (first, rest) = codes[run.clone()].split_at(lead);
            let (mut recent, mut at) = (first.iter().fold(0, shifted), (origin + run.start) as u32);
            for code in rest {
                recent = shifted(recent, code);
                each((recent & right | recent >> skip & left) as usize, at);
                at += 1;
            }
        }
    }

    /// For each code, its count in one set of the contrast, and the sum of those places' propensities.
    #[inline(never)]
    fn count(self, sets: &Contrast, set: usize, canonical: &[u32]) -> Vec<Seen> {
        let (sequences, mut seen) = (sets.sets()[set], vec![Seen::default(); canonical.len()]);
        for index in 0..sequences.count() {
            let (end, propensity) =
                (sequences.span(index).end as u32, sets.propensity(set, index) as f32);
            self.for_words(sequences, index, |code, at| {
                let word = &mut seen[canonical[code] as usize];
                if at >= word.free {
                    word.count += 1;
                    word.propensity += propensity;
                }
                word.free = (at + CLUMP).min(end);
            });
        }
        seen
    }

    fn spell(self, word: usize) -> String {
        let letter = |place: usize| LETTERS[word >> (2 * place) & 3] as char;
        let mut text: String = (0..self.letters).rev().map(letter).collect();
        text.insert_str(self.letters / 2, &"N".repeat(self.gap));
        text
    }
}

#[derive(Clone, Copy, Default)]
struct Seen {
    count: u32,
    propensity: f32,
    /// The position from which the word may count again.
    free: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Seed {
    /// The word's canonical code.
    code: usize,
    pub pattern: Matrix,
    /// The log-likelihood ratio of its counts, less the logarithm of the number of such words.
    pub evidence: f64,
}

/// The most enriched words of one shape. On both strands, a word and its reverse complement are one.
pub fn enriched(sets: &Contrast, shape: Shape) -> Vec<Seed> {
    enriched_by(sets, shape, &shape.canonical(sets.strand))
}

fn enriched_by(sets: &Contrast, shape: Shape, canonical: &[u32]) -> Vec<Seed> {
    let [bound, control] = [0, 1].map(|set| shape.count(sets, set, canonical));
    let total = |words: &[Seen]| words.iter().map(|word| f64::from(word.count)).sum::<f64>() + 1.0;
    let usual_odds = sets.margin * total(&bound) / total(&control);
    let ratio = |(word, (in_bound, in_control)): (usize, (&Seen, &Seen))| {
        let holders = Holders {
            counts: [in_bound.count, in_control.count].map(u64::from),
            propensity: f64::from(in_bound.propensity + in_control.propensity),
        };
        let odds = usual_odds * sets.composition_odds(holders);
        let (a, b, share) =
            (f64::from(in_bound.count), f64::from(in_control.count) + 0.5, odds / (1.0 + odds));
        let term = |count: f64, share: f64| count * libm::log(count / (share * (a + b)));
        (a > odds * b).then(|| (term(a, share) + term(b, 1.0 - share), word))
    };
    let counted = bound.iter().zip(&control).enumerate().filter(|word| word.1.0.count > 1);
    let mut words: Vec<(f64, usize)> = counted.filter_map(ratio).collect();
    let by_merit = |a: &(f64, usize), b: &(f64, usize)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    if words.len() > KEPT_PER_SHAPE {
        words.select_nth_unstable_by(KEPT_PER_SHAPE, by_merit);
        words.truncate(KEPT_PER_SHAPE);
    }
    words.sort_unstable_by(by_merit);
    let seed = |&(ratio, word): &(f64, usize)| {
        let pattern = Matrix::from_pattern(&shape.spell(word))?;
        Some(Seed {
            code: word,
            pattern,
            evidence: ratio - libm::log(canonical.len() as f64 / sets.strand.count()),
        })
    };
    words.iter().filter_map(seed).collect()
}

/// Matches exactly the words that an IUPAC pattern allows.
pub fn exact_matcher(pattern: &Matrix, strand: Strand) -> Matcher {
    let scores = ScoreMatrix::new(pattern, 1.0, &Background::UNIFORM);
    let best = scores.best();
    Matcher::new(scores, best, &Background::UNIFORM).on(strand)
}

/// A seed with where each of its occurrences starts.
pub type Located = (Seed, Vec<u32>);

/// The most enriched words of one shape, ready for `varied`.
pub fn located(sets: &Contrast, shape: Shape) -> Vec<Located> {
    let canonical = shape.canonical(sets.strand);
    let (seeds, mut of_code) = (enriched_by(sets, shape, &canonical), vec![None; canonical.len()]);
    seeds.iter().zip(0u8..).for_each(|(seed, number)| of_code[seed.code] = Some(number));
    let numbers: Vec<Option<u8>> = canonical.iter().map(|&code| of_code[code as usize]).collect();
    let mut starts = vec![Vec::new(); seeds.len()];
    for index in 0..sets.bound.count() {
        shape.for_words(&sets.bound, index, |code, at| {
            if let Some(number) = numbers[code] {
                starts[usize::from(number)].push(at);
            }
        });
    }
    seeds.into_iter().zip(starts).collect()
}

/// Picks the best few seeds, then those whose occurrences lie away from the ones picked so far,
/// since the best hundred are mostly pieces of one motif.
pub fn varied(mut seeds: Vec<Located>, letters: usize, wanted: usize) -> Vec<Matrix> {
    /// This many of the best seeds are picked wherever they lie.
    const ALWAYS: usize = 2;
    /// Letters beside an occurrence that count as covered, since a motif is wider than its seed.
    const MARGIN: usize = 4;
    /// A seed repeats the picked ones if this share of it, beyond chance, lies on their letters.
    const MOST_SHARED: f64 = 0.2;
    seeds.sort_by(|a, b| b.0.evidence.total_cmp(&a.0.evidence));
    let (mut cover, mut chance, mut chosen) = (Cover::new(letters), 0.0, Vec::new());
    for (seed, starts) in seeds {
        let (width, starts) = (seed.pattern.width(), starts.iter().map(|&at| at as usize));
        let middles = starts.clone().map(|at| at + width / 2);
        let shared: usize = middles.map(|at| cover.letters_within(at..at + 1)).sum();
        if chosen.len() >= ALWAYS && shared as f64 > (MOST_SHARED + chance) * starts.len() as f64 {
            continue;
        }
        starts.for_each(|at| cover.add(at.saturating_sub(MARGIN)..at + width + MARGIN));
        chance = cover.share();
        chosen.push(seed.pattern);
        if chosen.len() == wanted {
            break;
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::planted;

    #[test]
    fn seeds_lie_where_a_scan_finds_them() {
        let (matrix, random) = (Matrix::from_pattern("TGACGTCA").unwrap(), &mut random(2, 0));
        let mut bound = planted((100, 80), &matrix, |rank, _| Some(rank / 2), random);
        (0..8000).step_by(97).for_each(|at| bound.mask(at..at + 2));
        for strand in [Strand::Both, Strand::given_if(true)] {
            let control = planted((100, 80), &matrix, |_, _| None, random);
            let sets = Contrast::new(bound.clone(), control).on(strand);
            for (seed, starts) in Shape::all(30).into_iter().flat_map(|shape| located(&sets, shape))
            {
                let hits = exact_matcher(&seed.pattern, strand).scan(&bound);
                let mut expected: Vec<u32> = hits.iter().map(|hit| hit.position).collect();
                expected.dedup();
                assert_eq!(starts, expected);
            }
        }
    }

    #[test]
    fn finds_a_planted_pair_of_halves_on_either_strand() {
        let (matrix, random) = (Matrix::from_pattern("CGGNNNNNTCA").unwrap(), &mut random(1, 0));
        let sets = Contrast::new(
            planted((200, 100), &matrix, |rank, _| Some(rank / 3), random),
            planted((200, 100), &matrix, |_, _| None, random),
        );
        let seeds = Shape::all(30).into_iter().flat_map(|shape| located(&sets, shape)).collect();
        assert_eq!(varied(seeds, sets.bound.codes().len(), 1), [matrix]);
    }
}
