//! Signs that peaks do not belong to the genome, or to the cell of the open peaks.

use super::stored::Sample;
use crate::base::seq::alphabet::N;
use crate::formats::grouped;
use crate::job::input::Loaded;
use crate::report::percent;
use crate::{Error, Result};

/// One or two peaks in an impossible place may be a slip of the peak caller.
const FEWEST_MISPLACED: usize = 3;
/// Genomes for aligners have a few more gaps than their assembly, which hold under this share of peaks.
const LEAST_IN_GAPS: f64 = 0.01;
/// Real ChIPs have far more of their summits in open peaks.
const HARDLY_OPEN: f64 = 0.1;

/// No peak of an assembly starts past the end of one of its chromosomes.
pub fn check_ends(loaded: &Loaded, path: &str) -> Result<()> {
    if loaded.beyond_ends < FEWEST_MISPLACED {
        return Ok(());
    }
    let count = grouped(loaded.beyond_ends);
    let cause =
        format!("it is of another assembly: {count} peaks lie past the end of a chromosome");
    Err(Error::refused(cause, "Give peaks of the genome's own assembly").in_file(path))
}

/// No read maps to a gap. Masked repeats are short, so they leave most windows some letters.
pub fn in_gaps(loaded: &Loaded) -> Option<String> {
    let windows = || loaded.sequences.iter().take(loaded.peaks.len());
    let touched = windows().filter(|codes| codes.contains(&N)).count();
    let inside = windows().filter(|codes| codes.iter().all(|&code| code == N)).count();
    let least = (LEAST_IN_GAPS * loaded.peaks.len() as f64) as usize;
    (inside >= least.max(FEWEST_MISPLACED) && 2 * inside > touched).then(|| {
        format!("may be of another assembly: {} peaks lie in gaps of the genome", grouped(inside))
    })
}

/// A factor may bind closed DNA, but then it has a motif.
pub fn in_closed_dna(sample: &Sample) -> Option<String> {
    let has_nothing = sample.verdict.is_some() && sample.standing().next().is_none();
    let share = percent(sample.in_open.filter(|&share| has_nothing && share < HARDLY_OPEN)?);
    Some(format!(
        "may be of another assembly: it has no motif, and only {share} of its summits lie in open peaks"
    ))
}

/// Open peaks of another assembly are random DNA, against which any open chromatin passes for a ChIP.
pub fn of_open_peaks<'a>(samples: impl Iterator<Item = &'a Sample>) -> Option<String> {
    let fitting = samples.filter(|sample| sample.verdict.is_some());
    let mut shares = Vec::from_iter(fitting.filter_map(|sample| sample.in_open));
    shares.sort_by(f64::total_cmp);
    let median = percent(*shares.get(shares.len() / 2).filter(|&&share| share < HARDLY_OPEN)?);
    let whose = if shares.len() > 1 { "a typical sample's" } else { "the" };
    Some(format!(
        "Only {median} of {whose} summits lie in the open peaks. If those are of another assembly, a failed ChIP may pass for a good one."
    ))
}
