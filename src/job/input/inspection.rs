//! How a file is understood, as its card and `motifold inspect` show it.

use super::Extent;
use crate::job::settings::FileKind;
use serde::{Deserialize, Serialize};

/// What a contact file holds, and the raw upper triangle of a part of it, with its diagonal.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ContactFacts {
    /// Those that have contacts.
    pub chromosomes: Vec<String>,
    pub resolutions: Vec<u64>,
    /// The names of the file's maps, if it has several.
    pub maps: Vec<String>,
    pub region: String,
    pub resolution: u64,
    pub bins: u64,
    pub nonzero: u64,
    pub sum: f64,
    /// The name of the stored weights, and the sum with them.
    pub weights: Option<String>,
    pub weighted_sum: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    pub name: String,
    pub kind: FileKind,
    pub format: String,
    pub records: Option<u64>,
    pub summary: String,
    /// The first record's name, or a peak's chromosome, 0-based start and end.
    pub first: Option<String>,
    /// The first record's length or width.
    pub first_length: Option<u64>,
    pub warnings: Vec<String>,
    /// The roles of a table's columns, such as "chrom = seqnames, start = start".
    pub columns: Option<String>,
    /// Its other columns, each with the type of its values.
    pub unused: Vec<String>,
    pub contacts: Option<ContactFacts>,
    /// Whether its sequences are written with U, for which the page proposes one strand.
    pub is_rna: bool,
    /// For the page alone.
    pub extent: Extent,
    pub has_conditions: bool,
    /// A number for the factor that the name of a file of peaks mentions.
    pub factor: Option<u32>,
    /// Whether it is a table with the levels of many factors.
    pub is_expression: bool,
}

impl Inspection {
    /// The facts of a contact map stand beside the other fields.
    pub fn to_json(&self) -> String {
        let mut json = serde_json::json!(self);
        if let Some(fields) = json.as_object_mut() {
            fields.remove("extent");
            fields.remove("has_conditions");
            fields.remove("is_rna");
            fields.remove("factor");
            fields.remove("is_expression");
            if let Some(serde_json::Value::Object(contacts)) = fields.remove("contacts") {
                fields.extend(contacts);
            }
        }
        format!("{json:#}\n")
    }
}
