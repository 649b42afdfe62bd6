//! Enrichment of a motif's sites against a control set. It is Fisher's exact test at each score
//! cut-off, corrected for their number, with the control reweighted for length and composition.

use super::{Cutoffs, balance::Balance};
use crate::seq::Strand;
use crate::{
    scan::{Hit, by_sequence},
    seq::{Sequences, central},
    stats::{Log10, fisher_tail},
};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// Real DNA differs from its shuffles in many small ways, which any large set would make
/// significant. So sites must be this many times as dense as in shuffles.
pub const SHUFFLE_MARGIN: f64 = 1.5;
/// The same against real DNA, for what reweighting leaves of a difference in composition.
pub const REAL_MARGIN: f64 = 1.1;
/// Letters at the end of a stretch where a usual motif has no room to start.
const NO_ROOM: usize = 7;
/// A control is short if its sequences have less than this share of the bound ones' mean length.
const SHORT_CONTROL: f64 = 0.5;
/// The rate of sites is fitted to at most this share of the sequences, as all would make it
/// endless.
const MOST_HOLDING: f64 = 0.99;
/// The fixed-point steps that fit that rate.
const RATE_STEPS: usize = 6;

/// Sequences that have about the same room for a site.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Class {
    count: f64,
    /// The mean number of places for a usual motif, and of the stretches that hold them.
    room: f64,
    stretches: f64,
}

type Rooms = Vec<Class>;

/// The rooms for a motif of this width, which has fewer places in each stretch the wider it is.
fn for_width(rooms: &Rooms, width: usize) -> Rooms {
    let lost = width as f64 - (NO_ROOM + 1) as f64;
    rooms
        .iter()
        .map(|class| Class { room: (class.room - lost * class.stretches).max(0.0), ..*class })
        .collect()
}

/// A set of sequences and its control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contrast {
    pub bound: Sequences,
    pub control: Sequences,
    /// The null is that sites are at most this many times as dense in the bound sequences.
    pub margin: f64,
    /// Where sites are sought.
    pub strand: Strand,
    /// For each sequence of each set, its chance of being bound. Shuffles need none.
    propensities: Option<[Vec<f32>; 2]>,
    /// Worked out when they are first needed after a masking.
    #[serde(skip)]
    rooms: OnceLock<[Rooms; 2]>,
    /// The odds that a letter's sequence is bound, by the propensities.
    usual_odds: f64,
}

/// The sequences of both sets that hold something.
#[derive(Clone, Copy, Default)]
pub struct Holders {
    pub counts: [u64; 2],
    /// The sum of their propensities.
    pub propensity: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub pvalue: Log10,
    pub site_pvalue: f64,
    pub share: f64,
    pub control_share: f64,
}

/// The room for a site that the sequences have within their central `width` letters.
fn rooms(sequences: &Sequences, width: usize) -> Rooms {
    // Four for each doubling of the room.
    let mut classes = [Class::default(); 4 * 32];
    for index in 0..sequences.count() {
        let part = central(sequences.span(index).len(), width);
        let starts = |run: std::ops::Range<usize>| {
            run.end.min(part.end).saturating_sub(run.start.max(part.start) + NO_ROOM)
        };
        let add = |(room, count), starts| (room + starts, count + u32::from(starts > 0));
        let (room, stretches) = sequences.runs(index).map(starts).fold((0, 0), add);
        let room = room.max(1);
        let shift = room.ilog2().saturating_sub(2);
        let class = &mut classes[4 * shift as usize + (room >> shift)];
        class.count += 1.0;
        class.room += room as f64;
        class.stretches += f64::from(stretches);
    }
    let mean = |Class { count, room, stretches }| Class {
        count,
        room: room / count,
        stretches: stretches / count,
    };
    classes.into_iter().filter(|class| class.count > 0.0).map(mean).collect()
}

impl Contrast {
    /// A contrast with no margin, and no regard to composition.
    pub fn new(bound: Sequences, control: Sequences) -> Self {
        Self {
            bound,
            control,
            margin: 1.0,
            strand: Strand::Both,
            propensities: None,
            rooms: OnceLock::new(),
            usual_odds: 1.0,
        }
    }

    pub fn on(self, strand: Strand) -> Self {
        Self { strand, ..self }
    }

    pub fn with_shuffles(bound: Sequences, shuffles: Sequences) -> Self {
        Self { margin: SHUFFLE_MARGIN, ..Self::new(bound, shuffles) }
    }

    pub fn with_real(bound: Sequences, control: Sequences, balance: &Balance) -> Self {
        let propensities = balance.propensities([&bound, &control]);
        let mut sums = [0.0; 2];
        for (set, propensities) in [&bound, &control].into_iter().zip(&propensities) {
            for (index, &propensity) in propensities.iter().enumerate() {
                let letters = set.runs(index).map(|run| run.len()).sum::<usize>() as f64;
                sums[0] += letters * f64::from(propensity);
                sums[1] += letters * f64::from(1.0 - propensity);
            }
        }
        let usual_odds = sums[0].max(1e-6) / sums[1].max(1e-6);
        Self {
            margin: REAL_MARGIN,
            propensities: Some(propensities),
            usual_odds,
            ..Self::new(bound, control)
        }
    }

