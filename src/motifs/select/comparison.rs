//! One comparison of the model: rows of peak letters against rows of control letters.
//!
//! A row counts once, with its best site. The test is Fisher's, with the control worth as many rows as
//! its room and its covariates make it for this motif.

use crate::base::scan::Hit;
use crate::base::stats::logistic::sigmoid;
use crate::base::stats::{Log10, fisher_tail};
use crate::base::thresholds::{CUTOFFS, LEAST_FOLD, REAL_MARGIN, REPEAT_MARGIN};
use crate::motifs::enrich::Cutoffs;
use crate::motifs::enrich::balance::prior_log_odds;
use crate::motifs::enrich::contrast::Holders;
use crate::motifs::enrich::room::{Room, Rooms, places};
use crate::motifs::enrich::tilt::Tilt;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What the peaks are set against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Control {
    /// Other DNA.
    Real,
    /// Short rows of real DNA, such as the peaks' own ends.
    Short,
    Shuffles,
    /// The letters beside the summit, in a repeat that the peaks sit on.
    Repeat,
}

impl Control {
    /// The null is that sites are at most this many times as dense in the peaks.
    pub fn margin(self) -> f64 {
        match self {
            Self::Real | Self::Short => REAL_MARGIN,
            Self::Shuffles => LEAST_FOLD,
            Self::Repeat => REPEAT_MARGIN,
        }
    }
}

/// The letters of a design in which a site's middle may lie.
#[derive(Clone, Serialize, Deserialize)]
struct Row {
    letters: Range<u32>,
    /// 0 for a peak and 1 for the control.
    set: u8,
    /// The chance that a row with its covariates is a peak.
    propensity: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Comparison {
    /// The part of the peaks that it belongs to, as the caller numbers them.
    pub scope: usize,
    pub control: Control,
    /// The sets of the design that its two sides are, unless both are parts of the peaks.
    pub sets: Option<[usize; 2]>,
    /// For a centre and its flanks, how their letters differ.
    pub gradient: Option<Tilt>,
    /// In order of position.
    rows: Vec<Row>,
    usual_odds: f64,
    /// Letters that both sets share add nothing to the variance of their difference, so each count is
    /// worth this much more than an independent one.
    precision: f64,
}

/// What a comparison is to one motif, on the letters that are left.
pub struct Terms {
    pub rooms: [Room; 2],
    pub margin: f64,
    /// How much likelier its sites have become in the peaks, by what hiding did to their composition.
    pub tilt: f64,
    /// The most that the covariates can account for.
    pub most_odds: f64,
}

/// The rows that have a site at each cut-off.
pub type Tally = [Holders; CUTOFFS.len()];

/// A motif at one cut-off.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Effect {
    pub pvalue: Log10,
    /// How many times as dense its sites are in the peaks.
    pub fold: f64,
    /// The peak rows with a site beyond what the control predicts.
    pub excess: f64,
}

impl Comparison {
    /// Each row comes with its set and the log-odds that its covariates add.
    pub fn new(
        scope: usize,
        control: Control,
        mut rows: Vec<(Range<usize>, usize, f64)>,
        precision: f64,
    ) -> Self {
        rows.sort_by_key(|row| row.0.start);
        let count = |set: usize| rows.iter().filter(|row| row.1 == set).count();
        let (prior, mut sums) = (prior_log_odds(count(0), count(1)), [1e-9; 2]);
        let row = |(letters, set, log_odds): (Range<usize>, usize, f64)| {
            let propensity = sigmoid(prior + log_odds);
            sums[0] += letters.len() as f64 * propensity;
            sums[1] += letters.len() as f64 * (1.0 - propensity);
            let letters = letters.start as u32..letters.end as u32;
            Row { letters, set: set as u8, propensity: propensity as f32 }
        };
        let rows = rows.into_iter().map(row).collect();
        Self {
            scope,
            control,
            sets: None,
            gradient: None,
            rows,
            usual_odds: sums[0] / sums[1],
            precision,
        }
    }

    /// The room of each set, given the stretches that have no hidden letter.
    pub fn rooms(&self, open: &[Range<u32>]) -> [Rooms; 2] {
        [0, 1].map(|set| {
            let mut rest = open;
            let room = |Row { letters, .. }: &Row| {
                rest = &rest[rest.iter().take_while(|run| run.end <= letters.start).count()..];
                let within = rest.iter().take_while(|run| run.start < letters.end);
                places(letters.clone(), within.cloned())
            };
            self.rows.iter().filter(|row| row.set == set).map(room).collect()
        })
    }

    /// Hands over each row that has a site, with its best one.
    #[inline(always)]
    fn for_best(&self, sites: &[Hit], width: usize, mut each: impl FnMut(&Row, Hit)) {
        let middle = |site: &Hit| site.position + width as u32 / 2;
        let first = self.rows.first().map_or(0, |row| row.letters.start);
        let mut sites = &sites[sites.partition_point(|site| middle(site) < first)..];
        let mut rows = self.rows.iter();
        while let Some(row) =
            sites.first().and_then(|site| rows.find(|row| middle(site) < row.letters.end))
        {
            let mut best: Option<Hit> = None;
            while let Some(site) = sites.first().filter(|site| middle(site) < row.letters.end) {
                let is_better = best.is_none_or(|best| site.score > best.score);
                if is_better && middle(site) >= row.letters.start {
                    best = Some(*site);
                }
                sites = &sites[1..];
            }
            best.into_iter().for_each(|best| each(row, best));
        }
    }

