//! A job's model of word weights: its setting and its file.

use super::Inputs;
use crate::Result;
use crate::formats::table::not_used;
use crate::formats::{base_name, word_weights};
use crate::job::settings::{Declared, FileKind, Topic, file};
use crate::motifs::word_model::Weights;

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
