//! The choice between scanning on the CPU and on a graphics processor.

use crate::{
    scan::{self, Hit, Matcher},
    settings::choices,
};
use std::pin::Pin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backend {
    Auto,
    Cpu,
    Gpu,
}

choices! { Backend { Auto = "auto", Cpu = "cpu", Gpu = "gpu" } }

/// The sites of each matcher; nothing if the device failed.
pub type DeviceScan<'a> = Pin<Box<dyn Future<Output = Option<Vec<Vec<Hit>>>> + 'a>>;

/// A graphics processor that can scan.
pub trait Device {
    fn scan<'a>(&'a self, codes: &'a [u8], matchers: &'a [Matcher]) -> DeviceScan<'a>;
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

/// How many motifs a task scans at a time. They share the cost of the scanner's index, so the more
/// the better, as long as each worker gets a few tasks.
pub fn motifs_per_task(motifs: usize, letters: usize, workers: usize) -> usize {
    /// The most motifs times letters, which bounds the sites that a task holds.
    const MOST_WORK: usize = 1_000_000_000;
    const TASKS_PER_WORKER: usize = 4;
    const FEWEST: usize = 48;
    let even = motifs.div_ceil(TASKS_PER_WORKER * workers).max(FEWEST);
    even.min(MOST_WORK / letters.max(1)).max(1)
}
