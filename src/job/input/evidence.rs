//! Filtering a set down to independent evidence: sequences long enough for a site, each letter once.

use super::settings::Windows;
use super::{Inputs, Loaded};
use crate::base::seq::Sequences;
use crate::formats::{base_name, counted, grouped};
use crate::motifs::repeats::fixed::Fixed;
use crate::motifs::repeats::overlaps::Overlaps;
use crate::{Error, Notice, NoticeKind, Notices, Result};

/// Fewer cannot show that they share anything.
const FEWEST_SEQUENCES: usize = 5;
/// Below this, the report warns that it has little power.
const FEW_SEQUENCES: usize = 30;
/// Merging or trimming a smaller share of the sequences changes little.
const FEW_OVERLAPPING: f64 = 0.05;
/// The width of a usual site.
const SHORTEST_SEQUENCE: usize = 8;

/// The sequences that stay, with N for the letters that they cede to a neighbour.
pub fn evidence(
    inputs: &mut Inputs,
    path: &str,
    loaded: &Loaded,
    windows: &Windows,
) -> Result<(Sequences, Overlaps)> {
    evidence_beside(&Fixed::of(&loaded.sequences), inputs, path, loaded, windows)
}

pub(super) fn has_room(all: &Sequences, index: usize) -> bool {
    all.runs(index).any(|run| run.len() >= SHORTEST_SEQUENCE)
}

fn fixed_notice(fixed: &Fixed, all: &Sequences) -> String {
    let stretch = |(start, letters): (usize, String)| {
        format!("{start} to {} ({letters})", start + letters.len() - 1)
    };
    format!(
        "letters {} are fixed, as primers, adapters and barcodes are. They were set apart.",
        Vec::from_iter(fixed.examples(all).into_iter().map(stretch)).join(" and ")
    )
}

/// The same, with the letters that are fixed in all of them at hand. Those become N too.
pub(super) fn evidence_beside(
    fixed: &Fixed,
    inputs: &mut Inputs,
    path: &str,
    loaded: &Loaded,
    windows: &Windows,
) -> Result<(Sequences, Overlaps)> {
    let free = (!fixed.is_empty()).then(|| {
        let mut free = loaded.sequences.clone();
        fixed.hide(&mut free);
        free
    });
    let all = free.as_ref().unwrap_or(&loaded.sequences);
    let long: Vec<usize> = (0..all.count()).filter(|&index| has_room(all, index)).collect();
    let loci: Vec<_> = loaded.records.iter().map(|record| record.locus.as_ref()).collect();
    let overlaps = Overlaps::among(all, &loci, &long, windows.strand());
    let kept = overlaps.apply(all);
    let (short, merged) = (all.count() - long.len(), long.len() - kept.count());
    let refuse = |cause: String, remedy: &str| Err(Error::refused(cause, remedy).in_file(path));
    if long.len() < FEWEST_SEQUENCES.min(all.count()) {
        let cause = format!(
            "the sequences are too short: {short} of {} have under {SHORTEST_SEQUENCE} letters in a row that are not N",
            all.count()
        );
        let remedy = match windows.mask_lowercase {
            true => "Do not mask lower case",
            false => "Give about 100 bp around each peak",
        };
        return refuse(cause, remedy);
    } else if kept.count() < FEWEST_SEQUENCES {
        let cause = format!(
            "there are too few sequences: {} distinct, of {FEWEST_SEQUENCES} needed",
            kept.count()
        );
        let cause = match merged {
            0 => cause,
            _ => format!(
                "{cause}, as {} overlapping or near-identical ones were merged",
                grouped(long.len())
            ),
        };
        return refuse(
            cause,
            "Give a hundred or more if you can, or use scan to find known sites in these",
        );
    }
    let ceding = overlaps.ceded.len();
    let shared = [
        (merged > 0).then(|| {
            format!(
                "merged {} into overlapping or near-identical ones, which leaves {}",
                counted(merged, "sequence"),
                grouped(kept.count())
            )
        }),
        (ceding > 0)
            .then(|| format!("trimmed {} where a neighbour overlaps", counted(ceding, "sequence"))),
    ];
    let shared = shared.into_iter().flatten().collect::<Vec<_>>().join(", and ");
    let notices = [
        free.is_some().then(|| fixed_notice(fixed, &loaded.sequences)),
        (short > 0).then(|| format!("left out {} too short or all N.", counted(short, "sequence"))),
    ];
    let is_slight = ((merged + ceding) as f64) < FEW_OVERLAPPING * loaded.records.len() as f64;
    let overlapping = (!shared.is_empty()).then(|| Notice {
        kind: if is_slight { NoticeKind::Routine } else { NoticeKind::Overlaps },
        text: format!("{shared}. Each letter counts once."),
    });
    let few = (kept.count() < FEW_SEQUENCES).then(|| {
        format!("with only {} sequences, real motifs may miss significance.", kept.count())
    });
    for notice in Notices::from_iter(notices.into_iter().flatten()).and(overlapping).and(few) {
        inputs.warn(notice.in_file(base_name(path)));
    }
    Ok((kept, overlaps))
}
