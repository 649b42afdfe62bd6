//! Protein sequences, and the patterns that take the place of a library for them.

use super::Inputs;
use super::library::LIBRARIES;
use crate::Result;
use crate::base::seq::Sequences;
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, counted, protein};
use crate::motifs::modules::gcmd::enumerate;
use crate::motifs::modules::model::Component;
use crate::motifs::modules::singles::component;

pub fn is_input(inputs: &Inputs) -> Result<bool> {
    Ok(sniff(&inputs.files.open(inputs.input)?)? == FileKind::Protein)
}

pub fn load(
    inputs: &mut Inputs,
    role: &str,
    name: &str,
    top: usize,
) -> Result<(Vec<String>, Sequences)> {
    let source = inputs.files.open(name)?;
    if sniff(&source)? != FileKind::Protein {
        return Err(source
            .refuse("the input is protein, and this is not", "Give protein sequences as FASTA"));
    }
    let (names, proteins) = protein::read(&source, top)?;
    inputs.note(role, name, names.len(), counted(names.len(), "protein"), &[]);
    Ok((names, proteins))
}

/// The library as protein patterns: a file, or the patterns themselves. None if it is a bundled one.
pub fn patterns(
    inputs: &mut Inputs,
    proteins: &Sequences,
) -> Result<Option<Vec<(Component, f64)>>> {
    let name = inputs.library_name;
    let patterns = match inputs.files.open(name) {
        _ if LIBRARIES.contains(&name) => return Ok(None),
        Ok(source) => protein::read_patterns(&source)?,
        Err(missing) if !name.contains('-') => return Err(missing),
        Err(_) => protein::patterns(name.split([' ', ';']))?,
    };
    inputs.note("library", name, patterns.len(), counted(patterns.len(), "pattern"), &[]);
    let shares = enumerate::shares(proteins);
    Ok(Some(
        patterns.into_iter().map(|(name, pattern)| component(name, pattern, &shares)).collect(),
    ))
}
