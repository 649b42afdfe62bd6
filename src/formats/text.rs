//! A line reader for all text formats, which handles gzip, UTF-16, byte-order marks, and LF, CRLF
//! or CR. It also reads a workbook's sheet, and an archive of one file.

use super::archive::{self, Container};
use super::{Source, counted, grouped, limits};
use crate::{Error, Notice, Result};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read};
use std::ops::Range;
use std::rc::Rc;

/// Files that people drop by mistake: how each begins, what it is, and what to do instead.
const BINARY: [(&[u8], &str, &str); 14] = [
    (b"BCF\x02", "a BCF file of variants", "Convert it to VCF with bcftools view"),
    (b"BAM\x01", "a BAM file of aligned reads", CALL_PEAKS),
    (b"CRAM", "a CRAM file of aligned reads", CALL_PEAKS),
    (
        b"PK\x03\x04",
        "a Word document, or a zip archive that cannot be read",
        "Unpack it, or save it as plain text, CSV or xlsx",
    ),
    (b"\xD0\xCF\x11\xE0", "an old Word or Excel file", "Save it as plain text, CSV or xlsx"),
    (b"{\\rtf", "a rich-text (RTF) document", "Save it as plain text"),
    (b"%PDF", "a PDF document", "Give the data as plain text"),
    (b"\x89PNG", "an image", "Give the data as plain text"),
    (b"\xEB\xF2\x89\x87", "a bigBed file", "Convert it with bigBedToBed"),
    (b"\x26\xFC\x8F\x88", "a bigWig track", CALL_PEAKS),
    (b"BZh", "compressed with bzip2", UNPACK),
    (b"\xFD7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (b"\x1F\x8B", "compressed twice", UNPACK),
];
const CALL_PEAKS: &str = "Call peaks first, for example with MACS3, and give those with a genome";
const UNPACK: &str = "Unpack it; plain text and gzip are read";

/// The empty block with which bgzip ends every file (SAM specification, section 4.1.2).
const BGZIP_END: &[u8; 28] =
    b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";

/// A line, or a part of one that is too long to hold.
pub struct Piece {
    pub bytes: Range<usize>,
    pub starts_line: bool,
}

pub struct Text {
    source: Source,
    reader: Box<dyn Read>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    exhausted: bool,
    in_line: bool,
    after_return: bool,
    /// The number of the line that was read last, from 1.
    pub line_number: u64,
    yielded: u64,
    most_bytes: u64,
    /// Bytes taken from the file so far.
    taken: Rc<Cell<u64>>,
    /// Whether the text is the file's own bytes, so that offsets into one hold for the other.
    pub is_verbatim: bool,
    has_unreadable_letters: bool,
    /// A cohort's genotypes are nearly all alike, and pack far tighter than any other data.
    is_vcf: bool,
    /// What a workbook's reader has to say.
    notice: Option<String>,
}

struct Counted(Source, Rc<Cell<u64>>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.set(self.1.get() + length as u64))
    }
}

impl Text {
    pub fn open(source: &Source, most_bytes: u64) -> Result<Self> {
        let file = match archive::container(source)? {
            None => return Self::open_plain(source, most_bytes),
            Some(Container::Workbook) => source.clone(),
            Some(Container::Files) => match <[Source; 1]>::try_from(archive::members(source)?) {
                Ok([only]) => only,
                Err(all) => {
                    let cause = format!(
                        "this holds {}, and only motifs are read from several",
                        counted(all.len(), "file")
                    );
                    return Err(source.refuse(cause, "Give the files themselves"));
                }
            },
        };
        let (file, notice) = match archive::container(&file)? {
            #[cfg(any(feature = "readers", not(target_arch = "wasm32")))]
            Some(Container::Workbook) => {
                let (text, notice) = super::workbook::text(&file)?;
                (Source::in_memory(&file.name, text), notice)
            }
            #[cfg(all(not(feature = "readers"), target_arch = "wasm32"))]
            Some(Container::Workbook) => {
                let remedy = "Build it with the feature `readers`";
                return Err(file.refuse("this build reads no workbook", remedy));
            }
            _ => (file, None),
        };
        Ok(Self { is_verbatim: false, notice, ..Self::open_plain(&file, most_bytes)? })
    }

