//! What the page asks the map browser for, and what it gets.

use crate::hic::Bin;
use crate::report::view::Figure;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Showing {
    Contacts,
    OverExpected,
    /// The input over the second map.
    Ratio,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub place: Bin,
    pub showing: Showing,
    /// Of the figure, in pixels.
    pub width: f64,
}

/// One square of the figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// Its left, top and side, in pixels.
    pub frame: [f64; 3],
    /// What is shown, and the file's own value, by rows. NaN where a bin has too little data.
    pub values: Vec<[f32; 2]>,
    /// What the shown values are.
    pub quantity: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub figure: Figure,
    /// Of whole bins, so it may reach past the chromosome's end.
    pub place: Bin,
    pub resolution: u64,
    /// Where the chromosome's contacts begin and end.
    pub limits: [u64; 2],
    pub panels: Vec<Panel>,
    pub has_second_map: bool,
}
