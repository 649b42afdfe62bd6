//! The hits of a table of results. A table of all genes or peaks with their significance is no list
//! of hits, so where a list is wanted, only its significant rows are taken.

use super::table::{Head, Holds, Roles, Table, number, plain_name};
use super::{counted, grouped, limits};
use crate::base::stats::{Log10, qvalues_of};
use crate::{Notices, Result};

pub const ROLE: &str = "significance";
pub const LEVEL: f64 = 0.05;
/// A table whose values all lie below this was filtered by its maker, at a level of their choice.
const LOOSEST_LEVEL: f64 = 0.1;

/// What tools write for a row that is a hit, and for one that is not.
const VERDICTS: [&str; 2] = [
    "yes y true 1 sig significant up down upregulated downregulated",
    "no n false 0 ns notsig nonsig notsignificant nonsignificant unchanged stable none",
];

fn verdict(cell: &str) -> Option<bool> {
    let word = plain_name(cell);
    VERDICTS
        .iter()
        .position(|words| words.split(' ').any(|known| known == word))
        .map(|side| side == 0)
}

fn holds_verdicts(head: &Head, column: usize) -> bool {
    let is_said = head.heading(column).has("sig signif significant significance de deg hit hits");
    (is_said || head.source.choices.has(ROLE))
        && head.holds(column) != Holds::PValue
        && head.holds(column) != Holds::AdjustedPValue
        && head.all(column, |cell| verdict(cell).is_some())
}

/// The columns that say whether a row is significant: the adjusted p-values, or else the plain ones,
/// or their logarithms, or a yes or no.
pub fn columns(head: &Head) -> Result<Vec<usize>> {
    // A peak caller's logarithms only rank what it has called. A comparison has an effect too.
    let is_comparison = head.holding(Holds::Effect).next().is_some()
        || head.holding(Holds::Position).next().is_none();
    let logged = |is_adjusted: bool| {
        let all = head.holding(Holds::LoggedPValue).filter(|_| is_comparison);
        Vec::from_iter(all.filter(|&at| head.heading(at).says_adjusted() == is_adjusted))
    };
    let kinds = [
        head.holding(Holds::AdjustedPValue).collect(),
        logged(true),
        (0..head.width).filter(|&at| holds_verdicts(head, at)).collect(),
        head.holding(Holds::PValue).collect(),
        logged(false),
    ];
    let found = kinds.into_iter().find(|all: &Vec<usize>| !all.is_empty()).unwrap_or_default();
    Ok(head.all_chosen(ROLE)?.unwrap_or(found))
}

/// Reads the cells of such a column as p-values. A yes is 0, and a no is 1.
pub fn reader(head: &Head, column: usize) -> fn(&str) -> Option<f64> {
    match head.holds(column) {
        _ if holds_verdicts(head, column) => |cell| verdict(cell).map(|is_hit| f64::from(!is_hit)),
        Holds::LoggedPValue => |cell| {
            let infinite = || plain_name(cell).starts_with("inf").then_some(f64::INFINITY);
            number(cell).or_else(infinite).map(|logarithm| libm::exp10(-logarithm.abs()))
        },
        // A p-value too small to print is written as <2e-16.
        _ => |cell| number(cell.trim_start_matches(['<', ' '])),
    }
}

/// Whether each row is significant; nothing for a table that was filtered already.
pub fn significant(values: &[Option<f64>], is_adjusted: bool) -> Option<Vec<bool>> {
    if values.iter().flatten().all(|&value| value < LOOSEST_LEVEL) {
        return None;
    }
    let all = values.iter().map(|value| value.unwrap_or(1.0).clamp(f64::MIN_POSITIVE, 1.0));
    Some(match is_adjusted {
        true => all.map(|value| value < LEVEL).collect(),
        false => qvalues_of(all.map(Log10::of)).iter().map(|q| q.value() < LEVEL).collect(),
    })
}

/// Such as "padj below 0.05".
pub fn criterion(head: &Head, column: usize) -> String {
    let corrected =
        if is_adjusted(head, column) { "" } else { " after Benjamini-Hochberg correction" };
    match head.holds(column) {
        _ if holds_verdicts(head, column) => format!("a yes in {}", head.label(column)),
        Holds::LoggedPValue => {
            format!("{} that stands for less than {LEVEL}{corrected}", head.label(column))
        }
        _ => format!("{} below {LEVEL}{corrected}", head.label(column)),
    }
}

/// A column that the user chose is taken as it stands.
pub fn is_adjusted(head: &Head, column: usize) -> bool {
    head.heading(column).says_adjusted()
        || !head.heading(column).says_pvalue()
        || head.source.choices.has(ROLE)
}

/// Whether a table has more than its roles that bears on it as a list.
pub fn could_matter(head: &Head, roles: &Roles) -> bool {
    [Holds::Label, Holds::Effect]
        .into_iter()
        .any(|holds| !roles.unused_holding(head, holds).is_empty())
        || columns(head).is_ok_and(|tests| !tests.is_empty())
}

