//! Two samples side by side: the share of summits that they have in common, and those peaks.

use super::stored::{Sample, Survey};
use crate::formats::{counted, grouped};
use crate::motifs::survey::factor::without_replicate;
use crate::motifs::survey::overlap::{Join, Peak, Peaks, cluster};
use crate::report::rows::Rows;
use crate::report::table::Cell;
use crate::report::view::{Card, Detail, Onward, Whole, fact};
use crate::report::{file_stem, percent};

/// Replicates share at least this much of the smaller one's summits that chance leaves.
const REPLICATES_SHARE: f64 = 0.5;
/// Samples that each have this much of the other's, in the same sense, are as alike as replicates.
const ALIKE_SHARE: f64 = 0.8;
/// A sample shares another's peaks if it has this share of them, and this many times what chance gives.
const NOTABLE: (f64, f64) = (0.2, 2.0);
/// The rows of a card that `report.html` shows.
const LISTED: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Replicates,
    /// Of one factor, but with few summits in common.
    Discordant,
    /// Of two factors, but as alike as replicates.
    Alike,
}

impl Relation {
    pub fn word(self) -> &'static str {
        match self {
            Self::Replicates => "replicates",
            Self::Discordant => "same-factor-but-unlike",
            Self::Alike => "as-alike-as-replicates",
        }
    }
}

/// The summits of one sample, looked for in another.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    survey: &'a Survey,
    pub places: [usize; 2],
}

impl Survey {
    /// The places of the samples whose peaks have coordinates.
    pub(super) fn placed(&self) -> Vec<usize> {
        (0..self.samples.len()).filter(|&at| !self.samples[at].shared.is_empty()).collect()
    }

    pub(super) fn pair(&self, sample: usize, other: usize) -> Pair<'_> {
        Pair { survey: self, places: [sample, other] }
    }

    /// A sample with each of the others.
    pub(super) fn pairs_of(&self, sample: usize) -> impl Iterator<Item = Pair<'_>> {
        let is_other =
            move |&other: &usize| other != sample && !self.samples[sample].shared.is_empty();
        self.placed().into_iter().filter(is_other).map(move |other| self.pair(sample, other))
    }

    pub(super) fn pairs(&self) -> Vec<Pair<'_>> {
        (0..self.samples.len()).flat_map(|sample| self.pairs_of(sample)).collect()
    }

    /// The tree of the placed samples, which it counts from 0, and their order in it.
    pub(super) fn tree(&self) -> (Vec<Join>, Vec<usize>) {
        let placed = self.placed();
        // Both ways count, or a large sample would come between the replicates that it covers.
        cluster(placed.len(), |a, b| {
            let pair = self.pair(placed[a], placed[b]);
            pair.excess().midpoint(pair.reversed().excess())
        })
    }

    /// A file of a pair's card.
    pub(super) fn subset_file(&self, name: &str) -> Option<String> {
        let is_it =
            |pair: Pair<'_>| [true, false].into_iter().find(|&is| pair.file_name(is) == name);
        let (pair, is_shared) =
            self.pairs().into_iter().find_map(|pair| Some((pair, is_it(pair)?)))?;
        let [ours, theirs] = pair.samples().map(Sample::placed);
        let wanted = ours.iter().zip(ours.are_shared(&theirs)).filter(|peak| peak.1 == is_shared);
        let line = |((chromosome, Peak { start, end, summit }), _)| {
            format!("{chromosome}\t{start}\t{end}\t.\t0\t.\t0\t-1\t-1\t{}\n", summit - start)
        };
        Some(wanted.map(line).collect())
    }
}

impl<'a> Pair<'a> {
    pub fn samples(self) -> [&'a Sample; 2] {
        self.places.map(|at| &self.survey.samples[at])
    }

    pub fn reversed(self) -> Self {
        self.survey.pair(self.places[1], self.places[0])
    }

    /// The same two samples, with the one that has fewer peaks first.
    pub fn smaller_first(self) -> Self {
        let size = |pair: Self| (pair.summits(), pair.places[0]);
        if size(self) <= size(self.reversed()) { self } else { self.reversed() }
    }

    pub fn summits(self) -> u64 {
        self.samples()[0].shared[self.places[0]]
    }

    pub fn shared(self) -> u64 {
        self.samples()[0].shared[self.places[1]]
    }

    pub fn share(self) -> f64 {
        self.shared() as f64 / self.summits().max(1) as f64
    }

    /// The share, were the other sample's summits in open peaks taken at random.
    pub fn chance(self) -> Option<f64> {
        let [sample, other] = self.samples();
        Some(sample.in_open? * other.of_open)
    }

    /// From 0 at chance to 1 where all are shared. Below chance it is negative.
    pub fn excess(self) -> f64 {
        let chance = self.chance().unwrap_or(0.0);
        ((self.share() - chance) / (1.0 - chance).max(1e-9)).max(-1.0)
    }

    pub fn is_notable(self) -> bool {
        self.share() >= NOTABLE.0.max(NOTABLE.1 * self.chance().unwrap_or(0.0))
    }

