//! The blocks of BED12: the exons of a transcript, or of a peak that spans an intron.

use crate::formats::table::{Head, whole};
use std::ops::Range;

/// The field with their number, from 0. Their sizes and their starts follow.
pub const BLOCK_COUNT: usize = 9;

/// A row's blocks, counted from its start. `cells` begin with their number.
pub fn blocks(cells: &[impl AsRef<str>]) -> Option<Vec<Range<u64>>> {
    let list = |at: usize| {
        let numbers = cells.get(at)?.as_ref().split_terminator(',');
        numbers
            .map(|number| number.trim().parse::<u32>().ok().map(u64::from))
            .collect::<Option<Vec<_>>>()
    };
    let (count, sizes, starts) = (whole(cells.first()?.as_ref())? as usize, list(1)?, list(2)?);
    let blocks: Vec<_> =
        starts.iter().zip(&sizes).map(|(&start, size)| start..start + size).collect();
    (sizes.len() == count && starts.len() == count && blocks.is_sorted_by(|a, b| a.end <= b.start))
        .then_some(blocks)
}

/// Whether the rows are BED12 from this column on, and some have several blocks.
pub fn has_blocks(head: &Head, first: usize) -> bool {
    let of_rows = || head.rows.iter().filter_map(|row| blocks(row.get(first + BLOCK_COUNT..)?));
    2 * of_rows().count() > head.rows.len()
        && head.sampled(first + BLOCK_COUNT).any(|count| whole(count) > Some(1))
}
