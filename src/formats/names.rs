//! Lists of ids or gene names.

use super::hits::Hits;
use super::table::{self, Head, Holds, Roles, Separator, Table, UNREADABLE};
use super::{Source, Text, limits};
use crate::{Notices, Result};

/// No gene's name or id is longer, even joined to another with a bar.
const LONGEST: usize = 40;

/// A semicolon before a digit is part of a name, as in the plant gene PIP1;3.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_boundary = |&(at, c): &(usize, char)| match c {
        ';' => {
            let next =
                line[at + 1..].split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
            !(next.starts_with(|c: char| c.is_ascii_digit()) && next.len() <= 2)
        }
        _ => c.is_whitespace() || ",\"'".contains(c),
    };
    let (ends, mut start) = (line.char_indices().filter(is_boundary).chain([(line.len(), ' ')]), 0);
    let words = ends
        .map(move |(end, mark)| &line[std::mem::replace(&mut start, end + mark.len_utf8())..end]);
    words
        .map(|word| word.trim_matches(UNREADABLE))
        .map(|word| word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(word))
        .filter(|word| !word.is_empty())
}

/// Whole numbers that nearly all differ are ids, such as NCBI's. Weights are fractions.
pub fn are_numbered(lines: &[String]) -> bool {
    let ids: Option<std::collections::BTreeSet<u64>> =
        lines.iter().map(|line| line.parse().ok()).collect();
    ids.is_some_and(|ids| ids.len() > 1 && 10 * ids.len() >= 9 * lines.len())
}

/// Short words that stand alone on their lines, or of which many hold a digit or are in capitals, as
/// gene names do and prose does not.
pub fn is_names(lines: &[String]) -> bool {
    let all: Vec<&str> = lines.iter().flat_map(|line| words(line)).collect();
    let is_listed = all.len() == lines.len() && all.len() > 1;
    let is_name = |word: &&&str| {
        let stands_out =
            word.contains(|c: char| c.is_ascii_digit()) || !word.contains(char::is_lowercase);
        word.len() <= LONGEST && (is_listed || stands_out) && table::decimal(word).is_none()
    };
    2 * all.iter().filter(is_name).count() > all.len()
}

/// The column of names, where the list is a table with a header or with numbers beside the names.
pub fn column(head: &Head) -> Result<Option<usize>> {
    let is_text = |column: &usize| head.share(*column, |cell| table::number(cell).is_none()) > 0.5;
    let is_table = !head.names.is_empty() || !(0..head.width).all(|column| is_text(&column));
    let found = || {
        let by_name = (0..head.width).find(|&column| head.names_subjects(column));
        let by_type = || head.subjects().first().copied();
        by_name
            .or_else(by_type)
            .or((0..head.width).find(is_text))
            .filter(|_| is_table && (head.width > 1 || by_name.is_some()))
    };
    Ok(head.chosen("id")?.or_else(found))
}

/// Whether a table is a column of names, with nothing beside it but row numbers and descriptions.
pub fn is_list(head: &Head) -> bool {
    let is_bookkeeping = |&at: &usize| matches!(head.holds(at), Holds::Statistic | Holds::Nothing);
    let others = (0..head.width).filter(|at| !is_bookkeeping(at)).count();
    let has_row_numbers = head.holds(0) == Holds::Statistic && !head.names.is_empty();
    let is_headed = |&at: &usize| head.names_subjects(at) || head.heading(at).says_gene();
    head.width <= 2 && head.names_subjects(0)
        || head.holding(Holds::Name).any(|at| is_headed(&at) || has_row_numbers && others == 1)
}

#[derive(Default)]
pub struct Names {
    pub names: Vec<String>,
    /// Which column held them, as a report states it.
    pub column: Option<String>,
    /// What the table's other columns of names call the same rows, each with its label.
    pub others: Vec<(String, Vec<String>)>,
    pub unused: Vec<String>,
    pub warnings: Notices,
}

/// As a list of hits.
pub fn read(source: &Source) -> Result<Names> {
    read_rows(source, true)
}

/// Without `only_hits`, every row of a table is taken, however significant it is.
pub fn read_rows(source: &Source, only_hits: bool) -> Result<Names> {
    let (mut table, mut found) = (Table::surveyed(source, limits::MOTIF_BYTES)?, Names::default());
    // Where most names have a semicolon, they pass for a table of two columns.
    let is_one_name = |row: &Vec<String>| words(&row.join(";")).count() == 1;
    let is_split =
        table.head.separator == Separator::Char(';') && table.head.rows.iter().all(is_one_name);
    let Some(column) = column(&table.head)? else {
        let mut text = Text::open(source, limits::MOTIF_BYTES)?;
        while let Some(line) = text.line()? {
            found
                .names
                .extend(words(line.split('#').next().unwrap_or_default()).map(str::to_owned));
        }
        return Ok(Names { warnings: text.warnings().collect(), ..found });
    };
    let mut roles = Roles(vec![("id", column)]);
    let hits = if only_hits { Hits::read(&table.head, &mut roles)? } else { Hits::default() };
    let mut others = table.head.subjects();
    others.retain(|&other| other != column && !source.choices.has("id"));
    found.others = others.iter().map(|&other| (table.head.label(other), Vec::new())).collect();
    let mut whole_lines = Vec::new();
    while table.advance()? {
        let row = table.row();
        let cell = |column: usize| row.get(column).copied().unwrap_or_default().to_owned();
        if hits.has(table.line_number) && !cell(column).is_empty() {
            found.names.push(cell(column));
            found.others.iter_mut().zip(&others).for_each(|(all, &other)| all.1.push(cell(other)));
            whole_lines.extend(is_split.then(|| row.join(";")));
        }
    }
    found.others.extend(is_split.then(|| ("the whole line".into(), whole_lines)));
    Ok(Names {
        column: Some(roles.describe(&table.head)),
        unused: roles.describe_unused(&table.head),
        warnings: hits.warnings.and(table.warnings()),
        ..found
    })
}
