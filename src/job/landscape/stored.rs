//! The peaks, genes, loops and links of a result, as `report.json` holds them.

use crate::hic::Bin;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What lies along the chromosomes. Positions count from 0, and an end is not included.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Landscape {
    /// Their names, as the peaks spell them. Other fields count them from 0.
    pub chromosomes: Vec<String>,
    /// By chromosome and centre.
    pub peaks: Vec<Peak>,
    /// By chromosome and first letter.
    pub genes: Vec<Gene>,
    /// By chromosome.
    pub loops: Vec<Loop>,
    /// By peak, and the strongest first.
    pub links: Vec<Link>,
    /// Where activity and contact came from, in sentences.
    pub evidence: String,
    /// The chromosomes on which the contact map was used.
    pub mapped: Vec<u32>,
    /// The map at the loci that the report draws.
    pub maps: Vec<MapView>,
}

/// An open region.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "LinkedPeak"))]
#[non_exhaustive]
pub struct Peak {
    /// An index into `chromosomes`.
    pub chromosome: u32,
    /// As the file has it.
    pub start: u64,
    /// As the file has it.
    pub end: u64,
    /// Its summit, or else its middle.
    pub centre: u64,
    /// 1 where the file has none.
    pub signal: f32,
}

/// A gene of the annotation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "LinkedGene"))]
#[non_exhaustive]
pub struct Gene {
    /// Its symbol, or else its id.
    pub name: String,
    /// Its id.
    pub id: String,
    /// An index into `chromosomes`.
    pub chromosome: u32,
    /// Its lower end.
    pub start: u64,
    /// Its upper end.
    pub end: u64,
    /// Whether it is on the minus strand.
    pub reverse: bool,
    /// How much it counts as a target: 1 if it is active, and a tenth of that each for being silent and for being a pseudogene or a short RNA.
    pub weight: f32,
}

/// Two places that touch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "LinkingLoop"))]
#[non_exhaustive]
pub struct Loop {
    /// An index into `chromosomes`.
    pub chromosome: u32,
    /// The lower first.
    #[cfg_attr(test, schemars(with = "[Anchor; 2]"))]
    pub anchors: [Range<u64>; 2],
}

/// The index of a peak, that of a gene, and the score. There can be a million, so the three have no names.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Link(pub(super) u32, pub(super) u32, pub(super) f32);

/// A square of the contact map, on its diagonal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MapView {
    /// The stretch that a figure asked for.
    pub wanted: Bin,
    /// That stretch in whole bins.
    pub place: Bin,
    /// How many bins that is.
    pub side: usize,
    /// By rows: 0 for no data, or from 1 to 64 along a logarithmic scale.
    pub levels: Vec<u8>,
    /// The balanced contacts at the ends of that scale.
    pub range: [f64; 2],
}

/// What a position lies in, and the gene that it reaches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "GenomicSetting"))]
#[non_exhaustive]
pub struct Setting {
    /// An index into the landscape's `chromosomes`.
    pub chromosome: u32,
    /// An index into its `peaks`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak: Option<usize>,
    /// An index into its `loops`, and whether the anchor is the upper one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub anchor: Option<(usize, bool)>,
    /// An index into its `genes`, and how that gene is reached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gene: Option<(usize, Route)>,
}

/// How a position reaches a gene. The first that holds is taken.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Route {
    /// It lies within 1 kb of the gene's start.
    Promoter,
    /// It lies in one anchor of a loop, and the gene starts in the other.
    Loop,
    /// It lies in a peak, whose best link leads to the gene.
    Link,
    /// No gene starts nearer, and nothing else speaks for this one.
    Nearest,
}

impl Route {
    pub(crate) fn word(self) -> &'static str {
        ["promoter", "loop", "link", "nearest"][self as usize]
    }
}

impl Gene {
    /// The position of its first transcribed letter.
    pub fn first_letter(&self) -> u64 {
        if self.reverse { self.end.saturating_sub(1) } else { self.start }
    }

