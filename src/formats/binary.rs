//! A sequential reader of little-endian fields in binary files.

use super::Source;
use crate::Result;
use std::io::{BufRead, BufReader, Cursor, Read};

pub struct Fields<'a> {
    source: &'a Source,
    reader: Box<dyn BufRead>,
    /// The offset of the next field.
    pub position: u64,
}

impl<'a> Fields<'a> {
    pub fn at(source: &'a Source, position: u64) -> Self {
        Self {
            source,
            reader: Box::new(BufReader::with_capacity(1 << 14, source.starting_at(position))),
            position,
        }
    }

    /// The fields of a block, which is packed with zlib or not at all.
    pub fn of_block(source: &'a Source, offset: u64, bytes: u64, is_packed: bool) -> Result<Self> {
        const MOST_BYTES: u64 = 1 << 28;
        let mut block = source.slice(offset, bytes.min(MOST_BYTES))?;
        if is_packed {
            let packed = std::mem::take(&mut block);
            let unpacked = flate2::bufread::ZlibDecoder::new(&packed[..])
                .take(MOST_BYTES)
                .read_to_end(&mut block);
            unpacked.map_err(|error| source.explain(&error))?;
        }
        Ok(Self { source, reader: Box::new(Cursor::new(block)), position: 0 })
    }

    /// Skips bytes. It only works on the file itself, not on a block.
    pub fn skip(&mut self, bytes: u64) {
        *self = Self::at(self.source, self.position.saturating_add(bytes).min(self.source.size));
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes).map_err(|error| self.source.explain(&error))?;
        self.position += N as u64;
        Ok(bytes)
    }

    /// An unsigned number of 1, 2, 4 or 8 bytes.
    pub fn number(&mut self, bytes: u8) -> Result<u64> {
        Ok(match bytes {
            1 => self.bytes::<1>()?[0].into(),
            2 => u16::from_le_bytes(self.bytes()?).into(),
            4 => u32::from_le_bytes(self.bytes()?).into(),
            _ => u64::from_le_bytes(self.bytes()?),
        })
    }

    /// A float of 4 or 8 bytes.
    pub fn real(&mut self, bytes: u8) -> Result<f64> {
        Ok(if bytes == 4 {
            f32::from_le_bytes(self.bytes()?).into()
        } else {
            f64::from_le_bytes(self.bytes()?)
        })
    }

    /// Text that ends with a zero byte. Only its start is kept.
    pub fn text(&mut self) -> Result<String> {
        let mut kept = Vec::new();
        while let [byte @ 1..=255] = self.bytes()? {
            kept.extend((kept.len() < 200).then_some(byte));
        }
        Ok(String::from_utf8_lossy(&kept).into_owned())
    }
}
