//! The layouts that tools write without names: the BED family, HOMER's, SEACR's, and GFF.

use super::place::{Columns, Place, Summit, is_strand};
use crate::Result;
use crate::base::seq::Convention;
use crate::formats::table::{Chosen, Head, Holds, NONE, number, region, signed, whole};

/// Fields of BED and of narrowPeak, from 0.
const NAME: usize = 3;
const SCORE: usize = 4;
const STRAND: usize = 5;
const SIGNAL_VALUE: usize = 6;
const P_VALUE: usize = 7;
const Q_VALUE: usize = 8;
const SUMMIT: usize = 9;
/// The same two in plain BED.
const THICK: [usize; 2] = [6, 7];
/// gappedPeak has its signal after the twelve fields of BED.
const GAPPED_SIGNAL: usize = 12;
/// Counts fall in the order of p- and q-values in this many rows once in a thousand files.
const TELLING_ROWS: usize = 10;

/// The column of GFF and GTF that holds the attributes, among them a name.
pub const ATTRIBUTES: usize = 8;

/// GFF3 or GTF: chromosome, source, type, start, end, score, strand, phase and attributes.
pub fn gff(head: &Head) -> Option<Columns> {
    let is_position = |column| head.all(column, |cell| signed(cell).is_some());
    let is_gff = head.width >= ATTRIBUTES
        && head.all(2, |cell| number(cell).is_none())
        && is_position(3)
        && is_position(4)
        && is_strand(head, 6)
        && head.cells(7).all(|cell| ["0", "1", "2"].contains(&cell));
    let is_gff3 = head
        .cells(ATTRIBUTES)
        .all(|cell| cell.split(';').next().is_some_and(|first| first.contains('=')));
    let place = Place::Columns { chromosome: 0, start: 3, end: 4 };
    is_gff.then(|| Columns {
        signals: vec![(5, "score".into())],
        strand: Some(6),
        name: (head.width > ATTRIBUTES).then_some(ATTRIBUTES),
        is_evident: true,
        ..Columns::new(if is_gff3 { "GFF3" } else { "GTF" }, place, Convention::OneBased)
    })
}

/// Whether each row goes on with an interval that overlaps its own, as `bedtools intersect -wa -wb`
/// writes it, and as contacts do not.
pub fn has_overlapping_partner(head: &Head, place: Place) -> bool {
    let overlaps = |first: usize, row: &Vec<String>| {
        let partner = Place::Columns { chromosome: first, start: first + 1, end: first + 2 };
        place.of(row).zip(partner.of(row)).is_some_and(|(ours, theirs)| {
            theirs.1 == -1 || ours.0 == theirs.0 && ours.1 < theirs.2 && theirs.1 < ours.2
        })
    };
    let is_partner =
        |first: usize| !place.uses(first) && head.rows.iter().all(|row| overlaps(first, row));
    head.rows.len() > 2 && (0..head.width).any(is_partner)
}

/// `first` is the column of the chromosome.
pub fn without_names(head: &Head, place: Place, first: usize) -> Result<Columns> {
    let mut columns = Columns::new("BED", place, Convention::ZeroBased);
    columns.is_evident = has_overlapping_partner(head, place);
    if place != (Place::Columns { chromosome: first, start: first + 1, end: first + 2 }) {
        columns.strand = Some(first + 1).filter(|&at| head.holds(at) == Holds::Strand);
        return Ok(columns);
    }
    // BED has its name where HOMER's peaks and featureCounts' SAF have their strand.
    let is_signed =
        head.rows.iter().any(|row| row.get(first + NAME).is_some_and(|cell| cell != "."));
    if first == 1 && is_strand(head, first + NAME) && is_signed {
        return Ok(Columns {
            name: Some(0),
            strand: Some(first + NAME),
            signals: vec![(first + SCORE, head.label(first + SCORE))],
            is_evident: true,
            ..Columns::new("HOMER peaks", place, Convention::OneBased)
        });
    }
    // What lies beyond a second chromosome is another file's row.
    let is_same = |&column: &usize| {
        head.rows.iter().filter(|row| row.get(column) == row.get(first)).count() * 2
            > head.rows.len()
    };
    let is_second =
        |column: &usize| is_same(column) && head.all(column + 2, |cell| signed(cell).is_some());
    let width = (first + NAME..head.width).find(is_second).unwrap_or(head.width);
    let field = |field: usize| Some(first + field).filter(|&column| column < width);

    let lies_within = |cell: &str, start, end| {
        region(cell).is_some_and(|(_, from, to, _)| start <= from as i64 && to as i64 <= end)
    };
    if let Some(column) =
        field(STRAND).filter(|&column| place.share(head, column, lies_within) >= 0.9)
    {
        let signals = vec![(first + SCORE, "maximum signal".into())];
        return Ok(Columns {
            format: "SEACR",
            summit: Some((column, Summit::Region)),
            signals,
            is_evident: true,
            ..columns
        });
    }
    take_bed_fields(&mut columns, head, &field)?;
    let is_strand = |&column: &usize| head.holds(column) == Holds::Strand;
    columns.strand = columns.strand.or_else(|| (first + NAME..width).find(is_strand));
    if columns.summit.is_none() {
        // A lone position within every peak is its summit; two side by side are an interval.
        let is_inside = |column: usize| !place.uses(column) && place.holds_positions(head, column);
        let is_edge = |column| {
            place.share(head, column, |cell, start, end| {
                signed(cell).is_some_and(|at| at == start || at == end)
            }) > 0.5
        };
        let is_position = |column: usize| {
            !place.uses(column)
                && place.share(head, column, |cell, start, end| {
                    signed(cell).is_some_and(|at| (at - start).abs() <= 2 * (end - start))
                }) > 0.5
        };
        let is_point = |column: usize| {
            head.rows.iter().all(|row| {
                Place::Columns { chromosome: first, start: column, end: column + 1 }
                    .of(row)
                    .is_some_and(|(_, from, to)| to - from == 1)
            })
        };
        let is_far = head.all(first + 1, |cell| signed(cell).is_some_and(|start| start > 1000));
        let is_summit = |&column: &usize| {
            head.is_unnamed(column)
                && is_inside(column)
                && !is_edge(column)
                && !is_position(column - 1)
                && (!is_position(column + 1) || is_point(column))
        };
        columns.summit = (first + NAME..width)
            .find(is_summit)
            .filter(|_| is_far)
            .map(|column| (column, Summit::Absolute));
        columns.signals.retain(|signal| columns.summit.is_none_or(|summit| summit.0 != signal.0));
    }
    Ok(columns)
}

