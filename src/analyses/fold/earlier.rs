//! Taking a structure over from the result on show, so that painting it does not fold it again.

use super::map::Map;
use super::settings::Settings;
use super::stored::Fold;
use crate::base::stats::mix;
use crate::base::tasks::wire;
use crate::job::Run;
use crate::job::input::EARLIER_REPORT;
use serde::Deserialize;

/// Of all that decides a map's structure.
pub fn fingerprint(map: &Map, settings: &Settings, seed: u64) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let options = wire::encode(&(
        version,
        &map.bins,
        map.is_raw,
        &map.weights,
        settings.alpha,
        settings.program,
    ));
    let values = (0..map.bins.len()).flat_map(|bin| map.contacts.row(bin)).map(|v| v.to_bits());
    let words = options.into_iter().map(u32::from).chain(values);
    format!("{:016x}", words.fold(seed, |hash, word| mix(hash, word.into())))
}

/// The earlier result, if it has this fingerprint.
pub fn matching(run: &Run<'_>, fingerprint: &str) -> Option<Fold> {
    #[derive(Deserialize)]
    struct Report {
        fold: Fold,
    }
    let json = run.inputs.files.open(EARLIER_REPORT).ok()?.head(u64::MAX).ok()?;
    let Report { fold } = serde_json::from_slice(&json).ok()?;
    (fold.fingerprint.as_deref() == Some(fingerprint)).then_some(fold)
}
