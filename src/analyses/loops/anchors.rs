//! Reading the genome at the anchors of loops, to find their CTCF motifs.

use super::stored::{AnchorMotif, Loops, Marks};
use crate::base::scan::{Hit, Matcher, scan};
use crate::base::seq::Background;
use crate::formats::counted;
use crate::formats::genome::{Genome, Names, Region};
use crate::formats::peaks::{self, Peak};
use crate::hic::Bin;
use crate::hic::features::anchors::searched;
use crate::job::input::Inputs;
use crate::job::input::library::LIBRARIES;
use crate::job::sites::Scanned;
use crate::motifs::anchors::{self, BOUND_PVALUE, STRONG_PVALUE};
use crate::{Error, Result};

const CTCF: &str = "MA0139.2";

pub fn read_peaks(inputs: &mut Inputs, role: &str, name: &str) -> Result<Vec<Peak>> {
    let file = peaks::read(&inputs.files.open(name)?, None)?;
    let summary = format!("{}, {}", counted(file.peaks.len(), "peak"), file.format);
    inputs.note(role, name, file.peaks.len(), summary, &file.warnings);
    Ok(file.peaks)
}

pub struct CtcfSites {
    matcher: Matcher,
    /// For each chromosome of the genome, the summits in their order, each with its signal.
    summits: Option<Vec<Vec<(u64, f64)>>>,
}

impl CtcfSites {
    /// With `peaks`, only the sites at their summits count.
    pub async fn new(
        inputs: &mut Inputs<'_>,
        genome: &Genome,
        peaks: Option<Vec<Peak>>,
    ) -> Result<Self> {
        let (names, mut summits) = (Names::new(&genome.chromosomes), None);
        if let Some(peaks) = peaks {
            let placed = summits.insert(vec![Vec::new(); genome.chromosomes.len()]);
            for peak in peaks {
                if let Some(at) = names.find(&peak.chromosome) {
                    placed[at].push((peak.centre(), peak.signal.unwrap_or(1.0)));
                }
            }
            placed.iter_mut().for_each(|summits| summits.sort_by_key(|summit| summit.0));
            if placed.iter().all(Vec::is_empty) {
                let remedy = "Give peaks and a genome of the same assembly";
                return Err(Error::refused("no peak lies on a chromosome of the genome", remedy));
            }
        }
        let library = inputs.motifs("library", LIBRARIES[0]).await?;
        let motif = library.into_iter().find(|motif| motif.id == CTCF).expect("JASPAR has CTCF");
        let pvalue = if summits.is_some() { BOUND_PVALUE } else { STRONG_PVALUE };
        Ok(Self { matcher: Scanned::new(motif, &Background::UNIFORM, pvalue).matcher, summits })
    }

    /// The sites of each anchor, with their weights. The genome comes with its file's name.
    pub fn at(
        &self,
        inputs: &mut Inputs,
        (name, genome): (&str, &mut Genome),
        places: &[&Bin],
    ) -> Result<Vec<Vec<(AnchorMotif, f64)>>> {
        let names = Names::new(&genome.chromosomes);
        let region = |(at, anchor): (usize, &&Bin)| {
            let (index, span) = (names.find(&anchor.chrom)?, searched(anchor));
            let end = genome.chromosomes[index].length;
            (anchor.start.midpoint(anchor.end) < end)
                .then(|| (at, (index, span.start..span.end.min(end))))
        };
        let (numbers, regions): (Vec<usize>, Vec<Region>) =
            places.iter().enumerate().filter_map(region).unzip();
        let lacking = places.len() - regions.len();
        if regions.is_empty() && lacking > 0 {
            let remedy = "Give the assembly of the map, and name the region if the map does not";
            let cause = "the genome build is probably wrong: it holds none of the anchors";
            return Err(Error::refused(cause, remedy).in_file(name));
        } else if lacking > 0 {
            inputs.warn(format!(
                "The genome lacks {}, which are not marked.",
                counted(lacking, "anchor")
            ));
        }
        let (width, mut found) = (self.matcher.width() as u64, vec![Vec::new(); places.len()]);
        genome.fetch(&regions, |at, codes| {
            let ((index, span), hits) =
                (&regions[at], scan(&codes, std::slice::from_ref(&self.matcher)).remove(0));
            let sites = self.summits.as_ref().map_or_else(
                || anchors::strong(&hits),
                |all| {
                    let later =
                        &all[*index][all[*index].partition_point(|summit| summit.0 < span.start)..];
                    let within = later.iter().take_while(|summit| summit.0 < span.end);
                    anchors::bound(
                        &hits,
                        width,
                        within.map(|&(at, signal)| (at - span.start, signal)),
                    )
                },
            );
            let placed = |(hit, weight): (Hit, f64)| {
                let start = span.start + u64::from(hit.position);
                (AnchorMotif { start, end: start + width, reverse: hit.reverse }, weight)
            };
            found[numbers[at]] = sites.into_iter().map(placed).collect();
        })?;
        Ok(found)
    }

    /// Gives each anchor its motif, where the direction is clear.
    pub fn mark(
        &self,
        inputs: &mut Inputs,
        genome: (&str, &mut Genome),
        found: &mut Loops,
    ) -> Result<()> {
        let sites = self.at(
            inputs,
            genome,
            &Vec::from_iter(found.loops.iter().flat_map(|one| &one.anchors)),
        )?;
        for (motif, sites) in found.loops.iter_mut().flat_map(|one| &mut one.motifs).zip(sites) {
            *motif = anchors::leading(&sites, |site| site.reverse);
        }
        found.marked_with =
            Some(self.summits.as_ref().map_or(Marks::StrongSites, |_| Marks::BoundSites));
        Ok(())
    }
}
