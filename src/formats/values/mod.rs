//! Tables of values: for each gene, sequence or region, one or more numbers or labels.

mod column;
mod groups;
mod layout;
mod levels;

pub use column::{Cells, Column, Key, Labels, label_order};

pub use layout::{Layout, ROLES};

use super::table::{Head, Holds, Numbers, Roles, Table, is_missing};
use super::{Source, counted, hits, limits, peaks, quoted};
use crate::{Notice, Notices, Result};
use layout::is_numeric;
use std::collections::BTreeMap;

#[derive(Debug)]
pub struct ValueTable {
    pub keys: Vec<Key>,
    pub columns: Vec<Column>,
    /// Which columns were used, as a report states it.
    pub used: String,
    pub roles: Roles,
    pub unused: Vec<String>,
    /// Whether its rows were found to be in groups.
    pub has_groups: bool,
    pub warnings: Notices,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// One column of numbers. A table that has several alike is refused, with a question.
    One,
    /// The groups of its rows, or every column of measurements, or else of labels.
    All,
}

fn head_and_layout(source: &Source) -> Option<(Head, Layout)> {
    let head = Table::surveyed(source, limits::TABLE_BYTES).ok()?.head;
    let layout = Layout::find(&head).ok()??;
    Some((head, layout))
}

/// Whether a table of peaks or sequences has labels or values too. A peak caller's unnamed numbers are none.
pub fn has_own(source: &Source) -> bool {
    source.choices.has("value")
        || head_and_layout(source).is_some_and(|(head, layout)| {
            let is_label = |&column: &usize| head.holds(column) == Holds::Label;
            let is_count = |&column: &usize| head.holds(column) == Holds::Count;
            // As bedtools multicov appends them.
            let are_counts = layout.is_plain_bed
                && layout.values.len() > 1
                && layout.values.iter().all(is_count);
            layout.place.is_none()
                || !head.names.is_empty()
                || layout.values.iter().all(is_label)
                || are_counts
        })
}

/// Whether a table was evidently made to compare conditions. `is_input` if it has peaks or sequences.
pub fn has_conditions(source: &Source, is_input: bool) -> bool {
    head_and_layout(source).is_some_and(|(head, Layout { place, values, groups, taken, .. })| {
        // Beside sequences, a region is only their name.
        let has_sequences = taken.0.iter().any(|role| role.0 == "sequence");
        let place =
            place.filter(|place| !(has_sequences && matches!(place, peaks::Place::Region(_))));
        let is_compared = |&at: &usize| {
            is_input && head.holds(at) == Holds::Effect
                || place.is_none() && (values.len() > 1 || !is_numeric(&head, at))
        };
        values.iter().any(is_compared)
            || groups
                .iter()
                .any(|&at| head.holds(at) == Holds::Label && head.heading(at).says_group())
            || !is_input
                && !groups.is_empty()
                && read(source, Wanted::All).is_ok_and(|table| table.has_groups)
    })
}

/// The columns that a layout needs, as the file has them.
#[derive(Default)]
struct Contents {
    keys: Vec<Key>,
    numbers: BTreeMap<usize, Vec<Option<f64>>>,
    labels: Vec<(usize, Labels)>,
    tests: Vec<Option<f64>>,
    warnings: Notices,
}

