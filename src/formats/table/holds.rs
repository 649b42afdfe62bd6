//! The type of each column. Its values decide, and its heading tells apart the types whose values
//! look alike, such as a p-value and a share.

use super::head::Holds;
use super::{Head, Heading, is_chromosome, is_missing, number, region, signed, strand};
use crate::formats::limits;
use std::collections::BTreeSet;

/// Whole numbers are labels if they take few values, each of which is on several rows on average.
const MOST_NUMBERED_LABELS: usize = 60;
const ROWS_PER_NUMBERED_LABEL: usize = 5;
const SHORTEST_DNA: usize = 20;
/// The share of the cells that must be of a type. The rest are faults.
const NEARLY_ALL: f64 = 0.9;

fn share(cells: &[&str], is: impl Fn(&str) -> bool) -> f64 {
    cells.iter().filter(|cell| is(cell)).count() as f64 / cells.len().max(1) as f64
}

fn is_bases(cell: &str) -> bool {
    cell.bytes().all(|letter| b"ACGTUNacgtun,".contains(&letter))
}

/// Clusters are numbered from 0 or 1 with few gaps. Two such numbers are a set, and stay numbers.
fn are_numbered_labels(cells: &[&str]) -> bool {
    let numbers: Option<BTreeSet<i64>> = cells.iter().map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|all| {
        (2..=MOST_NUMBERED_LABELS).contains(&all.len())
            && cells.len() >= ROWS_PER_NUMBERED_LABEL * all.len()
            && all.iter().all(|number| (0..=2 * all.len() as i64).contains(number))
            && all.last() > Some(&1)
    })
}

/// What the other headings show. A sample may be called beta, B, STAT1 or CD4_pos.
#[derive(Clone, Copy)]
struct Context {
    has_test: bool,
    has_errors: bool,
    has_alleles: bool,
    has_points: bool,
}

impl Head {
    pub fn heading(&self, column: usize) -> Heading {
        Heading::new(self.names.get(column).map_or("", String::as_str))
    }

