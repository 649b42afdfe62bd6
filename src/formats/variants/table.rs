//! Variants in a table: with their flanks, or with a chromosome and a position.

use super::{Context, Record, Tally, clipped, letters, place_name};
use crate::{
    Result,
    formats::{
        Source, limits, quoted,
        table::{Head, Numbers, Roles, Table, whole},
    },
};

pub const ROLES: [&str; 8] = ["id", "left", "ref", "alt", "right", "chrom", "start", "effect"];
const COLUMNS: &str = "Give a VCF, or a table with the columns id, left, ref, alt and right";

enum Surrounding {
    Flanks([usize; 2]),
    /// The chromosome, and the position from 1.
    Place([usize; 2]),
}

struct Columns {
    id: Option<usize>,
    alleles: [usize; 2],
    surrounding: Surrounding,
    effect: Option<usize>,
}

impl Columns {
    fn find(head: &Head) -> Result<Option<Self>> {
        let column = |role: &str, names: &str| -> Result<Option<usize>> {
            Ok(head.chosen(role)?.or_else(|| head.named(names)))
        };
        let both = |a: Option<usize>, b: Option<usize>| a.zip(b).map(<[usize; 2]>::from);
        let reference = column("ref", "ref reference refallele referenceallele")?;
        let alternative = column("alt", "alt alternative alternate altallele alternativeallele")?;
        let Some(alleles) = both(reference, alternative) else { return Ok(None) };
        let flanks = both(column("left", "left leftflank")?, column("right", "right rightflank")?);
        let place =
            both(column("chrom", "chrom chr chromosome")?, column("start", "pos position")?);
        let Some(surrounding) = flanks.map(Surrounding::Flanks).or(place.map(Surrounding::Place))
        else {
            return Ok(None);
        };
        let id = column("id", "id variant variantid rsid snp name")?;
        // A beta or a fold change may be that of either allele, so the user must choose those.
        Ok(Some(Self { id, alleles, surrounding, effect: column("effect", "effect")? }))
    }
}

/// The roles of its columns, if it is a table of variants.
pub fn roles(head: &Head) -> Result<Option<Roles>> {
    let roles = |Columns { id, alleles, surrounding, effect }| {
        let (names, columns) = match surrounding {
            Surrounding::Flanks(columns) => (["left", "right"], columns),
            Surrounding::Place(columns) => (["chrom", "start"], columns),
        };
        let [first, second] = [0, 1].map(|at| (names[at], Some(columns[at])));
        let [reference, alternative] = alleles.map(Some);
        [("id", id), first, second, ("ref", reference), ("alt", alternative), ("effect", effect)]
            .into()
    };
    Ok(Columns::find(head)?.map(roles))
}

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
    numbers.finish(&table.head, false)
}

pub struct Reader {
    table: Table,
    columns: Columns,
    effects: std::vec::IntoIter<Option<f64>>,
}

impl Reader {
    pub fn open(source: &Source) -> Result<Self> {
        let table = Table::open(source, limits::TABLE_BYTES)?;
        let columns = Columns::find(&table.head)?
            .ok_or_else(|| source.refuse("this is not a file of variants", COLUMNS))?;
        let effects = columns.effect.map(|column| effects(source, column)).transpose()?;
        Ok(Self { table, columns, effects: effects.unwrap_or_default().into_iter() })
    }

    pub fn warnings(&self) -> Vec<String> {
        self.table.warnings()
    }

    pub fn record(&mut self, tally: &mut Tally) -> Result<Option<Record>> {
        while self.table.advance()? {
            let effect = self.effects.next().flatten();
            if let Some(record) = tally.admit(self.parse(effect)?) {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    fn parse(&self, effect: Option<f64>) -> Result<Record> {
        let (row, Columns { id, alleles, surrounding, .. }) = (self.table.row(), &self.columns);
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let dna = |column: usize| {
            let remedy = "Write the letters of one allele or flank in each cell, or - for none";
            let text = Some(cell(column)).filter(|text| *text != "-").unwrap_or_default();
            letters(text, &self.table.head.label(column))
                .map_err(|cause| self.table.refuse(cause, remedy))
        };
        let given = [dna(alleles[0])?, dna(alleles[1])?];
        if given.iter().all(Vec::is_empty) {
            return Err(self.table.refuse("the row has no alleles", "Complete it, or remove it"));
        }
        let (context, name) = match *surrounding {
            Surrounding::Flanks([left, right]) => (
                Context::Flanks([dna(left)?, dna(right)?]),
                format!("line_{}", self.table.line_number),
            ),
            // Tools differ on which side of its position a bare insertion lies.
            Surrounding::Place(_) if given[0].is_empty() => {
                let remedy =
                    "Begin REF and ALT with the letter before the insertion, as a VCF does";
                return Err(self.table.refuse("REF has no letter", remedy));
            }
            Surrounding::Place([chromosome, at]) => {
                let position = whole(cell(at)).ok_or_else(|| {
                    self.table.refuse(
                        format!("{} is no position", quoted(cell(at))),
                        "Give a whole number, counted from 1",
                    )
                })?;
                let name = place_name(cell(chromosome), position, alleles.map(cell));
                (Context::Place { chromosome: clipped(cell(chromosome)), position }, name)
            }
        };
        let id = id.map(cell).filter(|id| !["", "."].contains(id)).map_or(name, clipped);
        Ok(Record { id, alleles: given, context, effect })
    }
}
