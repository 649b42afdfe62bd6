//! Variants, from a VCF or from a table, one alternative allele at a time.

mod columns;
mod table;
mod vcf;

pub use columns::{ROLES, roles};
pub use vcf::is_vcf;

use super::{Source, Text, counted, limits, quoted};
use crate::{
    Notices, Result,
    base::seq::alphabet::{self, N},
    motifs::variants::{Alleles, LONGEST_ALLELE},
};

#[derive(Clone, Debug, PartialEq)]
pub enum Context {
    /// The 1-based position of REF's first letter.
    Place {
        chromosome: String,
        position: u64,
    },
    Flanks([Vec<u8>; 2]),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub id: String,
    /// REF and ALT, as they were given.
    pub alleles: [Vec<u8>; 2],
    pub context: Context,
    /// That of the second allele.
    pub effect: Option<f64>,
    /// Whether either allele may be REF.
    pub is_unordered: bool,
    /// Whether a column puts it on the minus strand, along which its alleles may then be written.
    pub is_minus: bool,
}

impl Record {
    pub fn alleles(&self) -> [&[u8]; 2] {
        self.alleles.each_ref().map(Vec::as_slice)
    }

    /// The lengths of the letters that differ.
    pub fn lengths(&self) -> [usize; 2] {
        let (start, end) = Alleles::shared(self.alleles());
        self.alleles().map(|allele| allele.len() - start - end)
    }
}

/// What a reader has met beside its records.
#[derive(Default)]
struct Tally {
    admitted: usize,
    structural: u64,
    without_letters: u64,
    filtered: u64,
}

impl Tally {
    /// Counts a record that cannot be scored.
    fn admit(&mut self, record: Record) -> Option<Record> {
        if record.lengths().iter().any(|&length| length > LONGEST_ALLELE) {
            self.structural += 1;
        } else if record.alleles.iter().any(|allele| allele.contains(&N)) {
            self.without_letters += 1;
        } else {
            self.admitted += 1;
            return Some(record);
        }
        None
    }

    fn warnings(&self) -> Notices {
        let notes = [
            (
                self.structural,
                "Skipped",
                "structural variant",
                format!(
                    ": symbolic alleles, breakends, or changes of over {LONGEST_ALLELE} letters."
                ),
            ),
            (
                self.without_letters,
                "Skipped",
                "allele",
                " without definite letters, such as N, * or a dot.".into(),
            ),
            (self.filtered, "Kept", "record", " whose FILTER is not PASS.".into()),
        ];
        let notes = notes.into_iter().filter(|note| note.0 > 0);
        notes
            .map(|(count, verb, noun, rest)| format!("{verb} {}{rest}", counted(count, noun)))
            .collect()
    }
}

/// What a pass over a file found out about it.
pub struct Summary {
    pub format: &'static str,
    pub records: usize,
    /// The roles of a table's columns, and the columns that have none.
    pub columns: Option<String>,
    pub unused: Vec<String>,
    pub warnings: Notices,
}

enum Format {
    Vcf(Box<vcf::Reader>),
    Table(Box<table::Reader>),
}

pub struct Reader {
    format: Format,
    tally: Tally,
}

impl Reader {
    pub fn open(source: &Source) -> Result<Self> {
        let text = Text::open(source, limits::GENOME_BYTES)?;
        let format = match vcf::is_vcf(&text, &text.first_lines().0) {
            true => Format::Vcf(Box::new(vcf::Reader::new(text, source.choices.word("effect")))),
            false => Format::Table(Box::new(table::Reader::open(source)?)),
        };
        Ok(Self { format, tally: Tally::default() })
    }

    pub fn record(&mut self) -> Result<Option<Record>> {
        match &mut self.format {
            Format::Vcf(reader) => reader.record(&mut self.tally),
            Format::Table(reader) => reader.record(&mut self.tally),
        }
    }

    pub fn summary(&self) -> Summary {
        let (format, mut warnings, columns) = match &self.format {
            Format::Vcf(_) => ("VCF", Notices::default(), None),
            Format::Table(reader) => ("table", reader.warnings(), Some(reader.columns())),
        };
        warnings.extend(self.tally.warnings());
        let (columns, unused) = columns.unzip();
        Summary {
            format,
            records: self.tally.admitted,
            columns,
            unused: unused.unwrap_or_default(),
            warnings,
        }
    }
}

pub fn summarise(source: &Source) -> Result<Summary> {
    let mut reader = Reader::open(source)?;
    while reader.record()?.is_some() {}
    Ok(reader.summary())
}

/// The cause of a refusal, if a cell holds something else. `column` is its name.
fn letters(cell: &str, column: &str) -> std::result::Result<Vec<u8>, String> {
    let codes: Option<Vec<u8>> = cell.bytes().map(alphabet::encode).collect();
    codes.ok_or_else(|| format!("{column} is {}, which is not DNA", quoted(cell)))
}

/// A name for a variant that has none.
fn place_name(chromosome: &str, position: u64, [reference, alternative]: [&str; 2]) -> String {
    clipped(&format!("{chromosome}:{position}:{reference}>{alternative}"))
}

fn clipped(name: &str) -> String {
    name[..name.floor_char_boundary(limits::NAME_BYTES)].to_owned()
}
