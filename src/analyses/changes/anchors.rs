//! The anchors of the compared loops, each once, with what became of their loops.

use super::stored::{Change, Changes};
use crate::hic::Bin;

/// Anchors in neighbouring bins are one. An anchor is lost or gained only if all of its loops are,
/// since one that keeps a loop still works. One with both lost and gained loops is left out.
pub fn labelled(found: &Changes) -> Vec<(&Bin, Change)> {
    let mut labelled = Vec::new();
    for loops in found.loops.chunk_by(|a, b| a.anchors[0].chrom == b.anchors[0].chrom) {
        let ends = loops
            .iter()
            .flat_map(|one| one.anchors.iter().map(|anchor| (anchor, one.difference.change)));
        let mut ends: Vec<(&Bin, Change)> = ends.collect();
        ends.sort_by_key(|end| end.0.start);
        let mut rest = &ends[..];
        while let Some(&(first, change)) = rest.first() {
            let same;
            (same, rest) = rest.split_at(rest.partition_point(|end| end.0.start <= first.end));
            let middle = same[same.len() / 2].0;
            if same.iter().all(|end| end.1 == change) {
                labelled.push((middle, change));
            } else if same.iter().any(|end| end.1 == Change::Kept) {
                labelled.push((middle, Change::Kept));
            }
        }
    }
    labelled
}
