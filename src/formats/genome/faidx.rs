//! Random access to FASTA through its `.fai` index, whose columns are the name, the length, the
//! offset of the first letter, and the letters and the bytes in a line.

use super::bgzf::Bgzf;
use super::chromosome::check_count;
use super::{Chromosome, Region};
use crate::formats::records::{LowerCase, code_of, letter_table};
use crate::formats::{Source, Text, limits};
use crate::{Error, Result};

struct Entry {
    offset: u64,
    line_letters: u64,
    line_bytes: u64,
}

impl Entry {
    fn offset_of(&self, position: u64) -> u64 {
        self.offset + position / self.line_letters * self.line_bytes + position % self.line_letters
    }
}

fn entry(line: &str) -> Option<(Chromosome, Entry)> {
    let (name, rest) = line.trim_end().split_once('\t')?;
    let number = |cell: &str| cell.parse().ok().filter(|&n: &u64| n < 1 << 40);
    let numbers: Vec<u64> = rest.split('\t').map(number).collect::<Option<_>>()?;
    let [length, offset, line_letters, line_bytes] = numbers[..] else { return None };
    let ending = line_bytes.checked_sub(line_letters)?;
    let entry = Entry { offset, line_letters: line_letters.max(1), line_bytes };
    // pyfaidx counts no line end for a last record of one line that has none.
    ((1..=2).contains(&ending) || ending == 0 && length <= line_letters || length == 0)
        .then(|| (Chromosome { name: name.to_owned(), length }, entry))
}

pub fn is_fasta_index(lines: &[String]) -> bool {
    // The first letter follows the first header closely, which sets an index apart from BED.
    lines.iter().all(|line| entry(line).is_some())
        && entry(&lines[0])
            .is_some_and(|(first, at)| (first.name.len() as u64 + 2..2000).contains(&at.offset))
}

pub struct IndexedFasta {
    source: Source,
    index_name: String,
    blocks: Option<Bgzf>,
    entries: Vec<Entry>,
    table: [u8; 256],
}

impl IndexedFasta {
    /// Opens a FASTA file through its indexes; nothing if those that it needs are not all there.
    pub fn open(
        source: &Source,
        fai: Option<Source>,
        gzi: Option<Source>,
        lower_case: LowerCase,
    ) -> Result<Option<(Self, Vec<Chromosome>)>> {
        let Some(fai) = fai else { return Ok(None) };
        let blocks = match gzi {
            _ if Text::open(source, limits::GENOME_BYTES)?.is_verbatim => None,
            Some(gzi) if source.head(4)? == b"\x1F\x8B\x08\x04" => Some(Bgzf::open(source, &gzi)?),
            _ => return Ok(None),
        };
        let mut text = Text::open(&fai, limits::TABLE_BYTES)?;
        let mut listed = Vec::new();
        while let Some(line) = text.line()? {
            if !line.trim().is_empty() {
                listed.push(
                    entry(&line).ok_or_else(|| {
                        text.refuse("this is not a line of a FASTA index", REMAKE)
                    })?,
                );
                check_count(&fai, listed.len())?;
            }
        }
        let (chromosomes, entries): (Vec<_>, _) = listed.into_iter().unzip();
        let (source, table) = (source.clone(), letter_table(lower_case));
        let mut file = Self { source, index_name: fai.name, blocks, entries, table };
        // An index of another file seldom has a line end both before and after its last sequence.
        let (last, entry) =
            chromosomes.last().zip(file.entries.last()).ok_or_else(|| file.stale())?;
        let edges =
            [entry.offset.saturating_sub(1), entry.offset_of(last.length.saturating_sub(1)) + 1];
        for edge in edges.into_iter().filter(|_| last.length > 0) {
            if !matches!(file.bytes(edge, 1)?[..], [] | [b'\n' | b'\r']) {
                return Err(file.stale());
            }
        }
        Ok(Some((file, chromosomes)))
    }

    fn stale(&self) -> Error {
        Error::refused(format!("the index does not fit {}", self.source.name), REMAKE)
            .in_file(&self.index_name)
    }

    /// Reads a range of the text, cut short at its end.
    fn bytes(&mut self, offset: u64, length: u64) -> Result<Vec<u8>> {
        let size = self.source.size;
        match &mut self.blocks {
            Some(blocks) => blocks.slice(offset, length),
            None => self.source.slice(offset.min(size), length.min(size.saturating_sub(offset))),
        }
    }

    pub fn letters(&mut self, (chromosome, span): &Region) -> Result<Vec<u8>> {
        if span.is_empty() {
            return Ok(Vec::new());
        }
        let [first, last] =
            [span.start, span.end - 1].map(|at| self.entries[*chromosome].offset_of(at));
        let bytes = self.bytes(first, last + 1 - first)?;
        let letters = bytes.iter().filter(|byte| !matches!(byte, b'\n' | b'\r'));
        let codes: Option<Vec<u8>> =
            letters.map(|&byte| code_of(self.table[byte as usize])).collect();
        codes
            .filter(|codes| codes.len() as u64 == span.end - span.start)
            .ok_or_else(|| self.stale())
    }
}

const REMAKE: &str = "Make it again with samtools faidx, or leave it out";