    pub fn is_real(&self) -> bool {
        self.propensities.is_some()
    }

    pub fn sets(&self) -> [&Sequences; 2] {
        [&self.bound, &self.control]
    }

    /// Turns letters into N, in the bound sequences and in the control.
    pub fn mask(&mut self, spans: [impl Iterator<Item = std::ops::Range<usize>>; 2]) {
        for (set, spans) in [&mut self.bound, &mut self.control].into_iter().zip(spans) {
            spans.for_each(|span| set.mask(span));
        }
        self.rooms.take();
    }

    fn rooms(&self) -> [&Rooms; 2] {
        self.rooms.get_or_init(|| self.sets().map(|set| rooms(set, usize::MAX))).each_ref()
    }

    /// A sequence's chance of being a bound one. `set` is 0 for the bound sequences and 1 for the
    /// control.
    pub fn propensity(&self, set: usize, index: usize) -> f64 {
        let even =
            || self.bound.count() as f64 / (self.bound.count() + self.control.count()) as f64;
        self.propensities.as_ref().map_or_else(even, |all| all[set][index].into())
    }

    /// How many times likelier these sequences are to be bound than others, by composition alone.
    pub fn composition_odds(&self, holders: Holders) -> f64 {
        let unbound = (holders.counts[0] + holders.counts[1]) as f64 - holders.propensity;
        match self.is_real() && holders.propensity > 0.0 {
            true => holders.propensity / unbound.max(1e-6) / self.usual_odds,
            false => 1.0,
        }
    }

    /// Counts the sequences with these indices in each set, and sums their propensities.
    pub fn holders(&self, indices: [impl Iterator<Item = usize>; 2]) -> Holders {
        let mut holders = Holders::default();
        for (set, indices) in indices.into_iter().enumerate() {
            indices.for_each(|index| holders.add(set, self.propensity(set, index)));
        }
        holders
    }

    pub fn test(&self, cutoffs: &Cutoffs, in_bound: &[Hit], in_control: &[Hit]) -> Difference {
        self.test_with(self.rooms(), cutoffs, [in_bound, in_control])
    }

    /// The same for a known motif, which may be as wide as a short control's sequences are long.
    pub fn test_of_width(&self, width: usize, cutoffs: &Cutoffs, hits: [&[Hit]; 2]) -> Difference {
        let rooms = self.rooms().map(|rooms| for_width(rooms, width));
        self.test_with(rooms.each_ref(), cutoffs, hits)
    }

    /// Counts only those sites of the bound sequences that lie in their central `window` letters.
    pub fn test_centre(
        &self,
        (window, width): (usize, usize),
        cutoffs: &Cutoffs,
        [in_bound, in_control]: [&[Hit]; 2],
    ) -> Difference {
        let within = by_sequence(in_bound, &self.bound).flat_map(|(index, sites)| {
            let span = self.bound.span(index);
            // Widened so that a motif of any width has the room that `rooms` counts.
            let part = central(span.len(), (window + width).saturating_sub(NO_ROOM + 1));
            let (first, last) = (span.start + part.start, span.start + part.end);
            sites
                .iter()
                .filter(move |site| first <= site.span(width).start && site.span(width).end <= last)
        });
        let within: Vec<Hit> = within.copied().collect();
        self.test_with(
            [&rooms(&self.bound, window), self.rooms()[1]],
            cutoffs,
            [&within, in_control],
        )
    }

    fn test_with(&self, rooms: [&Rooms; 2], cutoffs: &Cutoffs, hits: [&[Hit]; 2]) -> Difference {
        let mut levels = vec![Holders::default(); cutoffs.count()];
        for (set, (hits, sequences)) in hits.into_iter().zip(self.sets()).enumerate() {
            for (index, sites) in by_sequence(hits, sequences) {
                let best = sites.iter().map(|site| site.score).max().unwrap_or_default();
                let propensity = self.propensity(set, index);
                levels[..=cutoffs.level_of(best)]
                    .iter_mut()
                    .for_each(|holders| holders.add(set, propensity));
            }
        }
        let pvalues = levels.iter().map(|&holders| self.pvalue_with(rooms, holders));
        let (level, pvalue) = (pvalues.enumerate())
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .expect("there is always a cut-off");
        let [bound, control] = levels[level].counts.map(|count| count as f64);
        Difference {
            pvalue: pvalue.corrected_for(cutoffs.count()),
            site_pvalue: cutoffs.site_pvalue(level),
            share: bound / self.bound.count().max(1) as f64,
            control_share: control / self.control_size(rooms, levels[level], 1.0) as f64,
        }
    }

    pub fn pvalue(&self, holders: Holders) -> Log10 {
        self.pvalue_with(self.rooms(), holders)
    }

