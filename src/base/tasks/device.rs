//! The choice between scanning on the CPU and on a graphics processor.

use crate::base::motif::MAX_WIDTH;
use crate::base::scan::{self, CompactHits, Hit, Matcher, PART, Reduction};
use crate::base::seq::Sequences;
use futures::future::LocalBoxFuture;
use std::pin::Pin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backend {
    Auto,
    Cpu,
    Gpu,
}

/// The sites of each matcher; nothing if the device failed.
pub type DeviceScan<'a> = Pin<Box<dyn Future<Output = Option<Vec<Vec<Hit>>>> + 'a>>;

/// Is given a motif's index, that of a sequence, and the motif's values from that sequence on.
pub type TakeReduced<'a> = &'a mut dyn FnMut(usize, usize, &[u16]);

/// A graphics processor that can scan.
pub trait Device {
    fn scan<'a>(&'a self, codes: &'a [u8], matchers: &'a [Matcher]) -> DeviceScan<'a>;

    /// Hands over each motif's values in the order of the sequences, but may leave out those that are 0.
    /// Nothing if the device failed or the work does not suit it: the caller then scans for the sites.
    fn reduce<'a>(
        &'a self,
        sequences: &'a Sequences,
        matchers: &'a [Matcher],
        reduction: Reduction,
        take: TakeReduced<'a>,
    ) -> LocalBoxFuture<'a, Option<()>>;
}

/// Scans on the device if there is one that works, and says whether there was.
pub async fn scan_on(
    device: Option<&dyn Device>,
    codes: &[u8],
    matchers: &[Matcher],
) -> (Vec<Vec<Hit>>, bool) {
    if let Some(device) = device
        && let Some(hits) = device.scan(codes, matchers).await
    {
        return (hits, true);
    }
    (scan::scan(codes, matchers), false)
}

/// The same for many motifs on a long text, which is taken a part at a time to save memory.
pub async fn scan_compactly(
    device: Option<&dyn Device>,
    codes: &[u8],
    matchers: &[Matcher],
) -> (Vec<CompactHits>, bool) {
    const OWN: usize = PART - MAX_WIDTH;
    let mut all = Vec::from_iter(matchers.iter().map(|one| CompactHits::new(one.threshold)));
    let mut on_device = device.is_some();
    for start in (0..codes.len()).step_by(OWN) {
        let part = &codes[start..codes.len().min(start + PART)];
        let (found, was_on_device) = scan_on(device, part, matchers).await;
        for (compact, hits) in all.iter_mut().zip(found) {
            let own = hits.partition_point(|hit| (hit.position as usize) < OWN);
            compact.extend(&hits[..own], start as u32);
        }
        on_device &= was_on_device;
    }
    (all, on_device)
}

/// How many motifs a task scans at a time. They share the cost of the scanner's index, so the more
/// the better, as long as each worker gets a few tasks.
pub fn motifs_per_task(motifs: usize, letters: usize, workers: usize) -> usize {
    /// The most motifs times letters, which bounds the sites that a task holds.
    const MOST_WORK: u64 = 5_000_000_000;
    const TASKS_PER_WORKER: usize = 4;
    const FEWEST: usize = 48;
    let even = motifs.div_ceil(TASKS_PER_WORKER * workers).max(FEWEST);
    (even as u64).min(MOST_WORK / letters.max(1) as u64).max(1) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::{Matrix, ScoreMatrix};
    use crate::base::seq::Background;

    #[test]
    fn a_scan_in_parts_finds_each_site_at_their_seam_once() {
        let background = &Background::UNIFORM;
        let matchers = [4, MAX_WIDTH].map(|width| {
            let run = Matrix::from_pattern(&"A".repeat(width)).unwrap();
            let scores = ScoreMatrix::new(&run, 20.0, background);
            Matcher::new(scores.clone(), scores.best(), background)
        });
        let mut codes = vec![1; PART + 1000];
        codes[PART - 400..PART + 400].fill(0);
        let (found, _) = pollster::block_on(scan_compactly(None, &codes, &matchers));
        for (hits, matcher) in found.iter().zip(&matchers) {
            let starts = hits.to_vec().into_iter().map(|hit| hit.position as usize);
            assert!(starts.eq(PART - 400..=PART + 400 - matcher.width()));
        }
    }
}
