//! Where a single motif lies, in four bytes a site, since a search holds those of all motifs at once.

use crate::motifs::modules::model::SiteList;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A search of all sites would miss the cache at most steps, so it keeps to a block with about this many.
const SITES_PER_BLOCK: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Places {
    /// Among the letters of all sequences, ascending.
    starts: Vec<u32>,
    /// Where the sites of each block of 2^`block_bits` letters begin among those.
    blocks: Vec<u32>,
    block_bits: u32,
    /// One for each site, or only one where all are as wide.
    widths: Vec<u32>,
    /// A bit for each sequence that has a site. Empty words at the end are left out.
    pub holders: Vec<u64>,
}

impl Places {
    /// `origin` says where a sequence starts among the letters of all.
    pub fn new(list: &SiteList, origin: impl Fn(usize) -> usize) -> Self {
        let mut holders = vec![0; list.sequences.last().map_or(0, |&last| last as usize / 64 + 1)];
        list.sequences
            .iter()
            .for_each(|&sequence| holders[sequence as usize / 64] |= 1 << (sequence % 64));
        let widths = || list.sites.iter().map(|site| site.end - site.start);
        let kept = if widths().min() == widths().max() { 1 } else { usize::MAX };
        let sites = list.sequences.iter().zip(&list.sites);
        let starts = sites.map(|(&sequence, site)| origin(sequence as usize) as u32 + site.start);
        let starts: Vec<u32> = starts.collect();
        let last = starts.last().map_or(0, |&last| u64::from(last));
        let block_bits =
            (last * SITES_PER_BLOCK as u64 / starts.len().max(1) as u64).max(1).ilog2();
        let before =
            |block: u64| starts.partition_point(|&at| u64::from(at) >> block_bits < block) as u32;
        let blocks = (0..=(last >> block_bits) + 1).map(before).collect();
        Self { starts, blocks, block_bits, widths: widths().take(kept).collect(), holders }
    }

    pub fn support(&self) -> usize {
        self.holders.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The spans of the sites that start among these letters.
    pub fn within(&self, letters: Range<u32>) -> impl Iterator<Item = Range<u32>> + Clone {
        let block =
            ((u64::from(letters.start) >> self.block_bits) as usize).min(self.blocks.len() - 2);
        let [from, to] = [self.blocks[block] as usize, self.blocks[block + 1] as usize];
        let first = from + self.starts[from..to].partition_point(|&start| start < letters.start);
        let sites =
            (first..).zip(&self.starts[first..]).take_while(move |site| *site.1 < letters.end);
        sites.map(|(at, &start)| start..start + self.widths[at.min(self.widths.len() - 1)])
    }
}
