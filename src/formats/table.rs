//! Parsing of cells and numbers in delimited text, and escaping of cells for output.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Char(char),
    Spaces,
}

impl Separator {
    /// In order of trust: a row with tabs may hold commas and spaces within its cells.
    pub const ALL: [Self; 5] =
        [Self::Char('\t'), Self::Char(';'), Self::Char(','), Self::Char('|'), Self::Spaces];

    /// Trimmed and unquoted cells, without the empty ones at the end.
    pub fn split(self, line: &str) -> Vec<&str> {
        let mut in_quotes = false;
        let is_boundary = |c: char| {
            in_quotes ^= c == '"';
            !in_quotes && if let Self::Char(mark) = self { c == mark } else { c.is_whitespace() }
        };
        let cells = line.split(is_boundary).map(|cell| cell.trim().trim_matches('"').trim());
        let mut cells: Vec<_> =
            cells.filter(|cell| self != Self::Spaces || !cell.is_empty()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// Whether digits are set apart in threes by the mark, as in 17,255,466.
pub fn is_grouped(cell: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    cell.split_once(mark).is_some_and(|(lead, rest)| {
        (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && is_digits(lead)
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// A finite number with a decimal point or comma. Where it has both, the last is the decimal one.
pub fn decimal(cell: &str) -> Option<f64> {
    let plain = || {
        let cell = cell.replace('−', "-");
        let ungrouped = |at: usize, mark: char| {
            is_grouped(cell[..at].trim_start_matches('-'), mark).then(|| cell.replace(mark, ""))
        };
        match (cell.rfind(','), cell.rfind('.')) {
            (Some(comma), Some(point)) if comma < point => {
                ungrouped(point, ',').unwrap_or_default()
            }
            (Some(comma), Some(_)) => ungrouped(comma, '.').unwrap_or_default().replace(',', "."),
            _ => cell.replace(',', "."),
        }
    };
    cell.parse().or_else(|_| plain().parse()).ok().filter(|value: &f64| value.is_finite())
}

/// A position: `15000000`, `15,000,000`, `15.000.000`, `15000000.0` or `1.5E+07`.
pub fn whole(cell: &str) -> Option<u64> {
    let value = cell.parse().ok().or_else(|| {
        match [',', '.', ' ', '\'', '’', '\u{202F}']
            .into_iter()
            .find(|&mark| is_grouped(cell, mark))
        {
            Some(mark) => cell.replace(mark, "").parse().ok(),
            None => decimal(cell).filter(|v| v.fract() == 0.0 && *v >= 0.0).map(|v| v as u64),
        }
    });
    value.filter(|&position| position < 1 << 40)
}

/// A user's text as one cell of a table: no tab or line break, and never a formula.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '"']);
    match is_formula || text.contains(char::is_control) {
        true => {
            format!("{}{}", if is_formula { "'" } else { "" }, text.replace(char::is_control, " "))
                .into()
        }
        false => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_positions_as_spreadsheets_write_them() {
        for cell in [
            "15000000",
            "15,000,000",
            "15.000.000",
            "15 000 000",
            "1.5E+07",
            "1,5E+07",
            "15000000.0",
        ] {
            assert_eq!(whole(cell), Some(15_000_000), "{cell}");
        }
        for cell in ["-5", "1.5", "NaN", "inf", "", "1e99"] {
            assert_eq!(whole(cell), None, "{cell}");
        }
        assert_eq!([decimal("1,234.5"), decimal("1.234,5")], [Some(1234.5); 2]);
    }

    #[test]
    fn quoted_cells_keep_their_commas() {
        assert_eq!(Separator::Char(',').split("\"chr1\", \"1,5\",,x,,"), ["chr1", "1,5", "", "x"]);
    }

    #[test]
    fn names_never_become_formulas_or_further_cells() {
        assert_eq!(
            [text_cell("=1+1"), text_cell("a\t=b"), text_cell("NF-Y")],
            ["'=1+1", "a =b", "NF-Y"]
        );
    }
}
