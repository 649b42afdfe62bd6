//! The sequences that a method searches or fits to, with their control and background.

use crate::base::scan::{Hit, Matcher, keep_visible};
use crate::base::seq::{Background, LocalBackground, Sequences, Strand, centre, own_shuffles};
use crate::base::thresholds::REPEAT_MARGIN;
use crate::motifs::enrich::contrast::Contrast;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::Range;

const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
/// Shuffles are repeated up to this many letters: for the search, and for the test.
const SHUFFLED_LETTERS: [usize; 2] = [200_000, 600_000];
/// Beyond these, more letters cost time and hardly change the result.
const MOST_SEARCHED: usize = 750_000;
const MOST_FITTED: usize = 3_000_000;
/// The most letters that are searched at the middle of a window in a bound repeat.
const WIDEST_IN_REPEATS: usize = 80;
/// A narrower middle leaves a motif too little room, and is not searched.
const NARROWEST_IN_REPEATS: usize = 20;
/// Fewer windows in a repeat cannot show which piece of it is bound.
const FEWEST_IN_REPEATS: usize = 10;

/// Sequences in order of rank, with their control and background.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Corpus {
    pub sets: Contrast,
    pub background: Background,
    pub local: LocalBackground,
}

impl Corpus {
    pub fn new(sets: Contrast) -> Self {
        // Scored against its own letters, RNA that is rich in U would earn little for the U that is bound.
        let background =
            if sets.strand.is_given() { Background::UNIFORM } else { Background::of(&sets.bound) };
        let local = LocalBackground::fit(&sets.bound, sets.strand);
        Self { sets, background, local }
    }

    /// The central `width` letters of the sequences. Without a control, they are shuffled to make one.
    pub fn of<'a>(
        bound: impl Iterator<Item = &'a [u8]> + Clone,
        control: Option<&Sequences>,
        width: usize,
        strand: Strand,
    ) -> Self {
        let bound = fitted_part(bound, width);
        let sets = match control {
            Some(all) => Contrast::with_real(bound, fitted_part(all.iter(), width)),
            None => {
                let shuffles = own_shuffles(&bound, SHUFFLED_LETTERS[1]);
                Contrast::with_shuffles(bound, shuffles)
            }
        };
        Self::new(sets.on(strand))
    }

    /// As much of it as a search takes.
    pub fn searched(&self) -> Self {
        let Contrast { bound, control, margin, strand, .. } = &self.sets;
        let part = searched_part(bound);
        let mut sets = match self.sets.is_real() {
            true if bound.letters().max(control.letters()) <= MOST_SEARCHED => return self.clone(),
            true => Contrast::with_real(part, searched_part(control)),
            false => {
                let copies = (SHUFFLED_LETTERS[0] / bound.letters().max(1)).max(1);
                let shuffles = control.iter().take(copies * bound.count()).collect();
                Contrast::with_shuffles(part, searched_part(&shuffles))
            }
        };
        sets.margin = *margin;
        Self { background: self.background, ..Self::new(sets.on(*strand)) }
    }

    pub fn strand(&self) -> Strand {
        self.sets.strand
    }

    /// A corpus with no control, for fitting where nothing is tested.
    pub fn alone(sequences: Sequences, strand: Strand) -> Self {
        Self::new(Contrast::new(sequences, Sequences::default()).on(strand))
    }

    /// A motif's sites in the sequences, and in the control.
    pub fn sites(&self, matcher: &Matcher) -> [Vec<Hit>; 2] {
        self.sets.sets().map(|sequences| matcher.scan(sequences))
    }

    /// The corpus with the sites of these motifs hidden, one motif after another.
    pub fn hiding(&self, motifs: &[Matcher]) -> Self {
        let mut left = self.clone();
        motifs.iter().for_each(|motif| left.mask(left.sites(motif), motif.width()));
        left
    }

    /// For fitting alone.
    pub fn without_control(&self) -> Self {
        Self { sets: self.sets.without_control(), local: self.local.clone(), ..*self }
    }

    /// Hides these sites of each set, so that weaker motifs can be seen. One that is partly hidden
    /// already is no site any more.
    pub fn mask(&mut self, mut sites: [Vec<Hit>; 2], width: usize) {
        for (hits, sequences) in sites.iter_mut().zip(self.sets.sets()) {
            keep_visible(hits, width, sequences);
        }
        self.sets.mask(sites.map(|hits| hits.into_iter().map(move |hit| hit.span(width))));
    }
}

/// The middles of the windows that have a repeat there, against the letters beside them, with the
/// width of each. The repeat is in both, so only a piece that keeps to the summit stands out.
/// `repeats` gives each copy's sequence and letters.
pub fn within_repeats(
    sequences: &Sequences,
    repeats: impl Iterator<Item = (usize, Range<usize>)>,
    strand: Strand,
) -> Option<(Corpus, usize)> {
    let width = (sequences.median_length() / 3).min(WIDEST_IN_REPEATS);
    let is_central = |(index, letters): &(usize, Range<usize>)| {
        let span = sequences.span(*index);
        let middle = (span.start + span.end) / 2;
        span.len() >= 3 * width
            && letters.start < middle + width / 2
            && middle < letters.end + width / 2
    };
    let indices: BTreeSet<usize> = repeats.filter(is_central).map(|(index, _)| index).collect();
    let thirds = || indices.iter().map(|&index| centre(sequences.get(index), 3 * width));
    let middles: Sequences = thirds().map(|codes| &codes[width..2 * width]).collect();
    let sides: Sequences =
        thirds().flat_map(|codes| [&codes[..width], &codes[2 * width..]]).collect();
    (indices.len() >= FEWEST_IN_REPEATS && width >= NARROWEST_IN_REPEATS).then(|| {
        let mut corpus = Corpus::of(middles.iter(), Some(&sides), width, strand);
        corpus.sets.margin = REPEAT_MARGIN;
        (corpus, width)
    })
}

/// The centres that a matrix is fitted to and tested on.
pub fn fitted_part<'a>(all: impl Iterator<Item = &'a [u8]> + Clone, width: usize) -> Sequences {
    sample(all.map(|sequence| centre(sequence, width)), MOST_FITTED)
}

/// Those of them that are searched.
pub fn searched_part(fitted: &Sequences) -> Sequences {
    sample(fitted.iter(), MOST_SEARCHED)
}

/// A sample of about `most` letters, spread evenly over the ranks.
fn sample<'a>(all: impl Iterator<Item = &'a [u8]> + Clone, most: usize) -> Sequences {
    let share = most as f64 / all.clone().map(<[u8]>::len).sum::<usize>().max(1) as f64;
    // Multiples of the golden ratio spread evenly, and fall into step with no period of a file.
    let is_drawn = |(index, _): &(usize, _)| (*index as f64 * GOLDEN_RATIO).fract() < share;
    all.enumerate().filter(is_drawn).map(|(_, sequence)| sequence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_has_every_period_of_a_file_in_proportion_and_a_small_set_whole() {
        for period in 2..=12 {
            let all: Sequences = (0..1200).map(|index| [u8::from(index % period == 0)]).collect();
            let drawn = sample(all.iter(), 300).iter().filter(|codes| codes[0] == 1).count();
            assert!((drawn * period).abs_diff(300) <= 60, "{period}: {drawn}");
            assert_eq!(sample(all.iter(), 1200), all);
        }
    }
}
