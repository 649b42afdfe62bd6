//! The part of `report.json` on simulated sequences.

use serde::{Deserialize, Serialize};

/// The result that recovers one planted pattern best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Recovery {
    /// The name of the pattern.
    pub planted: String,
    /// How often it was planted.
    pub sites: usize,
    /// The name of the result; nothing if none comes close.
    pub result: Option<String>,
    /// The share of the planted sites that the result's best site in their sequence covers.
    pub sensitivity: f64,
    /// The share of the result's best sites that are planted ones.
    pub precision: f64,
}
