//! Which column of a table of contacts holds their number, if any does.

use super::locus::{INTERVALS, JUICER, Locus, SPARSE, is_strand};
use crate::Result;
use crate::formats::table::{Chosen, Head, number, whole};

/// Raw counts come first, as a fold balances them itself.
const NAMES: &str = "observedcount count counts contactcount rawcount contacts observed obs o \
    if frequency freq value balanced";
/// Positions that lie on no coarser a grid than this are bin numbers, or single reads.
pub const FINEST_BIN: u64 = 100;
const LONGEST_READ: u64 = 400;
const HIGHEST_QUALITY: u64 = 255;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Column(usize),
    /// Each row is one contact. A column of numbers may have been taken for the reads' quality.
    One(Option<usize>),
    /// Any of these columns could be it.
    Unsettled(Vec<usize>),
}

pub fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

fn is_numeric(head: &Head, column: usize) -> bool {
    head.share(column, |cell| number(cell).is_some()) > 0.5
}

fn is_binned(head: &Head, loci: [Locus; 2]) -> bool {
    let starts: Vec<u64> =
        loci.iter().flat_map(|locus| head.cells(locus.start)).filter_map(whole).collect();
    starts.iter().fold(0, |step, start| common_divisor(step, start.abs_diff(starts[0])))
        >= FINEST_BIN
}

/// BEDPE goes on with a name, a score and two strands; `cooler dump` with a count and a balanced value.
fn after_intervals(head: &Head, loci: [Locus; 2], name: usize) -> Value {
    let (score, has_strands) = (
        name + 1,
        name + 3 < head.width
            && head.rows.iter().all(|row| {
                row.get(name + 2..name + 4)
                    .is_some_and(|cells| cells.iter().all(|cell| is_strand(cell)))
            }),
    );
    let length = |row: &Vec<String>| {
        Some(whole(row.get(loci[0].end?)?)?.saturating_sub(whole(row.get(loci[0].start)?)?))
    };
    let are_reads = !is_binned(head, loci)
        && head
            .cells(score)
            .all(|cell| whole(cell).is_some_and(|quality| quality <= HIGHEST_QUALITY))
        && (has_strands && head.cells(name + 2).any(|cell| cell == "+")
            || head.rows.iter().filter_map(length).all(|length| length <= LONGEST_READ));
    let is_whole = |column| head.all(column, |cell| whole(cell).is_some());
    let ids: Vec<_> = head.cells(name).map(whole).collect();
    let is_id = ids.len() > 2 && ids.is_sorted_by(|a, b| a.is_some() && a < b);
    let varies = |column| head.distinct(column) > 1;
    match (is_numeric(head, name), is_numeric(head, score)) {
        (true, false) if !has_strands || !is_id && !are_reads => Value::Column(name),
        (_, false) => Value::One(None),
        _ if are_reads => Value::One(Some(score)),
        (false, true) => Value::Column(score),
        _ if is_id || has_strands && varies(score) => Value::Column(score),
        _ if is_whole(name) && !is_whole(score) && !has_strands => Value::Column(name),
        _ => Value::Unsettled(vec![name, score]),
    }
}

pub fn find(head: &Head, format: &str, loci: [Locus; 2]) -> Result<Value> {
    match head.chosen("value")? {
        Chosen::Column(column) => return Ok(Value::Column(column)),
        Chosen::None => return Ok(Value::One(None)),
        Chosen::Unsaid => {}
    }
    if let Some(column) =
        head.named(NAMES).filter(|&column| is_numeric(head, column) || head.distinct(column) == 0)
    {
        return Ok(Value::Column(column));
    }
    let next = 1 + loci.iter().map(|locus| locus.end.unwrap_or(locus.start)).max().unwrap_or(0);
    let is_free = |&column: &usize| {
        is_numeric(head, column)
            && !head.is_named(column, "mapq mapq1 mapq2 frag1 frag2 strand1 strand2 name id")
    };
    let numeric: Vec<usize> = (next..head.width).filter(is_free).collect();
    let is_unnamed = (next..head.width).all(|column| head.is_unnamed(column));
    Ok(match (format, &numeric[..]) {
        // The score follows the second fragment. The long format has its qualities there.
        (JUICER, [.., last]) if head.width == next + 2 && *last == next + 1 => Value::Column(*last),
        (INTERVALS, _) if is_unnamed || head.is_named(next + 1, "score") => {
            after_intervals(head, loci, next)
        }
        (SPARSE, [first, ..]) if is_unnamed => Value::Column(*first),
        (INTERVALS | SPARSE, [only]) => Value::Column(*only),
        (INTERVALS | SPARSE, [_, ..]) => Value::Unsettled(numeric),
        _ => Value::One(None),
    })
}
