//! Whether CTCF's motifs, its peaks or variants set the anchors of changed loops apart.

use super::anchors;
use super::settings::Settings;
use super::stored::{Association, Change, Changes};
use crate::analyses::loops::anchors::{CtcfSites, read_peaks, searched};
use crate::base::stats::{Log10, fisher_tail, qvalues_of};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::peaks::Peak;
use crate::formats::variants::{Context, Reader};
use crate::formats::{counted, quoted};
use crate::hic::Bin;
use crate::job::input::{GenomeSlot, Inputs};
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::ops::Range;

/// Positions, by the names that their file gives the chromosomes.
#[derive(Default)]
struct Places(BTreeMap<String, Vec<u64>>);

impl Places {
    fn add(&mut self, chromosome: &str, position: u64) {
        match self.0.get_mut(chromosome) {
            Some(all) => all.push(position),
            None => drop(self.0.insert(chromosome.into(), vec![position])),
        }
    }

    fn of(peaks: &[Peak]) -> Self {
        let mut places = Self::default();
        peaks.iter().for_each(|peak| places.add(&peak.chromosome, peak.centre()));
        places
    }

    /// Tells whether a stretch holds one. `file` is refused if none lies on a chromosome of the maps.
    fn finder(
        self,
        file: &str,
        regions: &[Bin],
    ) -> Result<impl Fn(&str, Range<u64>) -> bool + use<>> {
        let named = |name: &String| Chromosome { name: name.clone(), length: 0 };
        let names = Names::new(&Vec::from_iter(self.0.keys().map(named)));
        if regions.iter().all(|region| names.find(&region.chrom).is_none()) {
            let cause = format!(
                "nothing in it lies on the maps' chromosomes, such as {}",
                quoted(&regions[0].chrom)
            );
            let remedy = "Give a file of the same assembly, and name the region if the maps do not";
            return Err(Error::refused(cause, remedy).in_file(file));
        }
        let mut sorted: Vec<Vec<u64>> = self.0.into_values().collect();
        sorted.iter_mut().for_each(|all| all.sort_unstable());
        Ok(move |chromosome: &str, span: Range<u64>| {
            let all = names.find(chromosome).map_or(&[][..], |at| &sorted[at]);
            all.get(all.partition_point(|&at| at < span.start)).is_some_and(|at| span.contains(at))
        })
    }
}

pub struct Evidence<'a> {
    /// Those of each condition, with their file.
    peaks: [Option<(&'a str, Vec<Peak>)>; 2],
    variants: Option<(&'a str, Places)>,
}

fn read_variants(inputs: &mut Inputs, name: &str) -> Result<Places> {
    let source = inputs.files.open_as_stage(name, "Reading the variants")?;
    let (mut reader, mut places) = (Reader::open(&source)?, Places::default());
    while let Some(record) = reader.record()? {
        let Context::Place { chromosome, position } = &record.context else {
            return Err(source.refuse(
                "the variants have flanks, but no positions",
                "Give a VCF, or a table with positions",
            ));
        };
        places.add(chromosome, position.saturating_sub(1));
    }
    let read = reader.summary();
    let summary = format!("{}, {}", counted(read.records, "variant"), read.format);
    inputs.note("variants", name, read.records, summary, &read.warnings);
    Ok(places)
}

fn two_sided([hits, size]: [u64; 2], [other_hits, other_size]: [u64; 2]) -> Log10 {
    let more = fisher_tail(hits, size, other_hits, other_size);
    more.min(fisher_tail(other_hits, other_size, hits, size)).corrected_for(2)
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

    /// Each thing that an anchor may have, and whether each anchor has it.
    async fn features(
        self,
        inputs: &mut Inputs<'_>,
        settings: &Settings,
        genome: &mut GenomeSlot<'_>,
        found: &Changes,
        anchors: &[&Bin],
    ) -> Result<Vec<(String, Vec<bool>)>> {
        let within = |holds: &dyn Fn(&str, Range<u64>) -> bool| {
            Vec::from_iter(anchors.iter().map(|anchor| holds(&anchor.chrom, searched(anchor))))
        };
        let (mut features, mut bound) = (Vec::new(), Vec::new());
        for (name, peaks) in self.peaks.iter().flatten() {
            bound.push(within(&Places::of(peaks).finder(name, &found.regions)?));
        }
        if let [first, second] = &bound[..] {
            for (own, other, condition) in
                [(first, second, &found.conditions[0]), (second, first, &found.conditions[1])]
            {
                let alone = own.iter().zip(other).map(|(own, other)| *own && !other);
                features
                    .push((format!("a CTCF peak in {} alone", condition.name), alone.collect()));
            }
        } else {
            features.extend(bound.pop().map(|has| ("a CTCF peak".to_owned(), has)));
        }
        let variants =
            self.variants.map(|(name, places)| places.finder(name, &found.regions)).transpose()?;
        let Some(name) = &settings.genome else {
            features.extend(variants.map(|holds| ("a variant".to_owned(), within(&holds))));
            return Ok(features);
        };
        let genome = genome.get(inputs, name)?;
        let peaks: Vec<Peak> = self.peaks.into_iter().flatten().flat_map(|file| file.1).collect();
        let (label, peaks) =
            if peaks.is_empty() { ("strong", None) } else { ("bound", Some(peaks)) };
        let finder = CtcfSites::new(inputs, genome, peaks).await?;
        let sites = finder.at(inputs, (name, genome), anchors)?;
        features.push((
            format!("a {label} CTCF motif"),
            sites.iter().map(|all| !all.is_empty()).collect(),
        ));
        if let Some(holds) = variants {
            let hit = anchors.iter().zip(&sites).map(|(anchor, sites)| {
                sites.iter().any(|(site, _)| holds(&anchor.chrom, site.start..site.end))
            });
            features.push((format!("a variant in a {label} CTCF motif"), hit.collect()));
        }
        Ok(features)
    }

    pub async fn test(
        self,
        inputs: &mut Inputs<'_>,
        settings: &Settings,
        genome: &mut GenomeSlot<'_>,
        found: &Changes,
    ) -> Result<Vec<Association>> {
        let (anchors, changes): (Vec<&Bin>, Vec<Change>) =
            anchors::labelled(found).into_iter().unzip();
        let mut all = Vec::new();
        for (feature, has) in self.features(inputs, settings, genome, found, &anchors).await? {
            let count = |wanted: Change| {
                let own = has.iter().zip(&changes).filter(|anchor| *anchor.1 == wanted);
                own.fold([0; 2], |[hits, size], (&has, _)| [hits + u64::from(has), size + 1])
            };
            for change in [Change::Lost, Change::Gained] {
                let (changed, kept) = (count(change), count(Change::Kept));
                if changed[1] > 0 && kept[1] > 0 {
                    all.push(Association {
                        feature: feature.clone(),
                        change,
                        changed,
                        kept,
                        qvalue: two_sided(changed, kept),
                    });
                }
            }
        }
        let qvalues = qvalues_of(all.iter().map(|one| one.qvalue));
        all.iter_mut().zip(qvalues).for_each(|(one, qvalue)| one.qvalue = qvalue);
        all.sort_by(|a, b| a.qvalue.total_cmp(&b.qvalue));
        Ok(all)
    }
}
