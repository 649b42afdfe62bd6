//! The values of a text map, where a cell such as `89,854` may be a count or a fraction.

use crate::Result;
use crate::formats::contacts::dense::value;
use crate::formats::table::{Head, Numbers, is_grouped};

const MARKS: [char; 2] = ['.', ','];
/// This many cells settle the question, or else the user is asked.
pub const MOST_WEIGHED: usize = 1_000_000;

#[derive(Clone, Default)]
pub struct Spelling {
    /// Whether each of `MARKS` sets off thousands.
    groups: [bool; 2],
    /// For each, the first cell that it leaves in doubt, with its line.
    doubtful: [Option<(u64, String)>; 2],
}

impl Spelling {
    /// NaN where it is missing; nothing if it is no number.
    pub fn read(&mut self, cell: &str, line: u64) -> Option<f64> {
        let (found, digits) = (value(cell)?, cell.trim_start_matches('-'));
        let at = digits.len().checked_sub(4).filter(|at| (1..=3).contains(at));
        let Some(mark) = at.and_then(|_| MARKS.iter().position(|&mark| is_grouped(digits, mark)))
        else {
            return Some(found);
        };
        self.doubtful[mark].get_or_insert_with(|| (line, cell.into()));
        Some(if self.groups[mark] { (found * 1000.0).round() } else { found })
    }

    pub fn has_doubt(&self) -> bool {
        self.doubtful.iter().any(Option::is_some)
    }

    /// Settles it from the map's values, and from the way in which its positions are written. Says
    /// whether the cells that were read so far were wrongly taken for fractions.
    pub fn settle(
        &mut self,
        mut values: Numbers,
        head: &Head,
        positions: &[usize],
    ) -> Result<bool> {
        for mark in MARKS {
            if positions.iter().any(|&column| head.cells(column).any(|cell| is_grouped(cell, mark)))
            {
                values.push(&format!("1{mark}000{mark}000"), 0);
            }
        }
        for doubtful in &self.doubtful {
            let (line, cell) = doubtful.clone().unwrap_or_default();
            values.push(&cell, line);
        }
        let settled = values.finish(head, false)?;
        self.groups = [2, 1]
            .map(|back| settled[settled.len() - back].is_some_and(|value| value.abs() >= 1000.0));
        Ok(self.groups.contains(&true))
    }
}
