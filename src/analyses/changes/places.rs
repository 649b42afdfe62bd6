//! The anchors and the bins that are set against each other, to ask why some of them changed.

use super::stored::{Change, Changes, Switch};
use crate::analyses::compartments::section::is_named;
use crate::hic::Bin;
use crate::hic::features::anchors::distinct;
use std::collections::{BTreeMap, BTreeSet};

/// Neighbouring bins switch together, so one stands for a run of up to this many.
const LONGEST_RUN: usize = 5;
/// The letters of each label that a search for motifs gets.
const MOST_LETTERS: u64 = 20_000_000;

/// Each label of changed places, with that of the unchanged places that it is set against.
pub const CONTRASTS: [[&str; 2]; 5] = [
    ["lost", "kept"],
    ["gained", "kept"],
    ["A-to-B", "stable-A"],
    ["B-to-A", "stable-B"],
    ["switched", "stable"],
];

pub type Labelled = Vec<(Bin, &'static str)>;

pub fn word(change: Change) -> &'static str {
    match change {
        Change::Lost => "lost",
        Change::Gained => "gained",
        Change::Kept => "kept",
    }
}

pub fn direction(switch: &Switch) -> &'static str {
    match (switch.is_named, switch.values[0] > 0.0) {
        (false, _) => "switched",
        (true, true) => "A-to-B",
        (true, false) => "B-to-A",
    }
}

/// An anchor is lost or gained only if all of its loops are, since one that keeps a loop still
/// works. One with only lost and gained loops is left out.
pub fn anchors(found: &Changes) -> Labelled {
    let chromosomes = found.loops.chunk_by(|a, b| a.anchors[0].chrom == b.anchors[0].chrom);
    let all = chromosomes.flat_map(|loops| {
        let ends = loops.iter().flat_map(|one| one.anchors.iter().zip([one.difference.change; 2]));
        distinct(ends.collect())
    });
    let labelled = |(anchor, changes): (&Bin, Vec<Change>)| {
        let is_shared = |&change: &Change| changes.iter().all(|&other| other == change);
        let change = changes.iter().copied().find(|one| *one == Change::Kept || is_shared(one))?;
        Some((anchor.clone(), word(change)))
    };
    all.filter_map(labelled).collect()
}

/// The bins that switch, and those of their chromosomes that are on one side in both maps.
pub fn bins(found: &Changes) -> Labelled {
    let [first, second] = found.conditions.each_ref().map(|one| &one.compartments.chromosomes);
    let switching = BTreeSet::from_iter(found.switches.iter().map(|one| &one.place.chrom));
    let compared =
        first.iter().zip(second).filter(|(one, _)| switching.contains(&one.track.place.chrom));
    let stable = compared.flat_map(|(one, other)| {
        let steps = (one.track.place.start..).step_by(one.track.step as usize);
        let values = steps.zip(one.track.values.iter().zip(&other.track.values));
        values.filter_map(move |(start, (first, second))| {
            let (first, second) = first.zip(*second).filter(|(a, b)| a * b > 0.0)?;
            let label = match (is_named(one), first + second > 0.0) {
                (false, _) => "stable",
                (true, true) => "stable-A",
                (true, false) => "stable-B",
            };
            let end = one.track.place.end.min(start + one.track.step).max(start);
            Some((Bin { start, end, ..one.track.place.clone() }, label))
        })
    });
    let switched = found.switches.iter().map(|one| (one.place.clone(), direction(one)));
    let all: Labelled = switched.chain(stable).collect();
    let runs = all.chunk_by(|a, b| a.1 == b.1 && a.0.end == b.0.start && a.0.chrom == b.0.chrom);
    runs.flat_map(|run| run.chunks(LONGEST_RUN)).map(|run| run[run.len() / 2].clone()).collect()
}

/// Evenly spread places of each label, few enough to be searched for every known motif.
pub fn sample(mut places: Labelled) -> Labelled {
    let mut labels = BTreeMap::<&str, [u64; 2]>::new();
    for (bin, label) in &places {
        labels.entry(label).or_default()[0] += bin.end - bin.start;
    }
    places.retain(|(_, label)| {
        let [letters, passed] = labels.entry(label).or_default();
        *passed += 1;
        (*passed - 1).is_multiple_of(letters.div_ceil(MOST_LETTERS).max(1))
    });
    places
}
