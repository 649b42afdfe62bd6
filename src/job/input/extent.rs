//! The size of an input file, from which the page tells beforehand whether a job will fit.

use crate::formats::contacts::Catalog;
use crate::motifs::enrich::window::LONG;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// By the names of their files.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Extents(pub BTreeMap<String, Extent>);

impl Extents {
    pub fn of(&self, name: &str) -> &Extent {
        self.0.get(name).unwrap_or(&Extent::Unknown)
    }
}

/// How large an input is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Extent {
    #[default]
    Unknown,
    Sequences(Lengths),
    Peaks {
        /// The longest first, since any of them may be the strongest.
        lengths: Lengths,
        has_signal: bool,
    },
    Contacts(Catalog),
    Motifs(usize),
    /// A genome, with the id of its assembly if that is a common one.
    Genome(Option<String>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lengths {
    /// The number of records and their letters: after 1, 2, 5, 10, 20 and so on, and in all.
    totals: Vec<(u64, u64)>,
    long: u64,
}

impl Lengths {
    pub fn add(&mut self, length: u64) {
        let (count, letters) = self.all();
        if count > 0 && ![1, 2, 5].contains(&leading_digits(count)) {
            self.totals.pop();
        }
        self.totals.push((count + 1, letters + length));
        self.long += u64::from(length >= LONG as u64);
    }

    pub fn count(&self) -> u64 {
        self.all().0
    }

    pub fn are_mostly_long(&self) -> bool {
        2 * self.long > self.count()
    }

    /// The numbers of records whose letters are known exactly, ascending.
    pub fn round_counts(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.totals.iter().map(|&(count, _)| count)
    }

    fn all(&self) -> (u64, u64) {
        self.totals.last().copied().unwrap_or_default()
    }

    /// Of the first `count` records; a lower bound where that is no round number.
    pub fn letters(&self, count: u64) -> u64 {
        self.totals.iter().rfind(|total| total.0 <= count).map_or(0, |total| total.1)
    }
}

fn leading_digits(number: u64) -> u64 {
    if number.is_multiple_of(10) { leading_digits(number / 10) } else { number }
}