    /// The same, but an archive is refused, so that none is unpacked within another.
    pub fn open_plain(source: &Source, most_bytes: u64) -> Result<Self> {
        let taken = Rc::new(Cell::new(0));
        let raw = Counted(source.starting_at(0), taken.clone());
        let is_gzip = source.head(2)? == b"\x1F\x8B";
        check_last_block(source)?;
        let mut reader: Box<dyn Read> = match is_gzip {
            true => Box::new(flate2::bufread::MultiGzDecoder::new(BufReader::with_capacity(
                1 << 18,
                raw,
            ))),
            false => Box::new(raw),
        };
        let mut start = Vec::new();
        reader.by_ref().take(512).read_to_end(&mut start).map_err(|e| source.explain(&e))?;
        if let Some((_, what, remedy)) = BINARY.iter().find(|kind| start.starts_with(kind.0)) {
            return Err(source.refuse(format!("this is {what}"), *remedy));
        }
        let is_marked = Encoding::for_bom(&start).is_some();
        if !is_marked && start.contains(&0) {
            return Err(source.refuse(
                "this is a binary file of a kind that is not read, or UTF-16 with no byte-order mark",
                "Give sequences, peaks or motifs as UTF-8 text, or a genome as FASTA or 2bit",
            ));
        }
        let is_vcf = start.starts_with(b"##fileformat=VCF");
        let decoder = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(reader));
        let mut text = Self {
            source: source.clone(),
            reader: Box::new(decoder),
            buffer: vec![0; limits::LINE_BYTES],
            unread: 0..0,
            exhausted: false,
            in_line: false,
            after_return: false,
            line_number: 0,
            yielded: 0,
            most_bytes,
            taken,
            is_verbatim: !is_gzip && !is_marked,
            has_unreadable_letters: false,
            is_vcf,
            notice: None,
        };
        if source.size > most_bytes {
            return Err(text.too_large());
        }
        text.refill()?;
        Ok(text)
    }

    fn too_large(&self) -> Error {
        self.source.refuse(
            format!(
                "the file holds more than the limit of {} MB",
                grouped(self.most_bytes / 1_000_000)
            ),
            "Give a part of it, such as the strongest peaks",
        )
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        while self.unread.end < self.buffer.len() && !self.exhausted {
            let read = self.reader.read(&mut self.buffer[self.unread.end..]);
            let length = read.map_err(|error| self.source.explain(&error))?;
            self.exhausted = length == 0;
            self.unread.end += length;
            self.yielded += length as u64;
        }
        let likely = limits::BOMB_BYTES.max(limits::BOMB_RATIO * self.taken.get());
        if self.yielded > likely && !self.is_vcf {
            return Err(self.source.refuse(
                format!(
                    "the file unpacks to over {} times its size, as no real data does",
                    limits::BOMB_RATIO
                ),
                "Check that it is the right file, and unpack it yourself if so",
            ));
        }
        if self.yielded > self.most_bytes { Err(self.too_large()) } else { Ok(()) }
    }

    /// The share of the file that has been handed out. Reading ahead in gzip makes it a little too high.
    pub fn share_read(&self) -> f64 {
        let of_yielded = 1.0 - self.unread.len() as f64 / self.yielded.max(1) as f64;
        of_yielded * self.taken.get() as f64 / self.source.size.max(1) as f64
    }

    /// What is buffered and not yet read: at first, the start of the text.
    pub fn preview(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// The lines of the preview that hold something, trimmed.
    pub fn preview_lines(&self) -> impl Iterator<Item = String> {
        let (bytes, mut start) = (self.preview(), 0);
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]);
        let lines = ends.map(move |end| &bytes[std::mem::replace(&mut start, end + 1)..end]);
        let decoded = lines.map(|line| lossy(&line[..line.len().min(4096)]));
        decoded.map(|line| line.trim().to_owned()).filter(|line| !line.is_empty())
    }

    /// The first lines that are no comment, and whether they are all that there are.
    pub fn first_lines(&self) -> (Vec<String>, bool) {
        const MOST: usize = 400;
        let is_content = |line: &String| {
            !line.trim_start_matches('"').starts_with(['#', ';'])
                || line.starts_with(';') && line.matches(';').count() > 2
        };
        let lines = self
            .preview_lines()
            .filter(is_content)
            .filter(|line| !line.trim_matches([',', ';']).is_empty());
        let mut lines: Vec<String> = lines.take(MOST + 1).collect();
        let is_whole = self.exhausted && lines.len() <= MOST;
        // The last one may have been cut by the end of the buffer.
        lines.truncate(lines.len() - usize::from(!is_whole && lines.len() > 1));
        (lines, is_whole)
    }

    pub fn is_all_buffered(&self) -> bool {
        self.exhausted
    }

    /// The next piece, whose bytes stay valid until the one after it is asked for.
    pub fn piece(&mut self) -> Result<Option<Piece>> {
        if self.unread.is_empty() {
            self.refill()?;
        }
        if std::mem::take(&mut self.after_return) && self.preview().first() == Some(&b'\n') {
            self.unread.start += 1;
        }
        let mut end = memchr::memchr2(b'\n', b'\r', self.preview());
        if end.is_none() {
            self.refill()?;
            end = memchr::memchr2(b'\n', b'\r', self.preview());
        }
        if self.unread.is_empty() {
            return Ok(None);
        }
        let bytes = self.unread.start..end.map_or(self.unread.end, |end| self.unread.start + end);
        self.after_return = end.is_some() && self.buffer[bytes.end] == b'\r';
        self.unread.start = bytes.end + usize::from(end.is_some());
        let starts_line = !std::mem::replace(&mut self.in_line, end.is_none() && !self.exhausted);
        self.line_number += u64::from(starts_line);
        Ok(Some(Piece { bytes, starts_line }))
    }

    pub fn bytes(&self, piece: &Piece) -> &[u8] {
        &self.buffer[piece.bytes.clone()]
    }

    /// Whether the latest piece left its line unfinished.
    pub fn is_in_line(&self) -> bool {
        self.in_line
    }

    /// A whole line, which is not copied if it is plain ASCII.
    pub fn borrow(&mut self, piece: &Piece) -> Result<Cow<'_, str>> {
        if self.in_line || !self.bytes(piece).is_ascii() {
            return self.decode(piece).map(Cow::Owned);
        }
        Ok(lossy(self.bytes(piece)))
    }

    /// A whole line as text. Bytes that are not UTF-8 become the replacement character.
    pub fn decode(&mut self, piece: &Piece) -> Result<String> {
        if self.in_line {
            return Err(
                self.refuse("the line is longer than the limit of 1 MB", "Check the file's format")
            );
        }
        let line = lossy(&self.buffer[piece.bytes.clone()]);
        self.has_unreadable_letters |= matches!(line, Cow::Owned(_));
        let line = line.into_owned();
        // Files that were joined end to end hold byte-order marks in their middle.
        Ok(if line.is_ascii() { line } else { line.replace('\u{FEFF}', "").replace('\u{A0}', " ") })
    }

    pub fn line(&mut self) -> Result<Option<String>> {
        self.piece()?.map(|piece| self.decode(&piece)).transpose()
    }

    /// What was lost or left out on the way from bytes to lines.
    pub fn warnings(&self) -> impl Iterator<Item = Notice> + use<> {
        let unreadable = "The text is not UTF-8, so accented letters in names were replaced.";
        self.has_unreadable_letters
            .then(|| Notice::routine(unreadable))
            .into_iter()
            .chain(self.notice.clone().map(Notice::from))
    }

    /// An error at the line that was read last.
    pub fn refuse(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.source.refuse(cause, remedy).at_line(self.line_number.max(1))
    }
}

