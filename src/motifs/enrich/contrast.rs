//! Enrichment of a motif's sites against a control set. It is Fisher's exact test at each score
//! cut-off, corrected for their number, with the control reweighted for length and composition.

use super::room::{Room, Rooms, USUAL_WIDTH, places};
use super::{Cutoffs, balance};
use crate::base::scan::{Hit, Matcher, Reduction, by_sequence};
use crate::base::seq::{Sequences, Strand};
use crate::base::stats::{Log10, fisher_tail};
use crate::base::tasks::Device;
use crate::base::thresholds::{LEAST_FOLD, REAL_MARGIN, SHORT_CONTROL};
use serde::{Deserialize, Serialize};
use std::ops::AddAssign;
use std::sync::OnceLock;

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

/// The sequences by the strictest cut-off that their best site reaches.
struct BestSites<'a> {
    cutoffs: &'a Cutoffs,
    levels: Vec<Holders>,
    with_site: Holders,
}

impl<'a> BestSites<'a> {
    fn new(cutoffs: &'a Cutoffs) -> Self {
        let levels = vec![Holders::default(); cutoffs.count()];
        Self { cutoffs, levels, with_site: Holders::default() }
    }

    #[inline]
    fn add(&mut self, set: usize, propensity: f64, best: i32) {
        self.levels[self.cutoffs.level_of(best)].add(set, propensity);
        if best >= self.cutoffs.site.0 {
            self.with_site.add(set, propensity);
        }
    }
}

