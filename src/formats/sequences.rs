//! Sequences as FASTA, FASTQ, GenBank or bare lines, read as a stream of any length.

pub use super::kind::Layout;

use super::records::{
    AMBIGUOUS, FOREIGN, GAP, LowerCase, Records, code_of, is_unavailable, letter_table,
};
use super::sequence_table::TableRecords;
use super::text::Piece;
use super::{Source, Text, counted, limits, quoted};
use crate::{Error, Notice, Notices, Result};

pub fn open(
    source: &Source,
    layout: Layout,
    most_bytes: u64,
    lower_case: LowerCase,
) -> Result<Box<dyn Records>> {
    Ok(match layout {
        Layout::Table => Box::new(TableRecords::open(source, most_bytes, lower_case)?),
        _ => Box::new(SequenceReader::open(source, layout, most_bytes, lower_case)?),
    })
}

pub struct SequenceReader {
    text: Text,
    layout: Layout,
    table: [u8; 256],
    /// A piece that was read too early, as it belongs to what comes next.
    held: Option<Piece>,
    finished: bool,
    length: u64,
    records: u64,
    ambiguous: u64,
    gaps: u64,
    unavailable: u64,
    skipped_title: bool,
    /// The qualities of the FASTQ read that ended last, as characters.
    pub qualities: Vec<u8>,
}

impl SequenceReader {
    pub fn open(
        source: &Source,
        layout: Layout,
        most_bytes: u64,
        lower_case: LowerCase,
    ) -> Result<Self> {
        Ok(Self {
            text: Text::open(source, most_bytes)?,
            layout,
            table: letter_table(lower_case),
            held: None,
            finished: true,
            length: 0,
            records: 0,
            ambiguous: 0,
            gaps: 0,
            unavailable: 0,
            skipped_title: false,
            qualities: Vec::new(),
        })
    }

    /// The next piece that is neither blank nor a comment, with its first visible byte where it
    /// starts a line.
    fn piece(&mut self) -> Result<Option<(Piece, Option<u8>)>> {
        while let Some(piece) =
            self.held.take().map_or_else(|| self.text.piece(), |p| Ok(Some(p)))?
        {
            let is_visible = |byte: &&u8| !matches!(byte, b' ' | b'\t' | b'"' | 0xEF | 0xBB | 0xBF);
            match self.text.bytes(&piece).iter().find(is_visible).copied() {
                _ if !piece.starts_line => return Ok(Some((piece, None))),
                None | Some(b'#' | b';' | b',') => {}
                first => return Ok(Some((piece, first))),
            }
        }
        Ok(None)
    }

    fn append(&mut self, piece: &Piece, codes: &mut Vec<u8>) -> Result<()> {
        let (bytes, start) = (self.text.bytes(piece), codes.len());
        codes.extend(bytes.iter().map(|&byte| self.table[byte as usize]));
        if codes[start..].iter().fold(0, |all, class| all | class) >= AMBIGUOUS {
            codes.truncate(start);
            for &byte in bytes {
                match self.table[byte as usize] {
                    FOREIGN => return Err(self.foreign(byte)),
                    GAP => self.gaps += 1,
                    AMBIGUOUS => self.ambiguous += 1,
                    _ => {}
                }
                codes.extend(code_of(self.table[byte as usize]));
            }
        }
        self.length += (codes.len() - start) as u64;
        Ok(())
    }

    fn foreign(&self, byte: u8) -> Error {
        let shown = quoted(&(byte as char).to_string());
        match byte {
            b'>' => self
                .text
                .refuse("a header starts in the middle of a line", "Put each > on a new line"),
            _ if byte.is_ascii_alphabetic() || byte == b'*' => self.text.refuse(
                format!("{shown} is not a DNA letter, so this looks like protein or plain text"),
                "Give DNA or RNA; only modules and score take protein",
            ),
            _ => self
                .text
                .refuse(format!("{shown} is not a DNA letter"), "Remove it, or write N for it"),
        }
    }

    fn header_after(&mut self, piece: &Piece, mark: char) -> Result<String> {
        let line = self.text.decode(piece)?;
        let header = line.split_once(mark).map_or("", |parts| parts.1).trim();
        let header = if line.starts_with('"') { header.trim_end_matches('"') } else { header };
        Ok(header.chars().take(limits::NAME_BYTES).collect())
    }

