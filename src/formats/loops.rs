//! Lists of loops: BEDPE, and the tables of HiCCUPS, Mustache, cooltools and the like.

use super::hits::{self, Hits};
use super::table::{Head, Holds, Roles, Table, is_chromosome, is_missing, number, region, whole};
use super::{Source, contacts, counted, grouped, limits, quoted};
use crate::hic::Bin;
use crate::{Notice, Notices, Result};
use std::collections::BTreeSet;
use std::ops::Range;

/// Narrower intervals are reads.
const NARROWEST_ANCHOR: u64 = 200;

pub struct Loop {
    /// The lower first.
    pub anchors: [Bin; 2],
    pub name: Option<String>,
}

pub struct Loops {
    pub loops: Vec<Loop>,
    pub columns: String,
    pub unused: Vec<String>,
    pub warnings: Notices,
}

/// The columns of one anchor.
#[derive(Clone, Copy)]
enum Anchor {
    /// With no end, it is a point, such as the middle of a bin.
    Columns { chromosome: usize, start: usize, end: Option<usize> },
    /// One cell, in which WashU's browser puts a score behind a comma.
    Cell(usize),
}

impl Anchor {
    fn of(self, row: &[impl AsRef<str>]) -> Option<(&str, Range<u64>)> {
        let cell = |column: usize| row.get(column).map(AsRef::as_ref);
        let (name, span) = match self {
            Self::Columns { chromosome, start, end } => {
                let start = whole(cell(start)?)?;
                (cell(chromosome)?, start..end.map_or(Some(start + 1), |end| whole(cell(end)?))?)
            }
            Self::Cell(column) => {
                let text = cell(column)?;
                let with_commas = || {
                    let [name, start, end] = text.split(',').collect::<Vec<_>>()[..] else {
                        return None;
                    };
                    Some((name, whole(start)?, whole(end)?, None)).filter(|_| is_chromosome(name))
                };
                let (name, start, end, _) = region(text)
                    .or_else(|| region(text.rsplit_once(',')?.0))
                    .or_else(with_commas)?;
                (name, start..end)
            }
        };
        (!span.is_empty()).then_some((name, span))
    }

    /// The first from a column on, going by the values.
    fn after(head: &Head, first: usize) -> Option<Self> {
        let shapes = |at: usize| {
            let columns = |end| Self::Columns { chromosome: at, start: at + 1, end };
            let is_named = head.all(at, is_chromosome)
                && (head.heading(at).says_chromosome()
                    || !head.all(at, |cell| number(cell).is_some()));
            [
                Some(Self::Cell(at)),
                is_named.then(|| columns(Some(at + 2))),
                is_named.then(|| columns(None)),
            ]
        };
        let fits = |anchor: &Self| {
            10 * head.rows.iter().filter_map(|row| anchor.of(row)).count() >= 9 * head.rows.len()
        };
        (first..head.width).flat_map(shapes).flatten().find(fits)
    }

    fn columns(self) -> [Option<usize>; 3] {
        match self {
            Self::Columns { chromosome, start, end } => [Some(chromosome), Some(start), end],
            Self::Cell(column) => [None, Some(column), None],
        }
    }
}

fn anchors(head: &Head) -> Result<Option<[Anchor; 2]>> {
    let found = contacts::locus_columns(head)?;
    let known = |at: usize| {
        Some(Anchor::Columns { chromosome: found[at]?, start: found[at + 1]?, end: found[at + 2] })
    };
    let by_values = || {
        let first = Anchor::after(head, 0).filter(|_| !head.rows.is_empty())?;
        let next =
            |anchor: Anchor| Anchor::after(head, anchor.columns().into_iter().flatten().max()? + 1);
        let second = next(first)?;
        // UCSC's interact format begins with the span of both.
        let holds_second = |row: &Vec<String>| {
            first.of(row).zip(second.of(row)).is_some_and(|((_, outer), (_, inner))| {
                outer.start <= inner.start && inner.end <= outer.end
            })
        };
        match 2 * head.rows.iter().filter(|row| holds_second(row)).count() > head.rows.len() {
            true => Some((second, next(second)?)),
            false => Some((first, second)),
        }
    };
    Ok(known(0).zip(known(3)).or_else(by_values).map(Into::into))
}

/// BEDPE has it behind the anchors.
fn name_column(head: &Head, anchors: [Anchor; 2]) -> Result<Option<usize>> {
    let next = anchors[1].columns()[2]
        .map(|end| end + 1)
        .filter(|&at| head.is_unnamed(at) && head.holds(at) == Holds::Name);
    Ok(head.chosen("name")?.or_else(|| head.named("name id loopid").or(next)))
}

