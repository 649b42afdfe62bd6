//! The tables of `changes`.

use super::anchors;
use super::stored::{Association, Change, Changes, Difference, Switch};
use crate::analyses::compartments::section::is_named;
use crate::analyses::loops::files::place;
use crate::hic::Bin;
use crate::report::table::{Cell, Table};
use std::collections::BTreeSet;

const DIFFERENCE: &str = "log2_ratio qvalue change fold1 fold2 difference_qvalue";

pub fn word(change: Change) -> &'static str {
    match change {
        Change::Lost => "lost",
        Change::Gained => "gained",
        Change::Kept => "kept",
    }
}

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

pub fn direction(switch: &Switch) -> &'static str {
    match (switch.is_named, switch.values[0] > 0.0) {
        (false, _) => "switched",
        (true, true) => "A-to-B",
        (true, false) => "B-to-A",
    }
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
        let counts = [one.changed, one.kept].into_iter().flatten().map(Cell::whole);
        [Cell::text(&one.feature), Cell::text(word(one.change))]
            .into_iter()
            .chain(counts)
            .chain([Cell::chance(one.qvalue)])
            .collect()
    };
    let columns = "feature change with_it anchors kept_with_it kept_anchors qvalue";
    Table::new("anchor_features", columns, found.associations.iter().map(row))
}

/// In the layout in which `differential` reads labelled peaks.
fn labelled<'a>(name: &str, places: impl Iterator<Item = (Bin, &'a str)>) -> Table {
    let row =
        |(bin, label): (Bin, &str)| place(&bin).into_iter().chain([Cell::text(label)]).collect();
    Table::new(name, "chrom start end label", places.map(row))
}

pub fn anchors(found: &Changes) -> Table {
    let all = anchors::labelled(found).into_iter();
    labelled("anchors", all.map(|(anchor, change)| (anchor.clone(), word(change))))
}

/// The bins that switch, and those that are on one side in both maps.
pub fn bins(found: &Changes) -> Table {
    let [first, second] = found.conditions.each_ref().map(|one| &one.compartments.chromosomes);
    let switching: BTreeSet<&str> =
        found.switches.iter().map(|one| one.place.chrom.as_str()).collect();
    let compared = first
        .iter()
        .zip(second)
        .filter(|(one, _)| switching.contains(one.track.place.chrom.as_str()));
    let stable = compared.flat_map(|(one, other)| {
        let values = one.track.values.iter().zip(&other.track.values).enumerate();
        values.filter_map(move |(at, (first, second))| {
            let (first, second) = first.zip(*second)?;
            let label = if !is_named(one) {
                "stable"
            } else if first > 0.0 {
                "stable-A"
            } else {
                "stable-B"
            };
            (first * second > 0.0).then(|| (one.track.place.bin(at, one.track.step), label))
        })
    });
    labelled(
        "bins",
        found.switches.iter().map(|one| (one.place.clone(), direction(one))).chain(stable),
    )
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
