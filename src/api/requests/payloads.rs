//! The values that requests and their answers carry.

use crate::base::motif::Motif;
use crate::base::tasks::wire::Encoded;
use crate::job::sites::Region;
use crate::report::table::Table;
use crate::report::view::{Figure, View};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Finished {
    pub view: View,
    /// The largest memory of any worker that took part.
    pub peak_bytes: u64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum MapTarget {
    Region(Region),
    /// A sequence's name, or `name:start-end`.
    Named(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum TableRef {
    /// A whole table, under an id that no other table or result has.
    Given(u32, Encoded<Table>),
    /// The result, and the key that its report knows the table by.
    OfResult(u32, String),
}

/// A chain of loci. Only as many are drawn as there are colours.
#[derive(Serialize, Deserialize)]
pub struct Tube {
    pub points: Vec<[f32; 3]>,
    pub joined: Vec<bool>,
    pub colours: Vec<[u8; 3]>,
    pub radius: f32,
}

/// One frame of a tube.
#[derive(Serialize, Deserialize)]
pub struct Shot {
    /// By columns.
    pub rotation: [[f32; 3]; 3],
    pub zoom: f32,
    /// How far the farthest locus lies from the centre.
    pub reach: f32,
    pub perspective: f32,
    pub marks: Option<[[f32; 3]; 2]>,
    /// In pixels.
    pub size: [u32; 2],
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Adapter {
    pub name: String,
    pub is_software: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Engine {
    Scalar,
    Simd,
    Gpu,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Timing {
    pub motif_letters: f64,
    pub seconds: f64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DrawnMap {
    pub figure: Figure,
    /// What it shows.
    pub region: Region,
    /// How many records there are to show.
    pub records: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct LibraryPage {
    /// How many motifs match in all.
    pub matching: usize,
    pub motifs: Vec<Motif>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ParsedMotifs {
    pub motifs: Vec<Motif>,
    /// How the text was read, in a phrase.
    pub format: String,
    pub warnings: Vec<String>,
}

/// One hard case of scanning.
#[derive(Serialize, Deserialize)]
pub struct Agreement {
    pub case: String,
    pub sites: usize,
    /// The back ends that found exactly the sites of the scalar reference.
    pub agreeing: Vec<Engine>,
}
