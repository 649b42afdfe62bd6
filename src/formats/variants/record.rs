//! A variant as any format gives it, and the count of those that were left out.

use crate::Notices;
use crate::base::seq::alphabet::{self, N};
use crate::formats::{counted, limits, quoted};
use crate::motifs::variants::{Alleles, LONGEST_ALLELE};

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
pub struct Tally {
    pub(super) admitted: usize,
    pub(super) structural: u64,
    pub(super) without_letters: u64,
    pub(super) filtered: u64,
}

impl Tally {
    /// Counts a record that cannot be scored.
    pub(super) fn admit(&mut self, record: Record) -> Option<Record> {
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

    pub(super) fn warnings(&self) -> Notices {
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

/// The cause of a refusal, if a cell holds something else. `column` is its name.
pub fn letters(cell: &str, column: &str) -> std::result::Result<Vec<u8>, String> {
    let codes: Option<Vec<u8>> = cell.bytes().map(alphabet::encode).collect();
    codes.ok_or_else(|| format!("{column} is {}, which is not DNA", quoted(cell)))
}

/// A name for a variant that has none.
pub fn place_name(chromosome: &str, position: u64, [reference, alternative]: [&str; 2]) -> String {
    clipped(&format!("{chromosome}:{position}:{reference}>{alternative}"))
}

pub fn clipped(name: &str) -> String {
    name[..name.floor_char_boundary(limits::NAME_BYTES)].to_owned()
}
