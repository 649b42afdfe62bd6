//! Tables of values: for each gene, sequence or region, one or more numbers or labels.

use super::{
    Source, counted, limits, peaks, quoted,
    sequence_table::sequence_columns,
    table::{Head, Numbers, Roles, Table, is_missing, number, plain_name},
};
use crate::{Error, Result};

pub const ROLES: [&str; 2] = ["id", "value"];

/// Columns that describe a test, a count or a place, and are not what was measured.
const STATISTICS: &str = "basemean lfcse stat se pvalue pval p padj qvalue qval fdr adjpval pvaladj pvalueadj \
    aveexpr logcpm t b lr f pct1 pct2 length width size start end rank index row no conc svalue";
/// Columns whose values are groups, even where they are numbers.
const GROUPINGS: &str =
    "label labels cluster clusters class group groups category celltype condition module";
/// A column of text with more kinds than this holds names, not groups.
const MOST_LABELS: usize = 200;

/// What a row is about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Key {
    pub name: Option<String>,
    /// Such as `chr1:100-200`, with the numbers as the table has them.
    pub region: Option<String>,
    pub line: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    Numbers(Vec<Option<f64>>),
    Labels(Vec<Option<String>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub cells: Cells,
}

impl Column {
    pub fn has_value(&self, row: usize) -> bool {
        match &self.cells {
            Cells::Numbers(numbers) => numbers[row].is_some(),
            Cells::Labels(labels) => labels[row].is_some(),
        }
    }
}

#[derive(Debug)]
pub struct ValueTable {
    pub keys: Vec<Key>,
    pub columns: Vec<Column>,
    /// Which columns were used, as a report states it.
    pub used: String,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// One column of numbers. A table that has several alike is refused, with a question.
    One,
    /// Every column of measurements, or else of labels.
    All,
}

pub struct Layout {
    id: Option<usize>,
    place: Option<peaks::Place>,
    values: Vec<usize>,
    /// Whether the header or the user says that this is a table of values.
    pub is_evident: bool,
}

fn is_numeric(head: &Head, column: usize) -> bool {
    head.share(column, |cell| number(cell).is_some()) >= 0.5
}

fn is_change(name: &str) -> bool {
    let name = plain_name(name);
    ["foldchange", "log2fc", "logfc", "log2ratio", "logratio"]
        .iter()
        .any(|part| name.contains(part))
        || ["lfc", "fc", "fold", "l2fc", "value", "effect"].contains(&name.as_str())
}

impl Layout {
    /// Nothing if the table has no ids, or nothing beside them.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let peaks = peaks::Columns::find(head).ok().flatten();
        let (place, sequences) =
            (peaks.as_ref().map(|columns| columns.place), sequence_columns(head));
        let is_free = |column: &usize| {
            !sequences.contains(column) && place.is_none_or(|place| !place.uses(*column))
        };
        let free = || (0..head.width).filter(is_free);
        let is_varied = |column: usize| 2 * head.distinct(column) > head.cells(column).count();
        let is_id = |&column: &usize| {
            is_varied(column) && (!is_numeric(head, column) || head.names_subjects(column))
        };
        let found = || match &peaks {
            Some(columns) => columns.name,
            None => free().find(is_id).or(free()
                .next()
                .filter(|&first| first == 0 && (sequences.is_empty() || !is_numeric(head, 0)))),
        };
        let chosen_id =
            if head.source.choices.has("id") { head.chosen("id")? } else { head.chosen("name")? };
        let id = chosen_id.or_else(found);
        if id.is_none() && place.is_none() && sequences.is_empty() {
            return Ok(None);
        }

