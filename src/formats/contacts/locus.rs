//! The columns that place one end of a contact, and the layouts that have them.

pub const JUICER: &str = "Juicer pairs";
pub const INTERVALS: &str = "bg2 or bedpe";
pub const SPARSE: &str = "sparse matrix";

/// The columns of one side of a contact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Locus {
    pub chromosome: Option<usize>,
    /// A position or a bin's number; with no chromosome, also a label such as `chr1:0-40000`.
    pub start: usize,
    pub end: Option<usize>,
}

/// A spreadsheet may guard a sign with a quote.
pub fn is_strand(cell: &str) -> bool {
    ["+", "-", "−", ".", "0", "1", "16"].contains(&cell.trim_start_matches('\''))
}
