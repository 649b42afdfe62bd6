//! Summaries of a gapped pattern for the report: a matrix for each box, its gaps and its sites.

use super::occurrences::boxes_of;
use super::spacing::Spacing;
use super::{BoxSearch, Occurrence, Pattern, Strands};
use crate::base::motif::Matrix;
use crate::base::seq::alphabet::N;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// Letters shown on each side of a box.
pub const FLANK: u32 = 3;
/// Added to each letter's count, so that no frequency is zero.
const PSEUDOCOUNT: f64 = 0.25;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PatternSite {
    pub sequence: usize,
    /// Its positions along the sequence as it was given, from 0.
    pub span: Range<u32>,
    pub reverse: bool,
    pub gaps: Vec<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Description {
    /// The letter frequencies of each box, with its flanks.
    pub boxes: Vec<Matrix>,
    /// The gaps between the first two boxes.
    pub spacing: Spacing,
    /// The commonest gaps, how many sites have them, and those sites' letters.
    pub mode: (Vec<u32>, usize, Matrix),
    pub sites: Vec<PatternSite>,
}

fn letters(strands: &Strands, starts: impl Iterator<Item = u32>, width: u32) -> Matrix {
    let mut counts = vec![[PSEUDOCOUNT; 4]; (width + 2 * FLANK) as usize];
    for start in starts {
        let span = strands.span_at(start);
        for at in start.saturating_sub(FLANK).max(span.start)..(start + width + FLANK).min(span.end)
        {
            let code = strands.codes()[at as usize];
            if code != N {
                counts[(at + FLANK - start) as usize][code as usize] += 1.0;
            }
        }
    }
    Matrix::from_counts(counts)
}

impl Description {
    pub fn new(
        strands: &Strands,
        levels: &[Vec<Occurrence>],
        widths: &[u32],
        spacing: Spacing,
    ) -> Self {
        let (starts, whole) = (boxes_of(levels), &levels[levels.len() - 1]);
        let gaps = |site: &[u32]| -> Vec<u32> {
            site.windows(2).zip(widths).map(|(pair, width)| pair[1] - pair[0] - width).collect()
        };
        let mut by_gaps = BTreeMap::<Vec<u32>, Vec<u32>>::new();
        starts.iter().for_each(|site| by_gaps.entry(gaps(site)).or_default().push(site[0]));
        let (mode, mode_starts) =
            by_gaps.into_iter().min_by_key(|entry| Reverse(entry.1.len())).unwrap_or_default();
        let matrix = letters(strands, mode_starts.iter().copied(), mode.iter().chain(widths).sum());
        let site = |(starts, found): (&Vec<u32>, &Occurrence)| {
            let reverse = strands.strand_of(found.start) % 2 == 1;
            let left = if reverse { strands.opposite(found.end - 1) } else { found.start };
            let start = left - strands.span_at(left).start;
            PatternSite {
                sequence: strands.sequence_of(left),
                span: start..start + found.end - found.start,
                reverse,
                gaps: gaps(starts),
            }
        };
        let mut sites: Vec<PatternSite> = starts.iter().zip(whole).map(site).collect();
        // A palindromic pattern is found on both strands.
        sites.sort_by_key(|site| (site.sequence, site.span.start, site.span.end));
        sites.dedup_by(|a, b| {
            (a.sequence, &a.span) == (b.sequence, &b.span) && a.reverse != b.reverse
        });
        let boxes = widths
            .iter()
            .enumerate()
            .map(|(index, &width)| letters(strands, starts.iter().map(|site| site[index]), width));
        Self { boxes: boxes.collect(), spacing, mode: (mode, mode_starts.len(), matrix), sites }
    }
}

impl BoxSearch {
    pub fn describe(&self, Pattern { boxes, fixed_gap, .. }: &Pattern) -> Description {
        let widths: Vec<u32> = boxes.iter().map(|&index| self.width(index)).collect();
        let mirrored =
            if self.strands.read.is_given() { Vec::new() } else { self.starts(boxes[1] ^ 1) };
        let second = ([&self.starts(boxes[1])[..], &mirrored], widths[1]);
        let spacing = Spacing::new(
            &self.strands,
            (&self.starts(boxes[0]), widths[0]),
            second,
            self.joining.max_gap,
        );
        Description::new(&self.strands, &self.occurrences(boxes, *fixed_gap), &widths, spacing)
    }
}