        let is_bookkeeping = |column: usize| {
            let is_unnamed_count = head.is_unnamed(column) && Some(column) < id;
            let is_part_of_peak = peaks.as_ref().is_some_and(|peaks| {
                peaks.strand == Some(column)
                    || peaks.summit.is_some_and(|summit| summit.0 == column)
            });
            is_unnamed_count
                || is_part_of_peak
                || head.names_subjects(column)
                || peaks::is_strand(head, column)
        };
        let others: Vec<usize> =
            free().filter(|&column| Some(column) != id && !is_bookkeeping(column)).collect();
        let keep = |is: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter(others.iter().copied().filter(|&at| is(at))))
                .filter(|kept| !kept.is_empty())
        };
        let is_measured = |at: usize| is_numeric(head, at) && !head.is_named(at, STATISTICS);
        let is_label = |at: usize| (2..=MOST_LABELS).contains(&head.distinct(at)) && !is_varied(at);
        let changes =
            keep(&|at| is_measured(at) && head.names.get(at).is_some_and(|name| is_change(name)));
        let chosen = head.all_chosen("value")?;
        let is_evident = !head.names.is_empty()
            && (changes.is_some() || id.is_some_and(|id| head.names_subjects(id)));
        let values = (chosen.clone().or(changes))
            .or_else(|| {
                keep(&|at| {
                    is_measured(at) && head.distinct(at) > 1 && !head.is_named(at, GROUPINGS)
                })
            })
            .or_else(|| keep(&|at| head.is_named(at, GROUPINGS)))
            .or_else(|| {
                keep(&|at| is_numeric(head, at) && (place.is_none() || head.distinct(at) > 1))
            })
            .or_else(|| keep(&is_label));
        Ok(values.map(|values| Self { id, place, values, is_evident }))
    }

    pub fn roles(&self) -> Roles {
        let values = self.values.iter().map(|&column| (ROLES[1], column));
        Roles(self.id.map(|id| (ROLES[0], id)).into_iter().chain(values).collect())
    }

    /// Whether this is the plain layout with no header, in which the value follows the name.
    fn is_name_then_value(&self, head: &Head) -> bool {
        head.names.is_empty()
            && self.place.is_none()
            && self.id == Some(0)
            && self.values.first() == Some(&1)
            && !head.source.choices.has(ROLES[1])
    }

    /// The question to ask where one column is wanted and there are several.
    pub fn doubt(&self, head: &Head) -> Option<Error> {
        let labels: Vec<String> = self.values.iter().take(8).map(|&at| head.label(at)).collect();
        let more = if self.values.len() > labels.len() { ", …" } else { "" };
        let cause = format!(
            "{} could be the values: {}{more}",
            counted(self.values.len(), "column"),
            labels.join(", ")
        );
        let answers =
            self.values.iter().map(|&at| (head.label(at), (at + 1).to_string())).collect();
        (self.values.len() > 1).then(|| head.ask(cause, ROLES[1], answers))
    }
}

enum Filling {
    Numbers(Numbers),
    Labels(Vec<Option<String>>),
}

pub fn read(source: &Source, wanted: Wanted) -> Result<ValueTable> {
    let mut table = Table::open(source, limits::TABLE_BYTES)?;
    let layout = Layout::find(&table.head)?.filter(|layout| !layout.values.is_empty());
    let mut layout = layout.ok_or_else(|| {
        source.refuse("there are no values", "Give each sequence's name, then its value")
    })?;
    let is_first_of_several =
        wanted == Wanted::One && layout.is_name_then_value(&table.head) && layout.values.len() > 1;
    if is_first_of_several {
        layout.values.truncate(1);
    }
    if let Some(doubt) = layout.doubt(&table.head).filter(|_| wanted == Wanted::One) {
        return Err(doubt);
    }
    let empty = |&column: &usize| match wanted == Wanted::One
        || is_numeric(&table.head, column) && !table.head.is_named(column, GROUPINGS)
    {
        true => Filling::Numbers(Numbers::default()),
        false => Filling::Labels(Vec::new()),
    };
    let mut fillings: Vec<Filling> = layout.values.iter().map(empty).collect();
    let (mut keys, mut nameless, mut missing, mut example) = (Vec::new(), 0, 0, None);
    while table.advance()? {
        if keys.len() == limits::RECORDS || keys.len() * fillings.len() > limits::VALUES {
            return Err(table.refuse(
                "there are more than the limit of 2 million rows or 20 million values",
                "Give fewer rows or columns",
            ));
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
        if name.is_none() && region.is_none() && (layout.id.is_some() || layout.place.is_some()) {
            nameless += 1;
            continue;
        }
        keys.push(Key { name: name.map(str::to_owned), region, line });
        for (filling, &column) in fillings.iter_mut().zip(&layout.values) {
            let cell = cell(column);
            if is_missing(cell) {
                missing += 1;
                example.get_or_insert_with(|| {
                    if cell.is_empty() { "an empty cell".into() } else { quoted(cell) }
                });
            }
            match filling {
                Filling::Labels(labels) => {
                    labels.push((!is_missing(cell)).then(|| cell.to_owned()))
                }
                Filling::Numbers(numbers) => {
                    if !numbers.push(cell, line) {
                        let cause = format!(
                            "{} in {} is not a number",
                            quoted(cell),
                            table.head.label(column)
                        );
                        return Err(table.refuse(
                            cause,
                            "Correct it, or write NA; a spreadsheet may have made a date of it",
                        ));
                    }
                }
            }
        }
    }
    let finish = |(filling, &column): (Filling, &usize)| {
        let cells = match filling {
            Filling::Numbers(numbers) => Cells::Numbers(numbers.finish(&table.head, false)?),
            Filling::Labels(labels) => Cells::Labels(labels),
        };
        Ok(Column { name: table.head.label(column), cells })
    };
    let columns = fillings.into_iter().zip(&layout.values).map(finish).collect::<Result<_>>()?;
    let warnings = [
        is_first_of_several.then(|| "There is no header, so column 2 was taken as the values. Set columns to value=3 for the next.".into()),
        example.map(|example| {
            format!("Skipped {} with no usable value, such as {example}.", counted(missing, "cell"))
        }),
        (nameless > 0).then(|| format!("Skipped {} with no name.", counted(nameless, "row"))),
    ];
    let warnings = warnings.into_iter().flatten().chain(table.warnings()).collect();
    Ok(ValueTable { keys, columns, used: layout.roles().describe(&table.head), warnings })
}
