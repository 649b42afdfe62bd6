//! Lists of loops: BEDPE, and the tables of HiCCUPS, Mustache, cooltools and the like.

use super::{
    Source, contacts, counted, grouped, limits, quoted,
    table::{Head, Roles, Table, whole},
};
use crate::{Result, hic::Bin};
use std::ops::Range;

/// Narrower intervals are reads.
const NARROWEST_ANCHOR: u64 = 200;

pub struct Loops {
    /// The two anchors of each, the lower first.
    pub loops: Vec<[Bin; 2]>,
    pub columns: String,
    pub warnings: Vec<String>,
}

/// The chromosome, start and end of each anchor.
fn columns(head: &Head) -> Result<Option<[usize; 6]>> {
    let found = contacts::locus_columns(head)?;
    Ok(found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default)))
}

pub fn roles(head: &Head) -> Result<Option<Roles>> {
    Ok(columns(head)?.map(|found| Roles(contacts::ROLES.into_iter().zip(found).collect())))
}

fn anchors<'a>(row: &[&'a str], columns: [usize; 6]) -> Option<[(&'a str, Range<u64>); 2]> {
    let anchor = |at: &[usize]| {
        let span = whole(row.get(at[1])?)?..whole(row.get(at[2])?)?;
        Some((*row.get(at[0])?, span)).filter(|anchor| !anchor.1.is_empty())
    };
    Some([anchor(&columns[..3])?, anchor(&columns[3..])?])
}

/// A map has the same columns, but most of its contacts lie at the diagonal, and each bin has many.
pub fn is_loops(head: &Head) -> bool {
    let Ok(Some(columns)) = columns(head) else { return false };
    let is_loop = |row: &Vec<String>| {
        let row: Vec<&str> = row.iter().map(String::as_str).collect();
        anchors(&row, columns).is_some_and(|[(first, a), (second, b)]| {
            first == second
                && (a.end < b.start || b.end < a.start)
                && (a.end - a.start).min(b.end - b.start) >= NARROWEST_ANCHOR
        })
    };
    let rows = head.rows.len();
    head.rows.iter().filter(|row| !is_loop(row)).count() <= rows / 50
        && [1, 4].iter().all(|&start| 3 * head.distinct(columns[start]) > rows)
        && !head.source.choices.has("value")
}

pub fn read(source: &Source) -> Result<Loops> {
    const REMEDY: &str =
        "Give BEDPE: the chromosome, start and end of one anchor, then of the other";
    let mut table = Table::open(source, limits::TABLE_BYTES)?;
    let found = columns(&table.head)?.ok_or_else(|| source.refuse("there are no loops", REMEDY))?;
    let (mut loops, mut between) = (Vec::new(), 0);
    while table.advance()? {
        let cause = || format!("{} is not a loop", quoted(table.line()));
        let mut both = anchors(&table.row(), found).ok_or_else(|| table.refuse(cause(), REMEDY))?;
        both.sort_by_key(|anchor| anchor.1.start);
        if both[0].0 != both[1].0 {
            between += 1;
        } else if loops.len() == limits::LOOPS {
            let cause =
                format!("there are more than the limit of {} loops", grouped(limits::LOOPS));
            return Err(table.refuse(cause, "Keep the strongest ones"));
        } else {
            loops.push(both.map(|(name, at)| Bin {
                chrom: name.into(),
                start: at.start,
                end: at.end,
            }));
        }
    }
    if loops.is_empty() {
        return Err(source.refuse("no loop has both anchors on one chromosome", REMEDY));
    }
    let skipped =
        (between > 0).then(|| format!("Skipped {} between chromosomes.", counted(between, "row")));
    Ok(Loops {
        loops,
        columns: roles(&table.head)?.unwrap_or_default().describe(&table.head),
        warnings: skipped.into_iter().chain(table.warnings()).collect(),
    })
}
