//! Lists of ids or gene names.

use super::{
    Source, Text, limits,
    table::{self, Head, Roles, Table},
};
use crate::Result;

/// No gene's name or id is longer, even joined to another with a bar.
const LONGEST: usize = 40;

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;\"'".contains(c)).filter(|word| !word.is_empty())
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
        by_name
            .or((0..head.width).find(is_text))
            .filter(|_| is_table && (head.width > 1 || by_name.is_some()))
    };
    Ok(head.chosen("id")?.or_else(found))
}

pub struct Names {
    pub names: Vec<String>,
    /// Which column held them, as a report states it.
    pub column: Option<String>,
}

pub fn read(source: &Source) -> Result<Names> {
    let (mut table, mut names) = (Table::open(source, limits::MOTIF_BYTES)?, Vec::new());
    let column = column(&table.head)?;
    if let Some(column) = column {
        while table.advance()? {
            names.extend(
                table
                    .row()
                    .get(column)
                    .filter(|name| !name.is_empty())
                    .map(|&name| name.to_owned()),
            );
        }
    } else {
        let mut text = Text::open(source, limits::MOTIF_BYTES)?;
        while let Some(line) = text.line()? {
            names.extend(words(line.split('#').next().unwrap_or_default()).map(str::to_owned));
        }
    }
    Ok(Names {
        names,
        column: column.map(|column| Roles(vec![("id", column)]).describe(&table.head)),
    })
}