fn rooms(sequences: &Sequences) -> Rooms {
    let room = |index: usize| {
        let runs = sequences.runs(index).map(|run| run.start as u32..run.end as u32);
        places(0..sequences.span(index).len() as u32, runs)
    };
    (0..sequences.count()).map(room).collect()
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
        Self { margin: LEAST_FOLD, ..Self::new(bound, shuffles) }
    }

    pub fn with_real(bound: Sequences, control: Sequences) -> Self {
        let propensities = balance::propensities([&bound, &control]);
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

    /// The bound sequences alone, for fitting where nothing is tested.
    pub fn without_control(&self) -> Self {
        Self::new(self.bound.clone(), Sequences::default()).on(self.strand)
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

    fn rooms(&self, width: usize) -> [Room; 2] {
        self.rooms.get_or_init(|| self.sets().map(rooms)).each_ref().map(|all| all.for_width(width))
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
        holders.odds().filter(|_| self.is_real()).map_or(1.0, |odds| odds / self.usual_odds)
    }

    /// Counts the sequences with these indices in each set, and sums their propensities.
    pub fn holders(&self, indices: [impl Iterator<Item = usize>; 2]) -> Holders {
        let mut holders = Holders::default();
        for (set, indices) in indices.into_iter().enumerate() {
            indices.for_each(|index| holders.add(set, self.propensity(set, index)));
        }
        holders
    }

    /// Of a motif of this width, which may be as wide as a short control's sequences are long.
    pub fn test(&self, width: usize, cutoffs: &Cutoffs, hits: [&[Hit]; 2]) -> Difference {
        let mut counted = BestSites::new(cutoffs);
        for (set, (hits, sequences)) in hits.into_iter().zip(self.sets()).enumerate() {
            for (index, sites) in by_sequence(hits, sequences) {
                let best = sites.iter().map(|site| site.score).max().unwrap_or_default();
                counted.add(set, self.propensity(set, index), best);
            }
        }
        self.test_counted(width, counted)
    }

    /// The same for many motifs, if the device can find each sequence's best site.
    pub async fn test_on(
        &self,
        device: &dyn Device,
        cutoffs: &[Cutoffs],
        matchers: &[Matcher],
    ) -> Option<Vec<Difference>> {
        let mut all = Vec::from_iter(cutoffs.iter().map(BestSites::new));
        for (set, sequences) in self.sets().into_iter().enumerate() {
            let take = &mut |motif: usize, first: usize, values: &[u16]| {
                for (index, &value) in (first..).zip(values).filter(|one| *one.1 > 0) {
                    let best = matchers[motif].threshold + i32::from(value) - 1;
                    all[motif].add(set, self.propensity(set, index), best);
                }
            };
            device.reduce(sequences, matchers, Reduction::Best, take).await?;
        }
        let test = |(counted, matcher): (_, &Matcher)| self.test_counted(matcher.width(), counted);
        Some(all.into_iter().zip(matchers).map(test).collect())
    }

    fn test_counted(&self, width: usize, counted: BestSites) -> Difference {
        let (BestSites { cutoffs, mut levels, with_site }, rooms) = (counted, &self.rooms(width));
        for level in (1..levels.len()).rev() {
            let stricter = levels[level];
            levels[level - 1] += stricter;
        }
        let pvalues = levels.iter().map(|&holders| self.pvalue_with(rooms, holders));
        let [bound, control] = with_site.counts.map(|count| count as f64);
        Difference {
            pvalue: pvalues.fold(Log10::ONE, Log10::min).corrected_for(cutoffs.count()),
            site_pvalue: cutoffs.site.1,
            share: bound / self.bound.count().max(1) as f64,
            control_share: control / self.control_size(rooms, with_site, 1.0) as f64,
        }
    }

    pub fn pvalue(&self, holders: Holders) -> Log10 {
        self.pvalue_with(&self.rooms(USUAL_WIDTH), holders)
    }

    fn pvalue_with(&self, rooms: &[Room; 2], holders: Holders) -> Log10 {
        let [bound, control] = holders.counts;
        let control_size = self.control_size(rooms, holders, self.margin);
        fisher_tail(bound, self.bound.count() as u64, control, control_size)
    }

    /// The share of the control that holds something, were it like the bound sequences.
    pub fn control_share(&self, holders: Holders) -> f64 {
        holders.counts[1] as f64 / self.control_size(&self.rooms(USUAL_WIDTH), holders, 1.0) as f64
    }

    /// How many sequences like the bound ones the control is worth, for what these hold. Without
    /// this, longer or GC-richer sequences would look enriched for many things.
    fn control_size(&self, rooms: &[Room; 2], holders: Holders, margin: f64) -> u64 {
        // In a short control sequence a site's own letters sway the propensity. There composition may
        // count against a motif, but never for it.
        let lengths = self.sets().map(|set| set.letters() as f64 / set.count().max(1) as f64);
        let least_odds = if lengths[1] < SHORT_CONTROL * lengths[0] { 1.0 } else { 0.0 };
        let odds = self.composition_odds(holders).max(least_odds);
        let size = rooms[0].worth(&rooms[1], holders.count(), margin) / odds;
        (size.round() as u64).max(holders.counts[1]).max(1)
    }
}

impl Holders {
    #[inline]
    pub fn add(&mut self, set: usize, propensity: f64) {
        self.counts[set] += 1;
        self.propensity += propensity;
    }

    pub fn count(self) -> u64 {
        self.counts[0] + self.counts[1]
    }

    /// The odds that one of them is bound, by their propensities.
    pub fn odds(self) -> Option<f64> {
        let unbound = self.count() as f64 - self.propensity;
        (self.propensity > 0.0).then(|| self.propensity / unbound.max(1e-6))
    }
}

impl AddAssign for Holders {
    fn add_assign(&mut self, other: Self) {
        self.counts = [0, 1].map(|set| self.counts[set] + other.counts[set]);
        self.propensity += other.propensity;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::{Matrix, Motif};
    use crate::base::seq::Background;
    use crate::base::stats::random;
    use crate::teach::simulate::{plant, planted, random_sequence};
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
        sets.test(6, &cutoffs, [&matcher.scan(&sets.bound), &matcher.scan(&sets.control)])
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
            [Contrast::new(bound.clone(), control.clone()), Contrast::with_real(bound, control)]
                .map(|sets| {
                    sets.test(
                        6,
                        &cutoffs,
                        [&matcher.scan(&sets.bound), &matcher.scan(&sets.control)],
                    )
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