/// What a table holds beside its names or positions, as it bears on a list.
#[derive(Debug, Default)]
pub struct Hits {
    /// The lines of the significant rows, in order; nothing where every row is taken.
    lines: Option<Vec<u64>>,
    pub warnings: Notices,
}

impl Hits {
    /// Adds the column that picks the hits to `roles`.
    pub fn read(head: &Head, roles: &mut Roles) -> Result<Self> {
        let mut hits = Self::significant(head, roles)?;
        hits.warnings.extend(pooled_labels(head, roles));
        Ok(hits)
    }

    /// The same, with no word of labels.
    pub fn significant(head: &Head, roles: &mut Roles) -> Result<Self> {
        let (source, tests) = (&head.source, columns(head)?);
        let effect = roles.unused_holding(head, Holds::Effect).first().copied();
        let mut hits = Self::default();
        if tests.is_empty() && effect.is_none() {
            return Ok(hits);
        }
        let Rows { lines, effects, tests: values } = Rows::read(head, &tests, effect)?;
        let verdicts =
            tests.iter().zip(&values).map(|(&at, all)| significant(all, is_adjusted(head, at)));
        // One column that the table was filtered by makes it a list.
        let verdicts: Option<Vec<Vec<bool>>> = verdicts.collect();
        let is_hit = match (verdicts.as_deref(), &tests[..]) {
            (Some([is_hit]), &[column]) => {
                let (count, criterion) =
                    (is_hit.iter().filter(|&&is| is).count(), criterion(head, column));
                let rows = counted(lines.len(), "row");
                if count == 0 {
                    return Err(source.refuse(
                        format!("none of its {rows} has {criterion}, so it lists no hits"),
                        "Give it to score or differential, which use every row's value, or set columns to significance=none",
                    ));
                }
                hits.warnings.push(format!(
                    "As a list, it stands for the {} of its {rows} with {criterion}. Set columns to significance=none to take them all.",
                    grouped(count)
                ));
                roles.0.push((ROLE, column));
                is_hit.clone()
            }
            (Some([_, _, ..]), _) => {
                let answers =
                    tests.iter().map(|&at| (head.label(at), (at + 1).to_string())).collect();
                let cause =
                    format!("{} could say which rows are hits", counted(tests.len(), "column"));
                return Err(head.ask(cause, ROLE, answers));
            }
            _ => vec![true; lines.len()],
        };
        let count = |is: fn(f64) -> bool| {
            effects
                .iter()
                .zip(&is_hit)
                .filter(|(value, hit)| **hit && value.is_some_and(is))
                .count()
        };
        let [up, down] = [count(|value| value > 0.0), count(|value| value < 0.0)];
        hits.warnings.extend(effect.filter(|_| up > 0 && down > 0).map(|column| {
            format!(
                "As a list, it takes the rows where {} is above 0 ({}) together with those where it is below ({}). Use score or differential to tell them apart.",
                head.label(column), grouped(up), grouped(down)
            )
        }));
        if is_hit.contains(&false) {
            hits.lines =
                Some(lines.into_iter().zip(is_hit).filter(|row| row.1).map(|row| row.0).collect());
        }
        Ok(hits)
    }

    /// Whether the hits are a minority of the table's rows.
    pub fn are_few_of(&self, rows: usize) -> bool {
        self.lines.as_ref().is_some_and(|lines| 2 * lines.len() < rows)
    }

    pub fn has(&self, line: u64) -> bool {
        self.lines.as_ref().is_none_or(|lines| lines.binary_search(&line).is_ok())
    }
}

/// The notice for labels that part the rows, which a list takes as one.
fn pooled_labels(head: &Head, roles: &Roles) -> Option<String> {
    let labels = roles.unused_holding(head, Holds::Label);
    let named: Vec<String> = labels.iter().take(3).map(|&at| head.label(at)).collect();
    labels.first().map(|first| {
        format!(
            "As a list, it takes all rows together, whatever their {}. To compare them, use differential with columns set to value={}.",
            named.join(" or "),
            first + 1
        )
    })
}

struct Rows {
    lines: Vec<u64>,
    effects: Vec<Option<f64>>,
    tests: Vec<Vec<Option<f64>>>,
}

impl Rows {
    fn read(head: &Head, tests: &[usize], effect: Option<usize>) -> Result<Self> {
        let readers: Vec<_> = tests.iter().map(|&at| reader(head, at)).collect();
        let mut table = Table::open(&head.source, limits::TABLE_BYTES)?;
        let mut rows =
            Self { lines: Vec::new(), effects: Vec::new(), tests: vec![Vec::new(); tests.len()] };
        while table.advance()? {
            if rows.lines.len() == limits::RECORDS
                || rows.lines.len() * tests.len() > limits::VALUES
            {
                return Err(table.refuse(limits::TOO_MANY_VALUES, "Give only the significant rows"));
            }
            let row = table.row();
            rows.lines.push(table.line_number);
            rows.effects.push(effect.and_then(|at| number(row.get(at)?)));
            for ((all, &column), read) in rows.tests.iter_mut().zip(tests).zip(&readers) {
                all.push(row.get(column).and_then(|cell| read(cell)));
            }
        }
        Ok(rows)
    }
}
