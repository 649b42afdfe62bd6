//! Enumeration of protein patterns with wildcards and residue classes, one element at a time.

use crate::base::seq::Sequences;
use crate::motifs::modules::model::SiteList;
use crate::motifs::modules::pattern::{Pattern, RESIDUES, bit};
use crate::motifs::modules::placement::ComponentSite;

/// Chemically alike residues, as in the GCMD paper's patterns.
const CLASSES: [&[u8]; 7] = [b"ILMV", b"DE", b"KR", b"FY", b"NQ", b"ST", b"AG"];
/// The residues or classes in a pattern. `POSSIBLE` follows from this and from `WIDEST`.
const ELEMENTS: std::ops::RangeInclusive<usize> = 3..=5;
/// The most letters that a pattern spans, which bounds the spacings to enumerate.
const WIDEST: u32 = 10;
/// How many patterns there are to choose from: 27 sets in 5 places, by 126 spacings.
pub const POSSIBLE: f64 = 1.9e9;

/// The share of each letter from A to Z.
pub fn shares(proteins: &Sequences) -> [f64; 26] {
    let mut counts = [0.0; 26];
    RESIDUES
        .iter()
        .chain(proteins.iter().flatten())
        .for_each(|letter| counts[usize::from(letter - b'A')] += 1.0);
    counts.map(|count| count / (proteins.letters() + RESIDUES.len()) as f64)
}

pub fn sets() -> Vec<u32> {
    let classes =
        CLASSES.iter().map(|class| class.iter().fold(0, |set, &letter| set | bit(letter)));
    RESIDUES.iter().map(|&letter| bit(letter)).chain(classes).collect()
}

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Found {
    pub pattern: Pattern,
    pub sites: SiteList,
    /// The log-likelihood ratio of its support against chance.
    pub surprise: f64,
}

struct Growth<'a> {
    proteins: &'a Sequences,
    sets: Vec<u32>,
    /// For each letter, its own set and its class.
    sets_of: Vec<Vec<usize>>,
    set_shares: Vec<f64>,
    least: usize,
    most: usize,
    /// Offsets and indices of sets.
    elements: Vec<(u32, usize)>,
    found: Vec<Found>,
    floor: f64,
}

/// A sequence and a start in it.
type Place = (u32, u32);

pub fn keep_best(found: &mut Vec<Found>, most: usize) {
    found.sort_by(|a, b| b.surprise.total_cmp(&a.surprise));
    found.truncate(most);
}

impl Growth<'_> {
    fn letter(&self, (sequence, start): Place, offset: u32) -> Option<u8> {
        self.proteins.get(sequence as usize).get((start + offset) as usize).copied()
    }

    fn grow(&mut self, places: &[Place]) {
        let support = places.chunk_by(|a, b| a.0 == b.0).count();
        let is_needless = |&(offset, set): &(u32, usize)| {
            set >= RESIDUES.len()
                && places
                    .iter()
                    .all(|&place| self.letter(place, offset) == self.letter(places[0], offset))
        };
        // A class that only ever stands for one residue is a weaker spelling of another pattern.
        if support < self.least || self.elements.iter().any(is_needless) {
            return;
        }
        let width = self.elements[self.elements.len() - 1].0 + 1;
        if ELEMENTS.contains(&self.elements.len()) {
            self.note(places, support, width);
        }
        let mut by_set = vec![Vec::new(); self.sets.len()];
        for offset in width..if self.elements.len() < *ELEMENTS.end() { WIDEST } else { 0 } {
            for &place in places {
                let sets = self
                    .letter(place, offset)
                    .map_or(&[][..], |letter| &self.sets_of[usize::from(letter - b'A')]);
                sets.iter().for_each(|&set| by_set[set].push(place));
            }
            for (set, matching) in by_set.iter_mut().enumerate() {
                if matching.len() >= self.least {
                    self.elements.push((offset, set));
                    self.grow(matching);
                    self.elements.pop();
                }
                matching.clear();
            }
        }
    }

    fn note(&mut self, places: &[Place], support: usize, width: u32) {
        let (count, chance) = (
            self.proteins.count() as f64,
            self.elements.iter().map(|&(_, set)| self.set_shares[set]).product::<f64>(),
        );
        let (seen, expected) = (
            support as f64 / count,
            -libm::expm1(-chance * self.proteins.letters() as f64 / count),
        );
        let term = |p: f64, q: f64| if p > 0.0 { p * libm::log(p / q.max(1e-300)) } else { 0.0 };
        let surprise = count * (term(seen, expected) + term(1.0 - seen, 1.0 - expected));
        if seen <= expected || surprise <= self.floor {
            return;
        }
        let (mut sites, bits) = (SiteList::default(), -libm::log2(chance) as f32);
        for &(sequence, start) in places {
            sites.push(
                sequence as usize,
                ComponentSite { start, end: start + width, reverse: false, bits },
            );
        }
        let pattern =
            Pattern::spaced(self.elements.iter().map(|&(offset, set)| (offset, self.sets[set])));
        self.found.push(Found { pattern, sites, surprise });
        if self.found.len() >= 2 * self.most {
            keep_best(&mut self.found, self.most);
            self.floor = self.found[self.most - 1].surprise;
        }
    }
}

/// The `most` surprising patterns that begin with one of `sets()` and are in `least` sequences.
pub fn starting_with(first: usize, proteins: &Sequences, least: usize, most: usize) -> Vec<Found> {
    let (sets, shares) = (sets(), shares(proteins));
    let sets_of = (0..26)
        .map(|letter| (0..sets.len()).filter(|&set| sets[set] >> letter & 1 == 1).collect())
        .collect();
    let set_shares =
        sets.iter().map(|&set| Pattern::spaced([(0, set)].into_iter()).chance(&shares)).collect();
    let places = (0..).zip(proteins.iter()).flat_map(|(sequence, letters)| {
        (0..)
            .zip(letters)
            .filter(|&(_, &letter)| bit(letter) & sets[first] != 0)
            .map(move |(start, _)| (sequence, start))
    });
    let places: Vec<Place> = places.collect();
    let mut growth = Growth {
        proteins,
        sets,
        sets_of,
        set_shares,
        least,
        most,
        elements: vec![(0, first)],
        found: Vec::new(),
        floor: 0.0,
    };
    growth.grow(&places);
    keep_best(&mut growth.found, most);
    growth.found
}
