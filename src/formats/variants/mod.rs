//! Variants, from a VCF or from a table, one alternative allele at a time.

mod columns;
mod record;
mod table;
mod vcf;

pub use record::{Context, Record, Tally, clipped, letters, place_name};

pub use columns::{ROLES, roles};
pub use vcf::is_vcf;

use super::{Source, Text, limits};
use crate::{Notices, Result};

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

    pub fn share_read(&self) -> f64 {
        match &self.format {
            Format::Vcf(reader) => reader.text.share_read(),
            Format::Table(reader) => reader.table.share_read(),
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
