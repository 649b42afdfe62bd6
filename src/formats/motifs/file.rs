//! One file of motifs: telling its format, and reading it.

use super::alphabet::Alphabet;
use super::draft::{Draft, Line, Orientation};
use super::{meme, meme_xml, plain, rows, transfac, values, words};
use crate::base::motif::Motif;
use crate::formats::{Source, Text, counted, grouped, limits, quoted};
use crate::{Error, Notice, Notices, Result};
use std::collections::BTreeSet;

#[derive(Debug)]
pub struct Motifs {
    pub format: &'static str,
    /// What the numbers were: counts, frequencies or log-odds.
    pub values: &'static str,
    pub alphabet: Alphabet,
    pub motifs: Vec<Motif>,
    pub warnings: Notices,
}

/// Whether the lines have the keywords of a format, and are not only rows that a table could have too.
pub fn is_titled(lines: &[String]) -> bool {
    let lines: Vec<Line> = lines.iter().map(|line| (0, line.as_str())).collect();
    let has_heading = |line: &Line| line.1.starts_with('>') || rows::letter_order(line.1).is_some();
    meme::is_meme(&lines)
        || meme_xml::is_xml(&lines)
        || transfac::is_transfac(&lines)
        || lines.iter().take(40).any(has_heading)
        || lines
            .iter()
            .take(40)
            .filter_map(|line| rows::Row::parse(line.1))
            .any(|row| row.letter.is_some())
}

pub fn is_motifs(lines: &[String]) -> bool {
    let lines: Vec<Line> = lines.iter().map(|line| (0, line.as_str())).collect();
    meme::is_meme(&lines)
        || meme_xml::is_xml(&lines)
        || transfac::is_transfac(&lines)
        || words::is_jaspar_sites(&lines)
        || words::is_degenerate_patterns(&lines)
        || plain::is_matrices(&lines)
}

pub fn read_file(source: &Source, orientation: Orientation) -> Result<Motifs> {
    let mut text = Text::open(source, limits::MOTIF_BYTES)?;
    // One string holds every line, as a file of many short ones would take far more on its own.
    let mut all = String::new();
    while let Some(line) = text.line()? {
        all.extend([&line, "\n"]);
    }
    let mut motifs = parse(&all, orientation).map_err(|error| error.in_file(&source.name))?;
    motifs.warnings.extend(text.warnings());
    Ok(motifs)
}

pub fn parse(text: &str, orientation: Orientation) -> Result<Motifs> {
    let padding = |c: char| c.is_whitespace() || ",;".contains(c);
    let lines = (1..).zip(text.lines().map(|line| line.trim_start().trim_end_matches(padding)));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<Line> = lines.take(limits::MOTIFS * 100 + 1).collect();
    let top = &lines[..lines.len().min(400)];
    let too_many = || {
        let cause = format!("there are more than the limit of {} motifs", grouped(limits::MOTIFS));
        Error::refused(cause, "Split the library")
    };
    if lines.len() > limits::MOTIFS * 100 {
        return Err(too_many());
    }
    let mut warnings = Notices::default();
    let (format, mut drafts) = if meme_xml::is_xml(top) {
        ("MEME XML", meme_xml::read(text)?)
    } else if meme::is_meme(top) {
        ("MEME", meme::read(&lines)?)
    } else if transfac::is_transfac(top) {
        ("TRANSFAC", transfac::read(&lines)?)
    } else if plain::has_rows(top) {
        plain::read(&lines, orientation, &mut warnings)?
    } else {
        words::read(&lines)?
    };
    if drafts.len() > limits::MOTIFS {
        return Err(too_many());
    }

    // A file that was cut short ends with a motif that has no matrix, and is refused below.
    if drafts.last().is_some_and(|last| !last.columns.is_empty()) {
        let empty: Vec<Draft> = drafts.extract_if(.., |draft| draft.columns.is_empty()).collect();
        warnings.extend(empty.first().map(|first| {
            format!(
                "Skipped {} with no matrix, such as {} at line {}.",
                counted(empty.len(), "motif"),
                quoted(&first.id),
                first.line
            )
        }));
    }

    let alphabet = Alphabet::of(top, format == "IUPAC");
    let mut found = Motifs { format, alphabet, values: "", motifs: Vec::new(), warnings };
    let (mut ids, mut renamed) = (BTreeSet::new(), Vec::new());
    for (index, mut draft) in drafts.into_iter().enumerate() {
        let cut = |text: &str| {
            text.trim_matches('"').chars().take(limits::NAME_BYTES).collect::<String>()
        };
        (draft.id, draft.name) = (cut(&draft.id), cut(&draft.name));
        if draft.id.is_empty() {
            draft.id = format!("motif_{}", index + 1);
        }
        while !ids.insert(draft.id.clone()) {
            renamed.push(draft.id.clone());
            draft.id = format!("{}_{}", draft.id, index + 1);
        }
        let (motif, values) = values::interpret(draft, &mut found.warnings)?;
        found.values = if index == 0 || found.values == values { values } else { "mixed" };
        found.motifs.push(motif);
    }
    if found.motifs.is_empty() {
        return Err(Error::refused(
            "there are no motifs",
            "Give a matrix, or an IUPAC string such as TGASTCA",
        ));
    }
    if let Some(first) = renamed.first() {
        found.warnings.push(Notice::routine(format!(
            "{} had the id of an earlier one, such as {}, and got their number in the file added.",
            counted(renamed.len(), "motif"),
            quoted(first)
        )));
    }
    Ok(found)
}
