//! UCSC's 2bit, in either byte order. Version 1 (`faToTwoBit -long`) has 64-bit offsets.

use super::chromosome::check_count;
use super::{Chromosome, Region};
use crate::Result;
use crate::base::seq::alphabet::{N, SOFT_MASKED};
use crate::formats::Source;
use crate::formats::records::{LowerCase, Records};
use std::io::{BufReader, Read};
use std::ops::Range;

const SIGNATURE: u32 = 0x1A41_2743;
/// The file codes T, C, A, G as 0 to 3.
const CODES: [u8; 4] = [3, 1, 0, 2];
/// Far more than the largest plant chromosome has.
const MOST_BLOCKS: u64 = 20_000_000;

pub fn is_two_bit(source: &Source) -> Result<bool> {
    let head = source.head(4)?;
    Ok(head == SIGNATURE.to_le_bytes() || head == SIGNATURE.to_be_bytes())
}

/// What is needed to read one chromosome.
struct Record {
    chromosome: usize,
    /// The blocks of N, then any that are wanted of lower case; each list in ascending order.
    blocks: Vec<Vec<Range<u64>>>,
    letters_at: u64,
}

pub struct TwoBit {
    source: Source,
    big_endian: bool,
    lower_case: LowerCase,
    pub chromosomes: Vec<Chromosome>,
    offsets: Vec<u64>,
    current: Option<Record>,
    /// When read as a stream: the number of records begun, and the position in the last of them.
    cursor: (usize, u64),
}

impl TwoBit {
    pub fn open(source: &Source, lower_case: LowerCase) -> Result<Self> {
        let head = source.slice(0, 16)?;
        let mut file = Self {
            source: source.clone(),
            big_endian: head[..4] == SIGNATURE.to_be_bytes(),
            lower_case,
            chromosomes: Vec::new(),
            offsets: Vec::new(),
            current: None,
            cursor: (0, 0),
        };
        let (version, count) = (file.number(&head[4..8]), file.number(&head[8..12]));
        if version > 1 {
            let cause = format!("this is 2bit version {version}, which is not known");
            return Err(source.refuse(cause, "Write it again with faToTwoBit"));
        }
        check_count(source, count as usize)?;
        let mut index = BufReader::with_capacity(1 << 16, source.starting_at(16));
        let mut take = |length: usize| {
            let mut bytes = vec![0; length];
            index.read_exact(&mut bytes).map(|()| bytes).map_err(|error| source.explain(&error))
        };
        for _ in 0..count {
            let name_length = take(1)?[0];
            let name = String::from_utf8_lossy(&take(name_length.into())?).into_owned();
            let offset = file.number(&take(4 << version)?);
            let length = file.number(&source.slice(offset, 4)?);
            // A file that ends before the last byte that the letters need was cut.
            if offset.saturating_add(16 + length.div_ceil(4)) > source.size {
                return Err(source.explain(&std::io::ErrorKind::UnexpectedEof.into()));
            }
            file.chromosomes.push(Chromosome { name, length });
            file.offsets.push(offset);
        }
        Ok(file)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    fn record(&self, chromosome: usize) -> Result<Record> {
        let mut at = self.offsets[chromosome] + 4;
        let mut blocks = Vec::new();
        for is_wanted in [true, self.lower_case != LowerCase::Plain] {
            let count = self.number(&self.source.slice(at, 4)?);
            if count > MOST_BLOCKS {
                return Err(self
                    .source
                    .refuse("the 2bit file is damaged", "Download or copy it again"));
            }
            if is_wanted {
                let bytes = self.source.slice(at + 4, 8 * count)?;
                let (starts, sizes) = bytes.split_at(bytes.len() / 2);
                let block =
                    |(start, size)| self.number(start)..self.number(start) + self.number(size);
                blocks.push(starts.chunks(4).zip(sizes.chunks(4)).map(block).collect());
            }
            at += 4 + 8 * count;
        }
        Ok(Record { chromosome, blocks, letters_at: at + 4 })
    }

    pub fn letters(&mut self, (chromosome, span): &Region) -> Result<Vec<u8>> {
        let record = match self.current.take() {
            Some(record) if record.chromosome == *chromosome => record,
            _ => self.record(*chromosome)?,
        };
        let first = span.start / 4;
        let packed = self.source.slice(record.letters_at + first, span.end.div_ceil(4) - first)?;
        let unpack = |&byte: &u8| [6, 4, 2, 0].map(|shift| CODES[usize::from(byte >> shift & 3)]);
        let mut codes = packed.iter().map(unpack).collect::<Vec<_>>().into_flattened();
        codes.drain(..(span.start % 4) as usize);
        codes.truncate((span.end - span.start) as usize);
        for (blocks, is_marked) in
            record.blocks.iter().zip([false, self.lower_case == LowerCase::Marked])
        {
            let from = blocks.partition_point(|block| block.end <= span.start);
            for block in blocks[from..].iter().take_while(|block| block.start < span.end) {
                let within = |at: u64| (at.clamp(span.start, span.end) - span.start) as usize;
                for code in &mut codes[within(block.start)..within(block.end)] {
                    *code = if is_marked && *code != N { *code | SOFT_MASKED } else { N };
                }
            }
        }
        self.current = Some(record);
        Ok(codes)
    }
}

impl Records for TwoBit {
    fn next_header(&mut self) -> Result<Option<String>> {
        self.cursor = (self.cursor.0 + 1, 0);
        Ok(self.chromosomes.get(self.cursor.0 - 1).map(|chromosome| chromosome.name.clone()))
    }

    fn read(&mut self, codes: &mut Vec<u8>) -> Result<bool> {
        let (chromosome, start) = (self.cursor.0 - 1, self.cursor.1);
        let length = self.chromosomes[chromosome].length;
        self.cursor.1 = length.min(start + (1 << 20));
        codes.extend(self.letters(&(chromosome, start..self.cursor.1))?);
        Ok(self.cursor.1 < length)
    }
}
