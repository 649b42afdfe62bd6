//! Lists of ids or gene names, and tables of one value for each.

use super::{
    Source, Text, limits, quoted,
    table::{self, Separator},
};
use crate::Result;

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;\"'".contains(c)).filter(|word| !word.is_empty())
}

/// Short words, of which many hold a digit, as gene names do and prose does not.
pub fn is_names(lines: &[String]) -> bool {
    let all: Vec<&str> = lines.iter().flat_map(|line| words(line)).collect();
    let is_name = |word: &&&str| {
        word.len() <= 30
            && word.contains(|c: char| c.is_ascii_digit())
            && table::decimal(word).is_none()
    };
    2 * all.iter().filter(is_name).count() > all.len()
}

pub fn read_names(source: &Source) -> Result<Vec<String>> {
    let (mut text, mut names) = (Text::open(source, limits::MOTIF_BYTES)?, Vec::new());
    while let Some(line) = text.line()? {
        names.extend(words(line.split('#').next().unwrap_or_default()).map(str::to_owned));
    }
    Ok(names)
}

/// The name in the first column and the value in the second, which may be missing.
fn valued(line: &str) -> Option<(&str, Option<f64>)> {
    Separator::ALL.iter().find_map(|separator| match separator.split(line)[..] {
        [name, "NA" | "NaN" | "nan" | "N/A" | "", ..] => Some((name, None)),
        [name, value, ..] => Some((name, Some(table::decimal(value)?))),
        _ => None,
    })
}

pub fn is_values(lines: &[String]) -> bool {
    lines.len() >= 5
        && lines[2..].iter().filter(|line| valued(line).is_some()).count() * 10
            >= (lines.len() - 2) * 9
}

pub fn read_values(source: &Source) -> Result<Vec<(String, f64)>> {
    let (mut text, mut values, mut headings) =
        (Text::open(source, limits::MOTIF_BYTES)?, Vec::new(), 0);
    while let Some(line) = text.line()? {
        match valued(&line) {
            _ if line.starts_with('#') => {}
            Some((name, value)) => values.extend(value.map(|value| (name.to_owned(), value))),
            None if words(&line).count() <= 1 => {}
            // Below a title, a heading is told from a faulty row by having no digit in its first cell.
            None if values.is_empty()
                && (headings == 0
                    || !words(&line)
                        .take(1)
                        .any(|name| name.contains(|c: char| c.is_ascii_digit()))) =>
            {
                headings += 1
            }
            None => {
                return Err(text.refuse(
                    format!("{} is not a name and a number", quoted(&line)),
                    "Give each sequence's name, then its value",
                ));
            }
        }
    }
    Ok(values)
}
