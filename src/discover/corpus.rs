//! The split of the input and its control into a searched set and a held-out test set.

use crate::seq::Strand;
use crate::{
    enrich::{balance::Balance, contrast::Contrast},
    repeats::pieces::Context,
    scan::{Hit, Matcher, keep_visible},
    seq::{Background, LocalBackground, Sequences, centre, shuffles_up_to},
    stats::Stream,
};
use serde::{Deserialize, Serialize};

const SHUFFLES: Stream = Stream::starting_at(0);
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
/// This share of the sequences is always held out, so that the search cannot inflate an E-value.
const HELD_OUT: f64 = 0.25;
/// The share of a control that is held out. A test needs more control than a search does.
const CONTROL_HELD_OUT: f64 = 0.45;
/// Shuffles are repeated up to so many letters: for the search, and for the test.
const SHUFFLED_LETTERS: [usize; 2] = [200_000, 500_000];
/// Beyond these, more letters cost time and hardly change the result.
const MOST_SEARCHED: usize = 1_000_000;
const MOST_HELD_OUT: usize = 3_000_000;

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

    /// Hides these sites of each set, so that weaker motifs can be seen. One that is partly hidden
    /// already is no site any more.
    pub fn mask(&mut self, mut sites: [Vec<Hit>; 2], width: usize) {
        for (hits, sequences) in sites.iter_mut().zip(self.sets.sets()) {
            keep_visible(hits, width, sequences);
        }
        self.sets.mask(sites.map(|hits| hits.into_iter().map(move |hit| hit.span(width))));
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Split {
    pub searched: Corpus,
    pub held_out: Corpus,
    /// Both parts together, for the last fit of a matrix.
    pub whole: Corpus,
    /// The searched sequences with their hidden repeats marked, if repeats are hidden.
    pub context: Option<Context>,
}

impl Split {
    /// Splits the central `width` letters of the sequences. Without a control, they are shuffled to
    /// make one.
    pub fn new<'a>(
        bound: impl Iterator<Item = &'a [u8]> + Clone,
        control: Option<&Sequences>,
        width: usize,
        strand: Strand,
        seed: u64,
    ) -> Self {
        let [searched, held_out, whole] = parts(bound, width);
        let [searched, held_out, whole] =
            match control.map(|all| parts_with(all.iter(), width, CONTROL_HELD_OUT)) {
                Some([first, second, both]) => {
                    let balance = Balance::fit(&whole, &both);
                    [(searched, first), (held_out, second), (whole, both)]
                        .map(|(bound, control)| Contrast::with_real(bound, control, &balance))
                }
                None => {
                    let random = &mut SHUFFLES.random(seed);
                    let [first, second] = [0, 1].map(|part| {
                        shuffles_up_to([&searched, &held_out][part], SHUFFLED_LETTERS[part], random)
                    });
                    // Each sequence has as many shuffles here as in the search.
                    let count = held_out.count() * first.count() / searched.count().max(1);
                    let both = first.iter().chain(second.iter().take(count)).collect();
                    [(searched, first), (held_out, second), (whole, both)]
                        .map(|(bound, control)| Contrast::with_shuffles(bound, control))
                }
            }
            .map(|sets| Corpus::new(sets.on(strand)));
        Self { searched, held_out, whole, context: None }
    }

    pub fn corpora_mut(&mut self) -> [&mut Corpus; 3] {
        [&mut self.whole, &mut self.searched, &mut self.held_out]
    }
}

/// The searched part, the held-out part and both, each spread evenly over the ranks.
pub fn parts<'a>(all: impl Iterator<Item = &'a [u8]> + Clone, width: usize) -> [Sequences; 3] {
    parts_with(all, width, HELD_OUT)
}

fn parts_with<'a>(
    all: impl Iterator<Item = &'a [u8]> + Clone,
    width: usize,
    held_out: f64,
) -> [Sequences; 3] {
    let centres = all.map(|sequence| centre(sequence, width));
    let total = centres.clone().map(<[u8]>::len).sum::<usize>().max(1);
    let share = |letters: usize| letters as f64 / total as f64;
    let searched_share = share(MOST_SEARCHED).min(1.0 - held_out);
    let held_share = share(MOST_HELD_OUT).min(1.0 - searched_share);
    let mut parts: [Sequences; 3] = Default::default();
    for (index, sequence) in centres.enumerate() {
        // Multiples of the golden ratio spread evenly, and fall into step with no period of a file.
        let draw = (index as f64 * GOLDEN_RATIO).fract();
        if draw < searched_share + held_share {
            parts[usize::from(draw >= searched_share)].push(sequence);
            parts[2].push(sequence);
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_share_no_sequence_and_lose_none() {
        let all: Sequences = (0..101).map(|length| vec![0; length + 1]).collect();
        let [searched, held_out, whole] = parts(all.iter(), usize::MAX);
        assert_eq!((searched.count(), held_out.count()), (76, 25));
        assert!(held_out.iter().all(|held| searched.iter().all(|other| other != held)));
        assert_eq!(whole, all);
    }

    #[test]
    fn every_period_of_a_file_is_held_out_in_proportion() {
        for period in 2..=12 {
            let all: Sequences = (0..1200).map(|index| [u8::from(index % period == 0)]).collect();
            let held = parts(all.iter(), 1)[1].iter().filter(|codes| codes[0] == 1).count();
            assert!((held * period).abs_diff(300) <= 60, "{period}: {held}");
        }
    }
}
