//! Variants in a table: with their flanks, or with a chromosome and a position.

use super::columns::{AllelesIn, Columns, Site, spelt_site};
use super::{Context, Record, Tally, clipped, letters, place_name};
use crate::formats::table::{self, Holds, Numbers, Table, whole};
use crate::formats::{Source, counted, limits, quoted};
use crate::{Notice, Notices, Result};

const COLUMNS: &str = "Give a VCF, or a table with the columns id, left, ref, alt and right";
/// PLINK's name for the test of the variant itself. Its other rows are those of covariates.
const ADDITIVE: &str = "ADD";

/// A pass of its own, since what a comma in a number means is judged on the whole column.
fn effects(source: &Source, column: usize) -> Result<Vec<Option<f64>>> {
    let (mut table, mut numbers) = (Table::open(source, limits::TABLE_BYTES)?, Numbers::default());
    while table.advance()? {
        let cell = table.row().get(column).copied().unwrap_or_default();
        if !numbers.push(cell, table.line_number) {
            let cause = format!("the effect is {}, which is no number", quoted(cell));
            return Err(table.refuse(cause, "Correct it, or set columns to effect=none"));
        }
    }
    let mut effects = numbers.finish(&table.head, false)?;
    if is_odds_ratio(&table, column) {
        effects.iter_mut().for_each(|one| *one = one.filter(|&ratio| ratio > 0.0).map(libm::log));
    }
    Ok(effects)
}

fn is_odds_ratio(table: &Table, column: usize) -> bool {
    table.head.heading(column).is("or oddsratio hr hazardratio")
}

pub struct Reader {
    pub(super) table: Table,
    columns: Columns,
    effects: std::vec::IntoIter<Option<f64>>,
    /// The column that says which test a row is of.
    test: Option<usize>,
    other_tests: u64,
    /// Alleles that an effect does not belong to, or may not.
    without_effect: u64,
    /// The rest of the latest row's alleles, the last first.
    waiting: Vec<Record>,
}

impl Reader {
    pub fn open(source: &Source) -> Result<Self> {
        let table = Table::open(source, limits::TABLE_BYTES)?;
        let head = &table.head;
        let columns = Columns::find(head)?
            .ok_or_else(|| source.refuse("this is not a file of variants", COLUMNS))?;
        columns.check_effect_allele(head)?;
        let effects = columns.effect.map(|column| effects(source, column)).transpose()?;
        let test = head.named("test").filter(|&at| head.cells(at).any(|cell| cell == ADDITIVE));
        let effects = effects.unwrap_or_default().into_iter();
        Ok(Self {
            table,
            columns,
            effects,
            test,
            other_tests: 0,
            without_effect: 0,
            waiting: Vec::new(),
        })
    }

    /// The roles of the columns, and the columns that have none.
    pub fn columns(&self) -> (String, Vec<String>) {
        let (mut roles, head) = (self.columns.roles(), &self.table.head);
        roles.0.extend(self.test.map(|at| ("test", at)));
        (roles.describe(head), roles.describe_unused(head))
    }

    pub fn warnings(&self) -> Notices {
        let (head, Columns { effect, effect_allele, is_ordered, .. }) =
            (&self.table.head, &self.columns);
        let unused = self.columns.roles().unused_holding(head, Holds::Effect);
        let notices = [
            unused.first().filter(|_| effect.is_none() && !head.source.choices.has("effect")).map(|&at| {
                format!("The effects in {0} were not used. If they are those of ALT, set columns to effect={0}.", head.label(at))
            }),
            effect.zip(*effect_allele).map(|(effect, allele)| {
                format!("{} was taken as the effect of the allele in {}, and its sign was turned where that is REF.", head.label(effect), head.label(allele))
            }),
            effect.filter(|&at| is_odds_ratio(&self.table, at)).map(|at| format!("The effect is the logarithm of {}.", head.label(at))),
            (!is_ordered).then(|| "No column says which allele is REF, so the genome's was taken as that.".into()),
            (self.other_tests > 0).then(|| format!("Skipped {} of tests other than {ADDITIVE}.", counted(self.other_tests, "row"))),
            (self.without_effect > 0).then(|| {
                format!("No effect was taken for {}, as the row does not show that it is theirs.", counted(self.without_effect, "allele"))
            }),
        ];
        notices.into_iter().flatten().map(Notice::from).chain(self.table.warnings()).collect()
    }

