//! The version of `report.json`, and the one way in which a stored report is read.

use crate::{Error, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// Fields may be added within a version. Any other change needs the next one, and a migration here.
pub const REPORT_FORMAT: u32 = 1;

/// That of a report which states none.
pub fn first_format() -> u32 {
    1
}

/// What a report of any format has.
#[derive(Deserialize)]
struct Header {
    #[serde(default = "first_format")]
    format: u32,
    #[serde(rename = "analysis")]
    _analysis: String,
}

/// Reads a `report.json` as a whole, or as some of its parts.
pub fn read_report<T: DeserializeOwned>(json: &[u8], remedy: &str) -> Result<T> {
    let foreign =
        |error| Error::refused(format!("this is not a Motifold report ({error})"), remedy);
    let Header { format, .. } = serde_json::from_slice(json).map_err(foreign)?;
    if format > REPORT_FORMAT {
        return Err(Error::refused(
            format!(
                "the report has format {format}, and this Motifold reads up to {REPORT_FORMAT}"
            ),
            "Open it in a newer Motifold",
        ));
    }
    serde_json::from_slice(json).map_err(foreign)
}
