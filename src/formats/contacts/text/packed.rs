//! A list of entries in a few bytes each, since the rows of a map mostly follow each other closely.

use super::entries::Entry;
use crate::Result;

/// Blocks keep a long list from doubling its room as it grows.
const BLOCK_BYTES: usize = 1 << 16;
const LONGEST_ENTRY: usize = 40;
/// The flags in an entry's first number, above which a whole value lies.
const NEW_CHROMOSOMES: u64 = 1;
const FRACTIONAL: u64 = 2;

/// What the next entry is expected to be: in the same row, and as far on as the last one was.
#[derive(Default)]
struct Expected {
    chromosomes: [u32; 2],
    positions: [u32; 2],
    step: u32,
}

impl Expected {
    fn positions(&self) -> [u32; 2] {
        [self.positions[0], self.positions[1].wrapping_add(self.step)]
    }

    fn after(&mut self, &Entry { chromosomes, positions, .. }: &Entry) {
        *self = Self { chromosomes, positions, step: positions[1].wrapping_sub(self.positions[1]) };
    }
}

fn write(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read(bytes: &mut std::slice::Iter<u8>) -> u64 {
    let (mut number, mut shift) = (0, 0);
    for &byte in bytes {
        number |= u64::from(byte & 0x7F) << shift;
        shift += 7;
        if byte < 0x80 {
            break;
        }
    }
    number
}

#[derive(Default)]
pub struct Packed {
    blocks: Vec<Vec<u8>>,
    expected: Expected,
}

impl Packed {
    pub fn bytes(&self) -> usize {
        self.blocks.iter().map(Vec::len).sum()
    }

    /// Returns the bytes that it took.
    pub fn push(&mut self, entry: Entry) -> usize {
        if self.blocks.last().is_none_or(|block| block.len() > BLOCK_BYTES - LONGEST_ENTRY) {
            self.blocks.push(Vec::new());
        }
        let block = self.blocks.last_mut().expect("a block was added");
        let (before, count) = (block.len(), entry.value as u32);
        let (is_new, is_whole) =
            (entry.chromosomes != self.expected.chromosomes, f64::from(count) == entry.value);
        let value = if is_whole { u64::from(count) << 2 } else { FRACTIONAL };
        write(block, value | (NEW_CHROMOSOMES * u64::from(is_new)));
        if is_new {
            entry.chromosomes.into_iter().for_each(|index| write(block, index.into()));
        }
        if !is_whole {
            write(block, entry.value.to_bits());
        }
        for (position, expected) in entry.positions.into_iter().zip(self.expected.positions()) {
            // With the sign in the lowest bit, a small step back is a small number too.
            let step = position.wrapping_sub(expected).cast_signed();
            write(block, ((step << 1) ^ (step >> 31)).cast_unsigned().into());
        }
        self.expected.after(&entry);
        block.len() - before
    }

    pub fn visit(&self, each: &mut impl FnMut(Entry) -> Result<()>) -> Result<()> {
        let mut expected = Expected::default();
        for block in &self.blocks {
            let mut bytes = block.iter();
            while bytes.len() > 0 {
                let first = read(&mut bytes);
                let chromosomes = match first & NEW_CHROMOSOMES {
                    0 => expected.chromosomes,
                    _ => [read(&mut bytes) as u32, read(&mut bytes) as u32],
                };
                let value = match first & FRACTIONAL {
                    0 => (first >> 2) as f64,
                    _ => f64::from_bits(read(&mut bytes)),
                };
                let positions = expected.positions().map(|position| {
                    let step = read(&mut bytes) as u32;
                    position.wrapping_add((step >> 1) ^ (step & 1).wrapping_neg())
                });
                let entry = Entry { chromosomes, positions, value };
                expected.after(&entry);
                each(entry)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    #[test]
    fn any_entries_come_back_as_they_were_and_sorted_counts_take_three_bytes() {
        let random = &mut random(1, 0);
        let any = |at: usize| Entry {
            chromosomes: [random.random_range(0..2), [0, u32::MAX][at / 50 % 2]],
            positions: [random.random(), [0, u32::MAX, at as u32][at % 3]],
            value: [0.0, 7.0, -3.0, 0.1, 4.3e9, f64::INFINITY, u32::MAX.into()][at % 7],
        };
        let in_band = |at: u32| Entry {
            chromosomes: [0; 2],
            positions: [at / 200 * 5000, (at / 200 + at % 200) * 5000],
            value: (at % 30).into(),
        };
        let lists: [Vec<Entry>; 2] =
            [(0..20_000).map(any).collect(), (0..50_000).map(in_band).collect()];
        for (entries, most_bytes) in lists.into_iter().zip([LONGEST_ENTRY as f64, 3.1]) {
            let (mut packed, mut unpacked) = (Packed::default(), Vec::new());
            let bytes: usize = entries.iter().map(|&entry| packed.push(entry)).sum();
            let mut keep = |entry| {
                unpacked.push(entry);
                Ok(())
            };
            packed.visit(&mut keep).unwrap();
            assert!(unpacked == entries && bytes == packed.bytes());
            assert!(bytes as f64 <= most_bytes * entries.len() as f64);
        }
    }
}