    pub fn record(&mut self, tally: &mut Tally) -> Result<Option<Record>> {
        while self.waiting.is_empty() && self.table.advance()? {
            let effect = self.effects.next().flatten();
            if self.test.is_some_and(|at| self.table.row().get(at) != Some(&ADDITIVE)) {
                self.other_tests += 1;
                continue;
            }
            let records = self.parse(effect)?;
            let is_lost = |record: &&Record| effect.is_some() && record.effect.is_none();
            self.without_effect += records.iter().filter(is_lost).count() as u64;
            self.waiting =
                records.into_iter().rev().filter_map(|record| tally.admit(record)).collect();
        }
        Ok(self.waiting.pop())
    }

    fn dna(&self, text: &str, what: &str) -> Result<Vec<u8>> {
        let remedy = "Write the letters of one allele or flank in each cell, or - for none";
        letters(if text == "-" { "" } else { text }, what)
            .map_err(|cause| self.table.refuse(cause, remedy))
    }

    fn context(&self, row: &[&str], is_insertion: bool) -> Result<Context> {
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let no_position = |column: usize| {
            self.table.refuse(
                format!("{} is no position", quoted(cell(column))),
                "Give a whole number, counted from 1",
            )
        };
        let position = |column: usize| whole(cell(column)).ok_or_else(|| no_position(column));
        let (chromosome, position) = match self.columns.site {
            Site::Flanks(both) => {
                let [left, right] = both.map(|at| self.dna(cell(at), &self.table.head.label(at)));
                return Ok(Context::Flanks([left?, right?]));
            }
            // MAF, VEP, ANNOVAR and BED all put a bare insertion behind the lower of its two positions.
            Site::Columns { chromosome, start, end: Some(end) } if is_insertion => {
                (cell(chromosome), position(start)?.min(position(end)?) + 1)
            }
            // With one position, tools differ on which side of it the insertion lies.
            _ if is_insertion => {
                let remedy =
                    "Begin REF and ALT with the letter before the insertion, as a VCF does";
                return Err(self.table.refuse("REF has no letter", remedy));
            }
            Site::Columns { chromosome, start, .. } => {
                (cell(chromosome), position(start)? + u64::from(self.columns.is_zero_based))
            }
            Site::Cell(column) => spelt_site(cell(column))
                .map(|site| (site.0, site.1))
                .ok_or_else(|| no_position(column))?,
        };
        Ok(Context::Place { chromosome: clipped(chromosome), position })
    }

    /// One record for each ALT.
    fn parse(&self, effect: Option<f64>) -> Result<Vec<Record>> {
        let (row, columns) = (self.table.row(), &self.columns);
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let no_alleles =
            || self.table.refuse("the row has no alleles", "Complete it, or remove it");
        let [reference, alternatives] = columns.alleles_of(&row).ok_or_else(no_alleles)?;
        let [first, second] = match columns.alleles {
            AllelesIn::Columns(both) => both.map(|at| self.table.head.label(at)),
            _ => ["REF", "ALT"].map(str::to_owned),
        };
        let is_alone = !alternatives.contains([',', '/']);
        let record = |alternative: &str| {
            let alleles = [self.dna(reference, &first)?, self.dna(alternative, &second)?];
            if alleles.iter().all(Vec::is_empty) {
                return Err(no_alleles());
            }
            let context = self.context(&row, alleles[0].is_empty())?;
            let name = || match &context {
                Context::Flanks(_) => format!("line_{}", self.table.line_number),
                Context::Place { chromosome, position } => {
                    place_name(chromosome, *position, [reference, alternative])
                }
            };
            let sign = match columns.effect_allele.map(cell) {
                Some(allele) if allele.eq_ignore_ascii_case(alternative) => Some(1.0),
                Some(allele) => {
                    (is_alone && allele.eq_ignore_ascii_case(reference)).then_some(-1.0)
                }
                None => is_alone.then_some(1.0),
            };
            Ok(Record {
                id: columns
                    .id
                    .map(cell)
                    .filter(|id| !["", "."].contains(id))
                    .map_or_else(name, clipped),
                alleles,
                context,
                effect: effect.zip(sign).map(|(effect, sign)| effect * sign),
                is_unordered: !columns.is_ordered,
                is_minus: columns.strand.and_then(|at| table::strand(cell(at))) == Some(true),
            })
        };
        alternatives.split([',', '/']).map(str::trim).map(record).collect()
    }
}
