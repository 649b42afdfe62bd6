//! The stretches that two windows share, so that a site there is listed for one of them only.

use super::Loaded;
use crate::base::seq::alphabet::along;
use crate::base::seq::{Locus, Strand};
use std::ops::Range;

/// Positions count along all records, as those of sites do.
#[derive(Default)]
pub struct SharedStretches {
    /// The start of each stretch, ascending, with the farthest end so far.
    reaches: Vec<(usize, usize)>,
}

impl SharedStretches {
    /// `repeated` has, by sequence, what an earlier one with no coordinates holds too.
    pub fn of(loaded: &Loaded, repeated: &[(usize, Range<usize>)], strand: Strand) -> Self {
        let (sequences, mut spans) = (&loaded.sequences, repeated.to_vec());
        let mut placed: Vec<_> = (loaded.records.iter().enumerate())
            .filter_map(|(index, record)| Some((record.locus.as_ref()?, index)))
            .collect();
        let side = |at: &Locus| strand.is_given() && at.reverse;
        placed.sort_by_key(|&(at, _)| (&at.chromosome, side(at), at.start));
        let along_genome = |index: usize, reverse| along(sequences.get(index), reverse);
        for windows in
            placed.chunk_by(|a, b| a.0.chromosome == b.0.chromosome && side(a.0) == side(b.0))
        {
            let mut farthest = windows[0];
            for &(at, index) in &windows[1..] {
                let (ahead, length) = ((at.start - farthest.0.start) as usize, at.length as usize);
                let shared = (farthest.0.length as usize).saturating_sub(ahead).min(length);
                // Two alleles, or two species, may have the same coordinates and other sites.
                let is_same = || {
                    let theirs = along_genome(farthest.1, farthest.0.reverse).skip(ahead);
                    theirs.zip(along_genome(index, at.reverse)).all(|(a, b)| a == b)
                };
                if shared > 0 && is_same() {
                    spans.push((
                        index,
                        if at.reverse { length - shared..length } else { 0..shared },
                    ));
                }
                if shared < length {
                    farthest = (at, index);
                }
            }
        }
        let global = |(index, span): (usize, Range<usize>)| {
            let start = sequences.span(index).start;
            (start + span.start, start + span.end)
        };
        let mut reaches: Vec<(usize, usize)> = spans.into_iter().map(global).collect();
        reaches.sort_unstable();
        (1..reaches.len()).for_each(|at| reaches[at].1 = reaches[at].1.max(reaches[at - 1].1));
        Self { reaches }
    }

    pub fn is_empty(&self) -> bool {
        self.reaches.is_empty()
    }

    /// Whether another window lists the site at this position.
    pub fn holds(&self, position: u64, width: usize) -> bool {
        let begun = self.reaches.partition_point(|reach| reach.0 as u64 <= position);
        begun > 0 && position + width as u64 <= self.reaches[begun - 1].1 as u64
    }
}
