//! A set of coded sequences, stored end to end in one buffer.

use super::alphabet::N;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Coded sequences laid end to end, each followed by an N. As no site spans an N, the whole set
/// scans as one stretch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sequences {
    #[serde(with = "serde_bytes")]
    codes: Vec<u8>,
    /// Where each sequence's closing N is.
    ends: Vec<u32>,
}

/// Where the central `width` letters of a sequence of this length lie.
pub fn central(length: usize, width: usize) -> Range<usize> {
    let start = length.saturating_sub(width) / 2;
    start..start + width.min(length)
}

pub fn centre(sequence: &[u8], width: usize) -> &[u8] {
    &sequence[central(sequence.len(), width)]
}

impl Sequences {
    pub fn push(&mut self, sequence: &[u8]) {
        self.codes.extend_from_slice(sequence);
        self.ends.push(self.codes.len() as u32);
        self.codes.push(N);
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn letters(&self) -> usize {
        self.codes.len() - self.ends.len()
    }

    pub fn codes(&self) -> &[u8] {
        &self.codes
    }

    /// Where a sequence lies in `codes`.
    pub fn span(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] + 1);
        start as usize..self.ends[index] as usize
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.codes[self.span(index)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.count()).map(|index| self.get(index))
    }

    pub fn median_length(&self) -> usize {
        let mut lengths: Vec<usize> = self.iter().map(<[u8]>::len).collect();
        lengths.sort_unstable();
        lengths.get(lengths.len() / 2).copied().unwrap_or(0)
    }

    /// Maps positions in `codes`, which must not decrease, to the index of their sequence.
    pub fn locator(&self) -> impl FnMut(usize) -> usize {
        let mut index = 0;
        move |position| {
            index = self.locate_from(index, position);
            index
        }
    }

    pub fn index_at(&self, position: usize) -> usize {
        self.ends.partition_point(|&end| (end as usize) < position)
    }

    /// The index of the sequence at this position, which is `index` or a later one.
    pub fn locate_from(&self, mut index: usize, position: usize) -> usize {
        while (self.ends[index] as usize) < position {
            index += 1;
        }
        index
    }

    /// The stretches of a sequence that hold no N, relative to its start.
    pub fn runs(&self, index: usize) -> impl Iterator<Item = Range<usize>> {
        let (sequence, mut end) = (self.get(index), 0);
        std::iter::from_fn(move || {
            let start = end + sequence[end..].iter().position(|&code| code != N)?;
            end = memchr::memchr(N, &sequence[start..]).map_or(sequence.len(), |at| start + at);
            Some(start..end)
        })
    }

    /// The central `length` letters of each sequence.
    pub fn centres(&self, length: usize) -> Self {
        self.iter().map(|sequence| centre(sequence, length)).collect()
    }

    /// The step between sampled sequences at which their central `width` letters come to about
    /// `most` or fewer.
    pub fn step_for(&self, width: usize, most: usize) -> usize {
        self.iter().map(|sequence| sequence.len().min(width)).sum::<usize>().div_ceil(most).max(1)
    }

    /// The central `width` letters of an even sample of about `most` letters, with its step.
    pub fn sample(&self, width: usize, most: usize) -> (Self, usize) {
        let step = self.step_for(width, most);
        (self.iter().step_by(step).map(|sequence| centre(sequence, width)).collect(), step)
    }

    pub fn mask(&mut self, span: Range<usize>) {
        self.codes[span].fill(N);
    }

    pub fn overwrite(&mut self, start: usize, codes: &[u8]) {
        self.codes[start..][..codes.len()].copy_from_slice(codes);
    }
}

impl<S: AsRef<[u8]>> FromIterator<S> for Sequences {
    fn from_iter<I: IntoIterator<Item = S>>(sequences: I) -> Self {
        let mut set = Self::default();
        sequences.into_iter().for_each(|sequence| set.push(sequence.as_ref()));
        set
    }
}

#[cfg(test)]
impl Sequences {
    pub fn of(texts: &[&str]) -> Self {
        let encode = |letter| super::alphabet::encode(letter).unwrap();
        texts.iter().map(|text| text.bytes().map(encode).collect::<Vec<_>>()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_runs_centres_and_owners() {
        let set = Sequences::of(&["NACNNGT", "", "ACGTA"]);
        assert_eq!(set.runs(0).collect::<Vec<_>>(), [1..3, 5..7]);
        assert_eq!(set.centres(3), Sequences::of(&["CNN", "", "CGT"]));
        assert_eq!([0, 6, 9, 13].map(set.locator()), [0, 0, 2, 2]);
    }
}
