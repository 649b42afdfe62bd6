//! Where every box starts, in two bytes a place: the text is cut into pages of 65,536 letters.

use super::boxes::{self, WIDTHS, Word};
use std::ops::Range;

const PAGE: usize = 1 << 16;

struct Page {
    /// Where each box's places begin, and last where they all end.
    firsts: Vec<u32>,
    places: Vec<u16>,
}

impl Page {
    fn of(&self, index: usize) -> &[u16] {
        &self.places[self.firsts[index] as usize..self.firsts[index + 1] as usize]
    }
}

pub struct Pages {
    pages: Vec<Page>,
    /// Of each box.
    pub counts: Vec<usize>,
}

impl Pages {
    pub fn new(words: &[Word], codes: &[u8]) -> Self {
        let page = |from: usize| {
            let found =
                boxes::locate(words, &codes[from..codes.len().min(from + PAGE + WIDTHS.end())]);
            let mut page = Page {
                firsts: vec![0],
                places: Vec::with_capacity(found.iter().map(Vec::len).sum()),
            };
            for starts in found {
                page.places.extend(starts.into_iter().map_while(|start| u16::try_from(start).ok()));
                page.firsts.push(page.places.len() as u32);
            }
            page
        };
        let pages: Vec<Page> = (0..codes.len()).step_by(PAGE).map(page).collect();
        let count = |index| pages.iter().map(|page| page.of(index).len()).sum();
        Self { counts: (0..words.len()).map(count).collect(), pages }
    }

    /// The starts of a box among these letters.
    pub fn starts(&self, index: usize, letters: Range<u32>) -> Vec<u32> {
        let mut starts = Vec::new();
        let pages =
            self.pages.iter().zip((0u32..).step_by(PAGE)).skip(letters.start as usize / PAGE);
        for (page, origin) in pages.take_while(|(_, origin)| *origin < letters.end) {
            let places = page.of(index);
            let [from, to] = [letters.start, letters.end]
                .map(|end| places.partition_point(|&at| origin + u32::from(at) < end));
            starts.extend(places[from..to].iter().map(|&at| origin + u32::from(at)));
        }
        starts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::random_sequence;

    #[test]
    fn pages_hold_the_starts_of_one_search_of_the_whole_text() {
        let codes = random_sequence(2 * PAGE + 500, |_| 0.5, &mut random(1, 0));
        let word =
            |span: Range<usize>, mismatches| Word { codes: codes[span].to_vec(), mismatches };
        let words = [word(0..3, 0), word(PAGE - 1..PAGE + 11, 1), word(PAGE..PAGE + 6, 1)];
        let pages = Pages::new(&words, &codes);
        for (index, mut whole) in boxes::locate(&words, &codes).into_iter().enumerate() {
            assert_eq!(
                (pages.starts(index, 0..u32::MAX), pages.counts[index]),
                (whole.clone(), whole.len())
            );
            whole.retain(|start| (60_000..131_100).contains(start));
            assert_eq!(pages.starts(index, 60_000..131_100), whole);
        }
    }
}
