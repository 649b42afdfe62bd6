//! The tables of `loops`, in the layouts that genome browsers read.

use super::stored::{AnchorMotif, Loop, Loops};
use crate::{
    hic::Bin,
    report::table::{Cell, Table},
};
use std::collections::BTreeSet;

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

fn place(bin: &Bin) -> [Cell; 3] {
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
        // BED's score is a whole number up to 1,000: here the contacts in a thousand that are lost.
        let score = Cell::whole((1000.0 * (1.0 - libm::exp2(-one.strength))).round() as u64);
        let rest =
            [name, score, Cell::text("."), Cell::chance(one.qvalue), Cell::fixed(one.strength, 3)];
        place(&one.place).into_iter().chain(rest).collect()
    });
    Table::new("boundaries", "chrom start end name score strand qvalue strength", rows)
}

/// Each once, though loops share them.
pub fn anchors(found: &Loops) -> Table {
    let mut seen = BTreeSet::new();
    let all = found.loops.iter().flat_map(|one| &one.anchors);
    let distinct = all.filter(|anchor| seen.insert((&anchor.chrom, anchor.start, anchor.end)));
    let rows = (1..).zip(distinct).map(|(number, anchor): (usize, _)| {
        place(anchor).into_iter().chain([Cell::Text(format!("anchor_{number}"))]).collect()
    });
    Table::new("anchors", "chrom start end name", rows)
}