    fn pvalue_with(&self, rooms: [&Rooms; 2], holders: Holders) -> Log10 {
        let [bound, control] = holders.counts;
        let control_size = self.control_size(rooms, holders, self.margin);
        fisher_tail(bound, self.bound.count() as u64, control, control_size)
    }

    /// The share of the control that holds something, were it like the bound sequences.
    pub fn control_share(&self, holders: Holders) -> f64 {
        holders.counts[1] as f64 / self.control_size(self.rooms(), holders, 1.0) as f64
    }

    /// How many sequences like the bound ones the control is worth, for what these hold. Without
    /// this, longer or GC-richer sequences would look enriched for many things.
    fn control_size(&self, rooms: [&Rooms; 2], holders: Holders, margin: f64) -> u64 {
        let sizes = self.sets().map(|set| set.count() as f64);
        let sets = [(rooms[0], margin), (rooms[1], 1.0)];
        let expected = |rate: f64| {
            sets.map(|(rooms, factor)| {
                rooms
                    .iter()
                    .map(|class| -class.count * libm::expm1(-rate * factor * class.room))
                    .sum::<f64>()
            })
        };
        // The expected count is concave in the rate, so this climbs toward the fit from below.
        let all = (holders.counts[0] + holders.counts[1]) as f64;
        let target = all.clamp(1.0, MOST_HOLDING * (sizes[0] + sizes[1]).max(2.0));
        let mut rate =
            target / (margin * (self.bound.letters() + self.control.letters()).max(1) as f64);
        for _ in 0..RATE_STEPS {
            rate = (rate * (target / expected(rate).iter().sum::<f64>().max(f64::MIN_POSITIVE)))
                .min(f64::MAX.sqrt());
        }
        let [bound, control] = expected(rate);
        // In a short control sequence a site's own letters sway the propensity. There composition may
        // count against a motif, but never for it.
        let lengths = self.sets().map(|set| set.letters() as f64 / set.count().max(1) as f64);
        let least_odds = if lengths[1] < SHORT_CONTROL * lengths[0] { 1.0 } else { 0.0 };
        let odds = self.composition_odds(holders).max(least_odds);
        let size = sizes[0] * control / bound.max(f64::MIN_POSITIVE) / odds;
        (size.round() as u64).max(holders.counts[1]).max(1)
    }
}

impl Holders {
    pub fn add(&mut self, set: usize, propensity: f64) {
        self.counts[set] += 1;
        self.propensity += propensity;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        motif::{Matrix, Motif},
        seq::Background,
        simulate::{plant, planted, random_sequence},
        stats::random,
    };
    use rand::RngExt;

    fn difference(bound_length: usize, planted_in: usize) -> Difference {
        let motif = Motif::new("m", "", Matrix::from_pattern("GATTAC").unwrap(), 100.0);
        let random = &mut random(1, 0);
        let place = |rank, _: &mut _| (rank < planted_in).then_some(9);
        let sets = Contrast::new(
            planted((1000, bound_length), &motif.matrix, place, random),
            planted((1500, 200), &motif.matrix, |_, _| None, random),
        );
        let (cutoffs, matcher) = Cutoffs::new(&motif, &Background::UNIFORM, Strand::Both);
        sets.test(&cutoffs, &matcher.scan(&sets.bound), &matcher.scan(&sets.control))
    }

    #[test]
    fn a_gap_in_gc_is_no_enrichment_and_hides_none() {
        let motif = Motif::new("m", "", Matrix::from_pattern("GGGCGG").unwrap(), 100.0);
        let random = &mut random(1, 0);
        let mut pvalues = |planted_in: usize| {
            let mut set = |mean: f64, planted_in: usize| -> Sequences {
                let sequence = |rank| {
                    let gc = mean + random.random_range(-0.12..0.12);
                    let mut codes = random_sequence(200, |_| gc, random);
                    (rank < planted_in).then(|| plant(&mut codes, 50, &motif.matrix, random));
                    codes
                };
                (0..3000).map(sequence).collect()
            };
            let (bound, control) = (set(0.56, planted_in), set(0.46, 0));
            let (cutoffs, matcher) = Cutoffs::new(&motif, &Background::UNIFORM, Strand::Both);
            let balance = Balance::fit(&bound, &control);
            [
                Contrast::new(bound.clone(), control.clone()),
                Contrast::with_real(bound, control, &balance),
            ]
            .map(|sets| {
                sets.test(&cutoffs, &matcher.scan(&sets.bound), &matcher.scan(&sets.control))
                    .pvalue
                    .value()
            })
        };
        let [plain, reweighted] = pvalues(0);
        assert!(plain < 1e-20 && reweighted > 0.05, "{plain} {reweighted}");
        assert!(pvalues(900)[1] < 1e-8);
    }

    #[test]
    fn planted_sites_are_enriched_and_length_alone_is_not() {
        assert!(difference(200, 200).pvalue.value() < 1e-15);
        assert!(difference(1000, 0).pvalue.value() > 0.01);
        assert!(difference(100, 200).pvalue.value() < 1e-15);
    }
}
