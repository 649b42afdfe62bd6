//! A job's model of word weights: its setting, its file, and the form in which a report keeps it.

use super::Inputs;
use crate::Result;
use crate::formats::table::not_used;
use crate::formats::{base_name, word_weights};
use crate::job::settings::{Declared, FileKind, Topic, file};
use crate::motifs::word_model::{LONGEST_WORD, Weights, mirror};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

/// The role of the file.
pub const WEIGHTS: &str = "weights";
pub const LEE: &str = "Lee D, Gorkin DU, Baker M, Strober BJ, Asoni AL, McCallion AS, Beer MA (2015). A method to predict the impact of regulatory variants from DNA sequence. Nature Genetics 47:955-961.";

pub fn setting() -> Declared<Option<String>> {
    file(
        None,
        &[],
        "Weights",
        "A model as a table of words and their weights, from learn or deltaSVM",
    )
    .under(Topic::Main)
    .usual_files(&[FileKind::WordWeights])
}

pub fn read(inputs: &mut Inputs, name: &str) -> Result<Weights> {
    let table = word_weights::read(&inputs.files.open_as_stage(name, "Reading the weights")?)?;
    let summary = table.summary() + &not_used(&table.unused);
    inputs.note(WEIGHTS, name, table.listed, summary, &table.warnings);
    if !inputs.strand.is_given() && !table.weights.is_symmetric() {
        inputs.warn(format!(
            "{}: Some words weigh otherwise than their reverse complements, as in a model of RNA. Letters were scored as they are given, and positions on the plus strand.",
            base_name(name)
        ));
    }
    Ok(table.weights)
}

/// A weight for every word of one length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct WordWeights {
    /// The letters of a word.
    pub length: usize,
    /// If so, a word is left out where its reverse complement comes before it, as it weighs the same.
    pub symmetric: bool,
    /// The weights of the words in alphabetical order, as little-endian 32-bit floats in base64.
    pub base64: String,
}

impl WordWeights {
    pub(crate) fn new(weights: &Weights) -> Self {
        let (length, symmetric) = (weights.length(), weights.is_symmetric());
        let mut bytes = Vec::new();
        for (word, weight) in (0..).zip(weights.table()) {
            if !symmetric || word <= mirror(word, length) {
                bytes.extend_from_slice(&weight.to_le_bytes());
            }
        }
        Self { length, symmetric, base64: STANDARD.encode(bytes) }
    }

    /// Nothing if they are damaged.
    pub(crate) fn unpacked(&self) -> Option<Weights> {
        let length = Some(self.length).filter(|length| (1..=LONGEST_WORD).contains(length))?;
        let bytes = STANDARD.decode(&self.base64).ok()?;
        let mut listed = bytes.as_chunks().0.iter().map(|&four| f32::from_le_bytes(four));
        let mut table = Vec::new();
        for word in 0..1 << (2 * length) {
            let earlier = table.get(mirror(word, length) as usize).filter(|_| self.symmetric);
            table.push(earlier.copied().or_else(|| listed.next().filter(|one| one.is_finite()))?);
        }
        listed.next().is_none().then(|| Weights::new(length, table))
    }
}