pub fn roles(head: &Head) -> Result<Option<Roles>> {
    let Some(both) = anchors(head)? else { return Ok(None) };
    let columns = contacts::ROLES.into_iter().zip(both.into_iter().flat_map(Anchor::columns));
    let columns = columns.chain([("name", name_column(head, both)?)]);
    Ok(Some(Roles(columns.filter_map(|(role, column)| Some((role, column?))).collect())))
}

/// A map has the same columns, but most of its contacts lie at the diagonal, and each bin has many.
pub fn is_loops(head: &Head) -> bool {
    let Ok(Some([one, other])) = anchors(head) else { return false };
    let is_tested = || hits::columns(head).is_ok_and(|tests| !tests.is_empty());
    let narrowest = if matches!(one, Anchor::Columns { end: None, .. }) && is_tested() {
        1
    } else {
        NARROWEST_ANCHOR
    };
    let is_loop = |row: &Vec<String>| {
        one.of(row).zip(other.of(row)).is_some_and(|((first, a), (second, b))| {
            first == second
                && (a.end < b.start || b.end < a.start)
                && (a.end - a.start).min(b.end - b.start) >= narrowest
        })
    };
    // A peak with its nearest gene has two intervals too.
    let is_pair = contacts::locus_columns(head).is_ok_and(|found| found[4].is_some())
        || matches!(other, Anchor::Cell(_))
        || head.heading(other.columns()[0].unwrap_or(0)).has("other oe 2 b second target prey");
    let rows = head.rows.len();
    is_pair
        && head.rows.iter().filter(|row| !is_loop(row)).count() <= rows / 50
        && [one, other]
            .iter()
            .all(|anchor| 3 * head.distinct(anchor.columns()[1].unwrap_or(0)) > rows)
        && !head.source.choices.has("value")
}

pub fn read(source: &Source) -> Result<Loops> {
    const REMEDY: &str =
        "Give BEDPE: the chromosome, start and end of one anchor, then of the other";
    let mut table = Table::open(source, limits::TABLE_BYTES)?;
    let found = anchors(&table.head)?.ok_or_else(|| source.refuse("there are no loops", REMEDY))?;
    let (roles, name) = (roles(&table.head)?.unwrap_or_default(), name_column(&table.head, found)?);
    let (mut loops, mut seen, mut between, mut repeats) = (Vec::new(), BTreeSet::new(), 0, 0);
    while table.advance()? {
        let (row, cause) = (table.row(), || format!("{} is not a loop", quoted(table.line())));
        let both = found[0].of(&row).zip(found[1].of(&row));
        let mut both: [_; 2] = both.ok_or_else(|| table.refuse(cause(), REMEDY))?.into();
        both.sort_by_key(|anchor| anchor.1.start);
        if both[0].0 != both[1].0 {
            between += 1;
        } else if !seen
            .insert((both[0].0.to_owned(), both.each_ref().map(|at| (at.1.start, at.1.end))))
        {
            repeats += 1;
        } else if loops.len() == limits::LOOPS {
            let cause =
                format!("there are more than the limit of {} loops", grouped(limits::LOOPS));
            return Err(table.refuse(cause, "Keep the strongest ones"));
        } else {
            let name = name.and_then(|at| row.get(at)).filter(|name| !is_missing(name));
            let anchors =
                both.map(|(name, at)| Bin { chrom: name.into(), start: at.start, end: at.end });
            loops.push((
                table.line_number,
                Loop {
                    anchors,
                    name: name.map(|name| name.chars().take(limits::NAME_BYTES).collect()),
                },
            ));
        }
    }
    // A caller's list is taken whole, whatever level it was called at. Fit-Hi-C lists every pair that it tested.
    let mut tested = roles.clone();
    let hits = match hits::columns(&table.head)?.len() {
        1 => Hits::significant(&table.head, &mut tested)
            .ok()
            .filter(|hits| hits.are_few_of(loops.len())),
        _ => None,
    };
    let (hits, roles) = hits.map_or((Hits::default(), roles), |hits| (hits, tested));
    loops.retain(|(line, _)| hits.has(*line));
    if loops.is_empty() {
        return Err(source.refuse("no loop has both anchors on one chromosome", REMEDY));
    }
    let notices = [
        (between > 0).then(|| format!("Skipped {} between chromosomes.", counted(between, "row"))),
        (repeats > 0).then(|| {
            format!(
                "Skipped {} with the anchors of an earlier one, in either order.",
                counted(repeats, "row")
            )
        }),
    ];
    Ok(Loops {
        loops: loops.into_iter().map(|(_, one)| one).collect(),
        columns: roles.describe(&table.head),
        unused: roles.describe_unused(&table.head),
        warnings: notices
            .into_iter()
            .flatten()
            .map(Notice::from)
            .chain(hits.warnings)
            .chain(table.warnings())
            .collect(),
    })
}
