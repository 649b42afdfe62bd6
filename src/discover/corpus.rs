//! The sequences that a search sees, and those that are held out to judge what it finds.

use super::seeds::{self, Shape};
use crate::{
    enrich::contrast::Contrast,
    scan::{Hit, Matcher},
    seq::{Background, LocalBackground, Sequences, alphabet::N, centre, shuffled},
    stats::{Random, random},
};
use serde::{Deserialize, Serialize};

/// One sequence in this many is always held out.
const HOLD_OUT_EVERY: usize = 4;
/// Beyond these, more letters cost time and hardly change the result.
const MOST_SEARCHED: usize = 1_000_000;
const MOST_HELD_OUT: usize = 3_000_000;
/// Small sets are shuffled several times over, to give a control of about this many letters.
const CONTROL_LETTERS: usize = 200_000;
const MOST_SHUFFLES: usize = 8;
/// Shuffles keep words of this length, so CpG islands and poly-A tracts are in the control too.
const SHUFFLE_KEEPS: usize = 3;

/// Windows longer than the first may be searched in their central letters alone, as many as the second.
pub const LONG: usize = 500;
pub const CENTRE: usize = 200;

/// Sequences in order of rank, with their control and background.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Corpus {
    pub sets: Contrast,
    pub background: Background,
    pub local: LocalBackground,
}

impl Corpus {
    pub fn new(bound: Sequences, control: Sequences) -> Self {
        let (background, local) = (Background::of(&bound), LocalBackground::fit(&bound));
        Self { sets: Contrast::new(bound, control), background, local }
    }

    /// A motif's sites in the sequences, and in the control.
    pub fn sites(&self, matcher: &Matcher) -> [Vec<Hit>; 2] {
        [&self.sets.bound, &self.sets.control].map(|sequences| matcher.scan(sequences))
    }

    /// Hides those sites, so that weaker motifs can be seen. One that is partly hidden already is no
    /// site any more.
    pub fn mask(&mut self, sites: [Vec<Hit>; 2], width: usize) {
        for (sequences, mut hits) in
            [&mut self.sets.bound, &mut self.sets.control].into_iter().zip(sites)
        {
            hits.retain(|hit| !sequences.codes()[hit.span(width)].contains(&N));
            hits.iter().for_each(|hit| sequences.mask(hit.span(width)));
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Split {
    pub searched: Corpus,
    pub held_out: Corpus,
    /// Both parts together, for the last fit of a matrix.
    pub whole: Corpus,
}

impl Split {
    /// Of the central `width` letters. Without a control, the sequences are shuffled to make one.
    pub fn new(bound: &Sequences, control: Option<&Sequences>, width: usize, seed: u64) -> Self {
        let (random, parts) = (&mut random(seed, 0), |all| parts(all, width));
        let [searched, held_out, whole] = parts(bound);
        let [for_searched, for_held_out, for_whole] = control.map(parts).unwrap_or_else(|| {
            let [first, second] = [&searched, &held_out].map(|part| shuffles(part, random));
            let both = first.iter().chain(second.iter()).collect();
            [first, second, both]
        });
        Self {
            searched: Corpus::new(searched, for_searched),
            held_out: Corpus::new(held_out, for_held_out),
            whole: Corpus::new(whole, for_whole),
        }
    }

    /// The largest first.
    pub fn corpora(&self) -> [&Corpus; 3] {
        [&self.whole, &self.searched, &self.held_out]
    }

    pub fn corpora_mut(&mut self) -> [&mut Corpus; 3] {
        [&mut self.whole, &mut self.searched, &mut self.held_out]
    }
}

/// The searched part, the held-out part and both, each spread evenly over the ranks.
pub fn parts(all: &Sequences, width: usize) -> [Sequences; 3] {
    let centres = all.iter().map(|sequence| centre(sequence, width));
    let total = centres.clone().map(<[u8]>::len).sum::<usize>().max(1);
    let share = |letters: usize| letters as f64 / total as f64;
    let searched_share = share(MOST_SEARCHED).min(1.0 - 1.0 / HOLD_OUT_EVERY as f64);
    let held_share = (share(MOST_HELD_OUT) / (1.0 - searched_share)).min(1.0);
    let is_taken = |index: usize, share: f64| {
        ((index + 1) as f64 * share).ceil() > (index as f64 * share).ceil()
    };
    let mut parts: [Sequences; 3] = Default::default();
    for (index, sequence) in centres.enumerate() {
        let part = usize::from(!is_taken(index, searched_share));
        if part == 0 || is_taken(index - parts[0].count(), held_share) {
            parts[part].push(sequence);
            parts[2].push(sequence);
        }
    }
    parts
}

pub fn shuffles(sequences: &Sequences, random: &mut Random) -> Sequences {
    let copies = (CONTROL_LETTERS / sequences.letters().max(1)).clamp(1, MOST_SHUFFLES);
    let all: Vec<_> = (0..copies).map(|_| shuffled(sequences, SHUFFLE_KEEPS, random)).collect();
    all.iter().flat_map(Sequences::iter).collect()
}

/// The central length to search in long windows whose words gather at the middle. Their flanks
/// hold few sites, and repeats such as Alu that would outrank the factor's motif.
pub fn focus(sequences: &Sequences) -> Option<usize> {
    if sequences.median_length() <= LONG {
        return None;
    }
    let step = (sequences.count() / 5000).max(1);
    let long = sequences.iter().filter(|sequence| sequence.len() > LONG).step_by(step);
    let ends = long.clone().flat_map(|s| [&s[..CENTRE / 2], &s[s.len() - CENTRE / 2..]]);
    let sets = Contrast::new(long.collect::<Sequences>().centres(CENTRE / 2), ends.collect());
    let central = [6, 8].into_iter().flat_map(|length| seeds::enriched(&sets, Shape::word(length)));
    central.into_iter().any(|seed| seed.evidence > 5.0).then_some(CENTRE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{motif::Matrix, simulate::planted};
    use rand::RngExt;

    #[test]
    fn the_parts_share_no_sequence_and_lose_none() {
        let all: Sequences = (0..101).map(|length| vec![0; length + 1]).collect();
        let [searched, held_out, whole] = parts(&all, usize::MAX);
        assert_eq!((searched.count(), held_out.count()), (76, 25));
        assert!(held_out.iter().all(|held| searched.iter().all(|other| other != held)));
        assert_eq!(whole, all);
    }

    #[test]
    fn only_centred_sites_narrow_the_search() {
        let (matrix, random) = (Matrix::from_pattern("TGTTTACA").unwrap(), &mut random(1, 0));
        let mut within = |range: std::ops::Range<usize>| {
            planted((300, 1000), &matrix, |_, r| Some(r.random_range(range.clone())), random)
        };
        assert_eq!(focus(&within(450..550)), Some(200));
        assert_eq!(focus(&within(0..990)), None);
    }
}
