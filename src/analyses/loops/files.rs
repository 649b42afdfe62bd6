//! The tables of `loops`, in the layouts that genome browsers read.

use super::stored::{AnchorMotif, Loop, Loops};
use crate::hic::Bin;
use crate::hic::features::boundaries::is_domain;
use crate::report::maps::Profile;
use crate::report::table::{Cell, Table};
use std::collections::{BTreeMap, BTreeSet};

/// The four ways in which the motifs of two anchors can point.
pub const ARRANGEMENTS: [&str; 4] = ["convergent", "tandem-plus", "tandem-minus", "divergent"];

/// Its index in `ARRANGEMENTS`, if it has a motif at both ends.
pub fn arrangement(found: &Loop) -> Option<usize> {
    Some(match [found.motifs[0]?.reverse, found.motifs[1]?.reverse] {
        [false, true] => 0,
        [false, false] => 1,
        [true, true] => 2,
        [true, false] => 3,
    })
}

pub fn place(bin: &Bin) -> [Cell; 3] {
    [Cell::text(&bin.chrom), Cell::whole(bin.start), Cell::whole(bin.end)]
}

fn or_dot(cell: Option<Cell>) -> Cell {
    cell.unwrap_or(Cell::text("."))
}

/// As BED and BEDPE have it, with the header behind `#`.
pub fn with_comment(table: Table) -> String {
    format!("#{}", table.tsv())
}

pub fn loops(found: &Loops) -> Table {
    let row = |(number, one): (usize, &Loop)| {
        let of_motifs =
            |cell: fn(AnchorMotif) -> Cell| one.motifs.map(|motif| or_dot(motif.map(cell)));
        (one.anchors.iter().flat_map(place))
            .chain([
                one.name.as_deref().map_or(Cell::Text(format!("loop_{number}")), Cell::text),
                or_dot(one.fold.map(|fold| Cell::fixed(fold, 2))),
            ])
            .chain(of_motifs(|motif| Cell::strand(motif.reverse)))
            .chain([or_dot(one.qvalue.map(Cell::chance))])
            .chain(of_motifs(|motif| Cell::whole(motif.start)))
            .chain([or_dot(arrangement(one).map(|at| Cell::text(ARRANGEMENTS[at])))])
            .collect()
    };
    Table::new(
        "loops",
        "chrom1 start1 end1 chrom2 start2 end2 name fold strand1 strand2 qvalue motif1 motif2 arrangement",
        (1..).zip(&found.loops).map(row),
    )
}

pub fn boundaries(found: &Loops) -> Table {
    let rows = (1..).zip(&found.boundaries).map(|(number, one): (usize, _)| {
        let name = Cell::Text(format!("boundary_{number}"));
        let rest = [name, Cell::fixed(one.strength, 3), Cell::text("."), Cell::chance(one.qvalue)];
        place(&one.place).into_iter().chain(rest).collect()
    });
    Table::new("boundaries", "chrom start end name score strand qvalue", rows)
}

/// The stretches between neighbouring boundaries, but for those that are mostly a gap in the map.
pub fn domains<'a>(boundaries: impl Iterator<Item = &'a Bin>, insulation: &[Profile]) -> Table {
    let profiles: BTreeMap<&str, &Profile> =
        insulation.iter().map(|one| (one.place.chrom.as_str(), one)).collect();
    let domain = |pair: &[&Bin]| {
        let profile =
            profiles.get(pair[0].chrom.as_str()).filter(|_| pair[0].chrom == pair[1].chrom)?;
        let [start, end] =
            [pair[0], pair[1]].map(|edge| edge.start.saturating_add(profile.step / 2));
        let [first, last] =
            [start, end].map(|at| (at.saturating_sub(profile.place.start) / profile.step) as usize);
        is_domain(profile.values.get(first..last)?).then(|| Bin { start, end, ..pair[0].clone() })
    };
    let boundaries: Vec<&Bin> = boundaries.collect();
    numbered("domain", boundaries.windows(2).filter_map(domain))
}

fn numbered(noun: &str, places: impl Iterator<Item = Bin>) -> Table {
    let rows = (1..).zip(places).map(|(number, one): (usize, _)| {
        place(&one).into_iter().chain([Cell::Text(format!("{noun}_{number}"))]).collect()
    });
    Table::new(&format!("{noun}s"), "chrom start end name", rows)
}

/// Each once, though loops share them, and widened where its motif lies just outside it.
pub fn anchors(found: &Loops) -> Table {
    let mut seen = BTreeSet::new();
    let all = found.loops.iter().flat_map(|one| one.anchors.iter().zip(one.motifs));
    let distinct = all.filter(|(anchor, _)| seen.insert((&anchor.chrom, anchor.start, anchor.end)));
    let widened = |(anchor, motif): (&Bin, Option<AnchorMotif>)| Bin {
        start: motif.map_or(anchor.start, |motif| motif.start.min(anchor.start)),
        end: motif.map_or(anchor.end, |motif| motif.end.max(anchor.end)),
        ..anchor.clone()
    };
    numbered("anchor", distinct.map(widened))
}
