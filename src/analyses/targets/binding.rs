//! Giving the model of binding its peaks and motifs, and storing what it predicts.

use super::stored::{Binding, BoundPeak, ChipCheck, Target};
use crate::base::motif::Motif;
use crate::base::seq::Sequences;
use crate::formats::genome::{Assembly, Names, Region};
use crate::formats::{base_name, counted, grouped, limits};
use crate::job::Run;
use crate::job::input::expression::Levels;
use crate::job::input::library::{LIBRARIES, read_bundled, suited_to};
use crate::job::input::{GenomeSlot, Inputs};
use crate::job::landscape::stored::Landscape;
use crate::job::landscape::{Reading, read_peaks};
use crate::motifs::targets::binding::{self, BOUND, OpenPeaks, Prediction, STRETCH};
use crate::motifs::targets::links::Link;
use crate::motifs::targets::{genes, precision};
use crate::{Error, Result};
use std::rc::Rc;

const CURVE_POINTS: usize = 200;

/// Refuses more than a result can hold.
pub async fn motifs(inputs: &mut Inputs<'_>, peaks: usize) -> Result<Rc<[Motif]>> {
    let motifs = inputs.library().await?;
    if motifs.len() > limits::FACTORS || motifs.len() * peaks > limits::PREDICTIONS {
        let cause = format!(
            "{} in {} are over the limit of {} motifs or {} predictions",
            counted(motifs.len(), "motif"),
            counted(peaks, "peak"),
            limits::FACTORS,
            grouped(limits::PREDICTIONS)
        );
        return Err(Error::refused(cause, "Name a few factors in library, such as CTCF,GATA1"));
    }
    Ok(motifs)
}

/// For each peak, the summed signal of the others near it.
fn neighbours(landscape: &Landscape) -> Vec<f64> {
    let chromosomes = landscape.peaks.chunk_by(|a, b| a.chromosome == b.chromosome);
    let sums = chromosomes.flat_map(|peaks| {
        let signals: Vec<f64> = peaks.iter().map(|peak| peak.signal.into()).collect();
        binding::neighbours(&Vec::from_iter(peaks.iter().map(|peak| peak.centre)), &signals)
    });
    sums.collect()
}

/// An open peak is bound if a ChIP summit lies in it, or in the stretch around its centre.
fn check(
    inputs: &mut Inputs,
    name: &str,
    landscape: &Landscape,
    probabilities: &[f64],
) -> Result<ChipCheck> {
    let (chip, names) = (read_peaks(inputs, "chip", name)?.peaks, landscape.names());
    let mut summits = vec![Vec::new(); landscape.chromosomes.len()];
    for same in chip.chunk_by(|a, b| a.chromosome == b.chromosome) {
        let own =
            names.find(&same[0].chromosome).filter(|&at| !landscape.peaks_on(at as u32).is_empty());
        own.into_iter()
            .for_each(|at| summits[at].extend(same.iter().map(|peak| (peak.centre(), false))));
    }
    summits.iter_mut().for_each(|own| own.sort_unstable());
    let (mut scores, mut is_bound) = (Vec::new(), Vec::new());
    for (peak, &probability) in landscape.peaks.iter().zip(probabilities) {
        let own = &mut summits[peak.chromosome as usize];
        let first = peak.start.min(peak.centre.saturating_sub(STRETCH[0] / 2));
        let last = peak.end.max(peak.centre + STRETCH[0] / 2);
        let within = own.partition_point(|summit| summit.0 < first)
            ..own.partition_point(|summit| summit.0 <= last);
        if !own.is_empty() {
            scores.push(probability);
            is_bound.push(!within.is_empty());
            own[within].iter_mut().for_each(|summit| summit.1 = true);
        }
    }
    if !is_bound.contains(&true) {
        let remedy = "Give ChIP peaks of the same cells and assembly";
        return Err(Error::refused("no ChIP peak lies in an open peak", remedy).in_file(name));
    }
    let count = |is: fn(f64, bool) -> bool| {
        scores.iter().zip(&is_bound).filter(|(score, bound)| is(**score, **bound)).count() as u64
    };
    let (curve, all) = (precision::curve(&scores, &is_bound), summits.concat());
    let mut points: Vec<[f32; 2]> =
        curve.iter().map(|point| point.map(|share| share as f32)).collect();
    points.dedup_by_key(|point| (point[0] * CURVE_POINTS as f32) as usize);
    Ok(ChipCheck {
        judged: scores.len() as u64,
        bound: count(|_, is_bound| is_bound),
        predicted: count(|score, _| score >= BOUND),
        agreeing: count(|score, is_bound| score >= BOUND && is_bound),
        open_share: all.iter().filter(|summit| summit.1).count() as f64 / all.len() as f64,
        average_precision: precision::average(&curve),
        curve: points,
    })
}

