//! Reading peaks, genes, loops and a map onto one list of chromosomes, and linking the peaks to the genes.

use super::map::{Map, Pixels};
use super::stored::{Gene, Landscape, Link, Loop, Peak};
use super::{activity, assembly};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::peaks::{self, Peaks};
use crate::formats::table::not_used;
use crate::formats::{base_name, counted, grouped, loops, quoted};
use crate::job::input::expression::Levels;
use crate::job::input::settings::genes;
use crate::job::input::{Inputs, check_assembly, read_genes};
use crate::job::settings::{FileKind, Topic, file, flag, settings, text};
use crate::motifs::targets::links::{self, Contacts, Element, PROMOTER, Promoter};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// A circular chromosome has a peak or two across its end.
const MOST_PAST_END: usize = 2;

settings! {
    /// The files that lead from a peak to a gene.
    pub struct Settings {
        genes: Option<String> = genes("An annotation as GTF, GFF3 or BED12, whose genes the peaks are linked to"),
        loops: Option<String> = file(None, &[], "Own loops",
            "Loops of the same cells as BEDPE, which bring their anchors closer")
            .usual_files(&[FileKind::Loops]),
        contacts: Option<String> = file(None, &[], "Contact map",
            "A Hi-C map of the same cells, to use in place of distance alone")
            .other_files(&[FileKind::Contacts]),
        region: Option<String> = text("Region",
            "The part of the contact map to use, or the chromosome of a map that names none")
            .under(Topic::Reading).per_input(),
        activity: Option<String> = file(None, &[], "Activity",
            "A second measure of the peaks' activity, such as H3K27ac, as peaks or a track")
            .other_files(&[FileKind::Peaks, FileKind::Track]),
        trust_assembly: bool = flag("Trust the assembly",
            "Do not check that the peaks and the genes are of one assembly").under(Topic::Reading),
    }
}

/// Notes the file under this role.
pub fn read_peaks(inputs: &mut Inputs, role: &str, name: &str) -> Result<Peaks> {
    let file = peaks::read(&inputs.files.open_as_stage(name, "Reading the peaks")?, None)?;
    let (count, unused) = (file.peaks.len(), not_used(&file.unused));
    let summary = format!("{}, {} ({}{unused})", counted(count, "peak"), file.format, file.columns);
    inputs.note(role, name, count, summary, &file.warnings);
    Ok(file)
}

/// A landscape with the map that its figures are still to be cut from.
pub struct Reading {
    pub landscape: Landscape,
    /// For each of its peaks, whether the file gave a summit.
    pub has_summit: Vec<bool>,
    pub map: Option<Map>,
}

impl Peak {
    /// Whether it is the promoter of a gene that starts here.
    pub(crate) fn is_promoter_of(&self, first_letter: u64) -> bool {
        self.centre.abs_diff(first_letter) <= PROMOTER
            || (self.start..self.end).contains(&first_letter)
    }
}

impl Landscape {
    /// Finds a chromosome however a file spells it.
    pub(crate) fn names(&self) -> Names {
        let chromosome = |name: &String| Chromosome { name: name.clone(), length: 0 };
        Names::new(&self.chromosomes.iter().map(chromosome).collect::<Vec<_>>())
    }

