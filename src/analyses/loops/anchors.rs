//! Marking each anchor with its CTCF motif. An anchor is judged alone, never by the direction that
//! its loop would favour, so that the share of loops whose motifs face each other is a fair test.

use super::{
    Settings,
    stored::{AnchorMotif, Loops, Marks},
};
use crate::{
    Error, Result,
    base::{
        motif::SCORE_UNITS_PER_BIT,
        scan::{Hit, Matcher, scan},
        seq::Background,
    },
    formats::{
        counted,
        genome::{Chromosome, Names, Region},
        peaks::{self, Peak},
    },
    hic::Bin,
    job::{
        input::{GenomeSlot, Inputs, library::LIBRARIES},
        sites::Scanned,
    },
};

const CTCF: &str = "MA0139.2";
/// With nothing to say which sites are bound, only close matches count.
const STRONG_PVALUE: f64 = 3e-6;
const BOUND_PVALUE: f64 = 2e-4;
/// A bound site lies within so many bp of its peak's summit.
const SUMMIT_REACH: u64 = 50;
/// The bin of a loop is not quite sure, so the search reaches a quarter of it beyond either end.
const MARGIN_SHARE: u64 = 4;
const LEAST_REACH: u64 = 7_500;
/// A direction is clear where it has this share of the weight of an anchor's sites.
const CLEAR_SHARE: f64 = 0.8;

pub struct Marker<'a> {
    genome: GenomeSlot<'a>,
    genome_name: &'a str,
    matcher: Matcher,
    /// For each chromosome of the genome, by their summits.
    peaks: Option<Vec<Vec<Peak>>>,
}

/// The heaviest of some sites, each with its weight, if its direction is clear.
fn leading(sites: &[(Hit, f64)]) -> Option<Hit> {
    let best = sites.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    let weight = |reverse: bool| {
        sites.iter().filter(move |site| site.0.reverse == reverse).map(|site| site.1)
    };
    let [with, against]: [f64; 2] = [best.reverse, !best.reverse].map(|side| weight(side).sum());
    (with >= CLEAR_SHARE * (with + against)).then_some(best)
}

impl<'a> Marker<'a> {
    /// Nothing without a genome.
    pub async fn open(inputs: &mut Inputs<'_>, settings: &'a Settings) -> Result<Option<Self>> {
        let Some(needed_by) = settings.ctcf.as_ref().or(settings.genome.as_ref()) else {
            return Ok(None);
        };
        let mut genome = GenomeSlot::new(settings.genome.as_deref(), false);
        let chromosomes = &genome.get(inputs, needed_by)?.chromosomes;
        let (names, mut peaks) = (Names::new(chromosomes), None);
        if let Some(name) = &settings.ctcf {
            let source = inputs.files.open(name)?;
            let file = peaks::read(&source, None)?;
            let summary = format!("{}, {}", counted(file.peaks.len(), "peak"), file.format);
            inputs.note("ctcf", name, file.peaks.len(), summary, &file.warnings);
            let placed = peaks.insert(vec![Vec::new(); chromosomes.len()]);
            for peak in file.peaks {
                names
                    .find(&peak.chromosome)
                    .into_iter()
                    .for_each(|at| placed[at].push(peak.clone()));
            }
            placed.iter_mut().for_each(|peaks| peaks.sort_by_key(Peak::centre));
            if placed.iter().all(Vec::is_empty) {
                let remedy = "Give peaks and a genome of the same assembly";
                return Err(source.refuse("no peak lies on a chromosome of the genome", remedy));
            }
        }
        let library = inputs.motifs("library", LIBRARIES[0]).await?;
        let motif = library.into_iter().find(|motif| motif.id == CTCF).expect("JASPAR has CTCF");
        let pvalue = if peaks.is_some() { BOUND_PVALUE } else { STRONG_PVALUE };
        let matcher = Scanned::new(motif, &Background::UNIFORM, pvalue).matcher;
        let genome_name = settings.genome.as_deref().unwrap_or_default();
        Ok(Some(Self { genome, genome_name, matcher, peaks }))
    }

    pub fn chromosomes(&self) -> &[Chromosome] {
        self.genome.chromosomes()
    }

    pub fn mark(mut self, inputs: &mut Inputs, found: &mut Loops) -> Result<()> {
        let genome = self.genome.get(inputs, self.genome_name)?;
        let names = Names::new(&genome.chromosomes);
        let region = |anchor: &Bin| {
            let (index, length) = (names.find(&anchor.chrom)?, anchor.end - anchor.start);
            let reach = LEAST_REACH.max(length / 2 + length / MARGIN_SHARE);
            let (middle, end) = (anchor.start + length / 2, genome.chromosomes[index].length);
            (middle < end).then(|| (index, middle.saturating_sub(reach)..end.min(middle + reach)))
        };
        let anchors = found.loops.iter().flat_map(|found| &found.anchors);
        let placed = anchors.enumerate().filter_map(|(at, anchor)| Some((at, region(anchor)?)));
        let (numbers, regions): (Vec<usize>, Vec<Region>) = placed.unzip();
        let lacking = 2 * found.loops.len() - regions.len();
        if regions.is_empty() && lacking > 0 {
            let remedy = "Give the assembly of the map, and name the region if the map does not";
            let cause = "the genome build is probably wrong: it holds none of the anchors";
            return Err(Error::refused(cause, remedy).in_file(self.genome_name));
        }
        let (matchers, width) = (std::slice::from_ref(&self.matcher), self.matcher.width() as u64);
        genome.fetch(&regions, |at, codes| {
            let ((index, span), hits) = (&regions[at], scan(&codes, matchers).remove(0));
            let start = |hit: &Hit| span.start + u64::from(hit.position);
            let bound = |peak: &Peak| {
                let is_near =
                    |hit: &&Hit| (start(hit) + width / 2).abs_diff(peak.centre()) <= SUMMIT_REACH;
                let best = hits.iter().filter(is_near).max_by_key(|hit| hit.score)?;
                Some((*best, peak.signal.unwrap_or(1.0).max(f64::MIN_POSITIVE)))
            };
            let odds = |hit: &Hit| (*hit, libm::exp2(f64::from(hit.score) / SCORE_UNITS_PER_BIT));
            let sites: Vec<(Hit, f64)> = match self.peaks.as_ref().map(|all| &all[*index]) {
                Some(peaks) => {
                    let within = &peaks[peaks.partition_point(|peak| peak.centre() < span.start)..];
                    within
                        .iter()
                        .take_while(|peak| peak.centre() < span.end)
                        .filter_map(bound)
                        .collect()
                }
                None => hits.iter().map(odds).collect(),
            };
            found.loops[numbers[at] / 2].motifs[numbers[at] % 2] = leading(&sites).map(|hit| {
                AnchorMotif { start: start(&hit), end: start(&hit) + width, reverse: hit.reverse }
            });
        })?;
        if lacking > 0 {
            inputs.warn(format!(
                "The genome lacks {}, which are not marked.",
                counted(lacking, "anchor")
            ));
        }
        found.marked_with = Some(self.peaks.map_or(Marks::StrongSites, |_| Marks::BoundSites));
        Ok(())
    }
}
