//! The search of one chromosome for loops and boundaries, and the false discovery rate across all
//! chromosomes.

use super::boundaries::{self, Dip};
use super::loops::{self, Neighbourhoods, Pixel};
use super::pictures::{self, Excerpt};
use super::{Band, Modelled};
use crate::base::stats::{Log10, qvalues};
use crate::hic::Bin;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Of an anchor that is wider still, only the middle is tested.
const MOST_ANCHOR_BINS: u64 = 20;

/// The small p-values among a number of tests.
#[derive(Default, Serialize, Deserialize)]
pub struct Tests(Vec<Log10>, u64);

impl Tests {
    /// Gives the q-value of any of the p-values of `all`.
    pub fn corrected(all: Vec<&Self>) -> impl Fn(Log10) -> Log10 + use<> {
        let mut pvalues: Vec<Log10> = all.iter().flat_map(|one| one.0.iter().copied()).collect();
        pvalues.sort_by(Log10::total_cmp);
        let once_each: Vec<_> = pvalues.iter().map(|&pvalue| (pvalue, 1)).collect();
        let found = qvalues(&once_each, all.iter().map(|one| one.1).sum::<u64>() as f64);
        move |pvalue| found[pvalues.partition_point(|&other| other < pvalue)]
    }
}

#[derive(Serialize, Deserialize)]
pub struct Candidate {
    /// Nothing for a given loop where the map has too little data.
    pub pixel: Option<Pixel>,
    /// Observed over expected around it.
    pub surroundings: Vec<f32>,
}

/// What one chromosome holds, before the correction for all tests.
#[derive(Serialize, Deserialize)]
pub struct Calls {
    pub candidates: Vec<Candidate>,
    pub pixels: Tests,
    pub dips: Vec<Dip>,
    pub edges: Tests,
    pub junctions: Vec<Pixel>,
    pub insulation: Vec<f32>,
    /// The map around the surest candidate, with its p-value, or else around the deepest dip.
    pub excerpt: Option<(Log10, Excerpt)>,
    pub is_rescaled: bool,
    pub is_flat: bool,
}

/// The bins whose middles an anchor covers, or else the one that its own middle lies in. They are
/// counted from the start of `part`, and kept within it.
pub fn bins_of(anchor: &Bin, resolution: u64, part: &Range<u64>) -> Range<usize> {
    let (own, reach) = (anchor.start.midpoint(anchor.end) / resolution, MOST_ANCHOR_BINS / 2);
    let [start, end] = [anchor.start, anchor.end].map(|at| (at + resolution / 2) / resolution);
    let [start, end] = match anchor.end - anchor.start > resolution {
        true => [start.max(own.saturating_sub(reach)), end.min(own + reach)],
        false => [own, own + 1],
    };
    (start.max(part.start) - part.start) as usize..(end.min(part.end) - part.start) as usize
}

/// With `given`, which are the bins of some loops' anchors, those loops alone are tested.
pub fn call(
    band: Band,
    resolution: u64,
    farthest: usize,
    given: Option<Vec<[Range<usize>; 2]>>,
) -> Calls {
    let map = Modelled::new(band);
    let (candidates, pixels, junctions) = if let Some(given) = given {
        let test = |anchors: [Range<usize>; 2]| {
            // The pile-up is of the middles, since the best pixels would show a peak by chance.
            let middle = anchors.each_ref().map(|bins| bins.start.midpoint(bins.end));
            Candidate {
                pixel: loops::judge_anchors(&map, resolution, anchors),
                surroundings: loops::surroundings(&map, middle),
            }
        };
        let all: Vec<Candidate> = given.into_iter().map(test).collect();
        let pvalues: Vec<Log10> = all.iter().filter_map(|one| Some(one.pixel?.pvalue)).collect();
        let count = pvalues.len() as u64;
        (all, Tests(pvalues, count), Vec::new())
    } else {
        let found = loops::search(&map, &Neighbourhoods::new(resolution), farthest);
        let kept = |&peak: &Pixel| Candidate {
            pixel: Some(peak),
            surroundings: loops::surroundings(&map, peak.bins),
        };
        (found.peaks.iter().map(kept).collect(), Tests(found.pvalues, found.tests), found.junctions)
    };
    let window = boundaries::window(resolution);
    let crossings = boundaries::crossings(&map, window);
    let dips = boundaries::dips(&crossings, window);

    let surest =
        candidates.iter().filter_map(|one| one.pixel).min_by(|a, b| a.pvalue.total_cmp(&b.pvalue));
    let deepest = dips.iter().min_by(|a, b| a.pvalue.total_cmp(&b.pvalue));
    let shown = surest
        .map(|pixel| (pixel.pvalue, pixel.bins))
        .or(deepest.map(|dip| (Log10::ONE, [dip.bin; 2])));
    Calls {
        candidates,
        pixels,
        edges: Tests(
            dips.iter().map(|dip| dip.pvalue).collect(),
            crossings.iter().flatten().count() as u64,
        ),
        dips,
        junctions,
        insulation: boundaries::scores(&crossings),
        excerpt: shown.map(|(pvalue, bins)| (pvalue, pictures::around(&map, bins))),
        is_rescaled: map.is_rescaled,
        is_flat: map.is_flat,
    }
}
