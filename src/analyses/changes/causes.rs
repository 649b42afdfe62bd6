//! Whether CTCF's motifs, its peaks or variants set the changed anchors and bins apart.

use super::places::{self, CONTRASTS, Labelled};
use super::settings::Settings;
use super::stored::{Association, Changes, PlaceGroup};
use crate::analyses::loops::anchors::{CtcfSites, read_peaks};
use crate::base::stats::{fisher_tail, qvalues_of};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::peaks::Peak;
use crate::formats::variants::{Context, Reader};
use crate::formats::{counted, quoted};
use crate::hic::Bin;
use crate::hic::features::anchors::searched;
use crate::job::input::{GenomeSlot, Inputs};
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::ops::Range;

/// Each thing that a place may have, and whether each place has it.
type Features = Vec<(String, Vec<bool>)>;

/// The peaks or the variants of a file.
struct Positions {
    names: Names,
    /// For each chromosome, in their order.
    sorted: Vec<Vec<u64>>,
}

/// Positions, by the names that their file gives the chromosomes.
type ByName = BTreeMap<String, Vec<u64>>;

fn add(all: &mut ByName, chromosome: &str, position: u64) {
    match all.get_mut(chromosome) {
        Some(own) => own.push(position),
        None => drop(all.insert(chromosome.into(), vec![position])),
    }
}

impl Positions {
    /// `file` is refused if none lies on a chromosome of the maps.
    fn new(file: &str, all: ByName, regions: &[Bin]) -> Result<Self> {
        let named = |name: &String| Chromosome { name: name.clone(), length: 0 };
        let names = Names::new(&Vec::from_iter(all.keys().map(named)));
        if regions.iter().all(|region| names.find(&region.chrom).is_none()) {
            let cause = format!(
                "nothing in it lies on the maps' chromosomes, such as {}",
                quoted(&regions[0].chrom)
            );
            let remedy = "Give a file of the same assembly, and name the region if the maps do not";
            return Err(Error::refused(cause, remedy).in_file(file));
        }
        let mut sorted: Vec<Vec<u64>> = all.into_values().collect();
        sorted.iter_mut().for_each(|all| all.sort_unstable());
        Ok(Self { names, sorted })
    }

    fn count(&self, chromosome: &str, span: Range<u64>) -> usize {
        let all = self.names.find(chromosome).map_or(&[][..], |at| &self.sorted[at]);
        all.partition_point(|&at| at < span.end) - all.partition_point(|&at| at < span.start)
    }

    fn at_anchors(&self, anchors: &Labelled) -> Vec<bool> {
        anchors.iter().map(|(anchor, _)| self.count(&anchor.chrom, searched(anchor)) > 0).collect()
    }

    fn in_bins(&self, bins: &Labelled) -> Vec<usize> {
        bins.iter().map(|(bin, _)| self.count(&bin.chrom, bin.start..bin.end)).collect()
    }

    fn above_median(&self, bins: &Labelled) -> Vec<bool> {
        let (counts, mut sorted) = (self.in_bins(bins), self.in_bins(bins));
        sorted.sort_unstable();
        counts.iter().map(|&count| count > sorted[sorted.len() / 2]).collect()
    }
}

