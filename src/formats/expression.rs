//! Tables of gene expression: the names of genes, and a column of levels for each sample.

use super::table::{Head, Holds, Numbers, Roles, Table, not_used, number};
use super::{Source, limits, quoted};
use crate::{Notices, Result};

/// The role of a column of levels in `--columns`.
pub const EXPRESSION: &str = "expression";
/// The units that a quantifier writes side by side, the best first.
pub const UNITS: [&str; 4] = ["tpm", "fpkm", "rpkm", "cpm"];
/// Among this many genes some level is far above `LARGEST_LOGARITHM`, unless the levels are logarithms.
const TELLING_GENES: usize = 1000;
const LARGEST_LOGARITHM: f64 = 25.0;
/// Other numbers that tables of genes hold.
const NO_LEVELS: &str = "chr chrom start end width strand entrez entrezid id";
const REMEDY: &str = "Give a table with a column of gene symbols, and one of TPM, RPKM or counts";

pub struct Expression {
    /// For each row, what its columns of names call it.
    pub names: Vec<Vec<String>>,
    /// For each column that was read, each row's level. Logarithms have been undone.
    pub levels: Vec<Vec<Option<f64>>>,
    /// The roles of the columns, and those that have none.
    pub columns: String,
    pub warnings: Notices,
}

/// A table whose columns of levels are still to be chosen.
pub struct Reader {
    table: Table,
    names: Vec<usize>,
    /// The columns that hold levels.
    pub samples: Vec<usize>,
    /// Whether the user named them.
    pub are_chosen: bool,
}

fn samples(head: &Head, names: &[usize]) -> Vec<usize> {
    let is_level = |at: &usize| {
        matches!(head.holds(*at), Holds::Number | Holds::Count | Holds::Label)
            && head.share(*at, |cell| number(cell).is_some()) >= 0.5
            && !names.contains(at)
            && !head.heading(*at).spells("length")
            && !head.heading(*at).has(NO_LEVELS)
    };
    let all: Vec<usize> = (0..head.width).filter(is_level).collect();
    let in_unit =
        |unit: &str| Vec::from_iter(all.iter().copied().filter(|&at| head.heading(at).has(unit)));
    let of_one_unit = UNITS.into_iter().map(in_unit).find(|columns| !columns.is_empty());
    match of_one_unit.unwrap_or(all) {
        // The results of a test for changes hold the mean level too.
        none if none.is_empty() => Vec::from_iter(head.named("basemean aveexpr logcpm")),
        some => some,
    }
}

impl Reader {
    pub fn open(source: &Source) -> Result<Self> {
        let table = Table::surveyed(source, limits::TABLE_BYTES)?;
        let head = &table.head;
        let (names, chosen) = (head.subjects(), head.all_chosen(EXPRESSION)?);
        let are_chosen = chosen.is_some();
        let samples = chosen.unwrap_or_else(|| samples(head, &names));
        if names.is_empty() {
            return Err(source.refuse("no column holds the names of genes", REMEDY));
        } else if samples.is_empty() {
            return Err(source.refuse("no column holds levels of expression", REMEDY));
        }
        Ok(Self { table, names, samples, are_chosen })
    }

    pub fn head(&self) -> &Head {
        &self.table.head
    }

    /// Whether its columns hold changes, which no level is.
    pub fn has_changes(&self) -> bool {
        self.samples.iter().any(|&at| self.head().heading(at).says_effect())
    }

    /// Reads these of its `samples`.
    pub fn read(self, wanted: &[usize]) -> Result<Expression> {
        let Self { mut table, names: name_columns, .. } = self;
        let mut numbers: Vec<Numbers> = wanted.iter().map(|_| Numbers::default()).collect();
        let mut names = Vec::new();
        while table.advance()? {
            if names.len() == limits::RECORDS || names.len() * wanted.len() > limits::VALUES {
                return Err(table.refuse(limits::TOO_MANY_VALUES, "Give one row for each gene"));
            }
            let row = table.row();
            let cell = |at: usize| row.get(at).copied().unwrap_or_default();
            for (numbers, &at) in numbers.iter_mut().zip(wanted) {
                if !numbers.push(cell(at), table.line_number) {
                    let cause =
                        format!("{} in {} is not a number", quoted(cell(at)), table.head.label(at));
                    return Err(table.refuse(cause, "Correct it, or leave the cell empty"));
                }
            }
            let given = name_columns.iter().map(|&at| cell(at)).filter(|name| !name.is_empty());
            names.push(given.map(str::to_owned).collect());
        }
        let head = &table.head;
        let mut levels: Vec<Vec<Option<f64>>> =
            numbers.into_iter().map(|column| column.finish(head, false)).collect::<Result<_>>()?;
        let all = || levels.iter().flatten().flatten().copied();
        let [least, most] = [all().fold(0.0, f64::min), all().fold(0.0, f64::max)];
        let is_logged = most <= LARGEST_LOGARITHM
            && (names.len() >= TELLING_GENES
                || wanted.iter().all(|&at| head.heading(at).spells("log")));
        let is_change = wanted.iter().any(|&at| head.heading(at).says_effect());
        if most <= 0.0 || is_change || least < 0.0 && !is_logged {
            return Err(head
                .source
                .refuse("these are changes or zeros, and not levels of expression", REMEDY));
        }
        let mut warnings = Notices::default().and(table.warnings());
        if is_logged {
            // Logarithms that stop at 0 had 1 added first.
            let added = if least < 0.0 { 0.0 } else { 1.0 };
            levels
                .iter_mut()
                .flatten()
                .flatten()
                .for_each(|level| *level = libm::exp2(*level) - added);
            warnings.push(format!("No level is above {LARGEST_LOGARITHM}, so they were taken for logarithms to base 2, and are shown without them."));
        }
        let roles = name_columns.iter().map(|&at| ("gene", at));
        let roles = Roles(roles.chain(wanted.iter().map(|&at| (EXPRESSION, at))).collect());
        let columns = roles.describe(head) + &not_used(&roles.describe_unused(head));
        Ok(Expression { names, levels, columns, warnings })
    }
}
