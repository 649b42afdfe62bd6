//! Finding each peak's chromosome in a genome, and saying why where that fails.

use super::assemblies::{Fit, ranked};
use crate::formats::genome::{Assembly, Genome, Names};
use crate::formats::peaks::Peak;
use crate::formats::{counted, grouped, quoted};
use crate::{Error, Notice, Notices, Result};
use std::collections::{BTreeMap, BTreeSet};

/// Peaks on this many chromosomes, which are on average this many times as long in the genome as in
/// another organism's assembly that holds them too, are probably that organism's.
const FEWEST_TELLING_CHROMOSOMES: usize = 5;
const TELLING_ROOM: f64 = 2.0;

/// The peaks that have no place in the genome.
#[derive(Default)]
struct Losses<'a> {
    missing: BTreeSet<&'a str>,
    off_genome: usize,
    past_end: usize,
    /// Those whose accession is that of another assembly's chromosome, and one such name.
    foreign: usize,
    accession: &'a str,
}

fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if names.len() > 3 { " and others" } else { "" };
    names.take(3).map(quoted).collect::<Vec<_>>().join(", ") + more
}

impl Losses<'_> {
    fn some_missing(&self) -> String {
        some_of(self.missing.iter().copied())
    }

    fn describe(&self) -> String {
        let kinds = [
            (
                self.off_genome,
                format!("on chromosomes that the genome lacks ({})", self.some_missing()),
            ),
            (self.past_end, "past the end of a chromosome".into()),
            (
                self.foreign,
                format!("on chromosomes of another assembly, such as {}", quoted(self.accession)),
            ),
        ];
        let found = kinds.into_iter().filter(|kind| kind.0 > 0);
        let parts = found.map(|(count, place)| format!("{} {place}", counted(count, "peak")));
        parts.collect::<Vec<_>>().join(" and ")
    }
}

/// What the common assemblies say about a genome and its peaks.
struct Evidence {
    genome: Option<&'static Assembly>,
    fits: Vec<Fit>,
}

impl Evidence {
    fn own(&self) -> Option<&Fit> {
        self.fits.iter().find(|fit| Some(fit.assembly) == self.genome)
    }

    /// Whether the peaks fit some assembly, and not the one that the genome is known to be.
    fn points_elsewhere(&self) -> bool {
        self.own().is_some_and(|own| !own.fits()) && self.fits[0].fits()
    }

    fn suggests_another_organism(&self) -> bool {
        let best = &self.fits[0];
        self.own().is_some_and(|own| {
            best.fits()
                && best.assembly.organism != own.assembly.organism
                && own.room - best.room > libm::log(TELLING_ROOM)
        })
    }

    /// Sentences that each begin with a space.
    fn hint(&self) -> String {
        let fitting = self.fits.iter().filter(|fit| fit.fits()).take(3);
        let fitting: Vec<String> = fitting.map(|fit| fit.assembly.label()).collect();
        let genome = self.genome.map(|genome| format!(" The genome is {}.", genome.label()));
        let peaks = (!fitting.is_empty())
            .then(|| format!(" The peaks would fit {}.", fitting.join(" or ")));
        genome.into_iter().chain(peaks).collect()
    }
}

fn refusal(count: usize, losses: &Losses, genome: &Genome, evidence: &Evidence) -> Error {
    if losses.past_end + losses.foreign > 0 || evidence.points_elsewhere() {
        let cause = format!(
            "the genome build is probably wrong: of {} there are {}.{}",
            grouped(count),
            losses.describe(),
            evidence.hint()
        );
        let remedy = "Give the assembly that the reads were aligned to";
        return Error::refused(cause.trim_end_matches('.'), remedy);
    }
    let ours = some_of(genome.chromosomes.iter().map(|chromosome| chromosome.name.as_str()));
    let (fault, remedy) = match evidence.own().is_some_and(|own| own.fits() && !own.is_respelled) {
        true => (
            "the genome is only a part of its assembly",
            "Give the whole genome, or only the peaks that lie on it",
        ),
        false => (
            "the chromosome names differ",
            "Rename the chromosomes in one of the files, or give the genome that the reads were aligned to",
        ),
    };
    let cause = format!(
        "{fault}: {} of {} lie on {}, but the genome has {ours}",
        grouped(losses.off_genome),
        counted(count, "peak"),
        losses.some_missing()
    );
    Error::refused(cause, remedy)
}

/// The peaks that lie on the genome, each with its chromosome's index.
pub fn place<'a>(
    peaks: &'a [Peak],
    genome: &Genome,
    warnings: &mut Notices,
) -> Result<Vec<(&'a Peak, usize)>> {
    let names = Names::new(&genome.chromosomes);
    let evidence = Evidence { genome: Assembly::of(&genome.chromosomes), fits: ranked(peaks) };
    let (mut placed, mut losses, mut renamed) = (Vec::new(), Losses::default(), None);
    let mut looked_up = BTreeMap::new();
    for peak in peaks {
        let theirs = peak.chromosome.as_str();
        let found = looked_up.entry(theirs).or_insert_with(|| {
            let index = names.find(theirs)?;
            let is_foreign = genome.chromosomes[index].name != theirs
                && evidence.genome.is_some_and(|assembly| assembly.rules_out(theirs));
            Some((index, is_foreign))
        });
        match *found {
            None => {
                losses.missing.insert(theirs);
                losses.off_genome += 1;
            }
            Some((_, true)) => (losses.foreign, losses.accession) = (losses.foreign + 1, theirs),
            Some((index, _)) if peak.end > genome.chromosomes[index].length => losses.past_end += 1,
            Some((index, _)) => {
                let ours = &genome.chromosomes[index].name;
                renamed = renamed.or((ours != theirs).then_some((theirs, ours)));
                placed.push((peak, index));
            }
        }
    }
    if 2 * placed.len() < peaks.len() {
        return Err(refusal(peaks.len(), &losses, genome, &evidence));
    }
    if let Some((theirs, ours)) = renamed {
        warnings.push(Notice::routine(format!(
            "Chromosome names were matched to the genome's, such as {} to {}.",
            quoted(theirs),
            quoted(ours)
        )));
    }
    let doubt = format!(" Check that the genome build is the right one.{}", evidence.hint());
    if placed.len() < peaks.len() {
        let doubt = if losses.past_end + losses.foreign > 0 { &doubt } else { "" };
        warnings.push(format!("Left out {}.{doubt}", losses.describe()));
    }
    if looked_up.len() >= FEWEST_TELLING_CHROMOSOMES && evidence.suggests_another_organism() {
        warnings.push(format!("The peaks lie only near the starts of their chromosomes.{doubt}"));
    }
    Ok(placed)
}

/// How many peaks start past the end of their chromosome, which none of its own assembly can.
pub fn beyond_ends(peaks: &[Peak], genome: &Genome) -> usize {
    let (names, mut lengths) = (Names::new(&genome.chromosomes), BTreeMap::new());
    let is_beyond = |peak: &&Peak| {
        let length = || names.find(&peak.chromosome).map(|at| genome.chromosomes[at].length);
        lengths
            .entry(peak.chromosome.clone())
            .or_insert_with(length)
            .is_some_and(|end| peak.start >= end)
    };
    peaks.iter().filter(is_beyond).count()
}
