//! Motif formats that are a block of numbers under a title: JASPAR, HOMER, HOCOMOCO, UniPROBE,
//! CIS-BP and bare matrices.

use super::rows::{ACGT, Row, letter_order};
use super::{Draft, Line, Orientation, refuse};
use crate::base::motif::Column;
use crate::formats::table;
use crate::{Notices, Result};

pub fn has_rows(lines: &[Line]) -> bool {
    lines.iter().any(|(_, line)| {
        Row::parse(line).is_some_and(|row| row.values.len() >= 3 || row.letter.is_some())
    })
}

/// Stricter than `has_rows`, as a peak table on chromosomes 1, 2, 3 is rows of numbers too.
pub fn is_matrices(lines: &[Line]) -> bool {
    let top = &lines[..lines.len().min(40)];
    let rows: Vec<Row> = top.iter().filter_map(|(_, line)| Row::parse(line)).collect();
    let is_titled =
        top.iter().any(|(_, line)| line.starts_with('>') || letter_order(line).is_some());
    let is_interval = |row: &Row| {
        matches!(row.values[..], [chromosome, start, end, ..]
            if row.letter.is_none() && chromosome >= 1.0 && chromosome.fract() == 0.0 && start < end && end >= 100.0)
    };
    let is_wide = |row: &Row| row.values.len() >= 4 || row.letter.is_some();
    rows.iter().filter(|row| is_wide(row)).count() >= 2
        && (is_titled || !rows.iter().all(is_interval))
}

#[derive(Default)]
struct Block {
    draft: Draft,
    /// The base of each column, from a heading such as `Pos A C G T`.
    order: Option<[usize; 4]>,
    is_homer: bool,
    rows: Vec<(u64, Row)>,
}

impl Block {
    fn is_labelled(&self) -> bool {
        self.rows.iter().any(|(_, row)| row.letter.is_some()) && !self.follows_consensus()
    }

    /// Whether each row is a position's frequencies after its consensus letter, as in ENCODE's motifs.
    fn follows_consensus(&self) -> bool {
        let is_position = |(_, row): &(u64, Row)| {
            let is_likeliest =
                |letter: usize| row.values.iter().all(|&value| value <= row.values[letter]);
            row.values.len() == 4
                && (row.values.iter().sum::<f64>() - 1.0).abs() < 0.02
                && row.letter.is_none_or(is_likeliest)
        };
        let letters = || self.rows.iter().map(|(_, row)| row.letter);
        // Rows A, C, G and T of a motif that is four wide could pass for that.
        letters().any(|letter| letter.is_some())
            && !letters().eq(ACGT.map(Some))
            && self.rows.iter().all(is_position)
    }

    /// What the block's own shape and labels say.
    fn orientation(&self) -> Orientation {
        let width = self.rows.first().map_or(0, |(_, row)| row.values.len());
        match (self.rows.len(), width) {
            _ if self.is_labelled() => Orientation::LetterRows,
            _ if self.order.is_some() || self.is_homer || self.follows_consensus() => {
                Orientation::PositionRows
            }
            (4, 4) => Orientation::Auto,
            (4, _) => Orientation::LetterRows,
            _ => Orientation::PositionRows,
        }
    }

    /// Every position of a matrix has about the same sum, which may hold one way only.
    fn orientation_by_sums(&self) -> Result<Orientation> {
        let is_even = |columns: Vec<Column>| {
            let sums: Vec<f64> = columns.iter().map(|column| column.iter().sum()).collect();
            sums.iter().all(|sum| (sum - sums[0]).abs() <= 0.02 * sums[0].abs())
        };
        match (is_even(self.letter_rows()?), is_even(self.position_rows()?)) {
            (true, false) => Ok(Orientation::LetterRows),
            (false, true) => Ok(Orientation::PositionRows),
            _ if self.rows.iter().all(|(_, row)| row.values == [0.0; 4]) => {
                Ok(Orientation::LetterRows)
            }
            _ => Err(refuse(
                self.rows[0].0,
                "the orientation of this 4 x 4 matrix is ambiguous: its rows may be letters or positions",
                "Set orientation to letter-rows or position-rows, or label the rows A, C, G and T",
            )),
        }
    }

    fn letter_rows(&self) -> Result<Vec<Column>> {
        let width = self.rows[0].1.values.len();
        let (mut columns, mut seen) = (vec![[0.0; 4]; width], [false; 4]);
        for (index, (line, row)) in self.rows.iter().enumerate() {
            if row.values.len() != width {
                let cause =
                    format!("the row has {} values, but the first has {width}", row.values.len());
                return Err(refuse(*line, cause, "Give each letter one value for every position"));
            }
            let letter = row.letter.unwrap_or(index).min(3);
            seen[letter] = true;
            columns.iter_mut().zip(&row.values).for_each(|(column, &value)| column[letter] = value);
        }
        if self.rows.len() != 4 || seen.contains(&false) {
            let cause = "the matrix does not have one row for each of A, C, G and T";
            return Err(refuse(self.rows[0].0, cause, "Check that the file is complete"));
        }
        Ok(columns)
    }