impl Contents {
    fn read(table: &mut Table, layout: &Layout, wanted: Wanted) -> Result<Self> {
        let (mut found, mut numbers) = (Self::default(), BTreeMap::<usize, Numbers>::new());
        let is_number = |&at: &usize| {
            wanted == Wanted::One
                || is_numeric(&table.head, at) && table.head.holds(at) != Holds::Label
        };
        let (mut numeric, mut labelled): (Vec<usize>, Vec<usize>) =
            layout.values.iter().copied().partition(is_number);
        numeric
            .extend(layout.measure.filter(|_| !layout.groups.is_empty() && wanted == Wanted::All));
        labelled.extend(&layout.groups);
        labelled.sort_unstable();
        labelled.dedup();
        numbers.extend(numeric.into_iter().map(|at| (at, Numbers::default())));
        found.labels = labelled.into_iter().map(|at| (at, Labels::default())).collect();
        let test = layout.test.map(|at| (at, hits::reader(&table.head, at)));
        let (mut nameless, mut missing, mut example) = (0, 0, None);
        while table.advance()? {
            let count = found.keys.len();
            if count == limits::RECORDS || count * layout.values.len() > limits::VALUES {
                return Err(table.refuse(limits::TOO_MANY_VALUES, "Give fewer rows or columns"));
            }
            let (row, line) = (table.row(), table.line_number);
            let cell = |column: usize| row.get(column).copied().unwrap_or_default();
            let name = layout.id.map(cell).filter(|name| {
                !name.is_empty()
                    && (!is_missing(name) || name.starts_with(char::is_alphabetic) && *name != "NA")
            });
            let region = layout
                .place
                .and_then(|place| place.of(&row))
                .map(|(name, start, end)| format!("{name}:{}-{end}", start.max(0)));
            if name.is_none() && region.is_none() && (layout.id.is_some() || layout.place.is_some())
            {
                nameless += 1;
                continue;
            }
            found.keys.push(Key { name: name.map(str::to_owned), region, line });
            for cell in layout.values.iter().map(|&at| cell(at)).filter(|cell| is_missing(cell)) {
                missing += 1;
                example.get_or_insert_with(|| {
                    if cell.is_empty() { "an empty cell".into() } else { quoted(cell) }
                });
            }
            found.labels.iter_mut().for_each(|(column, labels)| labels.push(cell(*column)));
            found.tests.extend(test.map(|(at, read)| read(cell(at))));
            for (&column, numbers) in &mut numbers {
                if !numbers.push(cell(column), line) {
                    let cause = format!(
                        "{} in {} is not a number",
                        quoted(cell(column)),
                        table.head.label(column)
                    );
                    return Err(table.refuse(
                        cause,
                        "Correct it, or write NA; a spreadsheet may have made a date of it",
                    ));
                }
            }
        }
        for (column, numbers) in numbers {
            found.numbers.insert(column, numbers.finish(&table.head, false)?);
        }
        let warnings = [
            example.map(|example| {
                format!(
                    "Skipped {} with no usable value, such as {example}.",
                    counted(missing, "cell")
                )
            }),
            (nameless > 0).then(|| format!("Skipped {} with no name.", counted(nameless, "row"))),
        ];
        found.warnings =
            warnings.into_iter().flatten().map(Notice::from).chain(table.warnings()).collect();
        Ok(found)
    }

    /// Nothing unless the rows are in groups.
    fn by_groups(
        &self,
        head: &Head,
        layout: &Layout,
        wanted: Wanted,
    ) -> Result<Option<groups::Reshaped>> {
        let candidates = || self.labels.iter().filter(|(column, _)| layout.groups.contains(column));
        if candidates().next().is_none() {
            return Ok(None);
        }
        let mut rows = groups::Rows::new(head, layout, &self.keys);
        if wanted == Wanted::One {
            return candidates()
                .find(|(at, labels)| rows.is_long(labels) && !layout.values.contains(at))
                .map_or(Ok(None), |(column, _)| {
                    Err(head.source.refuse(
                        format!(
                            "it has rows for each {}, and so several values for one name",
                            head.label(*column)
                        ),
                        "Give it to differential, or keep the rows of one group",
                    ))
                });
        }
        rows.measures = layout.measure.and_then(|at| self.numbers.get(&at)).map(Vec::as_slice);
        rows.is_significant =
            layout.test.and_then(|at| hits::significant(&self.tests, hits::is_adjusted(head, at)));
        let grouping =
            rows.grouping(&self.labels).filter(|(column, _)| layout.groups.contains(column));
        grouping.map(|(column, labels)| rows.reshape(&self.keys, *column, labels)).transpose()
    }

