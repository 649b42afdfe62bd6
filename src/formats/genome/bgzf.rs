//! Random access to a bgzip file through its `.gzi` index: a count, then for each block after the
//! first its offset in the file and in the text, all as little-endian 64-bit numbers.

use crate::Result;
use crate::formats::Source;
use std::io::Read;

/// A block holds at most this much, packed or not.
const BLOCK_BYTES: u64 = 1 << 16;

pub fn is_gzip_index(source: &Source) -> Result<bool> {
    let count = source.head(8)?.try_into().map(u64::from_le_bytes);
    Ok(count.is_ok_and(|count| count < 1 << 22 && source.size == 8 + 16 * count))
}

pub struct Bgzf {
    source: Source,
    /// Where each block starts, in the file and in the text.
    blocks: Vec<(u64, u64)>,
    /// The index and the text of the block that was read last.
    latest: Option<(usize, Vec<u8>)>,
}

impl Bgzf {
    pub fn open(source: &Source, index: &Source) -> Result<Self> {
        if !is_gzip_index(index)? {
            return Err(
                index.refuse("this is not a bgzip index", "Make it again with samtools faidx")
            );
        }
        let bytes = index.slice(8, index.size - 8)?;
        let numbers: Vec<u64> =
            bytes.as_chunks().0.iter().map(|&n| u64::from_le_bytes(n)).collect();
        let blocks = [(0, 0)].into_iter().chain(numbers.chunks(2).map(|pair| (pair[0], pair[1])));
        Ok(Self { source: source.clone(), blocks: blocks.collect(), latest: None })
    }

    /// Fewer bytes than asked for mean that the index does not fit the file.
    pub fn slice(&mut self, offset: u64, length: u64) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        while (text.len() as u64) < length {
            let at = offset + text.len() as u64;
            let index = self.blocks.partition_point(|block| block.1 <= at).saturating_sub(1);
            let (packed_at, text_at) = self.blocks[index];
            let block = match self.latest.take() {
                Some((latest, block)) if latest == index => block,
                _ => self.inflate(packed_at)?,
            };
            let rest = block.iter().skip(at.saturating_sub(text_at).min(BLOCK_BYTES) as usize);
            if rest.len() == 0 {
                break;
            }
            text.extend(rest.take(length as usize - text.len()));
            self.latest = Some((index, block));
        }
        Ok(text)
    }

    fn inflate(&self, at: u64) -> Result<Vec<u8>> {
        let packed = self.source.slice(at, self.source.size.saturating_sub(at).min(BLOCK_BYTES))?;
        let mut block = Vec::new();
        let read = flate2::bufread::GzDecoder::new(&packed[..])
            .take(BLOCK_BYTES + 1)
            .read_to_end(&mut block);
        read.map(|_| block).map_err(|error| self.source.explain(&error))
    }
}
