//! What every reader of sequences gives, and the letters that it takes.

use crate::base::seq::Locus;
use crate::base::seq::alphabet::{self, N, SOFT_MASKED};
use crate::{Notices, Result};

/// Sequences one after another, each read a part at a time.
pub trait Records {
    /// The next record's header. The record before it must have been read to its end.
    fn next_header(&mut self) -> Result<Option<String>>;

    /// Appends some of the record's letters, and says whether more may follow.
    fn read(&mut self, codes: &mut Vec<u8>) -> Result<bool>;

    /// Passes over the rest of the record, and returns how many letters that was.
    fn skip(&mut self) -> Result<u64> {
        let (mut codes, mut length, mut more) = (Vec::new(), 0, true);
        while more {
            codes.clear();
            more = self.read(&mut codes)?;
            length += codes.len() as u64;
        }
        Ok(length)
    }

    /// Where the record lies, if that is known better than from its header.
    fn locus(&self) -> Option<Locus> {
        None
    }

    /// The columns that it reads, as a report states them, if the records are rows of a table.
    fn columns(&self) -> Option<String> {
        None
    }

    /// The table's other columns, each with its type.
    fn unused(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the user should know of the records read so far.
    fn warnings(&self) -> Notices {
        Notices::default()
    }
}

/// What becomes of letters in lower case, which usually mark repeats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LowerCase {
    Plain,
    /// Lower-case letters become N.
    Hidden,
    /// The codes of lower-case letters have `SOFT_MASKED` added.
    Marked,
}

/// Classes of bytes that are not a definite base. Each has a bit of its own above the codes.
pub const AMBIGUOUS: u8 = 16;
const SPACING: u8 = 32;
pub const GAP: u8 = 64;
pub const FOREIGN: u8 = 128;
/// The code or class of every byte.
pub const fn letter_table(lower_case: LowerCase) -> [u8; 256] {
    let mut table = [FOREIGN; 256];
    let mut index = 0;
    while index < 256 {
        let byte = index as u8;
        table[index] = match (alphabet::encode(byte), byte) {
            (Some(_), b'a'..=b'z') if matches!(lower_case, LowerCase::Hidden) => N,
            (Some(N), b'N' | b'n' | b'X' | b'x') => N,
            (Some(N), _) => AMBIGUOUS,
            (Some(code), b'a'..=b'z') if matches!(lower_case, LowerCase::Marked) => {
                code | SOFT_MASKED
            }
            (Some(code), _) => code,
            (None, b'0'..=b'9' | b' ' | b'\t' | b'"' | b',' | b';' | 0x1A) => SPACING,
            // The bytes of a no-break space and of a byte-order mark.
            (None, 0xC2 | 0xA0 | 0xEF | 0xBB | 0xBF) => SPACING,
            (None, b'-' | b'.' | b'~') => GAP,
            (None, _) => FOREIGN,
        };
        index += 1;
    }
    table
}

/// The code of a class that stands for a letter.
pub fn code_of(class: u8) -> Option<u8> {
    (class <= AMBIGUOUS).then_some(if class == AMBIGUOUS { N } else { class })
}

/// What BioMart writes in place of the letters that it lacks.
pub fn is_unavailable(line: &[u8]) -> bool {
    let starts: [&[u8]; 3] =
        [b"Sequence unavailable", b"No UTR is annotated", b"Sequence not available"];
    starts.iter().any(|start| line.strip_prefix(b"\"").unwrap_or(line).starts_with(start))
}
