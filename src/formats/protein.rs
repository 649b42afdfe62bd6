//! Protein sequences as FASTA, and patterns as PROSITE entries or one to a line.

use super::{Source, Text, grouped, header, limits, quoted};
use crate::base::seq::Sequences;
use crate::formats::records::is_unavailable;
use crate::motifs::modules::pattern::Pattern;
use crate::{Error, Result};

/// FASTA whose first letters are mostly ones that DNA does not have.
pub fn is_protein(lines: &[String]) -> bool {
    let body = lines
        .iter()
        .skip_while(|line| !line.starts_with('>'))
        .filter(|line| !line.starts_with('>') && !is_unavailable(line.as_bytes()));
    let letters: Vec<u8> =
        body.take(1).flat_map(|line| line.bytes()).map(|byte| byte.to_ascii_uppercase()).collect();
    let count = |wanted: &[u8]| letters.iter().filter(|letter| wanted.contains(letter)).count();
    count(b"EFILPQ") > 0
        && letters.len() >= 10
        && 10 * count(b"DEFHIKLMPQRSVWY") > 3 * (letters.len() - count(b"-."))
}

/// The names of the first `most` sequences, and those as capital letters.
pub fn read(source: &Source, most: usize) -> Result<(Vec<String>, Sequences)> {
    let (mut text, mut records) =
        (Text::open(source, limits::MOTIF_BYTES)?, Vec::<(String, Vec<u8>)>::new());
    let mut total = 0;
    while let Some(line) = text.line()? {
        let line = line.trim().trim_matches(['"', '\u{FEFF}']);
        if let Some(title) = line.strip_prefix('>') {
            if records.len() == most {
                break;
            }
            let title: String = title.trim().chars().take(limits::NAME_BYTES).collect();
            records.push((header::name(&title, records.len() as u64), Vec::new()));
        } else if let Some((_, letters)) =
            records.last_mut().filter(|_| !line.starts_with(['#', ';']))
        {
            for c in line
                .chars()
                .filter(|c| !(c.is_whitespace() || c.is_ascii_digit() || "-.*,".contains(*c)))
            {
                if !c.is_ascii_alphabetic() {
                    return Err(text.refuse(
                        format!("{} is not an amino acid", quoted(&c.to_string())),
                        "Remove it, or write X for it",
                    ));
                }
                letters.push(c.to_ascii_uppercase() as u8);
                total += 1;
            }
        }
        if total > limits::RESIDUES {
            return Err(source.refuse(
                format!("there are more than the limit of {} residues", grouped(limits::RESIDUES)),
                "Give one family",
            ));
        }
    }
    let proteins = records.iter().map(|record| &record.1).collect();
    Ok((records.into_iter().map(|record| record.0).collect(), proteins))
}

pub fn is_patterns(lines: &[String]) -> bool {
    let is_pattern = |line: &String| {
        line.split_whitespace()
            .last()
            .is_some_and(|word| word.matches('-').count() > 1 && Pattern::parse(word).is_ok())
    };
    lines.iter().any(|line| line.starts_with("PA   "))
        || lines.iter().skip(usize::from(lines.len() > 1)).all(is_pattern)
}

pub fn read_patterns(source: &Source) -> Result<Vec<(String, Pattern)>> {
    let (mut text, mut lines) = (Text::open(source, limits::MOTIF_BYTES)?, Vec::new());
    while let Some(line) = text.line()? {
        lines.push(line);
    }
    patterns(lines.iter().map(String::as_str)).map_err(|error| error.in_file(&source.name))
}

/// PROSITE entries, or lines that each hold a pattern, maybe after its name.
pub fn patterns<'a>(
    lines: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<(String, Pattern)>> {
    let is_prosite = lines.clone().any(|line| line.starts_with("PA   "));
    let (mut found, mut name, mut pending) = (Vec::new(), String::new(), String::new());
    for (number, line) in (1..).zip(lines.map(str::trim).chain(["//"])) {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["ID", id, ..] if is_prosite => name = id.trim_end_matches(';').into(),
            ["PA", part] if is_prosite => pending += part,
            ["//"] => {}
            [first, ..] if is_prosite || first.starts_with('#') => continue,
            [ref named @ .., pattern] => (name, pending) = (named.join(" "), pattern.into()),
            [] => continue,
        }
        if !pending.is_empty() && (!is_prosite || line == "//" || pending.ends_with('.')) {
            let remedy = "Write patterns as PROSITE does, such as [HY]-x-D-x(2,4)-K";
            let pattern = Pattern::parse(&std::mem::take(&mut pending))
                .map_err(|cause| Error::refused(cause, remedy).at_line(number))?;
            found.push((
                if name.is_empty() { pattern.to_string() } else { std::mem::take(&mut name) },
                pattern,
            ));
        }
    }
    Ok(found)
}
