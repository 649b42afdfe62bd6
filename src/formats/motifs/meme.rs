//! The text output of MEME, STREME and DREME, and the minimal format that is a part of each.

use super::rows::{ACGT, Row};
use super::{Draft, Line, refuse};
use crate::Result;
use crate::formats::table;

pub fn is_meme(lines: &[Line]) -> bool {
    let starts = ["MEME version", "letter-probability matrix", "log-odds matrix"];
    lines.iter().any(|(_, line)| starts.iter().any(|start| line.starts_with(start)))
}

/// The number after `key=`, with any spaces around the sign.
fn attribute(line: &str, key: &str) -> Option<f64> {
    let spaced = line.replace('=', " = ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    table::decimal(words.windows(3).find(|w| w[0] == key && w[1] == "=")?[2])
}

pub fn read(lines: &[Line]) -> Result<Vec<Draft>> {
    let mut drafts: Vec<Draft> = Vec::new();
    let mut has_frequencies = false;
    let mut rest = lines.iter().peekable();
    while let Some(&(number, line)) = rest.next() {
        let is_frequencies = line.starts_with("letter-probability matrix");
        if let Some(title) =
            line.strip_prefix("MOTIF").filter(|t| t.is_empty() || t.starts_with([' ', '\t']))
        {
            let title = title.split("width =").next().unwrap_or_default().trim();
            let (id, name) = title.split_once(char::is_whitespace).unwrap_or((title, ""));
            drafts.push(Draft {
                id: id.into(),
                name: name.trim().into(),
                line: number,
                ..Draft::default()
            });
            has_frequencies = false;
        } else if is_frequencies || line.starts_with("log-odds matrix") {
            let Some(draft) = drafts.last_mut().filter(|_| !(is_frequencies && has_frequencies))
            else {
                return Err(refuse(
                    number,
                    "the matrix has no MOTIF line",
                    "Add one above it, such as MOTIF first",
                ));
            };
            let mut columns = Vec::new();
            while let Some(&&next) = rest.peek() {
                let Some(row) = Row::of(next)? else { break };
                columns.push(row.column(next.0, false, ACGT)?);
                rest.next();
            }
            if let Some(width) = attribute(line, "w").filter(|&width| width != columns.len() as f64)
            {
                let cause = format!("the matrix says w= {width} but has {} rows", columns.len());
                return Err(refuse(number, cause, "Check that the file is complete"));
            }
            if !has_frequencies {
                (draft.columns, draft.sites) = (columns, attribute(line, "nsites"));
                has_frequencies = is_frequencies;
            }
        }
    }
    Ok(drafts)
}
