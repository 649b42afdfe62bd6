//! The tables of `changes`.

use super::places::{self, Labelled, direction, word};
use super::stored::{Association, Change, Changes, Difference, Switch};
use crate::analyses::loops::files::place;
use crate::hic::Bin;
use crate::report::table::{Cell, Table};

const DIFFERENCE: &str = "log2_ratio qvalue change fold1 fold2 difference_qvalue";

/// Whether the map on this side has the loop or the boundary.
pub fn is_in(side: usize, difference: &Difference) -> bool {
    difference.change != [Change::Gained, Change::Lost][side]
}

/// The surest change first.
fn ranked<'a>(
    name: &str,
    places: &str,
    rows: impl Iterator<Item = (Vec<Cell>, &'a Difference)>,
) -> Table {
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by(|(_, a), (_, b)| {
        a.qvalue.total_cmp(&b.qvalue).then(a.difference_qvalue.total_cmp(&b.difference_qvalue))
    });
    let row = |(mut cells, one): (Vec<Cell>, &Difference)| {
        cells.extend([
            Cell::fixed(one.log2_ratio, 3),
            Cell::chance(one.qvalue),
            Cell::text(word(one.change)),
        ]);
        cells.extend(one.folds.map(|fold| Cell::fixed(fold, 2)));
        cells.push(Cell::chance(one.difference_qvalue));
        cells
    };
    Table::new(name, &format!("{places} {DIFFERENCE}"), rows.into_iter().map(row))
}

pub fn loops(found: &Changes) -> Table {
    let rows = found.loops.iter().map(|one| {
        let [first, second] = one.anchors.each_ref().map(place);
        (first.into_iter().chain(second.into_iter().skip(1)).collect(), &one.difference)
    });
    ranked("loop_changes", "chrom start1 end1 start2 end2", rows)
}

pub fn boundaries(found: &Changes) -> Table {
    let rows = found.boundaries.iter().map(|one| (place(&one.place).into(), &one.difference));
    ranked("boundary_changes", "chrom start end", rows)
}

pub fn switches(found: &Changes) -> Table {
    let row = |one: &Switch| {
        let values = one.values.map(|value| Cell::fixed(value, 3));
        place(&one.place).into_iter().chain([Cell::text(direction(one))]).chain(values).collect()
    };
    Table::new(
        "compartment_changes",
        "chrom start end change value1 value2",
        found.switches.iter().map(row),
    )
}

pub fn associations(found: &Changes) -> Table {
    let row = |one: &Association| {
        let groups = one.groups.iter().flat_map(|group| {
            [Cell::text(&group.name), Cell::whole(group.with_feature), Cell::whole(group.size)]
        });
        [Cell::text(&one.feature)]
            .into_iter()
            .chain(groups)
            .chain([Cell::chance(one.qvalue)])
            .collect()
    };
    let columns = "feature changed with_it of unchanged unchanged_with_it unchanged_of qvalue";
    Table::new("associations", columns, found.associations.iter().map(row))
}

/// In the layout in which `differential` reads labelled peaks, with headings that show them to be 0-based.
pub fn labelled(name: &str, all: Labelled) -> Table {
    let row =
        |(bin, label): (Bin, &str)| place(&bin).into_iter().chain([Cell::text(label)]).collect();
    Table::new(name, "chrom chromStart chromEnd label", places::sample(all).into_iter().map(row))
}

pub fn decay(found: &Changes) -> Table {
    let rows = found.conditions.iter().flat_map(|one| {
        one.decay.iter().map(|&[apart, contacts]| {
            vec![
                Cell::text(&one.name),
                Cell::fixed(apart, 0),
                Cell::Number(format!("{contacts:.3e}"), contacts),
            ]
        })
    });
    Table::new("decay", "condition separation contacts", rows)
}