/// The motif that a ChIP file's name mentions, or else the first.
fn chipped(file: &str, motifs: &[Motif]) -> usize {
    let is_mentioned = |motif: &Motif| {
        let mut words = base_name(file).split(|c: char| !c.is_alphanumeric());
        words.any(|word| motif.label().split("::").any(|part| part.eq_ignore_ascii_case(word)))
    };
    motifs.iter().position(is_mentioned).unwrap_or(0)
}

fn is_silent(motif: &Motif, levels: &Levels) -> bool {
    let sample = &levels.samples[0];
    let mut parts = motif.name.split("::").filter_map(|part| sample.level(&levels.rows_of(part)?));
    parts.any(|level| level < sample.silent_below)
}

pub async fn predict(
    run: &mut Run<'_>,
    genome: &mut GenomeSlot<'_>,
    Reading { landscape, has_summit, .. }: &Reading,
    motifs: &[Motif],
    chip: Option<&str>,
    levels: Option<&Levels>,
) -> Result<Vec<Binding>> {
    let input = run.inputs.input;
    let genome = genome.get(&mut run.inputs, input)?;
    let names = Names::new(&genome.chromosomes);
    let places: Vec<Option<usize>> =
        landscape.chromosomes.iter().map(|name| names.find(name)).collect();
    let regions = landscape.peaks.iter().zip(has_summit).map(|(peak, &has_summit)| {
        let half = if has_summit {
            STRETCH[0]
        } else {
            (peak.end - peak.start).clamp(STRETCH[0], STRETCH[1])
        } / 2;
        let at = places[peak.chromosome as usize].expect("the peaks were placed");
        let centre = peak.centre.min(genome.chromosomes[at].length);
        (at, centre.saturating_sub(half)..genome.chromosomes[at].length.min(centre + half))
    });
    let regions: Vec<Region> = regions.collect();
    if regions.iter().map(|region| region.1.end - region.1.start).sum::<u64>() > limits::LETTERS {
        let cause =
            format!("the peaks have more than the limit of {} letters", grouped(limits::LETTERS));
        return Err(Error::refused(cause, "Keep the strongest ones").in_file(input));
    }
    let mut letters = vec![Vec::new(); regions.len()];
    genome.fetch(&regions, |at, codes| letters[at] = codes)?;
    let taxon = Assembly::of(&genome.chromosomes)
        .map_or(LIBRARIES[0], |assembly| suited_to(assembly.organism));
    let known = read_bundled(run.inputs.files, taxon).await?.motifs;
    let signal: Vec<f64> = landscape.peaks.iter().map(|peak| peak.signal.into()).collect();
    let peaks = OpenPeaks::new(Sequences::from_iter(letters), &signal, &neighbours(landscape));
    let predictions = binding::predict(run.host, peaks, motifs, known).await?;

    let weights = Vec::from_iter(landscape.genes.iter().map(|gene| f64::from(gene.weight)));
    let mut factors = Vec::new();
    for (motif, Prediction { probabilities, sites, learnt, is_enriched, partners }) in
        motifs.iter().zip(predictions)
    {
        let chip = chip.filter(|file| chipped(file, motifs) == factors.len());
        let links = landscape.links.iter().map(|link| Link {
            element: link.peak(),
            promoter: link.gene(),
            score: link.score(),
        });
        let target = |found: genes::Target| Target {
            gene: found.promoter,
            score: found.score as f32,
            peaks: found.elements,
        };
        let peak = |at: usize| {
            let (site, bits) = (sites[at], (sites[at].bits * 100.0).round() / 100.0);
            BoundPeak(
                probabilities[at] as f32,
                regions[at].1.start + site.start as u64,
                site.reverse,
                bits as f32,
            )
        };
        factors.push(Binding {
            motif: motif.clone(),
            is_silent: levels.is_some_and(|levels| is_silent(motif, levels)),
            peaks: (0..sites.len()).map(peak).collect(),
            genes: genes::rank(links, &probabilities, &weights).into_iter().map(target).collect(),
            check: chip
                .map(|name| check(&mut run.inputs, name, landscape, &probabilities))
                .transpose()?,
            learnt,
            is_enriched,
            partners,
        });
    }
    Ok(factors)
}
