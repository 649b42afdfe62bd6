//! The length of the list of changes: the p-value that keeps it short, and the refusal of one too long to hold.

use super::Settings;
use super::listing::too_many_changes;
use super::placing::Placer;
use super::survey::{Survey, check_count};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::stats::Stream;
use crate::base::tasks::Shared;
use crate::formats::variants::Reader;
use crate::formats::{counted, grouped, limits};
use crate::job::Run;
use crate::motifs::variants::changes::{Cutoff, ScoreVariants, calibrate};
use crate::motifs::variants::null::{RANDOM_VARIANTS, Surroundings};
use crate::{Error, Result};

/// The loosest lets through the loss of a perfect site of six letters, which one variant in 300 is.
/// A stricter one is taken where chance alone would list more changes than a spreadsheet holds well.
const USUAL_PVALUES: [f64; 4] = [1e-2, 1e-3, 1e-4, 2e-5];
const USUAL_CHANGES: u64 = 500_000;
/// This many show what share of all variants will be listed.
const TELLING_VARIANTS: usize = 2500;
/// This many stand for a file that may be too long.
const FIRST_VARIANTS: u64 = 100_000;
/// A rough null has this many random variants beyond the p-value.
const ROUGH_TAIL: f64 = 10.0;
/// An estimate is refused only if it is this many times the limit.
const MARGIN: f64 = 1.2;
const PILOT: Stream = Stream::named("variants pilot");

/// A refusal with the largest usual p-value at which chance would not fill the list.
fn too_long(what: String, variants: u64, motifs: usize) -> Error {
    let fits =
        |pvalue: &f64| variants as f64 * motifs as f64 * pvalue <= limits::CHANGED_VARIANTS as f64;
    match USUAL_PVALUES.into_iter().find(fits) {
        Some(pvalue) => Error::refused(
            what,
            format!(
                "Lower the p-value, or give fewer motifs or variants; --pvalue {pvalue} would fit"
            ),
        ),
        None => too_many_changes(what),
    }
}

/// Similar motifs change together, so only the variants themselves show how many will be listed.
pub fn check_pace(listed: usize, scored: usize, variants: u64, motifs: usize) -> Result<()> {
    let expected = listed as u64 * variants / scored.max(1) as u64;
    if scored < TELLING_VARIANTS || expected as f64 <= MARGIN * limits::CHANGED_VARIANTS as f64 {
        return Ok(());
    }
    let [expected, most] = [expected, limits::CHANGED_VARIANTS as u64].map(grouped);
    Err(too_long(
        format!("about {expected} variants would be listed, over the limit of {most}"),
        variants,
        motifs,
    ))
}

/// The largest p-value to list, unless that list could not be held.
pub fn level(variants: u64, motifs: usize, given: Option<f64>) -> Result<f64> {
    let by_chance = |pvalue: f64| (variants as f64 * motifs as f64 * pvalue) as u64;
    let [loose @ .., strictest] = USUAL_PVALUES;
    let usual = loose.into_iter().find(|&pvalue| by_chance(pvalue) <= USUAL_CHANGES);
    let pvalue = given.or(usual).unwrap_or(strictest);
    let expected = by_chance(pvalue);
    if expected <= limits::CHANGES {
        return Ok(pvalue);
    }
    Err(too_long(
        format!(
            "{} and {} would list about {} changes, over the limit of {}",
            counted(variants, "variant"),
            counted(motifs, "motif"),
            grouped(expected),
            grouped(limits::CHANGES)
        ),
        variants,
        motifs,
    ))
}

/// The smallest change to list, and the largest p-value.
pub fn cutoff(settings: &Settings, pvalue: f64) -> Cutoff {
    let usual_delta = if pvalue < 1.0 { Cutoff::OF_SITES.delta } else { 0.0 };
    Cutoff { pvalue, delta: settings.least_change.unwrap_or(usual_delta) }
}

/// Refuses a long file by its first variants, before the rest is read. They are scored only where
/// chance could fill the list.
pub async fn check_start(
    run: &Run<'_>,
    settings: &Settings,
    library: &[Motif],
    (reader, placer): (&mut Reader, &mut Placer<'_>),
    (flank, strand): (usize, Strand),
) -> Result<()> {
    let random = &mut PILOT.random(run.seed);
    let start = Survey::of(reader, placer, 0, FIRST_VARIANTS, random)?;
    if start.count < FIRST_VARIANTS {
        return Ok(());
    }
    let in_all = |count: u64| (count as f64 / reader.share_read()) as u64;
    check_count((in_all(start.count) as f64 / MARGIN) as u64)?;
    let (variants, motifs) = (in_all(start.placeable), library.len());
    let Some(pvalue) = settings.pvalue else { return Ok(()) };
    if variants as f64 * (motifs as f64 * pvalue).min(1.0)
        <= MARGIN * limits::CHANGED_VARIANTS as f64
    {
        return Ok(());
    }
    let (around, sample) = (start.surroundings(placer)?, start.sampled(placer, flank)?);
    let flanks = Vec::from_iter(around.into_iter().map(|[left, _, right]| [left, right]));
    let mut null = Surroundings::new(&flanks, strand, random);
    null.count = null.count.min((ROUGH_TAIL / pvalue) as usize);
    let calibrated =
        calibrate(run.host, library, (&null, &start.lengths), (flank, strand), run.seed).await?;
    // Its ranks are still read as those among the usual number of random variants.
    let rough = Cutoff {
        pvalue: pvalue * null.count as f64 / RANDOM_VARIANTS as f64,
        ..cutoff(settings, pvalue)
    };
    let tasks = sample.into_iter().map(|part| ScoreVariants(part, rough)).collect();
    let changes =
        run.host.stage("Scoring a sample", &Shared::new(calibrated), tasks).await?.concat();
    let listed = changes.iter().filter(|changes| !changes.is_empty()).count();
    // The noise of a rough null sets similar motifs apart, and so lists more variants.
    check_pace((listed as f64 / MARGIN) as usize, changes.len(), variants, motifs)
}
