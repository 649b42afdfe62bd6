//! Parsing of cells and numbers in delimited text, and escaping of cells for output.

use std::borrow::Cow;

/// What a spreadsheet's row of totals is called.
const TOTALS: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "average",
    "mean",
    "median",
    "summe",
    "gesamt",
];
pub fn is_total(line: &str) -> bool {
    let line = line.trim_start_matches([',', ';', '\t', ' ', '"']);
    let begins = |word: &&str| {
        line.split_at_checked(word.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(word)
                && !rest
                    .trim_start_matches([' ', ':'])
                    .starts_with(|c: char| c.is_alphabetic() || c == '_')
                && !rest.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
        })
    };
    TOTALS.iter().any(begins)
}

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
        // A quote is a letter, unless it opens its cell.
        let (mut in_quotes, mut is_quoted, mut is_fresh) = (false, false, true);
        let is_boundary = |c: char| {
            is_quoted |= is_fresh && c == '"';
            in_quotes ^= is_quoted && c == '"';
            is_fresh &= c == ' ';
            let is_mark = if let Self::Char(mark) = self { c == mark } else { c.is_whitespace() };
            if is_mark && !in_quotes {
                (is_quoted, is_fresh) = (false, true);
            }
            is_mark && !in_quotes
        };
        let cells = line.split(is_boundary).map(|cell| trimmed(trimmed(cell).trim_matches('"')));
        let mut cells: Vec<_> =
            cells.filter(|cell| self != Self::Spaces || !cell.is_empty()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// What a spreadsheet's no-break space, apostrophe or dash becomes where the text is not UTF-8.
pub const UNREADABLE: char = char::REPLACEMENT_CHARACTER;
/// Marks that only ever set thousands apart.
const THOUSANDS: [char; 5] = [' ', '\'', '’', '\u{202F}', UNREADABLE];

fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_start().trim_end_matches(|c: char| c.is_whitespace() || c == UNREADABLE);
    // Before a number, it may be a minus sign.
    cell.strip_prefix(UNREADABLE)
        .filter(|rest| rest.starts_with(char::is_alphabetic))
        .unwrap_or(cell)
}

/// Whether a cell names the minus strand; nothing if it names neither.
pub fn strand(cell: &str) -> Option<bool> {
    // A spreadsheet may guard a sign with a quote.
    let cell = cell.trim_start_matches('\'');
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    let is_minus = is_among(&["-", "−", "-1", "minus", "reverse", "rev", "r"]);
    (is_minus || is_among(&["+", "1", "+1", "plus", "forward", "fwd", "f"])).then_some(is_minus)
}

/// What R, pandas and spreadsheets write where there is no usable number, in lower case.
const MISSING: &str = "na n/a nan -nan <na> null none nd n.d. . - -- – ? inf +inf -inf infinity -infinity ∞ -∞ \
    #n/a #div/0! #value! #num! #name? #ref! #null! #nv #wert! #zahl!";

