//! Users' text and numbers, made safe and readable for HTML, SVG and file names.

use crate::base::motif::Motif;

/// Text that stays text within HTML or SVG, attributes included.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML allows none of these.
            _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A user's text as part of a file name.
pub fn file_stem(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let stem: String = text.chars().take(60).map(plain).collect();
    Some(stem.trim_matches(['_', '-']))
        .filter(|stem| !stem.is_empty())
        .unwrap_or("motifold")
        .to_owned()
}

pub fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.095), 100.0 * share)
}

/// Such as "CTCF (MA0139.2)".
pub fn known_name(motif: &Motif) -> String {
    if motif.label() == motif.id {
        motif.id.clone()
    } else {
        format!("{} ({})", motif.name, motif.id)
    }
}

/// The names other than `named`, each once whatever its letter case.
pub fn distinct_names<'a>(named: &'a str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut distinct = vec![named];
    for name in names {
        distinct.extend(
            Some(name).filter(|name| !distinct.iter().any(|seen| seen.eq_ignore_ascii_case(name))),
        );
    }
    distinct.split_off(1)
}
