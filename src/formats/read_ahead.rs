//! Serving small reads from larger ones, where each read of the source is a costly round trip.

use super::{ReadAt, Source};
use std::cell::RefCell;
use std::io;

/// How many bytes to read at a time.
#[derive(Clone, Copy)]
pub struct Lengths {
    /// At the start of a file, which is read several times to tell its format.
    pub first: u64,
    /// After a jump. It doubles from there for as long as the reads follow each other closely.
    pub least: u64,
    pub most: u64,
    /// The fixed cost of a read, as the bytes that could be read in that time.
    pub round_trip: u64,
}

#[derive(Default)]
struct Ahead {
    start: u64,
    bytes: Vec<u8>,
    /// What the reads that it served would have cost, in bytes.
    saved: u64,
}

pub struct ReadAhead<R> {
    bytes: R,
    size: u64,
    lengths: Lengths,
    ahead: RefCell<Ahead>,
}

impl<R: ReadAt + 'static> ReadAhead<R> {
    pub fn source(name: &str, size: u64, bytes: R, lengths: Lengths) -> Source {
        Source::new(name, size, Self { bytes, size, lengths, ahead: RefCell::default() })
    }
}

impl<R: ReadAt> ReadAt for ReadAhead<R> {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let Lengths { first, least, most, round_trip } = self.lengths;
        let (ahead, wanted) = (&mut *self.ahead.borrow_mut(), buffer.len() as u64);
        let held = ahead.bytes.len() as u64;
        if offset < ahead.start || offset + wanted > ahead.start + held {
            if wanted >= most / 4 {
                return self.bytes.read_at(offset, buffer);
            }
            let reads_on = (ahead.start..=ahead.start + held + round_trip).contains(&offset);
            let length = match offset {
                0 => first,
                _ if reads_on && 2 * ahead.saved >= held => (2 * held).clamp(least, most),
                _ => least,
            };
            let mut bytes = std::mem::take(&mut ahead.bytes);
            bytes.resize(length.max(wanted).min(self.size - offset) as usize, 0);
            self.bytes.read_at(offset, &mut bytes)?;
            *ahead = Ahead { start: offset, bytes, saved: 0 };
        }
        buffer.copy_from_slice(&ahead.bytes[(offset - ahead.start) as usize..][..buffer.len()]);
        ahead.saved += wanted + round_trip;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    const SIZE: u64 = 1_000_000;

    /// Keeps the length of each read.
    struct Logged(Rc<RefCell<Vec<usize>>>);

    impl ReadAt for Logged {
        fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            assert!(offset + buffer.len() as u64 <= SIZE);
            self.0.borrow_mut().push(buffer.len());
            buffer.iter_mut().zip(offset..).for_each(|(byte, at)| *byte = (at % 251) as u8);
            Ok(())
        }
    }

    fn reads_for(offsets: impl Iterator<Item = u64>) -> Vec<usize> {
        let (log, lengths) =
            (Rc::default(), Lengths { first: 500, least: 100, most: 25_600, round_trip: 400 });
        let source = ReadAhead::source("", SIZE, Logged(Rc::clone(&log)), lengths);
        for offset in offsets {
            let expected = Vec::from_iter((offset..offset + 10).map(|at| (at % 251) as u8));
            assert_eq!(source.slice(offset, 10).unwrap(), expected);
        }
        log.take()
    }

    #[test]
    fn close_reads_take_few_round_trips_and_distant_ones_few_bytes() {
        for step in [7, 10, 150] {
            assert!(reads_for((0..=SIZE - 10).step_by(step)).len() < 50);
        }
        assert_eq!(reads_for((1..SIZE - 100).step_by(5000)), [100; 200]);
        assert_eq!(reads_for((1..50).rev().map(|at| 20 * at)), [100; 49]);
    }
}