    fn position_rows(&self) -> Result<Vec<Column>> {
        let first = self.rows[0].1.values[0];
        let counts_up =
            |(index, (_, row)): (usize, &(u64, Row))| row.values[0] == first + index as f64;
        let numbered =
            self.rows[0].1.values.len() == 5 && self.rows.iter().enumerate().all(counts_up);
        self.rows
            .iter()
            .map(|(line, row)| row.column(*line, numbered, self.order.unwrap_or(ACGT)))
            .collect()
    }

    fn take_title(&mut self, title: &str) {
        let cells: Vec<&str> = title.split('\t').map(str::trim).collect();
        let (id, name) = match cells[..] {
            [consensus, name, threshold, ..] if table::decimal(threshold).is_some() => {
                self.is_homer = true;
                (if name.is_empty() { consensus } else { name }, "")
            }
            [id, name, ..] => (id, name),
            _ => title.split_once(' ').unwrap_or((title, "")),
        };
        // HOMER's comparisons append their best guess to a name, after a comma.
        self.draft.id = id.split(",BestGuess:").next().unwrap_or(id).into();
        self.draft.name = name.trim().into();
    }
}

pub fn read(
    lines: &[Line],
    chosen: Orientation,
    warnings: &mut Notices,
) -> Result<(&'static str, Vec<Draft>)> {
    let (mut blocks, mut block) = (Vec::new(), Block::default());
    let (mut format, mut has_mark) = ("matrix", false);
    for &(number, line) in lines {
        let row = Row::of((number, line))?;
        let title = line.trim_start_matches('"').strip_prefix('>');
        let is_full = block.rows.len() == 4 && block.is_labelled() && !(has_mark && row.is_some());
        // Bare matrices that only a blank line parts are separate motifs.
        let after_blank = !has_mark
            && block.rows.len() >= 4
            && block.rows[block.rows.len() - 1].0 + 1 < number
            && block.rows[0].0 + 1 == block.rows[1].0;
        if !block.rows.is_empty() && (row.is_none() || is_full || after_blank)
            || title.is_some() && has_mark
        {
            if has_mark && title.is_none() && row.is_none() {
                return Err(refuse(
                    number,
                    "the line is neither a row of numbers nor a title",
                    "Remove it, or start it with >",
                ));
            }
            blocks.push(std::mem::take(&mut block));
            has_mark = false;
        }
        if block.draft.line == 0 || title.is_some() {
            block.draft.line = number;
        }
        if let Some(row) = row {
            block.rows.push((number, row));
        } else if let Some(title) = title {
            block.take_title(title.trim());
            has_mark = true;
        } else if let Some(order) = letter_order(line) {
            block.order = Some(order);
        } else if !has_mark {
            match line.split_once('\t') {
                Some(("Motif", id)) => (block.draft.id, format) = (id.trim().into(), "CIS-BP"),
                Some(("TF Name", name)) => block.draft.name = name.trim().into(),
                Some(("Family", family)) => block.draft.family = family.trim().into(),
                Some(("TF" | "Gene" | "Species", _)) => {}
                _ => block.draft.id = line.into(),
            }
        }
    }
    blocks.extend((has_mark || !block.rows.is_empty()).then_some(block));

    let mut stated = blocks.iter().filter(|b| !b.rows.is_empty()).map(Block::orientation);
    let usual = stated.find(|&orientation| orientation != Orientation::Auto);
    if format == "matrix" {
        let is_marked = lines.iter().any(|(_, line)| line.starts_with('>'));
        format = match usual {
            _ if blocks.iter().any(|block| block.is_homer) => "HOMER",
            _ if blocks.iter().any(Block::follows_consensus) => "ENCODE",
            Some(Orientation::LetterRows) if lines.iter().any(|(_, l)| l.starts_with("A:")) => {
                "UniPROBE"
            }
            Some(Orientation::LetterRows) => "JASPAR",
            _ if is_marked => "HOCOMOCO",
            _ => "matrix",
        };
    }
    let mut finish = |block: Block| {
        let orientation = match (block.orientation(), chosen, usual) {
            (Orientation::Auto, Orientation::Auto, Some(usual)) => usual,
            (Orientation::Auto, Orientation::Auto, None) => {
                let found = block.orientation_by_sums()?;
                let rows = if found == Orientation::LetterRows { "letters" } else { "positions" };
                warnings.push(format!(
                    "The orientation of the 4 x 4 matrix at line {} is not stated. Its rows were read as \
                     {rows}, since only then do its positions have equal sums; set orientation to choose.",
                    block.rows[0].0
                ));
                found
            }
            (Orientation::Auto, chosen, _) => chosen,
            (evident, _, _) => evident,
        };
        let columns = match orientation {
            _ if block.rows.is_empty() => Vec::new(),
            Orientation::LetterRows => block.letter_rows()?,
            _ => block.position_rows()?,
        };
        Ok(Draft { columns, ..block.draft })
    };
    Ok((format, blocks.into_iter().map(&mut finish).collect::<Result<_>>()?))
}
