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