/// Whether the three columns after the strand are ENCODE's signal, p-value and q-value. Nothing where
/// they could as well be counts of reads.
fn has_statistics(head: &Head, [signal, p, q]: [usize; 3]) -> Option<bool> {
    let is_numeric = |column| {
        head.cells(column).all(|cell| number(cell).is_some())
            || head.all(column, |cell| number(cell).is_some())
    };
    let is_count =
        |column| head.distinct(column) > 1 && head.cells(column).all(|cell| whole(cell).is_some());
    // Both are negative logarithms, and no q-value is smaller than its p-value.
    let is_ordered = |row: &Vec<String>| {
        row.get(q).and_then(|cell| number(cell)) <= row.get(p).and_then(|cell| number(cell))
    };
    match [signal, p, q] {
        all if !all.into_iter().all(is_numeric) => Some(false),
        all if !all.into_iter().all(is_count) => Some(true),
        _ if !head.rows.iter().all(is_ordered) => Some(false),
        _ => (head.rows.len() >= TELLING_ROWS).then_some(true),
    }
}

/// Gives roles to the fields after BED's first three. `field` finds the column of each.
pub fn take_bed_fields(
    columns: &mut Columns,
    head: &Head,
    field: &dyn Fn(usize) -> Option<usize>,
) -> Result<()> {
    let place = columns.place;
    let is_number = |column| head.all(column, |cell| number(cell).is_some());
    columns.strand = field(STRAND).filter(|&column| is_strand(head, column));
    // R moves the strand to a column of that name.
    let is_bed6 =
        field(STRAND).is_some_and(|column| head.distinct(column) <= 3 || is_strand(head, column));
    columns.name = field(NAME).filter(|&column| {
        head.distinct(column) > 0 && !is_strand(head, column) && (is_bed6 || !is_number(column))
    });
    let is_thick = THICK
        .map(field)
        .into_iter()
        .all(|column| column.is_some_and(|column| place.holds_positions(head, column)));

    if let [Some(signal), Some(p), Some(q)] = [SIGNAL_VALUE, P_VALUE, Q_VALUE].map(field)
        && is_bed6
        && !is_thick
    {
        let is_last = field(SUMMIT + 1).is_none();
        let fits = |&column: &usize| {
            place.offset_share(head, column) == 1.0 || place.holds_positions(head, column)
        };
        let statistics = has_statistics(head, [signal, p, q]);
        // In a file of just ten columns, a summit outside its peak is a fault to report.
        let is_faulty = |&column: &usize| {
            is_last && statistics == Some(true) && head.all(column, |cell| signed(cell).is_some())
        };
        let summit = field(SUMMIT).filter(|column| fits(column) || is_faulty(column));
        if let (None, Some(column), Chosen::Unsaid) = (statistics, summit, head.chosen("summit")?) {
            let cause = format!(
                "{} may hold the summits, as in narrowPeak, or counts of reads",
                head.label(column)
            );
            let answers = vec![
                ("They are summits".into(), (column + 1).to_string()),
                ("They are counts".into(), NONE.into()),
            ];
            return Err(head.ask(cause, "summit", answers));
        }
        if statistics == Some(true) {
            let kind = |column| {
                if place.offset_share(head, column) < 1.0 && place.holds_positions(head, column) {
                    Summit::Absolute
                } else {
                    Summit::FromStart(0)
                }
            };
            columns.summit = summit.map(|column| (column, kind(column)));
            columns.signals = vec![(signal, "signalValue".into()), (p, "pValue".into())];
            if columns.format == "BED" {
                columns.format = if summit.is_some() { "narrowPeak" } else { "broadPeak" };
                columns.is_evident |= columns.strand.is_some();
            }
        }
    }
    columns.signals.extend(
        field(GAPPED_SIGNAL)
            .filter(|_| is_thick && field(GAPPED_SIGNAL + 2).is_some())
            .map(|column| (column, "signalValue".into())),
    );
    // Several numbers after a name are counts, of which the first is no score.
    let has_score = is_bed6 || field(STRAND).is_none();
    columns
        .signals
        .extend(field(SCORE).filter(|_| has_score).map(|column| (column, "score".into())));
    Ok(())
}