    fn read_qualities(&mut self) -> Result<()> {
        let mut seen = 0;
        self.qualities.clear();
        while seen < self.length {
            let Some(piece) = self.text.piece()? else { break };
            self.qualities.extend(self.text.bytes(&piece).trim_ascii());
            seen = self.qualities.len() as u64;
        }
        if seen == self.length {
            return Ok(());
        }
        Err(self.text.refuse(
            format!("a read of {} letters has {seen} quality values", self.length),
            "Check that the FASTQ file is complete",
        ))
    }
}

impl Records for SequenceReader {
    fn next_header(&mut self) -> Result<Option<String>> {
        let mut locus_name = String::new();
        let header = loop {
            let Some((piece, first)) = self.piece()? else { return Ok(None) };
            match (self.layout, first) {
                (Layout::Fasta, Some(b'>')) => {
                    let header = self.header_after(&piece, '>')?;
                    self.held = self.piece()?.map(|(next, _)| next);
                    if self.held.take_if(|next| is_unavailable(self.text.bytes(next))).is_none() {
                        break header;
                    }
                    self.unavailable += 1;
                }
                (Layout::Fastq, Some(b'@')) => break self.header_after(&piece, '@')?,
                (Layout::Fasta | Layout::Fastq, _) if self.records == 0 => {
                    let bytes = self.text.bytes(&piece).trim_ascii();
                    if bytes.len() >= 20
                        && bytes.iter().all(|&b| self.table[b as usize] < AMBIGUOUS)
                    {
                        let cause = "a sequence comes before the first header";
                        return Err(self
                            .text
                            .refuse(cause, "Give it a header line, such as >first"));
                    }
                    self.skipped_title = true;
                }
                (Layout::Fasta | Layout::Fastq, _) => {
                    let cause = "a read does not start with @";
                    return Err(self.text.refuse(cause, "Check that the FASTQ file is complete"));
                }
                (Layout::GenBank, _) => {
                    match self.text.decode(&piece)?.split_whitespace().collect::<Vec<_>>()[..] {
                        ["LOCUS", name, ..] => locus_name = name.to_owned(),
                        ["ORIGIN", ..] => break locus_name,
                        _ => {}
                    }
                }
                (Layout::Table, _) => {
                    return Err(self.text.refuse("this is a table", "Give FASTA here"));
                }
                (Layout::Numbered | Layout::OnePerLine, _) => {
                    let is_foreign = |&byte: &u8| self.table[byte as usize] == FOREIGN;
                    let bytes = self.text.bytes(&piece);
                    if self.records == 0 && !self.skipped_title && bytes.iter().any(is_foreign) {
                        self.skipped_title = true;
                        continue;
                    }
                    self.held = Some(piece);
                    break String::new();
                }
            }
        };
        (self.finished, self.length, self.records) = (false, 0, self.records + 1);
        Ok(Some(header))
    }

    fn read(&mut self, codes: &mut Vec<u8>) -> Result<bool> {
        let enough = codes.len() + (1 << 18);
        while !self.finished && codes.len() < enough {
            let Some((piece, first)) = self.piece()? else {
                if self.layout == Layout::Fastq {
                    self.read_qualities()?;
                }
                self.finished = true;
                break;
            };
            self.finished = true;
            match (self.layout, first) {
                (Layout::Fasta, Some(b'>')) => self.held = Some(piece),
                (Layout::Fastq, Some(b'+')) => self.read_qualities()?,
                (Layout::Fasta | Layout::GenBank | Layout::Numbered, Some(b'/')) => {}
                _ => {
                    self.append(&piece, codes)?;
                    self.finished = self.layout == Layout::OnePerLine && !self.text.is_in_line();
                }
            }
        }
        Ok(!self.finished)
    }

    fn warnings(&self) -> Notices {
        let routine = [
            self.skipped_title.then(|| "Text above the first sequence was skipped.".to_owned()),
            (self.ambiguous > 0).then(|| {
                format!("{} (such as R or Y) read as N.", counted(self.ambiguous, "IUPAC letter"))
            }),
        ];
        let notes = [
            (self.unavailable > 0).then(|| {
                format!(
                    "Skipped {} with \"Sequence unavailable\" in place of letters.",
                    counted(self.unavailable, "record")
                )
            }),
            (self.gaps > 0).then(|| format!("{} removed.", counted(self.gaps, "gap character"))),
            (self.layout == Layout::OnePerLine && self.records > 1)
                .then(|| "There are no headers, so each line was read as one sequence.".to_owned()),
        ];
        let routine = Notices::from_iter(routine.into_iter().flatten().map(Notice::routine));
        routine.and(notes.into_iter().flatten()).and(self.text.warnings())
    }
}