    /// A column's cells in every row that was sampled, the missing ones too.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let rows = self.rows.iter().chain(&self.later);
        rows.map(move |row| row.get(column).map_or("", String::as_str))
    }

    /// Whether a column has few values, each on several rows, as the times of a long table are.
    pub fn has_few_values(&self, column: usize) -> bool {
        let variety = self.variety(column);
        (2..=MOST_NUMBERED_LABELS).contains(&variety)
            && self.sampled(column).count() >= ROWS_PER_NUMBERED_LABEL * variety
    }

    /// The different values among those.
    pub fn variety(&self, column: usize) -> usize {
        self.sampled(column).filter(|cell| !is_missing(cell)).collect::<BTreeSet<_>>().len()
    }

    pub fn holds(&self, column: usize) -> Holds {
        let all = self.holds.get_or_init(|| {
            let any =
                |says: fn(&Heading) -> bool| (0..self.width).any(|at| says(&self.heading(at)));
            let context = Context {
                has_test: any(|one| one.says_pvalue() || one.says_adjusted() || one.says_error()),
                has_errors: any(Heading::says_error),
                has_alleles: any(|one| one.spells("allele") || one.is("ref a1 ea")),
                has_points: any(Heading::says_chromosome) && !any(Heading::says_edge),
            };
            let mut all: Vec<Holds> = (0..self.width).map(|at| self.judge(at, context)).collect();
            // Small whole numbers in several columns are counts, as in a sparse matrix.
            let is_numbered = |at: &usize| {
                all[*at] == Holds::Label
                    && !self.heading(*at).says_group()
                    && self.all(*at, |cell| number(cell).is_some())
            };
            let numbered: Vec<usize> = (0..self.width).filter(is_numbered).collect();
            if numbered.len() > 1 {
                numbered.into_iter().for_each(|at| all[at] = Holds::Count);
            }
            all
        });
        all.get(column).copied().unwrap_or(Holds::Nothing)
    }

    pub fn holding(&self, wanted: Holds) -> impl Iterator<Item = usize> + Clone {
        (0..self.width).filter(move |&column| self.holds(column) == wanted)
    }

    fn judge(&self, column: usize, context: Context) -> Holds {
        let heading = self.heading(column);
        let stranded = || self.sampled(column).filter(|cell| !["", ".", "*", "?"].contains(cell));
        if stranded().all(|cell| strand(cell).is_some())
            && stranded().any(|cell| cell.ends_with('+') || heading.has("strand orientation"))
        {
            return Holds::Strand;
        }
        let cells: Vec<&str> = self.sampled(column).filter(|cell| !is_missing(cell)).collect();
        // A column of effects in which many cells are faulty must be refused at the first, and not passed over.
        let numbers = share(&cells, |cell| number(cell).is_some());
        let variety = self.variety(column);
        let is_few = variety <= limits::CONDITIONS && 2 * variety <= cells.len();
        if cells.is_empty() {
            Holds::Nothing
        } else if heading.says_chromosome() || share(&cells, |cell| region(cell).is_some()) >= 0.5 {
            Holds::Position
        } else if numbers >= 0.5 || numbers > 0.0 && heading.says_effect() {
            self.judge_numbers(column, &cells, is_few, context)
        } else if share(&cells, |cell| is_bases(cell) && cell.len() >= SHORTEST_DNA) >= 0.5 {
            Holds::Dna
        } else if share(&cells, is_bases) >= NEARLY_ALL
            && !heading.says_group()
            && !heading.says_gene()
        {
            Holds::Allele
        } else if share(&cells, |cell| cell.starts_with("chr") && is_chromosome(cell)) >= NEARLY_ALL
            && is_few
        {
            Holds::Position
        } else if is_few && !(self.names_subjects(column) && variety > MOST_NUMBERED_LABELS)
            || heading.says_group() && variety < cells.len() && variety <= limits::CONDITIONS
        {
            Holds::Label
        } else {
            Holds::Name
        }
    }

    fn judge_numbers(
        &self,
        column: usize,
        cells: &[&str],
        is_few: bool,
        context: Context,
    ) -> Holds {
        let heading = self.heading(column);
        let are_whole = share(cells, |cell| signed(cell).is_some()) >= NEARLY_ALL;
        let are_counts = cells.iter().all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()));
        let is_percent = self.label(column).contains('%');
        let are_shares = !is_percent
            && cells.iter().filter_map(|cell| number(cell)).all(|p| (0.0..=1.0).contains(&p));
        let is_test = heading.says_adjusted() || heading.says_pvalue();

        let may_be_sample = (heading.has("beta") || are_counts && !heading.is("value effect"))
            && !(context.has_test || context.has_alleles || self.width <= 2);
        // To limma, B is a statistic. Beside its standard error, it is a coefficient.
        let is_effect =
            heading.says_effect() && !may_be_sample || heading.is("b") && context.has_errors;
        let is_statistic = heading.says_bookkeeping()
            || heading.says_statistic() && context.has_test
            || column == 0 && self.is_unnamed(0) && self.counts_up(0);
        let is_position = heading.says_edge() || heading.says_position() && context.has_points;
        let is_id = self.names_subjects(column) || heading.says_gene() && !heading.says_count();
        // A numbered heading, such as cluster_2, is that of one group's values.
        let is_group = heading.is(
            "label labels cluster clusters class group groups category celltype condition module",
        ) || heading.says_group()
            && !heading.spells("0 1 2 3 4 5 6 7 8 9")
            && self.has_few_values(column);

        if is_test && heading.spells("log") {
            Holds::LoggedPValue
        } else if is_test && are_shares {
            if heading.says_adjusted() { Holds::AdjustedPValue } else { Holds::PValue }
        } else if is_effect {
            Holds::Effect
        } else if is_statistic {
            Holds::Statistic
        } else if are_whole && is_position {
            Holds::Position
        } else if are_whole && is_id && !is_few {
            Holds::Name
        } else if are_whole && is_group || !heading.says_count() && are_numbered_labels(cells) {
            Holds::Label
        } else if are_counts {
            Holds::Count
        } else {
            Holds::Number
        }
    }

    /// Whether the first column is only R's names for the rows: another column's cells, with a
    /// suffix where they come again.
    pub fn repeats_as_row_names(&self, column: usize) -> bool {
        let is_copy = |other: usize| {
            self.variety(other) > 1
                && !self.is_unnamed(other)
                && matches!(self.holds(other), Holds::Name | Holds::Position | Holds::Label)
                && self.sampled(0).zip(self.sampled(other)).all(|(name, cell)| {
                    let suffix = name.strip_prefix(cell).filter(|_| !cell.is_empty());
                    suffix.is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || c == '.'))
                })
                && self.sampled(0).zip(self.sampled(other)).any(|(name, cell)| name == cell)
        };
        column == 0 && self.is_unnamed(0) && (1..self.width).any(is_copy)
    }

    /// The columns that could say what a row is about, the likeliest first.
    pub fn subjects(&self) -> Vec<usize> {
        let is_text = |at: usize| self.share(at, |cell| number(cell).is_some()) < 0.5;
        let is_name = |&at: &usize| match self.holds(at) {
            Holds::Name => true,
            Holds::Label => self.names_subjects(at) && !self.heading(at).says_group(),
            _ => false,
        };
        let mut names: Vec<usize> = (0..self.width).filter(is_name).collect();
        names.sort_by_key(|&at| (self.repeats_as_row_names(at), self.holds(at) == Holds::Label));
        // In a long table, each name comes as often as a label may.
        let labels = self.holding(Holds::Label).filter(|&at| is_text(at));
        let most_varied = labels.max_by_key(|&at| (self.variety(at), usize::MAX - at));
        let has_partner = self.holding(Holds::Label).count() > 1;
        names.extend(most_varied.filter(|_| names.is_empty() && has_partner));
        names
    }
}
