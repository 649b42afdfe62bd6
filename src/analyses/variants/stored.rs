//! The result of `variants` in `report.json`.

use crate::base::motif::Motif;
use crate::base::stats::Log10;
use crate::job::landscape::stored::{Landscape, Setting};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// What the variants do to the sites of motifs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Variants {
    /// How many were scored. Each ALT counts as one.
    pub scored: u64,
    /// The largest p-value of a listed change.
    pub pvalue: f64,
    /// Whether the letters are shown with U.
    pub is_rna: bool,
    /// Where the p-values come from, in a sentence.
    pub null: String,
    /// In the order of the library.
    pub motifs: Vec<Name>,
    /// Those with a listed change, in the order of the input.
    pub variants: Vec<Variant>,
    /// The sites of the variants that rank first.
    pub pictures: Vec<Picture>,
    /// Given where the variants have measured effects.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ranking: Option<Ranking>,
    /// The smallest size of a listed change.
    #[serde(default)]
    pub least_change: f64,
    /// Those with no listed change, unless there are over a million variants.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unchanged: Vec<Variant>,
    /// One for each of `variants` and `unchanged`, the likeliest to matter first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub summary: Vec<Summary>,
    /// Given where there are enough SNVs, with enough DNA around them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excess: Option<Excess>,
    /// Given where the job had peaks, loops or genes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub landscape: Option<Landscape>,
    /// Given where the job has a table of word weights.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelScores>,
}

/// What speaks for one variant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "VariantSummary"))]
#[non_exhaustive]
pub struct Summary {
    /// An index into `variants`, and past their end into `unchanged`.
    pub variant: usize,
    /// The site that it is ranked by, if it changes any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<SiteChange>,
    /// What it lies in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setting: Option<Setting>,
}

/// A site that a variant makes or breaks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "ChangedSite"))]
#[non_exhaustive]
pub struct SiteChange {
    /// An index into the variant's changes.
    pub change: usize,
    /// Its start and its end along REF, counted from REF's first letter.
    pub span: [i32; 2],
    /// Whether it is on the minus strand.
    pub reverse: bool,
    /// Its score with REF and with ALT.
    pub bits: [f32; 2],
}

/// How often the SNVs change each motif's sites, against matched ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "VariantExcess"))]
#[non_exhaustive]
pub struct Excess {
    /// How many SNVs were counted.
    pub snvs: u64,
    /// How many matched ones they were compared with.
    pub matched: u64,
    /// The share of those that change a site of some motif.
    pub changing_share: f64,
    /// The best first. A motif that is too wide for the flanks is left out.
    pub motifs: Vec<MotifExcess>,
}

/// The test of one motif for an excess.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "ExcessTest"))]
#[non_exhaustive]
pub struct MotifExcess {
    /// An index into the result's `motifs`.
    pub motif: usize,
    /// The SNVs that weaken or break its sites.
    pub lost: u64,
    /// Those that strengthen or make them.
    pub gained: u64,
    /// How many of both the matched SNVs would have.
    pub expected: f64,
    /// One-sided.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// Corrected for all motifs.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
    /// The stronger motif that has most of its SNVs, as an index like `motif`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explained_by: Option<usize>,
    /// The motif itself, if it is a finding.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standing: Option<Motif>,
}

impl MotifExcess {
    /// The SNVs that change its sites either way.
    pub fn changes(&self) -> u64 {
        self.lost.saturating_add(self.gained)
    }
}

impl Name {
    pub(super) fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }
}

impl Variants {
    /// Whether the summary and the excess of one that was deserialised fit the rest.
    pub(crate) fn is_summary_sound(&self) -> bool {
        let is_row = |row: &Summary| {
            let changes = self.variants.get(row.variant).map_or(0, |variant| variant.changes.len());
            row.variant < self.variants.len() + self.unchanged.len()
                && row.site.iter().all(|site| site.change < changes)
                && row
                    .setting
                    .iter()
                    .all(|setting| self.landscape.iter().any(|all| all.holds(setting)))
        };
        let tests = self.excess.iter().flat_map(|excess| &excess.motifs);
        let mut named = tests.flat_map(|test| [test.motif].into_iter().chain(test.explained_by));
        self.landscape.iter().all(Landscape::is_sound)
            && self.summary.iter().all(is_row)
            && named.all(|motif| motif < self.motifs.len())
    }
}

/// A motif of the library.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "MotifName"))]
#[non_exhaustive]
pub struct Name {
    /// Its id.
    pub id: String,
    /// Its name, which may be empty.
    pub name: String,
}

