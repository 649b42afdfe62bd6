//! The gaps between the sites of two motifs, by orientation, and a test for preferred ones.

use super::Strands;
use crate::base::seq::Strand;
use crate::base::stats::{Log10, binomial_tail};
use serde::{Deserialize, Serialize};

/// Where the second motif lies from the first, and on which strand.
pub const ORIENTATIONS: [&str; 4] = [
    "after, same strand",
    "after, opposite strand",
    "before, same strand",
    "before, opposite strand",
];
/// A gap is compared with those up to this many letters shorter or longer, in every orientation.
const NEIGHBOURS: usize = 6;
/// Words of like composition favour one strand a little, at every gap.
const MARGIN: f64 = 1.5;
/// Bounds the preferred gaps that are listed, each of which takes a pass over all gaps.
const MOST_PREFERRED: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spacing {
    /// For each orientation and each gap from 0, the sequences that have it.
    pub sequences: [Vec<u32>; 4],
    /// The gaps that are commoner than their neighbours, the most significant first.
    pub preferred: Vec<PreferredGap>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PreferredGap {
    pub orientation: usize,
    pub gap: usize,
    /// Corrected for every gap and orientation.
    pub pvalue: Log10,
}

impl Spacing {
    /// `first` has the starts of the first motif; `second` those of the second as it is, and mirrored.
    pub fn new(
        strands: &Strands,
        first: (&[u32], u32),
        second: ([&[u32]; 2], u32),
        max_gap: u32,
    ) -> Self {
        let sequences = std::array::from_fn(|orientation| {
            let (mut counts, mut latest) =
                (vec![0; max_gap as usize + 1], vec![usize::MAX; max_gap as usize + 1]);
            let (others, is_after) = (second.0[orientation % 2], orientation < 2);
            for &start in first.0 {
                let (span, sequence) = (strands.span_at(start), strands.sequence_of(start));
                let Some(nearest) =
                    (if is_after { Some(start + first.1) } else { start.checked_sub(second.1) })
                else {
                    continue;
                };
                let (low, high) = if is_after {
                    (nearest, nearest + max_gap)
                } else {
                    (nearest.saturating_sub(max_gap), nearest)
                };
                let from = others.partition_point(|&at| at < low.max(span.start));
                for other in others[from..].iter().take_while(|&&at| at <= high.min(span.end)) {
                    let gap = other.abs_diff(nearest) as usize;
                    counts[gap] +=
                        u32::from(std::mem::replace(&mut latest[gap], sequence) != sequence);
                }
            }
            counts
        });
        Self { preferred: preferred(&sequences, strands.read), sequences }
    }
}

/// A preferred gap is set aside before the next is sought, or it would hide its neighbours.
fn preferred(counts: &[Vec<u32>; 4], strand: Strand) -> Vec<PreferredGap> {
    let (gaps, mut found) = (counts[0].len(), Vec::<PreferredGap>::new());
    // The odd ones are on opposite strands.
    let orientations = (0..4).step_by(if strand.is_given() { 2 } else { 1 });
    while found.len() < MOST_PREFERRED {
        let cells = |near: std::ops::Range<usize>| {
            let all = near
                .flat_map(|gap| orientations.clone().map(move |orientation| (orientation, gap)));
            all.filter(|&cell| found.iter().all(|taken| (taken.orientation, taken.gap) != cell))
        };
        let test = |(orientation, gap): (usize, usize)| {
            let near = || cells(gap.saturating_sub(NEIGHBOURS)..gaps.min(gap + NEIGHBOURS + 1));
            let among = |cells: Vec<(usize, usize)>, margin: f64| {
                let total = cells.iter().map(|cell| u64::from(counts[cell.0][cell.1])).sum();
                binomial_tail(counts[orientation][gap].into(), total, margin / cells.len() as f64)
            };
            // A pair that keeps to one orientation, at any gap, beats the other three at every gap.
            let own: Vec<_> = near().filter(|cell| cell.0 == orientation).collect();
            let within_own = if own.len() > 1 { among(own, 1.0) } else { Log10(f64::MIN) };
            let pvalue = Log10(among(near().collect(), MARGIN).0.max(within_own.0));
            PreferredGap {
                orientation,
                gap,
                pvalue: pvalue.corrected_for(orientations.len() * gaps),
            }
        };
        match cells(0..gaps).map(test).min_by(|a, b| a.pvalue.total_cmp(&b.pvalue)) {
            Some(best) if best.pvalue.is_significant() => found.push(best),
            _ => break,
        }
    }
    found
}