    /// From its start to a position, along the gene: negative before it.
    pub fn distance_to(&self, position: u64) -> i64 {
        let after = position.wrapping_sub(self.first_letter()) as i64;
        if self.reverse { after.wrapping_neg() } else { after }
    }
}

impl Link {
    /// An index into `peaks`.
    pub fn peak(&self) -> usize {
        self.0 as usize
    }

    /// An index into `genes`.
    pub fn gene(&self) -> usize {
        self.1 as usize
    }

    /// The peak's share of the gene's input, times the gene's share of the peak's contact.
    pub fn score(&self) -> f64 {
        self.2.into()
    }
}

/// Where the items with this key lie in a list that is sorted by it.
fn run_of<T>(sorted: &[T], wanted: u32, key: impl Fn(&T) -> u32) -> Range<usize> {
    let start = sorted.partition_point(|item| key(item) < wanted);
    start..start + sorted[start..].partition_point(|item| key(item) == wanted)
}

impl Landscape {
    pub(crate) fn peaks_on(&self, chromosome: u32) -> Range<usize> {
        run_of(&self.peaks, chromosome, |peak| peak.chromosome)
    }

    pub(crate) fn genes_on(&self, chromosome: u32) -> Range<usize> {
        run_of(&self.genes, chromosome, |gene| gene.chromosome)
    }

    pub(crate) fn loops_on(&self, chromosome: u32) -> Range<usize> {
        run_of(&self.loops, chromosome, |one| one.chromosome)
    }

    /// The strongest first.
    pub(crate) fn links_of(&self, peak: usize) -> &[Link] {
        &self.links[run_of(&self.links, peak as u32, |link| link.0)]
    }

    pub(crate) fn name_of(&self, chromosome: u32) -> &str {
        &self.chromosomes[chromosome as usize]
    }

    /// Such as "chr1:100-250", as BED counts.
    pub(crate) fn label(&self, peak: usize) -> String {
        let Peak { chromosome, start, end, .. } = self.peaks[peak];
        format!("{}:{start}-{end}", self.name_of(chromosome))
    }

    pub(crate) fn holds(&self, setting: &Setting) -> bool {
        (setting.chromosome as usize) < self.chromosomes.len()
            && setting.peak.is_none_or(|peak| peak < self.peaks.len())
            && setting.anchor.is_none_or(|anchor| anchor.0 < self.loops.len())
            && setting.gene.is_none_or(|gene| gene.0 < self.genes.len())
    }

    /// Whether one that was deserialised holds what this type promises.
    pub(crate) fn is_sound(&self) -> bool {
        /// Far beyond any chromosome, and far from overflow.
        const FARTHEST: u64 = 1 << 60;
        let is_placed = |chromosome: u32, start: u64, end: u64| {
            (chromosome as usize) < self.chromosomes.len() && start <= end && end < FARTHEST
        };
        self.peaks
            .iter()
            .all(|peak| is_placed(peak.chromosome, peak.start, peak.end) && peak.centre < FARTHEST)
            && self.genes.iter().all(|gene| is_placed(gene.chromosome, gene.start, gene.end))
            && self
                .loops
                .iter()
                .all(|one| one.anchors.iter().all(|at| is_placed(one.chromosome, at.start, at.end)))
            && self
                .links
                .iter()
                .all(|link| link.peak() < self.peaks.len() && link.gene() < self.genes.len())
            && self.maps.iter().all(|map| {
                map.side.checked_mul(map.side) == Some(map.levels.len())
                    && map.place.start < map.place.end
            })
    }
}

/// One end of a loop.
#[cfg(test)]
#[derive(schemars::JsonSchema)]
#[schemars(rename = "LoopEnd")]
#[expect(dead_code, reason = "it only describes a `Range` in the schema")]
struct Anchor {
    /// From 0.
    start: u64,
    /// One past its last letter.
    end: u64,
}
