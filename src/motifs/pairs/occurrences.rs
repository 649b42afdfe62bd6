//! Assembly of box matches into occurrences of a pattern: all of them (COA), or only the delegates,
//! which hold no shorter one (DOA).

use super::Strands;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub start: u32,
    /// Where its last box starts.
    pub last: u32,
    pub end: u32,
    /// The index of its prefix among the occurrences with one box less.
    prefix: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Joining {
    pub max_gap: u32,
    pub complete: bool,
}

impl Joining {
    /// The chance of an occurrence at one place, from those of the prefix and of the last box.
    pub fn rate(self, p: f64, q: f64) -> f64 {
        let (gaps, neither) = (f64::from(self.max_gap + 1), (1.0 - p) * (1.0 - q));
        match self.complete {
            true => p * (1.0 - libm::pow(1.0 - q, gaps)),
            false => p * q * (1.0 - libm::pow(neither, gaps)) / (1.0 - neither).max(1e-300),
        }
    }

    pub fn join(
        self,
        strands: &Strands,
        prefixes: &[Occurrence],
        (starts, width): (&[u32], u32),
        fixed_gap: Option<u32>,
    ) -> Vec<Occurrence> {
        let (least, most) = fixed_gap.map_or((0, self.max_gap), |gap| (gap, gap));
        let (mut joined, mut next) = (Vec::<Occurrence>::new(), 0);
        for (index, prefix) in (0..).zip(prefixes) {
            // Only complete occurrences can end before an earlier one does.
            while next > 0 && starts[next - 1] >= prefix.end + least {
                next -= 1;
            }
            next += starts[next..].iter().take_while(|&&start| start < prefix.end + least).count();
            let is_reached = |start: &&u32| {
                **start <= prefix.end + most
                    && strands.strand_of(**start) == strands.strand_of(prefix.start)
            };
            for &last in starts[next..].iter().take_while(is_reached) {
                if !self.complete && joined.last().is_some_and(|earlier| earlier.last == last) {
                    joined.pop();
                }
                joined.push(Occurrence {
                    start: prefix.start,
                    last,
                    end: last + width,
                    prefix: index,
                });
                if !self.complete {
                    break;
                }
            }
        }
        joined
    }

    /// The occurrences of the first part, of the first two, and so on. A part is its starts and width.
    pub fn chain<'a>(
        self,
        strands: &Strands,
        parts: impl Iterator<Item = (&'a [u32], u32)>,
        mut fixed_gap: Option<u32>,
    ) -> Vec<Vec<Occurrence>> {
        let mut levels: Vec<Vec<Occurrence>> = Vec::new();
        for (starts, width) in parts {
            let alone =
                |&start: &u32| Occurrence { start, last: start, end: start + width, prefix: 0 };
            levels.push(match levels.last() {
                None => starts.iter().map(alone).collect(),
                Some(prefixes) => self.join(strands, prefixes, (starts, width), fixed_gap.take()),
            });
        }
        levels
    }
}

/// Where each box of each whole occurrence starts.
pub fn boxes_of(levels: &[Vec<Occurrence>]) -> Vec<Vec<u32>> {
    let starts = |mut index: usize| {
        let mut starts = vec![0; levels.len()];
        for (start, level) in starts.iter_mut().zip(levels).rev() {
            (*start, index) = (level[index].last, level[index].prefix as usize);
        }
        starts
    };
    (0..levels.last().map_or(0, Vec::len)).map(starts).collect()
}

#[cfg(test)]
mod tests {
    use super::super::boxes::tests::table_1;
    use super::super::boxes::{Word, locate};
    use super::*;
    use crate::base::seq::{Sequences, Strand};
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;

    /// On the forward strands, and with no gap of 0, as in the thesis.
    fn count_in_table_1(boxes: &[&str], complete: bool) -> usize {
        let strands = Strands::new(table_1().iter(), Strand::Both);
        let words: Vec<Word> = boxes
            .iter()
            .map(|b| Word { codes: Sequences::of(&[b]).get(0).into(), mismatches: 1 })
            .collect();
        let mut starts = locate(&words, strands.codes());
        starts
            .iter_mut()
            .for_each(|places| places.retain(|&at| strands.strand_of(at).is_multiple_of(2)));
        let parts = starts.iter().zip(&words).map(|(starts, word)| (&starts[..], word.width() + 1));
        Joining { max_gap: 4, complete }.chain(&strands, parts, None).pop().unwrap().len()
    }

    #[test]
    fn the_thesis_examples() {
        assert_eq!(count_in_table_1(&["GTT", "CG"], true), 8);
        assert_eq!(count_in_table_1(&["GTT", "CG", "GA"], true), 7);
        assert_eq!(count_in_table_1(&["GTT", "CG", "GA"], false), 2);
    }

    #[test]
    fn delegates_are_what_their_definition_says() {
        for seed in 0..200 {
            let random = &mut random(seed, 0);
            let sequences: Sequences =
                (0..3).map(|_| random_sequence(40, |_| 0.5, random)).collect();
            let (strands, max_gap) =
                (Strands::new(sequences.iter(), Strand::Both), seed as u32 % 9);
            let word =
                |n| Word { codes: random_sequence(2 + n % 2, |_| 0.5, random), mismatches: 1 };
            let words: Vec<Word> = (0..2 + seed as usize % 3).map(word).collect();
            let starts = locate(&words, strands.codes());

            let mut complete: Vec<Vec<u32>> = starts[0].iter().map(|&at| vec![at]).collect();
            let mut delegates = complete.clone();
            for (level, lasts) in starts.iter().enumerate().skip(1) {
                let fits = |site: &[u32], last: u32| {
                    let end = site[level - 1] + words[level - 1].width();
                    (end..=end + max_gap).contains(&last)
                        && strands.strand_of(last) == strands.strand_of(site[0])
                };
                let longer = |site: &Vec<u32>| -> Vec<Vec<u32>> {
                    lasts
                        .iter()
                        .filter(|&&last| fits(site, last))
                        .map(|&last| [&site[..], &[last]].concat())
                        .collect()
                };
                complete = complete.iter().flat_map(longer).collect();
                let holds = |a: &[u32], b: &[u32]| {
                    b[0] >= a[0] && b[level] <= a[level] && b[level] - b[0] < a[level] - a[0]
                };
                delegates = delegates
                    .iter()
                    .flat_map(longer)
                    .filter(|a| !complete.iter().any(|b| holds(a, b)))
                    .collect();
            }
            for (is_complete, expected) in [(true, complete), (false, delegates)] {
                let parts =
                    starts.iter().zip(&words).map(|(starts, word)| (&starts[..], word.width()));
                assert_eq!(
                    boxes_of(
                        &Joining { max_gap, complete: is_complete }.chain(&strands, parts, None)
                    ),
                    expected
                );
            }
        }
    }
}