    #[inline(never)]
    pub fn tally(&self, sites: &[Hit], width: usize, cutoffs: &Cutoffs) -> Tally {
        let mut tally = Tally::default();
        self.for_best(sites, width, |row, best| {
            tally[cutoffs.level_of(best.score)].add(row.set.into(), row.propensity.into())
        });
        (1..tally.len()).rev().for_each(|level| tally[level - 1] += tally[level]);
        tally
    }

    /// The best site of each peak row, where it reaches this score.
    pub fn peak_sites(&self, sites: &[Hit], width: usize, least: i32) -> Vec<Hit> {
        let mut found = Vec::new();
        self.for_best(sites, width, |row, best| {
            found.extend((row.set == 0 && best.score >= least).then_some(best))
        });
        found
    }

    /// How many times likelier these rows are to be peaks than others, by their covariates alone.
    fn odds(&self, holders: Holders, terms: &Terms) -> f64 {
        let odds = holders.odds().map_or(1.0, |odds| odds / self.usual_odds).min(terms.most_odds);
        terms.tilt
            * match self.control {
                Control::Real | Control::Repeat => odds,
                Control::Short => odds.max(1.0),
                Control::Shuffles => 1.0,
            }
    }

    /// A quick likelihood ratio, by which to choose the cut-off that is tested. It is 0 below `fold`.
    pub fn promise(&self, holders: Holders, terms: &Terms, fold: f64) -> f64 {
        let &Terms { ref rooms, margin, .. } = terms;
        let ([n, m], odds) = (rooms.each_ref().map(Room::windows), self.odds(holders, terms));
        let [a, b] = holders.counts.map(|count| count as f64);
        let room = (rooms[0].places() / n) / (rooms[1].places() / m).max(1e-9);
        let [ours, theirs] = [density(a, n), density(b, m) * room * odds];
        if ours < fold.max(margin) * theirs {
            return 0.0;
        }
        let null = -libm::expm1(-margin * theirs);
        let worth = (b + 0.5) / null.max(1e-12);
        let pooled = (a + b + 0.5) / (n + worth);
        let gain = |count: f64, of: f64| {
            let term = |count: f64, share: f64| count * libm::log((count / of / share).max(1e-12));
            term(count, pooled) + term(of - count, 1.0 - pooled)
        };
        gain(a, n) + gain(b + 0.5, worth)
    }

    pub fn effect(&self, holders: Holders, terms: &Terms) -> Effect {
        let (&Terms { ref rooms, margin, .. }, odds) = (terms, self.odds(holders, terms));
        let ([a, b], n) = (holders.counts.map(|count| count as f64), rooms[0].windows());
        let worth = |margin: f64| {
            (rooms[0].worth(&rooms[1], holders.count(), margin) / odds).max(b.max(1.0))
        };
        let [a_whole, n_whole, b_whole, m_whole] =
            [a, n, b, worth(margin)].map(|count| (count * self.precision).round() as u64);
        let even = worth(1.0);
        Effect {
            pvalue: fisher_tail(a_whole, n_whole, b_whole, m_whole),
            fold: density(a, n) / density(b, even),
            excess: a - n * b / even,
        }
    }
}

/// The mean number of sites in a row, from how many rows have one. The half keeps it finite and above 0.
fn density(holders: f64, rows: f64) -> f64 {
    -libm::log1p(-(holders + 0.5) / (rows + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::{Matrix, Motif};
    use crate::base::seq::{Background, Strand};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn a_tally_equals_asking_each_row_for_its_best_site(
            rows in prop::collection::vec((0usize..20, 1usize..30, 0usize..2), 1..20),
            sites in prop::collection::vec((0u32..25, 500..2200), 0..40),
        ) {
            let motif = Motif::new("", "", Matrix::from_pattern("GATTACAGTCA").unwrap(), 20.0);
            let cutoffs = Cutoffs::new(&motif, &Background::UNIFORM, Strand::Both).0;
            let (mut end, mut position) = (0, 0);
            let rows = Vec::from_iter(rows.into_iter().map(|(gap, length, set)| {
                end += gap + length;
                (end - length..end, set, 0.0)
            }));
            let sites = Vec::from_iter(sites.into_iter().map(|(step, score)| {
                position += step;
                Hit { position, reverse: false, score }
            }));
            let tally = Comparison::new(0, Control::Real, rows.clone(), 1.0).tally(&sites, 11, &cutoffs);
            for (level, holders) in tally.iter().enumerate() {
                let holds = |letters: &Range<usize>| sites.iter().any(|site| {
                    letters.contains(&(site.position as usize + 5)) && cutoffs.level_of(site.score) >= level
                });
                let counted = [0, 1].map(|set| rows.iter().filter(|row| row.1 == set && holds(&row.0)).count() as u64);
                prop_assert_eq!(holders.counts, counted);
            }
        }
    }
}