/// One alternative allele.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Variant {
    /// As given, or else made of its place and alleles.
    pub id: String,
    /// Nothing for a variant that came with its flanks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// REF, which may be empty.
    pub reference: String,
    /// ALT, which may be empty.
    pub alternative: String,
    /// The measured effect.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effect: Option<f64>,
    /// Best first.
    pub changes: Vec<Change>,
    /// Given where the job has a table of word weights.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelChange>,
}

/// Where a variant lies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "VariantPlace"))]
#[non_exhaustive]
pub struct Place {
    /// As the input spells it.
    pub chromosome: String,
    /// That of REF's first letter, from 1.
    pub position: u64,
}

/// The index of a motif, the log2 of its occupancy of ALT over that of REF, and the p-value. There
/// can be millions, so the three have no names.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "OccupancyChange"))]
pub struct Change(u32, f32, f32);

impl Change {
    pub(super) fn new(motif: usize, delta: f64, pvalue: f64) -> Self {
        // Adding 0 turns -0 into 0.
        Self(motif as u32, delta as f32 + 0.0, pvalue as f32)
    }

    /// An index into `motifs`.
    pub fn motif(&self) -> usize {
        self.0 as usize
    }

    /// Positive where ALT binds more.
    pub fn delta(&self) -> f64 {
        self.1.into()
    }

    /// The share of random variants that change this motif's occupancy as much, up or down.
    pub fn pvalue(&self) -> f64 {
        self.2.into()
    }

    pub(super) fn best_first(&self, other: &Self) -> Ordering {
        self.2
            .total_cmp(&other.2)
            .then(other.1.abs().total_cmp(&self.1.abs()))
            .then(self.0.cmp(&other.0))
    }
}

/// The change that a variant is ranked by, and its best in the other direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "VariantPicture"))]
#[non_exhaustive]
pub struct Picture {
    /// An index into `variants`.
    pub variant: usize,
    /// Each with the index of its change among the variant's.
    pub sites: Vec<(usize, Site)>,
}

/// The best site of the allele that binds more, and the same stretch of the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "VariantSite"))]
#[non_exhaustive]
pub struct Site {
    /// As it was read.
    pub motif: Motif,
    /// Whether the site is on the minus strand, along which the letters then read.
    pub reverse: bool,
    /// How many letters come before the site, and how many after it.
    pub margin: usize,
    /// That stretch of REF.
    pub reference: Allele,
    /// That stretch of ALT.
    pub alternative: Allele,
}

/// A stretch of one allele.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Allele {
    /// N stands for what is not known.
    pub letters: String,
    /// Where the letters that differ begin, from 0.
    pub start: usize,
    /// Where they end; at `start` if the other allele has an insertion there.
    pub end: usize,
}

/// The motifs, by how well their changes follow the measured effects.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "EffectRanking"))]
#[non_exhaustive]
pub struct Ranking {
    /// How many variants have an effect.
    pub variants: u64,
    /// In how many separate places they lie.
    pub places: u64,
    /// Best first.
    pub motifs: Vec<Ranked>,
    /// The first of the significant motifs that no stronger one accounts for.
    pub standing: Vec<Standing>,
}

/// The test of one motif.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "EffectTest"))]
#[non_exhaustive]
pub struct Ranked {
    /// An index into the result's `motifs`.
    pub motif: usize,
    /// Of its changes with the effects' ranks, given the change in composition.
    pub correlation: f64,
    /// Positive where more binding goes with a higher effect.
    pub zscore: f64,
    /// Two-sided.
    #[serde(rename = "log10_pvalue")]
    pub pvalue: Log10,
    /// Corrected for all motifs.
    #[serde(rename = "log10_qvalue")]
    pub qvalue: Log10,
    /// The stronger motif that accounts for it, as an index like `motif`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explained_by: Option<usize>,
}

/// A motif that explains effects on its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(rename = "EffectMotif"))]
#[non_exhaustive]
pub struct Standing {
    /// An index into the ranking's `motifs`.
    pub rank: usize,
    /// The id of the variant that supports it most.
    pub example: String,
    /// The motif on that variant.
    pub site: Site,
    /// Its largest changes, each as its delta and the measured effect.
    pub points: Vec<[f32; 2]>,
}

/// What a model of words says of each variant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ModelScores {
    /// Each scored variant's id, and the score of ALT less that of REF, in the order of the input.
    pub deltas: Vec<(String, f32)>,
    /// How many of them have a measured effect.
    pub measured: usize,
    /// Spearman's, of their deltas with those effects.
    pub correlation: Option<f64>,
    /// How many have a delta that one random variant in twenty or fewer has.
    pub large: usize,
}

/// What a model of words says of one variant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ModelChange {
    /// The score of ALT less that of REF.
    pub delta: f32,
    /// The share of random variants that move the score as far, either way.
    pub pvalue: f32,
}
