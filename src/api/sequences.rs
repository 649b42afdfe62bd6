//! Named DNA sequences, and reading and writing them.
//!
//! ```
//! use motifold::sequences::{self, Sequence};
//!
//! let file = sequences::read("peaks.fa", ">a\nACGTT\n>b\nggry\n")?;
//! assert_eq!(file.sequences[1], Sequence::new("b", "GGNN")?);
//!
//! let turned = file.sequences[0].reverse_complement();
//! assert_eq!(sequences::write_fasta(&[turned]), ">a\nAACGT\n");
//! # Ok::<(), motifold::Error>(())
//! ```

use crate::base::seq::alphabet;
use crate::formats::{Source, quoted};
use crate::job::input::settings::{Coordinates, NARROW_WINDOW, Sample};
use crate::job::input::{Loaded, Record};
use crate::job::settings::Settings;
use crate::{Error, Result};
use std::fmt;

/// The usual length of a line of FASTA.
const LINE_LETTERS: usize = 60;

/// DNA as A, C, G, T and N, which matches nothing. It prints as its letters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sequence {
    name: String,
    codes: Vec<u8>,
}

impl Sequence {
    /// Takes letters in either case. U is T, and any other IUPAC letter is N.
    ///
    /// # Errors
    /// Refuses a sign that is no IUPAC letter, and gives its position.
    pub fn new(name: &str, letters: &str) -> Result<Self> {
        let code = |(sign, position): (char, usize)| {
            u8::try_from(sign).ok().and_then(alphabet::encode).ok_or_else(|| {
                let (sign, name) = (quoted(&sign.to_string()), quoted(name));
                let cause = format!("{sign} at position {position} of {name} is no letter of DNA");
                Error::refused(cause, "Give IUPAC letters, with no spaces")
            })
        };
        Ok(Self {
            name: name.into(),
            codes: letters.chars().zip(1..).map(code).collect::<Result<_>>()?,
        })
    }

    /// From a file, it is the first word of the header.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of letters.
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    /// Whether it has no letters.
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// The other strand, under the same name.
    pub fn reverse_complement(&self) -> Self {
        Self { name: self.name.clone(), codes: alphabet::reverse_complement(&self.codes) }
    }

    pub(crate) fn codes(&self) -> &[u8] {
        &self.codes
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&alphabet::decode(&self.codes))
    }
}

impl fmt::Debug for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Sequence").field(&self.name).field(&self.to_string()).finish()
    }
}

/// What a file of sequences holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SequenceFile {
    /// In the order of the file.
    pub sequences: Vec<Sequence>,
    /// Whatever was skipped or changed in reading it.
    pub warnings: Vec<String>,
}

/// Reads FASTA, FASTQ, GenBank, 2bit or one sequence a line, plain or gzipped. `name` is for messages.
///
/// # Errors
/// Refuses a malformed file with its line, and one of over 200 million letters.
pub fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Result<SequenceFile> {
    let mut settings = Sample::defaults();
    settings.windows.coordinates = Coordinates::None;
    let Loaded { sequences, records, warnings, .. } =
        Loaded::read(&Source::in_memory(name, bytes), settings.reading(NARROW_WINDOW))?;
    let named =
        |(Record { name, .. }, codes): (Record, &[u8])| Sequence { name, codes: codes.into() };
    Ok(SequenceFile {
        sequences: records.into_iter().zip(sequences.iter()).map(named).collect(),
        warnings: warnings.texts(),
    })
}

/// The text of a FASTA file. A line break in a name becomes a space.
pub fn write_fasta(sequences: &[Sequence]) -> String {
    let record = |Sequence { name, codes }: &Sequence| {
        let lines: String =
            codes.chunks(LINE_LETTERS).map(|line| alphabet::decode(line) + "\n").collect();
        format!(">{}\n{lines}", name.replace(char::is_control, " "))
    };
    sequences.iter().map(record).collect()
}
