//! The entries of a text map that are held in memory, by chromosome, so that reading one chromosome
//! after another does not cost a pass over the file for each.

use super::entries::Entry;
use super::packed::Packed;
use crate::Result;
use std::ops::Range;

/// About 30 million sorted counts, or 12 million read pairs.
const MOST_BYTES: usize = 110_000_000;

pub struct Held {
    /// Those whose own entries are all held.
    chromosomes: Range<usize>,
    /// From the first of those on.
    within: Vec<Packed>,
    /// The entries between chromosomes, as long as the whole file is held.
    between: Option<Packed>,
    bytes: usize,
    most_bytes: usize,
}

impl Held {
    pub fn of_all() -> Self {
        Self { between: Some(Packed::default()), ..Self::from_chromosome(0) }
    }

    /// It will hold as many chromosomes as fit, from this one on.
    pub fn from_chromosome(first: usize) -> Self {
        let (chromosomes, within) = (first..usize::MAX, Vec::new());
        Self { chromosomes, within, between: None, bytes: 0, most_bytes: MOST_BYTES }
    }

    pub fn add(&mut self, entry: Entry) {
        let list = match entry.within() {
            Some(chromosome) if self.chromosomes.contains(&chromosome) => {
                let at = chromosome - self.chromosomes.start;
                self.within.resize_with(self.within.len().max(at + 1), Packed::default);
                Some(&mut self.within[at])
            }
            Some(_) => None,
            None => self.between.as_mut(),
        };
        self.bytes += list.map_or(0, |list| list.push(entry));
        while self.bytes > self.most_bytes {
            let dropped = self.between.take().or_else(|| {
                self.chromosomes.end = self.chromosomes.start + self.within.len() - 1;
                self.within.pop()
            });
            self.bytes -= dropped.map_or(0, |list| list.bytes());
        }
    }

    /// Hands over the entries within the `only` chromosome, or else all, if they are held.
    pub fn visit(
        &self,
        only: Option<usize>,
        each: &mut impl FnMut(Entry) -> Result<()>,
    ) -> Option<Result<()>> {
        let lists: Vec<&Packed> = match only {
            Some(chromosome) if self.chromosomes.contains(&chromosome) => {
                Vec::from_iter(self.within.get(chromosome - self.chromosomes.start))
            }
            Some(_) => return None,
            None => self.within.iter().chain([self.between.as_ref()?]).collect(),
        };
        Some(lists.into_iter().try_for_each(|list| list.visit(each)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chromosome_is_held_whole_or_not_at_all() {
        let counts = |most_bytes: usize| {
            let mut held = Held { most_bytes, ..Held::of_all() };
            for at in 0..1200 {
                let chromosomes = [[0, 0], [2, 2], [1, 2], [1, 1]][at as usize % 4];
                held.add(Entry { chromosomes, positions: [0, at], value: 1.0 });
            }
            [Some(0), Some(1), Some(2), None].map(|only| {
                let mut count = 0;
                let mut each = |_| {
                    count += 1;
                    Ok(())
                };
                held.visit(only, &mut each).map(|_| count)
            })
        };
        let whole = Some(300);
        assert_eq!(counts(4000), [whole, whole, whole, Some(1200)]);
        assert_eq!(counts(3000), [whole, whole, whole, None]);
        assert_eq!(counts(1000), [whole, None, None, None]);
        assert_eq!(counts(100), [None; 4]);
    }
}