pub struct Evidence<'a> {
    /// Those of each condition, with their file.
    peaks: [Option<(&'a str, Vec<Peak>)>; 2],
    variants: Option<(&'a str, ByName)>,
}

fn read_variants(inputs: &mut Inputs, name: &str) -> Result<ByName> {
    let source = inputs.files.open_as_stage(name, "Reading the variants")?;
    let (mut reader, mut places) = (Reader::open(&source)?, ByName::new());
    while let Some(record) = reader.record()? {
        let Context::Place { chromosome, position } = &record.context else {
            return Err(source.refuse(
                "the variants have flanks, but no positions",
                "Give a VCF, or a table with positions",
            ));
        };
        add(&mut places, chromosome, position.saturating_sub(1));
    }
    let read = reader.summary();
    let summary = format!("{}, {}", counted(read.records, "variant"), read.format);
    inputs.note("variants", name, read.records, summary, &read.warnings);
    Ok(places)
}

/// Each feature in each group of changed places that there is, with a p-value for its q-value.
fn associations(places: &Labelled, noun: &str, features: Features) -> Vec<Association> {
    let of_feature = |(feature, has): &(String, Vec<bool>), labels: [&str; 2]| {
        let groups = labels.map(|label| {
            let own = || has.iter().zip(places).filter(|place| place.1.1 == label);
            let [with_feature, size] = [own().filter(|place| *place.0).count(), own().count()];
            let name = format!("{label} {noun}");
            PlaceGroup { name, with_feature: with_feature as u64, size: size as u64 }
        });
        let tail = |[a, b]: [usize; 2]| {
            let [a, b] = [&groups[a], &groups[b]];
            fisher_tail(a.with_feature, a.size, b.with_feature, b.size)
        };
        let qvalue = (groups.iter().all(|group| group.size > 0))
            .then(|| tail([0, 1]).min(tail([1, 0])).corrected_for(2))?;
        Some(Association { feature: feature.clone(), groups, qvalue })
    };
    features
        .iter()
        .flat_map(|one| CONTRASTS.map(|labels| of_feature(one, labels)))
        .flatten()
        .collect()
}

/// What the peaks of one condition or of both show at the anchors, and in the bins.
fn of_peaks(
    peaks: &[Positions],
    found: &Changes,
    [anchors, bins]: [&Labelled; 2],
) -> [Features; 2] {
    let mut features = [Vec::new(), Vec::new()];
    if let [only] = peaks {
        features[0].push(("a CTCF peak".into(), only.at_anchors(anchors)));
        features[1].push(("more CTCF peaks than the median bin".into(), only.above_median(bins)));
    } else if let [first, second] = peaks {
        for ([own, other], one) in [[first, second], [second, first]].iter().zip(&found.conditions)
        {
            let bound = own.at_anchors(anchors).into_iter().zip(other.at_anchors(anchors));
            let alone = bound.map(|(own, other)| own && !other).collect();
            features[0].push((format!("a CTCF peak in {} alone", one.name), alone));
            let counts = own.in_bins(bins).into_iter().zip(other.in_bins(bins));
            let more = counts.map(|(own, other)| own > other).collect();
            features[1].push((format!("more CTCF peaks in {}", one.name), more));
        }
    }
    features
}

impl<'a> Evidence<'a> {
    pub fn read(inputs: &mut Inputs, settings: &'a Settings) -> Result<Self> {
        let mut peaks = |role: &str, name: &'a Option<String>| {
            name.as_deref()
                .map(|name| Ok::<_, Error>((name, read_peaks(inputs, role, name)?)))
                .transpose()
        };
        let peaks = [peaks("ctcf", &settings.ctcf)?, peaks("versus-ctcf", &settings.versus_ctcf)?];
        let variants = settings
            .variants
            .as_deref()
            .map(|name| Ok::<_, Error>((name, read_variants(inputs, name)?)));
        Ok(Self { peaks, variants: variants.transpose()? })
    }

    pub async fn test(
        self,
        inputs: &mut Inputs<'_>,
        settings: &Settings,
        genome: &mut GenomeSlot<'_>,
        found: &Changes,
    ) -> Result<Vec<Association>> {
        let (anchors, bins) = (places::anchors(found), places::bins(found));
        let summits = |(name, peaks): &(&str, Vec<Peak>)| {
            let mut all = ByName::new();
            peaks.iter().for_each(|peak| add(&mut all, &peak.chromosome, peak.centre()));
            Positions::new(name, all, &found.regions)
        };
        let summits = self.peaks.iter().flatten().map(summits).collect::<Result<Vec<_>>>()?;
        let [mut of_anchors, mut of_bins] = of_peaks(&summits, found, [&anchors, &bins]);
        let variants = self.variants.map(|(name, all)| Positions::new(name, all, &found.regions));
        let variants = variants.transpose()?;
        if let Some(variants) = &variants {
            of_anchors.push(("a variant".into(), variants.at_anchors(&anchors)));
            of_bins
                .push(("more variants than the median bin".into(), variants.above_median(&bins)));
        }
        if let Some(name) = &settings.genome {
            let genome = genome.get(inputs, name)?;
            let peaks = Vec::from_iter(self.peaks.into_iter().flatten().flat_map(|file| file.1));
            let (label, peaks) =
                if peaks.is_empty() { ("strong", None) } else { ("bound", Some(peaks)) };
            let places = Vec::from_iter(anchors.iter().map(|anchor| &anchor.0));
            let finder = CtcfSites::new(inputs, genome, peaks).await?;
            let sites = finder.at(inputs, (name, genome), &places)?;
            let has_site = sites.iter().map(|all| !all.is_empty());
            of_anchors.push((format!("a {label} CTCF motif"), has_site.collect()));
            of_anchors.extend(variants.map(|variants| {
                let is_hit = places.iter().zip(&sites).map(|(anchor, sites)| {
                    sites
                        .iter()
                        .any(|(site, _)| variants.count(&anchor.chrom, site.start..site.end) > 0)
                });
                (format!("a variant in a {label} CTCF motif"), is_hit.collect())
            }));
        }
        let mut all = associations(&anchors, "anchors", of_anchors);
        all.extend(associations(&bins, "bins", of_bins));
        let qvalues = qvalues_of(all.iter().map(|one| one.qvalue));
        all.iter_mut().zip(qvalues).for_each(|(one, qvalue)| one.qvalue = qvalue);
        all.sort_by(|a, b| a.qvalue.total_cmp(&b.qvalue));
        Ok(all)
    }
}
