//! The letters that candidates are judged on, and the comparisons that are made among them.

use super::comparison::{Comparison, Control};
use crate::base::seq::{Background, Sequences, Strand, central};
use crate::base::thresholds::{NARROWEST_CENTRE, SHORT_CONTROL};
use crate::motifs::enrich::balance;
use crate::motifs::enrich::room::Rooms;
use crate::motifs::enrich::tilt::Chain;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::OnceLock;

/// A design takes an even sample of this many letters of a set. With more, the least effect decides alone.
const MOST_LETTERS: usize = 8_000_000;
/// More control rows for each peak would add under a tenth to the power, unless the peaks are few.
const ROWS_PER_PEAK: usize = 8;
const FEWEST_CONTROL_ROWS: usize = 8000;
/// The covariates of a narrower row are those of this many letters around it.
const COMPOSITION_LETTERS: usize = 100;

#[derive(Clone, Serialize, Deserialize)]
pub struct Design {
    pub letters: Sequences,
    pub background: Background,
    pub strand: Strand,
    /// False where the user has repeats and simple sequence searched like any other DNA.
    pub rejects_artefacts: bool,
    /// For each set that was added, its first sequence here and the step of its sample.
    sets: Vec<(usize, usize)>,
    pub(super) comparisons: Vec<Comparison>,
    /// The repeats that the peaks sit on, in order.
    pub(super) copies: Vec<Range<usize>>,
    #[serde(skip)]
    whole: OnceLock<Left>,
}

/// What the letters of a design offer a motif, once some have been hidden.
#[derive(Clone)]
pub(super) struct Left {
    /// For each comparison.
    pub rooms: Vec<[Rooms; 2]>,
    /// For each set, if there are several.
    pub chains: Vec<Chain>,
}

/// Cuts a span into equal parts, and gives the one with this number.
fn part(span: &Range<usize>, number: usize, of: usize) -> Range<usize> {
    span.start + span.len() * number / of..span.start + span.len() * (number + 1) / of
}

fn middle(span: &Range<usize>, width: usize) -> Range<usize> {
    let inner = central(span.len(), width);
    span.start + inner.start..span.start + inner.end
}

impl Design {
    pub fn new(background: Background, strand: Strand, rejects_artefacts: bool) -> Self {
        let (letters, sets, comparisons, copies, whole) = Default::default();
        Self { letters, background, strand, rejects_artefacts, sets, comparisons, copies, whole }
    }

    /// Takes in a sample of a set, and returns where its sequences lie.
    fn add(&mut self, set: &Sequences) -> Vec<Range<usize>> {
        let (first, step) = (self.letters.count(), set.step_for(usize::MAX, MOST_LETTERS));
        set.iter().step_by(step).for_each(|codes| self.letters.push(codes));
        self.sets.push((first, step));
        (first..self.letters.count()).map(|index| self.letters.span(index)).collect()
    }

    /// Where a letter of a sequence of one of the sets is here, if that sequence was sampled.
    pub(super) fn origin(&self, set: usize, index: usize) -> Option<usize> {
        let (first, step) = self.sets[set];
        index.is_multiple_of(step).then(|| self.letters.span(first + index / step).start)
    }

    /// What the covariates of each span say of its being a peak, as log-odds.
    fn log_odds(&self, spans: [&[Range<usize>]; 2]) -> [Vec<f64>; 2] {
        let codes = |span: &Range<usize>| &self.letters.codes()[span.clone()];
        balance::log_odds(spans.map(|spans| spans.iter().map(codes).collect()))
    }

    /// Sets the peaks against a control: whole, and if they have a centre, also their central half
    /// and quarter. Against shuffles, a centre is also set against its flanks. `shared` is the share
    /// of the peaks' letters that the control has too.
    pub fn add_control(
        &mut self,
        scope: usize,
        sets: [&Sequences; 2],
        (control, shared): (Control, f64),
        has_centre: bool,
    ) {
        let [length, their_length] = sets.map(|set| set.median_length().max(1));
        let [peaks, others] = sets.map(|set| self.add(set));
        let shared = shared * others.len() as f64 / sets[1].count().max(1) as f64;
        let odds = match control {
            Control::Shuffles => [vec![0.0; peaks.len()], vec![0.0; others.len()]],
            _ => self.log_odds([&peaks, &others]),
        };
        let is_short = (their_length as f64) < SHORT_CONTROL * length as f64;
        let control = if control == Control::Real && is_short { Control::Short } else { control };
        let is_tested = |&by: &usize| by == 1 || has_centre && length / by >= NARROWEST_CENTRE;
        for by in [1, 2, 4].into_iter().filter(is_tested) {
            // Rows of one length fill up with sites alike.
            let parts = ((their_length * by + length / 2) / length).max(1);
            let most = (ROWS_PER_PEAK * peaks.len()).max(FEWEST_CONTROL_ROWS);
            let taken = (most / others.len().max(1)).clamp(1, parts);
            let ours = (peaks.iter().zip(&odds[0]))
                .map(|(span, &odds)| (middle(span, span.len() / by), 0, odds));
            let theirs = others.iter().zip(&odds[1]).flat_map(|(span, &odds)| {
                (0..taken).map(move |at| (part(span, (parts - taken) / 2 + at, parts), 1, odds))
            });
            let rows: Vec<_> = ours.chain(theirs).collect();
            let [a, b] = [0, 1].map(|set| {
                rows.iter().filter(|row| row.1 == set).map(|row| row.0.len()).sum::<usize>() as f64
            });
            // Only a control that is taken whole is sure to hold the shared letters.
            let both = if taken == parts { (shared * a).min(b) } else { 0.0 };
            let precision = (a + b) / (a + b - 2.0 * both).max(a.min(b) / 2.0).max(1.0);
            let mut comparison = Comparison::new(scope, control, rows, precision);
            comparison.sets = Some([self.sets.len() - 2, self.sets.len() - 1]);
            self.comparisons.push(comparison);
        }
        if has_centre && control == Control::Shuffles {
            self.compare_flanks(scope, &peaks, length);
        }
    }

