//! A column of numbers. Whether `89,854` is a count or a fraction is judged from the whole column.

use super::{DECIMAL, Head, Separator, is_grouped, is_missing, number};
use crate::Result;
use crate::formats::quoted;

const MARKS: [char; 2] = ['.', ','];
const POINT: usize = 0;
const COMMA: usize = 1;
/// Three decimals seldom end in 000, so this many whole numbers among them show that they are counts.
const TELLING_WHOLES: usize = 3;

/// What the spelling of some cells shows.
#[derive(Default)]
struct Evidence {
    /// Whether each of `MARKS` must be the decimal one.
    is_decimal: [bool; 2],
    /// Whole numbers from 1 to 999, and larger ones that have no mark.
    small_wholes: usize,
    large_wholes: usize,
}

impl Evidence {
    /// Returns the cell's mark if that may set off thousands or decimals.
    fn take(&mut self, cell: &str) -> Option<usize> {
        let digits = cell.trim_start_matches(['-', '−', '+']).trim_end_matches('%');
        let Some(at) = digits.rfind(MARKS) else {
            self.small_wholes += usize::from(digits.len() <= 3 && digits != "0");
            self.large_wholes +=
                usize::from(digits.len() > 3 && digits.bytes().all(|b| b.is_ascii_digit()));
            return None;
        };
        let mark = usize::from(digits[at..].starts_with(','));
        match is_grouped(digits, MARKS[mark]) {
            true if at <= 3 => return Some(mark),
            true => self.is_decimal[1 - mark] = true,
            false => self.is_decimal[mark] = true,
        }
        None
    }

    /// Whether the mark sets off thousands, if the cells show it.
    fn groups(&self, mark: usize) -> Option<bool> {
        self.is_decimal.contains(&true).then_some(!self.is_decimal[mark])
    }
}

/// The cells that a mark leaves in doubt.
#[derive(Default)]
struct Doubtful {
    places: Vec<u32>,
    /// The first, with its line.
    first: Option<(u64, String)>,
}

#[derive(Default)]
pub struct Numbers {
    /// NaN where there is none.
    values: Vec<f64>,
    /// For each of `MARKS`.
    doubtful: [Doubtful; 2],
    evidence: Evidence,
}

impl Numbers {
    /// Says whether the cell is a number, or a mark for a missing one. Otherwise it counts as missing.
    pub fn push(&mut self, cell: &str, line: u64) -> bool {
        let value = number(cell);
        if let Some(mark) = value.and_then(|_| self.evidence.take(cell)) {
            let Doubtful { places, first } = &mut self.doubtful[mark];
            places.push(self.values.len() as u32);
            first.get_or_insert_with(|| (line, cell.to_owned()));
        }
        self.values.push(value.unwrap_or(f64::NAN));
        value.is_some() || is_missing(cell)
    }

    fn groups(&self, mark: usize, head: &Head, is_ranking: bool) -> Option<bool> {
        let said =
            head.source.choices.word(DECIMAL).map(|word| (word == "comma") != (mark == COMMA));
        let by_table = || {
            let mut evidence = Evidence::default();
            let numeric =
                (0..head.width).filter(|&column| head.all(column, |cell| number(cell).is_some()));
            numeric.flat_map(|column| head.cells(column)).for_each(|cell| _ = evidence.take(cell));
            evidence.groups(mark)
        };
        let Evidence { small_wholes, large_wholes, .. } = self.evidence;
        let has_counts = small_wholes >= TELLING_WHOLES;
        let by_wholes = || match mark {
            _ if large_wholes > 0 => Some(false),
            COMMA if has_counts => Some(true),
            // Only where commas may be decimal do points set off thousands.
            POINT if !has_counts || head.separator == Separator::Char(',') => Some(false),
            // Either reading gives the same order.
            _ => (is_ranking && small_wholes == 0).then_some(false),
        };
        said.or(self.evidence.groups(mark)).or_else(by_table).or_else(by_wholes)
    }

    /// `is_ranking` says that only the order of the values matters.
    pub fn finish(mut self, head: &Head, is_ranking: bool) -> Result<Vec<Option<f64>>> {
        for mark in [POINT, COMMA] {
            let Some((line, cell)) = &self.doubtful[mark].first else { continue };
            let Some(groups) = self.groups(mark, head, is_ranking) else {
                let [count, fraction] = [cell.replace(MARKS, ""), cell.replace(',', ".")];
                let cause = format!(
                    "{} may be {count} or {fraction}, and no other cell tells which",
                    quoted(cell)
                );
                let [ours, other] =
                    if mark == COMMA { ["comma", "point"] } else { ["point", "comma"] };
                let answers = vec![
                    (format!("It is {count}"), other.into()),
                    (format!("It is {fraction}"), ours.into()),
                ];
                return Err(head.ask(cause, DECIMAL, answers).at_line(*line));
            };
            for &place in self.doubtful[mark].places.iter().filter(|_| groups) {
                let value = &mut self.values[place as usize];
                *value = (*value * 1000.0).round();
            }
        }
        Ok(self
            .values
            .into_iter()
            .map(|value| Some(value).filter(|value| !value.is_nan()))
            .collect())
    }
}