pub fn is_missing(cell: &str) -> bool {
    let is_number = cell.starts_with(|first: char| first.is_ascii_digit());
    cell.is_empty() || !is_number && MISSING.split(' ').any(|mark| mark.eq_ignore_ascii_case(cell))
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

/// A number in any spelling, also with a percent sign or with its thousands set apart. It reads
/// `1,234` as a fraction, so the values of a column go through `Numbers`.
pub fn number(cell: &str) -> Option<f64> {
    decimal(cell).or_else(|| {
        let cell = cell.trim_end_matches('%').trim_end();
        let digits = cell.trim_start_matches(['-', '−']);
        let before_fraction = digits.split([',', '.']).next().unwrap_or_default();
        let mark = (THOUSANDS.into_iter().find(|&mark| is_grouped(before_fraction, mark)))
            .or_else(|| [',', '.'].into_iter().find(|&mark| is_grouped(digits, mark)));
        decimal(cell).or_else(|| decimal(&cell.replace(mark?, "")))
    })
}

/// A position that may lie before its chromosome's start.
pub fn signed(cell: &str) -> Option<i64> {
    match cell.strip_prefix(['-', '−']) {
        Some(digits) => whole(digits).map(|position| -(position as i64)),
        None => whole(cell).map(|position| position as i64),
    }
}

/// The parts of a cell that is one region: `chr1:100-200`, `chr1-100-200` or `chr1_100_200`, maybe
/// with a strand behind it. The last part is true for the minus strand.
pub fn region(cell: &str) -> Option<(&str, u64, u64, Option<bool>)> {
    let stranded =
        |(mark, is_minus): (&str, bool)| Some((cell.strip_suffix(mark)?, Some(is_minus)));
    let marks =
        [("(+)", false), ("(-)", true), (":+", false), (":-", true), ("_+", false), ("_-", true)];
    let (cell, is_minus) = marks.into_iter().find_map(stranded).unwrap_or((cell, None));
    let cell = cell.strip_suffix("(.)").or(cell.strip_suffix(":*")).unwrap_or(cell);
    let position = |digits: &str| match digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true => whole(digits),
        false => is_grouped(digits, ',').then(|| whole(digits))?,
    };
    if is_grouped(cell, '.') {
        return None;
    }
    let (rest, end) = cell
        .rsplit_once("..")
        .or_else(|| cell.rsplit_once(['-', '–', UNREADABLE, '_', ':', '.']))?;
    let (name, start) = rest.rsplit_once([':', '-', '_', '.'])?;
    // Ids such as peak_1_2 and dates have the same shape, so only a colon vouches for any name.
    let has_colon = rest[name.len()..].starts_with(':');
    let name = name
        .rsplit("::")
        .next()
        .filter(|name| !name.is_empty() && !name.contains([' ', ',', ';', '\t', '"']))?;
    let (start, end) = (position(start)?, position(end)?);
    (has_colon || is_chromosome(name) && start < end && end > 31)
        .then_some((name, start, end, is_minus))
}

/// Whether a name is of a kind that chromosomes have, such as chr2, 2, 2L, II, X or NC_000002.12.
pub fn is_chromosome(name: &str) -> bool {
    let starts =
        |start: &str| name.get(..start.len()).is_some_and(|s| s.eq_ignore_ascii_case(start));
    let after_number = name.trim_start_matches(|c: char| c.is_ascii_digit());
    ["chr", "scaffold", "contig", "NC_", "NT_", "NW_"].into_iter().any(starts)
        || (1..=2).contains(&(name.len() - after_number.len())) && after_number.len() <= 1
        || (1..=5).contains(&name.len()) && name.chars().all(|c| "IVX".contains(c))
        || ["Y", "Z", "W", "M", "MT", "Mt", "Pt", "Mito", "MtDNA"].contains(&name)
}

/// A position: `15000000`, `15,000,000`, `15.000.000`, `15000000.0` or `1.5E+07`.
pub fn whole(cell: &str) -> Option<u64> {
    let value = cell.parse().ok().or_else(|| {
        match [',', '.'].into_iter().chain(THOUSANDS).find(|&mark| is_grouped(cell, mark)) {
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
    fn a_region_is_told_from_an_id() {
        for cell in [
            "chr1:100-2000",
            "chr1-100-2000",
            "chr1_100_2000",
            "chr1:100..2,000",
            "p::chr1:100-2000",
        ] {
            assert_eq!(region(cell), Some(("chr1", 100, 2000, None)), "{cell}");
        }
        assert_eq!(region("chrUn_KI1v1:5-9(-)"), Some(("chrUn_KI1v1", 5, 9, Some(true))));
        for cell in
            ["peak_100_200", "2024-01-12", "YLR410W-B", "1.234.567", "chr1:100", "chr1:1,00-200"]
        {
            assert_eq!(region(cell), None, "{cell}");
        }
    }

    #[test]
    fn quoted_cells_keep_their_commas() {
        assert_eq!(Separator::Char(',').split("\"chr1\", \"1,5\",,x,,"), ["chr1", "1,5", "", "x"]);
        assert_eq!(
            Separator::Char(',').split("5\" end,\"a\"\",b\",c"),
            ["5\" end", "a\"\",b", "c"]
        );
    }

    #[test]
    fn names_never_become_formulas_or_further_cells() {
        assert_eq!(
            [text_cell("=1+1"), text_cell("a\t=b"), text_cell("NF-Y")],
            ["'=1+1", "a =b", "NF-Y"]
        );
    }
}
