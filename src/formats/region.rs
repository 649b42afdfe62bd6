//! Sizes and regions as people type them, in an option or in the page.

use super::{quoted, table};
use crate::{Error, Result};
use std::ops::Range;

const DASHES: [char; 4] = ['-', '–', '—', '−'];

/// Reads "50000", "50kb" or "0.05 Mb".
pub fn parse_size(text: &str) -> Result<u64> {
    let refuse = || {
        Error::refused(
            format!("{} is not a size", quoted(text)),
            "Give bp, or a number with kb or Mb and no thousands mark",
        )
    };
    length(text).filter(|&size| size > 0).ok_or_else(refuse)
}

fn unit(text: &str) -> &str {
    text[text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ').len()..].trim()
}

fn length(text: &str) -> Option<u64> {
    let number = text.trim().strip_suffix(unit(text))?.trim();
    let size = match unit(text).to_lowercase().as_str() {
        "" | "bp" => table::whole(number),
        // 1,000 kb may be meant as 1 kb.
        _ if table::is_grouped(number, ',') => None,
        "k" | "kb" => table::decimal(number).map(|size| (size * 1e3).round() as u64),
        "m" | "mb" => table::decimal(number).map(|size| (size * 1e6).round() as u64),
        _ => None,
    };
    size.filter(|&size| size < 1 << 36)
}

/// Such as "8Mb-48Mb", or "8-48Mb", in which the unit holds for both.
fn span(text: &str) -> Option<Range<u64>> {
    let (start, end) = text.split_once("..").or_else(|| text.split_once(DASHES))?;
    let to = length(end)?;
    let shared = length(&format!("{start}{}", unit(end)))
        .filter(|&from| unit(start).is_empty() && from < to);
    Some(shared.or_else(|| length(start))?..to)
}

/// A chromosome, a stretch of one, or a stretch alone.
#[derive(Debug, PartialEq)]
pub struct Region<'a> {
    pub chromosome: Option<&'a str>,
    /// Empty for one position.
    pub span: Option<Range<u64>>,
}

impl<'a> Region<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let text = text.trim();
        let Some((chromosome, rest)) = text.rsplit_once(':') else {
            let span = span(text);
            return Ok(Self { chromosome: span.is_none().then_some(text), span });
        };
        let span = span(rest).or_else(|| length(rest).map(|at| at..at));
        match span.filter(|span| span.start <= span.end) {
            Some(span) => Ok(Self { chromosome: Some(chromosome.trim()), span: Some(span) }),
            None => Err(Self::refusal(text)),
        }
    }

    pub fn refusal(text: &str) -> Error {
        Error::refused(
            format!("{} is not a region", quoted(text)),
            "Give a chromosome with a start and a later end, such as chr2:8Mb-48Mb",
        )
    }
}

/// The regions of a list. Commas and spaces part them, except within a stretch.
pub fn listed(text: &str) -> Vec<String> {
    let mut parts: Vec<String> = Vec::new();
    for word in text.split([',', ' ', ';', '\t']).filter(|word| !word.is_empty()) {
        let is_mark = |c: char| DASHES.contains(&c) || ":.".contains(c);
        let is_thousands =
            word.bytes().take_while(u8::is_ascii_digit).count() == 3 && !word.contains(':');
        let is_unit =
            |word: &str| ["bp", "kb", "mb"].iter().any(|unit| word.eq_ignore_ascii_case(unit));
        let goes_on = |last: &&mut String| {
            last.ends_with(is_mark)
                || word.starts_with(is_mark)
                || word.split(is_mark).next().is_some_and(is_unit)
                || is_thousands
                    && (last.contains(':') || last.starts_with(|c: char| c.is_ascii_digit()))
        };
        match parts.last_mut().filter(goes_on) {
            Some(last) => *last += word,
            None => parts.push(word.into()),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_stretch_has_many_spellings() {
        for text in [
            "chr2:8Mb-48Mb",
            "chr2:8Mb–48Mb",
            "chr2:8000000..48000000",
            "chr2:8-48Mb",
            "chr2: 8 Mb - 48 Mb",
            "chr2:8,000,000-48,000,000",
            "chr2:8000000-48Mb",
        ] {
            let expected = Region { chromosome: Some("chr2"), span: Some(8_000_000..48_000_000) };
            assert_eq!(Region::parse(text).as_ref(), Ok(&expected), "{text}");
            let parts = listed(&format!("{text}, chr3"));
            assert_eq!((Region::parse(&parts[0]), &*parts[1]), (Ok(expected), "chr3"), "{text}");
        }
        assert_eq!(Region::parse("2-5kb"), Ok(Region { chromosome: None, span: Some(2000..5000) }));
        for text in ["chr2:banana", "chr2:", "chr2:9Mb-3Mb", "chr2:1Mb-", "chr2:1Mb-2Mb-3Mb"] {
            assert!(Region::parse(text).is_err(), "{text}");
        }
    }
}