    /// Sets ever narrower centres of the peaks against their outer quarters. `copies` are the repeats
    /// that the peaks sit on, each with the index of its sequence.
    pub fn add_flanks(&mut self, peaks: &Sequences, copies: Vec<(usize, Range<usize>)>) {
        let spans = self.add(peaks);
        for (index, copy) in copies {
            let origin = self.origin(self.sets.len() - 1, index);
            let moved = |origin: usize| {
                let start = origin + copy.start - peaks.span(index).start;
                start..start + copy.len()
            };
            self.copies.extend(origin.map(moved));
        }
        self.copies.sort_by_key(|copy| copy.start);
        self.compare_flanks(0, &spans, peaks.median_length());
    }

    /// Every peak gives rows of one length in the same ratio, so its own length favours neither side.
    fn compare_flanks(&mut self, scope: usize, peaks: &[Range<usize>], length: usize) {
        let divisors = (1..).map(|power| 1 << power);
        let mut odds: Option<[Vec<f64>; 2]> = None;
        for by in divisors.take_while(|&by: &usize| by == 2 || length / by >= NARROWEST_CENTRE) {
            let parts = by.max(4);
            let ends = move |parts: usize| {
                (0..(parts / 4).min(ROWS_PER_PEAK / 2)).flat_map(move |at| [at, parts - 1 - at])
            };
            let centres = |span: &Range<usize>| match by {
                2 => vec![part(span, 1, 4), part(span, 2, 4)],
                _ => vec![middle(span, span.len() / by)],
            };
            let spans: [Vec<Range<usize>>; 2] = [
                peaks.iter().flat_map(centres).collect(),
                peaks.iter().flat_map(|span| ends(parts).map(|at| part(span, at, parts))).collect(),
            ];
            if by <= 4 || length / by >= COMPOSITION_LETTERS {
                odds = Some(self.log_odds([&spans[0], &spans[1]]));
            }
            let [centre, flanks] = spans.each_ref().map(|all| {
                let sample = all.iter().step_by(all.len().div_ceil(FEWEST_CONTROL_ROWS).max(1));
                Chain::of(sample.map(|span| &self.letters.codes()[span.clone()]), self.strand)
            });
            let mut rows = Vec::new();
            for (set, (spans, odds)) in spans.into_iter().zip(odds.iter().flatten()).enumerate() {
                // A row that is too narrow for covariates of its own takes those of a wider one of its peak.
                let [ours, theirs] = [spans.len(), odds.len()].map(|count| count / peaks.len());
                let of = |at: usize| odds[at / ours * theirs + at % ours % theirs];
                rows.extend(spans.into_iter().enumerate().map(|(at, span)| (span, set, of(at))));
            }
            let mut comparison = Comparison::new(scope, Control::Short, rows, 1.0);
            comparison.gradient = Some(centre.over(&flanks));
            self.comparisons.push(comparison);
        }
    }

    /// The index in the first set and the length of each of its sequences that is here.
    pub fn first_set(&self) -> impl Iterator<Item = (usize, usize)> {
        self.members(0).map(|at| (at * self.sets[0].1, self.letters.span(at).len()))
    }

    /// The indices of a set's sequences here.
    fn members(&self, set: usize) -> Range<usize> {
        self.sets[set].0..self.sets.get(set + 1).map_or(self.letters.count(), |next| next.0)
    }

    /// Given the design's letters with N for those that are hidden.
    pub(super) fn left(&self, letters: &Sequences) -> Left {
        let runs = (0..letters.count()).flat_map(|index| {
            let start = letters.span(index).start;
            letters.runs(index).map(move |run| (start + run.start) as u32..(start + run.end) as u32)
        });
        let open: Vec<Range<u32>> = runs.collect();
        let chain = |set: usize| {
            let spans = || self.members(set).map(|index| letters.span(index));
            let whole =
                spans().next().zip(spans().next_back()).map_or(0..0, |(a, b)| a.start..b.end);
            Chain::of([&letters.codes()[whole]], self.strand)
        };
        Left {
            rooms: self.comparisons.iter().map(|comparison| comparison.rooms(&open)).collect(),
            chains: (0..self.sets.len()).filter(|_| self.sets.len() > 1).map(chain).collect(),
        }
    }

    /// What the letters offer before any is hidden.
    pub(super) fn whole(&self) -> &Left {
        self.whole.get_or_init(|| self.left(&self.letters))
    }
}