/// Bytes as text. The strict UTF-8 check comes first, as it takes a word at a time.
fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// A bgzip file that is cut between two blocks is still valid gzip, so only its end can tell.
fn check_last_block(source: &Source) -> Result<()> {
    let (head, length) = (source.head(14)?, BGZIP_END.len() as u64);
    let is_bgzip = head.starts_with(&BGZIP_END[..4]) && head.get(12..) == Some(b"BC");
    if is_bgzip && source.slice(source.size.saturating_sub(length), length)? != BGZIP_END {
        return Err(source.refuse(
            "the file is truncated: it lacks the block with which bgzip ends a file",
            "Download or copy it again; if you know it to be whole, unpack it with gunzip",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: impl Into<Vec<u8>>) -> Vec<String> {
        let mut text = Text::open(&Source::in_memory("x", bytes), u64::MAX).unwrap();
        std::iter::from_fn(|| text.line().unwrap()).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_lines() {
        let expected = ["protéine", "", "b"];
        for ending in ["\n", "\r\n", "\r"] {
            let text = expected.join(ending);
            let marked = format!("\u{FEFF}{text}{ending}");
            assert_eq!(lines(text), expected);
            assert_eq!(lines(marked.as_str()), expected);
            for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(
                    lines(Vec::from_iter(marked.encode_utf16().flat_map(bytes_of))),
                    expected
                );
            }
        }
        assert_eq!(lines(b"prot\xE9ine\t12"), ["prot\u{FFFD}ine\t12"]);
    }

    #[test]
    fn a_line_ending_may_straddle_the_buffer() {
        for short in 1..4 {
            let first = "a".repeat(limits::LINE_BYTES - short);
            assert_eq!(lines(format!("{first}\r\nb\r\n")), [&first, "b"]);
        }
    }
}