    /// The index of each name in one file. Those that no earlier file had are added.
    fn enter<'a>(&mut self, names: impl Iterator<Item = &'a str>) -> Vec<u32> {
        let (known, mut own) = (self.names(), BTreeMap::new());
        let mut add = |name: &str| {
            self.chromosomes.push(name.into());
            self.chromosomes.len() - 1
        };
        names
            .map(|name| {
                *own.entry(name).or_insert_with(|| known.find(name).unwrap_or_else(|| add(name)))
                    as u32
            })
            .collect()
    }

    /// Returns whether each has a summit.
    fn add_peaks(&mut self, inputs: &mut Inputs, name: &str, peaks: &[&peaks::Peak]) -> Vec<bool> {
        let signals = || peaks.iter().filter_map(|peak| peak.signal);
        let least = signals().filter(|&signal| signal > 0.0).reduce(f64::min);
        let least = least.filter(|_| signals().all(|signal| signal >= 0.0));
        if least.is_none() {
            let why = if signals().next().is_some() { "a signal below 0" } else { "no signal" };
            inputs.warn(format!("{}: The peaks have {why}, so all count as equally open, which weakens the predictions.", base_name(name)));
        }
        let chromosomes = self.enter(peaks.iter().map(|peak| peak.chromosome.as_str()));
        let stored = |(peak, chromosome): (&&peaks::Peak, u32)| {
            // A peak was called, so it is a little open even where its signal is 0 or missing.
            let signal = least
                .map_or(1.0, |least| peak.signal.unwrap_or(0.0).max(least / 2.0).clamp(1e-30, 1e30))
                as f32;
            (
                Peak {
                    chromosome,
                    start: peak.start,
                    end: peak.end,
                    centre: peak.centre(),
                    signal,
                },
                peak.summit.is_some(),
            )
        };
        let mut all: Vec<(Peak, bool)> = peaks.iter().zip(chromosomes).map(stored).collect();
        all.sort_by_key(|(peak, _)| (peak.chromosome, peak.centre));
        let has_summit;
        (self.peaks, has_summit) = all.into_iter().unzip();
        has_summit
    }

    /// `expression` is a table's name with its levels.
    fn add_genes(
        &mut self,
        inputs: &mut Inputs,
        name: &str,
        expression: Option<(&str, &Levels)>,
        genome: &[Chromosome],
    ) -> Result<()> {
        let genes = read_genes(inputs, name)?;
        check_assembly(&genes, genome).map_err(|error| error.in_file(name))?;
        let chromosomes = self.enter(genes.iter().map(|gene| gene.chromosome.as_str()));
        let expressed =
            expression.map(|(name, levels)| levels.of_genes(inputs, name, &genes)).transpose()?;
        for (at, (gene, chromosome)) in genes.into_iter().zip(chromosomes).enumerate() {
            let (peaks, first) = (&self.peaks[self.peaks_on(chromosome)], gene.first_letter());
            let next = peaks.partition_point(|peak| peak.centre < first);
            let beside = &peaks[next.saturating_sub(1)..peaks.len().min(next + 1)];
            let has_peak =
                self.peaks.is_empty() || beside.iter().any(|peak| peak.is_promoter_of(first));
            let weight =
                links::weight(expressed.as_ref().and_then(|all| all[at]), has_peak, &gene.biotype)
                    as f32;
            let (name, id, start, end, reverse) =
                (gene.name, gene.id, gene.start, gene.end, gene.is_minus);
            self.genes.push(Gene { name, id, chromosome, start, end, reverse, weight });
        }
        self.genes.sort_by_key(|gene| (gene.chromosome, gene.first_letter()));
        let lacking =
            self.peaks.iter().filter(|peak| self.genes_on(peak.chromosome).is_empty()).count();
        match self.peaks.first() {
            Some(peak) if lacking == self.peaks.len() => {
                let cause = format!(
                    "no gene lies on the chromosomes of the peaks, such as {}",
                    quoted(self.name_of(peak.chromosome))
                );
                return Err(
                    Error::refused(cause, "Give the annotation of the same genome").in_file(name)
                );
            }
            _ if lacking > 0 => inputs.warn(format!(
                "{}: there is no gene on the chromosome of {}.",
                base_name(name),
                counted(lacking, "peak")
            )),
            _ => {}
        }
        Ok(())
    }

    fn add_loops(&mut self, inputs: &mut Inputs, name: &str) -> Result<()> {
        let (file, earlier) =
            (loops::read(&inputs.files.open(name)?)?, self.chromosomes.len() as u32);
        let chromosomes = self.enter(file.loops.iter().map(|one| one.anchors[0].chrom.as_str()));
        if earlier > 0 && chromosomes.iter().all(|&at| at >= earlier) {
            let cause = "no loop lies on a chromosome of the peaks and genes";
            return Err(Error::refused(cause, "Give loops of the same genome").in_file(name));
        }
        let summary = format!(
            "{} ({}{})",
            counted(file.loops.len(), "loop"),
            file.columns,
            not_used(&file.unused)
        );
        inputs.note("loops", name, file.loops.len(), summary, &file.warnings);
        let stored = |(one, chromosome): (loops::Loop, u32)| Loop {
            chromosome,
            anchors: one.anchors.map(|at| at.start..at.end),
        };
        self.loops = file.loops.into_iter().zip(chromosomes).map(stored).collect();
        self.loops.sort_by_key(|one| (one.chromosome, one.anchors[0].start));
        Ok(())
    }

    fn links_on(&self, chromosome: u32, second: Option<&[f64]>, map: Option<Pixels>) -> Vec<Link> {
        let (peaks, genes) = (self.peaks_on(chromosome), self.genes_on(chromosome));
        let element = |at: usize| Element {
            centre: self.peaks[at].centre,
            activity: links::activity(self.peaks[at].signal.into(), second.map(|all| all[at])),
        };
        let promoter =
            |gene: &Gene| Promoter { position: gene.first_letter(), weight: gene.weight.into() };
        let loops = Vec::from_iter(
            self.loops[self.loops_on(chromosome)].iter().map(|one| one.anchors.clone()),
        );
        let found = links::link(
            &Vec::from_iter(peaks.clone().map(element)),
            &Vec::from_iter(self.genes[genes.clone()].iter().map(promoter)),
            &Contacts { map, loops: &loops },
        );
        let stored = |link: links::Link| {
            Link(
                (peaks.start + link.element) as u32,
                (genes.start + link.promoter) as u32,
                link.score as f32,
            )
        };
        found.into_iter().map(stored).collect()
    }

    fn link(
        &mut self,
        inputs: &mut Inputs,
        settings: &Settings,
        map: Option<&Map>,
        genome: &[Chromosome],
    ) -> Result<()> {
        let names = self.names();
        let second = settings
            .activity
            .as_ref()
            .map(|name| activity::read(inputs, name, self, &names))
            .transpose()?;
        let mut by_map = BTreeMap::new();
        let each = |chromosome, pixels: Pixels| {
            _ = by_map
                .insert(chromosome, self.links_on(chromosome, second.as_deref(), Some(pixels)))
        };
        let size = map.map(|map| map.each_band(inputs, (&names, genome), each)).transpose()?;
        self.mapped = by_map.keys().copied().collect();
        let of = |chromosome| {
            by_map
                .remove(&chromosome)
                .unwrap_or_else(|| self.links_on(chromosome, second.as_deref(), None))
        };
        self.links = (0..self.chromosomes.len() as u32).flat_map(of).collect();

        let activity = match second {
            Some(_) => "the geometric mean of a peak's signal and that of the second file",
            None => "the square root of a peak's signal",
        };
        let by_distance = if self.loops.is_empty() { "distance" } else { "distance and the loops" };
        let unmapped =
            self.peaks.iter().filter(|peak| !self.mapped.contains(&peak.chromosome)).count();
        let contact = match size {
            Some(size) if unmapped > 0 => format!(
                "the map at {size}, or for the {} on other chromosomes from {by_distance}",
                counted(unmapped, "peak")
            ),
            Some(size) => format!("the map at {size}"),
            None => by_distance.into(),
        };
        self.evidence = format!("Activity was {activity}, and contact came from {contact}.");
        Ok(())
    }
}

