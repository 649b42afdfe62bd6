//! The task that scans one chunk. The input is one stream of letters with an N after each record.
//! Chunks overlap by a motif's width, and each keeps the sites that start in its own part, so that
//! none is lost or doubled at a seam.

use crate::base::scan::Matcher;
use crate::base::seq::alphabet::N;
use crate::base::tasks::{Device, Task, scan_on};
use crate::job::sites::PackedSite;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Chunk {
    pub start: u64,
    /// How many of the letters are this chunk's own; the rest begin the next.
    pub owned: usize,
    #[serde(with = "serde_bytes")]
    pub codes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct ChunkSites {
    /// Encoded, by position, then motif, then strand.
    #[serde(with = "serde_bytes")]
    pub sites: Vec<u8>,
    /// Entry w counts the N-free windows of width w.
    pub windows: Vec<u64>,
    pub on_device: bool,
}

impl Task for Chunk {
    type Data = Vec<Matcher>;
    type Output = ChunkSites;

    async fn run(self, matchers: &Vec<Matcher>, device: Option<&dyn Device>) -> ChunkSites {
        let (hits, on_device) = scan_on(device, &self.codes, matchers).await;
        let mut sites = Vec::with_capacity(hits.iter().map(Vec::len).sum());
        for (motif, hits) in hits.into_iter().enumerate() {
            let kept = hits.into_iter().take_while(|hit| (hit.position as usize) < self.owned);
            sites.extend(kept.map(|hit| {
                PackedSite::new(self.start + u64::from(hit.position), motif, hit.reverse, hit.score)
            }));
        }

        let windows = count_windows(&self.codes, self.owned, matchers.iter().map(Matcher::width));
        ChunkSites { sites: PackedSite::encode(sites), windows, on_device }
    }
}

/// Entry w counts the N-free windows of width w that start within the first `owned` letters.
pub fn count_windows(codes: &[u8], owned: usize, widths: impl Iterator<Item = usize>) -> Vec<u64> {
    let (mut windows, mut start) = (vec![0; widths.max().unwrap_or(0) + 1], 0);
    for end in memchr::memchr_iter(N, codes).chain([codes.len()]) {
        for (width, count) in windows.iter_mut().enumerate().take(end - start + 1) {
            *count += (start..owned.min(end + 1 - width)).len() as u64;
        }
        start = end + 1;
    }
    windows
}