    fn column(&mut self, head: &Head, at: usize) -> Column {
        let cells = match self
            .labels
            .iter()
            .find(|labels| labels.0 == at)
            .filter(|_| !self.numbers.contains_key(&at))
        {
            Some((_, labels)) => Cells::Labels(
                (0..labels.rows.len()).map(|row| labels.name(row).map(str::to_owned)).collect(),
            ),
            None => Cells::Numbers(
                self.numbers.remove(&at).unwrap_or_else(|| vec![None; self.keys.len()]),
            ),
        };
        Column { name: head.label(at), cells }
    }
}

pub fn read(source: &Source, wanted: Wanted) -> Result<ValueTable> {
    let mut table = Table::surveyed(source, limits::TABLE_BYTES)?;
    let layout = Layout::find(&table.head)?.filter(|layout| !layout.values.is_empty());
    let mut layout = layout.ok_or_else(|| {
        source.refuse("there are no values", "Give each sequence's name, then its value")
    })?;
    let mut notices = Notices::default();
    if wanted == Wanted::One {
        if layout.is_name_then_value(&table.head)
            && (layout.values.len() > 1 || layout.values[0] != 1)
        {
            layout.values = vec![1];
            notices.push("There is no header, so column 2 was taken as the values. Set columns to value=3 for the next.");
        }
        layout.doubt(&table.head).map_or(Ok(()), Err)?;
    }
    let (mut contents, head) = (Contents::read(&mut table, &layout, wanted)?, &table.head);
    let (reshaped, mut roles) = (contents.by_groups(head, &layout, wanted)?, layout.roles());
    let has_groups = reshaped.is_some();
    let (keys, mut columns) = match reshaped {
        Some(reshaped) => {
            roles.0.retain(|role| role.0 == "id");
            // Groups with no numbers of their own are the values.
            let has_values = reshaped.roles.iter().any(|role| role.0 == "value");
            let named =
                |(role, at)| (if role == "group" && !has_values { "value" } else { role }, at);
            roles.0.extend(reshaped.roles.into_iter().map(named));
            notices.extend(reshaped.notice);
            (reshaped.keys, reshaped.columns)
        }
        None => {
            let columns = layout.values.iter().map(|&at| contents.column(head, at)).collect();
            (contents.keys, columns)
        }
    };
    let values = || roles.0.iter().filter(|role| role.0 == "value").map(|role| role.1);
    let are_effects =
        values().any(|at| head.holds(at) == Holds::Effect && !head.heading(at).is("value"));
    notices.extend(levels::centre(&mut columns, are_effects, &source.choices));
    let numbered = values().find(|&at| head.holds(at) == Holds::Label && is_numeric(head, at));
    notices.extend(numbered.and_then(|at| match (wanted, head.heading(at).says_group()) {
        (Wanted::All, false) => Some(format!("The few whole numbers in {} were taken as labels. Write them as 1.0, 2.0 and so on if they are a quantity.", head.label(at))),
        (Wanted::One, true) if head.variety(at) > 2 => Some(format!("The numbers in {} were taken as a quantity. Use differential if they are labels.", head.label(at))),
        _ => None,
    }));
    let all_roles = Roles([&roles.0[..], &layout.taken.0].concat());
    if !has_groups && !source.choices.has("value") && !source.choices.has("group") {
        notices.extend(all_roles.unused_holding(head, Holds::Label).first().map(|&at| {
            format!("The labels in {} were not used. To compare them, use differential with columns set to value={}.", head.label(at), at + 1)
        }));
    }
    Ok(ValueTable {
        keys,
        columns,
        used: roles.describe(head),
        unused: all_roles.describe_unused(head),
        roles,
        has_groups,
        warnings: notices.and(contents.warnings),
    })
}