fn check_peaks(peaks: &[&peaks::Peak], genome: &[Chromosome]) -> Result<()> {
    let names = Names::new(genome);
    let past_end = |same: &[&peaks::Peak]| {
        let length = names.find(&same[0].chromosome).map_or(u64::MAX, |at| genome[at].length);
        same.iter().filter(|peak| peak.end > length).count()
    };
    match peaks.chunk_by(|a, b| a.chromosome == b.chromosome).map(past_end).sum::<usize>() {
        ..=MOST_PAST_END => Ok(()),
        count => Err(Error::refused(
            format!(
                "{} peaks end beyond their chromosomes, so these are not this genome's",
                grouped(count)
            ),
            "Give peaks and a genome of the same assembly",
        )),
    }
}

impl Reading {
    /// The peaks and the levels each come with their file's name. `genome` is empty where the job has none.
    pub fn new(
        inputs: &mut Inputs,
        settings: &Settings,
        peaks: Option<(&str, &[&peaks::Peak])>,
        expression: Option<(&str, &Levels)>,
        genome: &[Chromosome],
    ) -> Result<Self> {
        let (mut landscape, mut has_summit) = (Landscape::default(), Vec::new());
        if let Some((name, peaks)) = peaks {
            check_peaks(peaks, genome).map_err(|error| error.in_file(name))?;
            has_summit = landscape.add_peaks(inputs, name, peaks);
        }
        if let Some(name) = &settings.genes {
            landscape.add_genes(inputs, name, expression, genome)?;
            if peaks.is_some() && !settings.trust_assembly {
                assembly::check(&landscape).map_err(|error| error.in_file(name))?;
            }
        }
        if let Some(name) = &settings.loops {
            landscape.add_loops(inputs, name)?;
        }
        let mut map = None;
        if peaks.is_some() && settings.genes.is_some() {
            let open =
                |name: &String| Map::open(inputs, name, settings.region.as_deref(), &landscape);
            map = settings.contacts.as_ref().map(open).transpose()?;
            landscape.link(inputs, settings, map.as_ref(), genome)?;
        } else if let Some(name) = settings.contacts.as_ref().or(settings.activity.as_ref()) {
            return Err(Error::refused(
                "this serves to link peaks to genes",
                "Give both peaks and genes, or leave it out",
            )
            .in_file(name));
        }
        Ok(Self { landscape, has_summit, map })
    }
}