    pub fn relation(self) -> Option<Relation> {
        let [a, b] = self.samples();
        let stem = || without_replicate(&a.name);
        let is_one_factor = match a.factor.is_empty() && b.factor.is_empty() {
            true => stem().is_some() && stem() == without_replicate(&b.name),
            false => a.factor.eq_ignore_ascii_case(&b.factor),
        };
        match is_one_factor {
            true if self.smaller_first().excess() >= REPLICATES_SHARE => Some(Relation::Replicates),
            true => Some(Relation::Discordant),
            false => (self.excess().min(self.reversed().excess()) >= ALIKE_SHARE)
                .then_some(Relation::Alike),
        }
    }

    /// Such as "81% of the summits of GATA2 coincide with one of TAL1, against 9.1% by chance".
    pub fn clause(self) -> String {
        let ([a, b], share) = (self.samples(), percent(self.share()));
        let chance = self.chance().map(|chance| format!(", against {} by chance", percent(chance)));
        format!(
            "{share} of the summits of {} coincide with one of {}{}",
            a.name,
            b.name,
            chance.unwrap_or_default()
        )
    }

    fn file_name(self, is_shared: bool) -> String {
        let stem = |at: usize| match (
            &self.survey.samples[at].name,
            file_stem(&self.survey.samples[at].name),
        ) {
            (name, stem) if *name == stem => stem,
            // Two names may have one stem.
            (_, stem) => format!("{stem}.{}", at + 1),
        };
        let ([a, b], link) = (self.places.map(stem), if is_shared { "and" } else { "without" });
        format!("{a}_{link}_{b}.narrowPeak")
    }

    /// Its place among `Survey::pairs`, given the places of the samples that have any.
    pub fn row(self, placed: &[usize]) -> usize {
        let [own, other] = self.places.map(|place| placed.partition_point(|&at| at < place));
        own * (placed.len() - 1) + other - usize::from(other > own)
    }

    pub fn key(self) -> String {
        format!("pair {} {}", self.places[0], self.places[1])
    }

    /// The peaks of both samples, each with whether the other has it.
    pub fn rows(self, [ours, theirs]: [&Peaks; 2]) -> Rows<'a> {
        let mut all = Vec::new();
        for (sample, (own, other)) in
            self.samples().into_iter().zip([(ours, theirs), (theirs, ours)])
        {
            // The stored chromosomes outlive the rows.
            let names = own.0.iter().flat_map(|(name, peaks)| {
                let stored = sample.places.iter().find(|places| places.chromosome == *name);
                let name = stored.map_or("", |places| places.chromosome.as_str());
                peaks.iter().map(move |&peak| (name, peak))
            });
            all.extend(names.zip(own.are_shared(other)).map(|(peak, is)| (sample, peak, is)));
        }
        Rows::new("peaks", "sample chrom start end summit set", all.len(), move |at| {
            let (sample, (chromosome, Peak { start, end, summit }), is_shared) = all[at];
            let set = Cell::text(if is_shared { "shared" } else { "private" });
            let names = [&sample.name, chromosome].map(Cell::text).into_iter();
            names.chain([start, end, summit].map(Cell::whole)).chain([set]).collect()
        })
    }

    pub fn card(self, peaks: [&Peaks; 2]) -> Card {
        let ([a, b], other) = (self.samples(), self.reversed());
        let relation = match self.relation() {
            Some(Relation::Replicates) => " They agree as replicates do.",
            Some(Relation::Discordant) => {
                " They are of one factor, but do not agree as replicates would."
            }
            Some(Relation::Alike) => " They are as alike as replicates, so check their names.",
            None => "",
        };
        let counts = |pair: Self| {
            let (shared, all) = (grouped(pair.shared()), grouped(pair.summits()));
            let chance = pair.chance().map(|chance| format!("; {} by chance", percent(chance)));
            let text = format!(
                "{shared} of {all} shared ({}{})",
                percent(pair.share()),
                chance.unwrap_or_default()
            );
            fact(&format!("Summits of {}", pair.samples()[0].name), text)
        };
        let subset = |(pair, is_shared): (Self, bool)| {
            let count = if is_shared { pair.shared() } else { pair.summits() - pair.shared() };
            let label = match is_shared {
                true => format!("{} in both", counted(count, "peak")),
                false => format!("{} only in {}", counted(count, "peak"), pair.samples()[0].name),
            };
            let settings = vec![("analysis".into(), "analyze".into())];
            (count > 0).then(|| Onward { label, file: pair.file_name(is_shared), settings })
        };
        let rows = self.rows(peaks);
        Card {
            title: format!("{} and {}", a.name, b.name),
            lead: Some(format!("{}.{relation}", self.clause())),
            facts: vec![counts(self), counts(other)],
            subsets: [(self, true), (self, false), (other, false)]
                .into_iter()
                .filter_map(subset)
                .collect(),
            detail: Detail {
                title: "The shared and the private peaks".into(),
                table: Some(rows.head(LISTED)),
                whole: (rows.count > LISTED).then(|| Whole { key: self.key(), count: rows.count }),
                ..Detail::default()
            },
            ..Card::default()
        }
    }
}
