//! The entries of a text map that are held in memory, sorted by chromosome, so that reading one
//! chromosome after another does not cost a pass over the file for each.

use super::entries::{Entry, Reader};
use crate::Result;
use std::cell::RefCell;
use std::ops::Range;

pub const MOST_HELD: usize = 5_000_000;

pub struct Held {
    /// Whether these are all of the file's entries, those between chromosomes too.
    is_whole: bool,
    /// For each chromosome, the file's entries with both ends on it.
    within: Vec<usize>,
    /// The chromosomes whose own entries are held, and the entries.
    entries: RefCell<(Range<usize>, Vec<Entry>)>,
}

/// Entries between chromosomes come last.
fn key(entry: &Entry) -> usize {
    entry.within().unwrap_or(usize::MAX)
}

impl Held {
    /// `all` are the file's entries, if they are few enough.
    pub fn new(mut all: Option<Vec<Entry>>, within: Vec<usize>) -> Self {
        all.iter_mut().for_each(|all| all.sort_by_key(key));
        let (is_whole, entries) = (all.is_some(), all.map(|all| (0..within.len(), all)));
        Self { is_whole, within, entries: RefCell::new(entries.unwrap_or_default()) }
    }

    /// Reads as many chromosomes as fit, from `first` on.
    fn hold_from(&self, reader: &Reader, first: usize) -> Result<()> {
        self.entries.take();
        let totals = self.within[first..].iter().scan(0, |total, count| {
            *total += count;
            Some(*total).filter(|&total| total <= MOST_HELD)
        });
        let (count, total) = totals.fold((0, 0), |(count, _), total| (count + 1, total));
        let (chromosomes, mut entries) = (first..first + count, Vec::with_capacity(total));
        reader.read(|entry| {
            entries.extend(chromosomes.contains(&key(&entry)).then_some(entry));
            Ok(())
        })?;
        entries.sort_by_key(key);
        self.entries.replace((chromosomes, entries));
        Ok(())
    }

    /// Hands over at least the entries within the `only` chromosome, or else all of them.
    pub fn visit(
        &self,
        reader: &Reader,
        only: Option<usize>,
        each: impl FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let Some(chromosome) = only.filter(|&only| self.within[only] <= MOST_HELD) else {
            return match self.is_whole {
                true => self.entries.borrow().1.iter().copied().try_for_each(each),
                false => reader.read(each).map(drop),
            };
        };
        if !self.entries.borrow().0.contains(&chromosome) {
            self.hold_from(reader, chromosome)?;
        }
        let entries = &self.entries.borrow().1;
        let first = entries.partition_point(|entry| key(entry) < chromosome);
        entries[first..].iter().copied().take(self.within[chromosome]).try_for_each(each)
    }
}
