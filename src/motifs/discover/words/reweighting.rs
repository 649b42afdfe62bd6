//! The test of a word against unbound regions that are reweighted for length and composition.
//!
//! The thesis's tests take the bound regions for a draw from all, either evenly or by length. Any
//! other difference between the sets makes thousands of words significant. This is the test of
//! `enrich::contrast` for words, which needs more care: a vague word is in nearly every region, and
//! a spaced one has no room in a short one.

use super::Regions;
use crate::base::seq::Sequences;
use crate::base::stats::{Log10, chi_square_tail, fisher_tail};
use crate::base::thresholds::{LEAST_FOLD, REAL_MARGIN};
use crate::motifs::enrich::balance;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Rooms that agree in this many leading bits, or to 6%, are one class.
const CLASS_BITS: u32 = 5;
/// The rate of a word is fitted until it predicts its number of regions this closely.
const CLOSE_ENOUGH: f64 = 1e-3;
/// Newton's steps; a word in every region, of very unequal lengths, takes the most.
const MOST_STEPS: usize = 50;

/// What the unbound regions are.
#[derive(Serialize, Deserialize)]
pub enum Unbound {
    /// These have the composition of the bound regions already.
    Shuffles,
    /// A real control. It holds each region's chance of being a bound one, by its composition.
    Real(Vec<f32>),
}

impl Unbound {
    pub fn real(bound: &Sequences, unbound: &Sequences) -> Self {
        Self::Real(balance::propensities([bound, unbound]).concat())
    }

    fn margin(&self) -> f64 {
        if matches!(self, Self::Shuffles) { LEAST_FOLD } else { REAL_MARGIN }
    }

    fn propensity(&self, region: usize) -> f64 {
        if let Self::Real(propensities) = self { propensities[region].into() } else { 0.5 }
    }
}

/// Some regions of one set, and the sum of their propensities.
#[derive(Clone, Copy, Default)]
struct Tally {
    regions: f64,
    propensity: f64,
}

impl Tally {
    fn add(&mut self, regions: f64, propensity: f64) {
        self.regions += regions;
        self.propensity += propensity;
    }
}

/// The one-sided G-test, corrected for continuity, of whether the holders in two sets of these sizes
/// divide more unevenly than `ratio` to 1.
fn division_pvalue(counts: [f64; 2], sizes: [f64; 2], ratio: f64) -> Log10 {
    let total = counts[0] + counts[1];
    let (seen, expected) = (counts[0] - 0.5, total * ratio / (1.0 + ratio));
    if seen <= expected {
        return Log10::ONE;
    }
    let cells = |first: f64| {
        [first, total - first, sizes[0] - first, sizes[1] - (total - first)].map(|n| n.max(1e-9))
    };
    let terms = cells(seen).into_iter().zip(cells(expected)).map(|(n, m)| n * libm::log(n / m));
    chi_square_tail(2.0 * terms.sum::<f64>(), 1).times(0.5)
}

/// For the words of one width. Each pair has the bound regions first.
pub struct Reweighting<'a> {
    all: &'a Regions,
    unbound: &'a Unbound,
    /// The regions that have about each number of places for a word.
    rooms: [Vec<(f64, Tally)>; 2],
    /// The holders that length alone predicts, by their number in both sets.
    expected: BTreeMap<usize, [Tally; 2]>,
}

impl<'a> Reweighting<'a> {
    pub fn new(all: &'a Regions, unbound: &'a Unbound, width: usize) -> Self {
        let mut classes: [BTreeMap<usize, (f64, Tally)>; 2] = Default::default();
        for region in 0..all.sequences.count() {
            let runs = all.sequences.runs(region);
            let room: usize = runs.map(|run| run.len().saturating_sub(width - 1)).sum();
            let Some(bits) = room.checked_ilog2() else { continue };
            let shift = (bits + 1).saturating_sub(CLASS_BITS);
            let class = classes[usize::from(region >= all.bound)].entry(room >> shift << shift);
            let (places, tally) = class.or_default();
            *places += room as f64;
            tally.add(1.0, unbound.propensity(region));
        }
        let mean = |(places, tally): (f64, Tally)| (places / tally.regions, tally);
        let rooms = classes.map(|set| set.into_values().map(mean).collect());
        Self { all, unbound, rooms, expected: BTreeMap::new() }
    }

    /// How the holders would divide if the word fell on all places alike, but for the margin.
    fn by_length(&self, holders: usize) -> [Tally; 2] {
        let with_room: f64 = self.rooms.iter().flatten().map(|class| class.1.regions).sum();
        // No finite rate puts a word in every region.
        let target = (holders as f64).min(with_room - 0.5);
        let (mut rate, mut expected) = (0.0, [Tally::default(); 2]);
        for _ in 0..MOST_STEPS {
            let mut slope = 0.0;
            expected = Default::default();
            for (set, factor) in [self.unbound.margin(), 1.0].into_iter().enumerate() {
                for (room, class) in &self.rooms[set] {
                    let chance = -libm::expm1(-rate * factor * room);
                    expected[set].add(chance * class.regions, chance * class.propensity);
                    slope += (1.0 - chance) * factor * room * class.regions;
                }
            }
            let missing = target - expected[0].regions - expected[1].regions;
            if missing < CLOSE_ENOUGH {
                break;
            }
            rate += missing / slope;
        }
        expected
    }

    /// The p-value of a word that these regions hold, each listed once.
    pub fn pvalue(&mut self, holders: &[u32]) -> Log10 {
        if self.rooms.iter().any(Vec::is_empty) {
            return Log10::ONE;
        }
        let expected = match self.expected.get(&holders.len()) {
            Some(&known) => known,
            None => self.by_length(holders.len()),
        };
        self.expected.insert(holders.len(), expected);
        let mut seen = [Tally::default(); 2];
        for region in holders.iter().map(|&region| region as usize) {
            seen[usize::from(region >= self.all.bound)].add(1.0, self.unbound.propensity(region));
        }
        let sizes = [self.all.bound, self.all.sequences.count() - self.all.bound];
        // The odds of being bound by composition. A holder from the set with less room stands for
        // more regions, or the longer set's composition would be taken for that of both.
        let odds = |tallies: [Tally; 2]| {
            let mut both = Tally::default();
            for set in 0..2 {
                let weight = sizes[set] as f64 / expected[set].regions;
                both.add(weight * tallies[set].regions, weight * tallies[set].propensity);
            }
            both.propensity.max(1e-9) / (both.regions - both.propensity).max(1e-9)
        };
        // In a short region the word's own letters sway the propensity. So composition may count
        // against a word, but never for it.
        let ratio =
            expected[0].regions / expected[1].regions * (odds(seen) / odds(expected)).max(1.0);
        let counts = seen.map(|tally| tally.regions);
        let of_division = division_pvalue(counts, sizes.map(|size| size as f64), ratio);
        if of_division == Log10::ONE {
            return of_division;
        }
        // Fisher's test takes the others for as many regions like the bound ones as they are worth.
        // It is too bold where they are far shorter, and the first test where they are far longer.
        let ([bound, others], size) = (counts.map(|count| count as u64), sizes[0] as u64);
        let worth = ((size as f64 / ratio).round() as u64).max(others).max(1);
        Log10(fisher_tail(bound, size, others, worth).0.max(of_division.0))
    }
}
