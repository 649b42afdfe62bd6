//! The anchors of loops: where their sites may lie, and which of them are one.

use crate::hic::Bin;
use std::ops::Range;

/// The bin of a loop is not quite sure, so the search reaches a quarter of it beyond either end.
const MARGIN_SHARE: u64 = 4;
const LEAST_REACH: u64 = 7_500;

/// Where an anchor's site may lie.
pub fn searched(anchor: &Bin) -> Range<u64> {
    let length = anchor.end - anchor.start;
    let (middle, reach) =
        (anchor.start + length / 2, LEAST_REACH.max(length / 2 + length / MARGIN_SHARE));
    middle.saturating_sub(reach)..middle + reach
}

/// The anchors of some loops of one chromosome, each once, with the labels of all its loops. Anchors
/// in neighbouring bins are one.
pub fn distinct<T: Copy>(mut ends: Vec<(&Bin, T)>) -> Vec<(&Bin, Vec<T>)> {
    ends.sort_by_key(|end| end.0.start);
    let (mut rest, mut anchors) = (&ends[..], Vec::new());
    while let Some(&(first, _)) = rest.first() {
        let same;
        (same, rest) = rest.split_at(rest.partition_point(|end| end.0.start <= first.end).max(1));
        anchors.push((same[same.len() / 2].0, same.iter().map(|end| end.1).collect()));
    }
    anchors
}
