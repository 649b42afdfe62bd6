//! The repeats of a study: marking their letters, reporting them, and restoring those under peaks.

use super::Study;
use super::stored::{InRepeats, RepeatKind, RepeatReport};
use crate::base::scan::Hit;
use crate::base::seq::alphabet::decode;
use crate::base::seq::{Sequences, central, centre};
use crate::motifs::repeats::census::Census;
use crate::motifs::repeats::{Kind, Stretch};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::Range;

/// Enough to tell a repeat by, with a search of the genome.
const EXAMPLE_LETTERS: usize = 60;
/// A file with more than this share of lower case is simply written so.
const MOST_SOFT_MASKED: f64 = 0.98;
/// A motif is said to lie in repeats if this share of its sites does, and so much more than of all
/// letters.
const MOSTLY: f64 = 0.6;
const LEAST_EXCESS: f64 = 0.15;
/// What each mark stands for, the most definite last.
const MARKS: [&str; 5] =
    ["", "soft-masked repeats", "an interspersed repeat", "Alu repeats", "simple runs"];

/// Sequences, and for each of their letters an index into `MARKS`.
#[derive(Serialize, Deserialize)]
pub struct Marks {
    pub sequences: Sequences,
    pub kinds: Sequences,
}

/// How far the sites, among letters with these marks, lie in repeats; nothing if no letter does.
pub fn in_repeats(
    kinds: &Sequences,
    sites: impl Iterator<Item = Hit>,
    width: usize,
) -> Option<InRepeats> {
    let mut counts = [0usize; MARKS.len()];
    sites.for_each(|site| {
        counts[usize::from(kinds.codes()[site.span(width).start + width / 2])] += 1
    });
    // Counted in bytes, many are taken at once. The N after each sequence is no mark.
    let in_part = |part: &[u8]| part.iter().map(|&kind| u8::from(kind != 0)).sum::<u8>();
    let marked = kinds.codes().chunks(240).map(|part| usize::from(in_part(part))).sum::<usize>();
    let marked = marked - kinds.count();
    let letter_share = marked as f64 / kinds.letters().max(1) as f64;
    let (inside, all) = (counts[1..].iter().sum::<usize>(), counts.iter().sum::<usize>());
    let share = inside as f64 / all.max(1) as f64;
    let commonest = (1..MARKS.len()).max_by_key(|&mark| counts[mark])?;
    let is_mostly =
        share >= MOSTLY && (share >= letter_share + LEAST_EXCESS || letter_share > MOSTLY);
    let mostly = is_mostly.then(|| MARKS[commonest].to_owned());
    (marked > 0).then_some(InRepeats { share, letter_share, mostly })
}

impl Study {
    fn soft_masked_share(&self) -> Option<f64> {
        let share = self.loaded.soft_mask.letters() as f64 / self.loaded.sequences.letters() as f64;
        (share > 0.0 && share <= MOST_SOFT_MASKED).then_some(share)
    }

    fn repeats_of(&self, index: usize) -> impl Iterator<Item = &Stretch> {
        let from = self.repeats.partition_point(|stretch| (stretch.sequence as usize) < index);
        self.repeats[from..].iter().take_while(move |stretch| stretch.sequence as usize == index)
    }

    fn letters_of(&self, stretch: &Stretch) -> &[u8] {
        &self.loaded.sequences.get(self.kept[stretch.sequence as usize])[stretch.letters()]
    }

    /// The marks of the central letters of some of the bound sequences.
    pub fn kinds(&self, indices: impl Iterator<Item = usize>, width: usize) -> Sequences {
        self.kinds_of(indices.map(|index| (index, width)))
    }

    /// The same, with a width for each.
    pub fn kinds_of(&self, centres: impl Iterator<Item = (usize, usize)>) -> Sequences {
        let has_mask = self.soft_masked_share().is_some();
        let marks = |(index, width): (usize, usize)| {
            let mut marks = vec![0; self.bound.span(index).len()];
            let masked = self.loaded.soft_mask.of(self.kept[index]).filter(|_| has_mask);
            masked.for_each(|span| marks[span].fill(1));
            for stretch in self.repeats_of(index) {
                marks[stretch.letters()].fill(match &stretch.kind {
                    Kind::Interspersed => 2,
                    Kind::Known(name) if name == "Alu" => 3,
                    Kind::Known(_) => 2,
                    Kind::Run(_) => 4,
                });
            }
            centre(&marks, width).to_vec()
        };
        centres.map(marks).collect()
    }

    /// Writes the letters of some kinds of repeat back into the bound sequences.
    pub(super) fn restore(&self, bound: &mut Sequences, is_wanted: impl Fn(&Kind) -> bool) {
        for stretch in self.repeats.iter().filter(|stretch| is_wanted(&stretch.kind)) {
            bound.overwrite(stretch.within(bound).start, self.letters_of(stretch));
        }
    }

    /// The bound sequences with the interspersed repeats that the peaks sit on, if there are any.
    pub fn with_bound_repeats(&self) -> Option<Sequences> {
        self.sits_on_repeats().then(|| {
            let mut bound = self.bound.clone();
            self.restore(&mut bound, |kind| self.bound_repeats.contains(kind));
            bound
        })
    }

    /// Those repeats, among the letters of a set that has the centres of the bound sequences.
    pub fn bound_repeat_spans(&self, centres: &Sequences) -> Vec<(usize, Range<usize>)> {
        let placed = |stretch: &Stretch| {
            let (index, letters) = (stretch.sequence as usize, stretch.letters());
            let span = centres.span(index);
            let part = central(self.bound.span(index).len(), span.len());
            let at = |letter: usize| span.start + letter.clamp(part.start, part.end) - part.start;
            (index, at(letters.start)..at(letters.end))
        };
        let all = self.repeats.iter().filter(|stretch| self.bound_repeats.contains(&stretch.kind));
        all.map(placed).filter(|(_, span)| !span.is_empty()).collect()
    }
}

/// What the report says of the repeats, given the census of the input and that of a control.
pub(super) fn account(
    study: &Study,
    [input, control]: [Option<&Census>; 2],
    bound_kinds: &BTreeSet<Kind>,
) -> RepeatReport {
    let (count, letters) = (study.bound.count() as f64, study.bound.letters() as f64);
    let mut kinds: Vec<RepeatKind> = (input.iter().flat_map(|census| &census.kinds))
        .map(|(kind, tally)| RepeatKind {
            name: match kind {
                Kind::Known(name) => name.clone(),
                Kind::Interspersed => "Other interspersed repeats".into(),
                Kind::Run(unit) => format!("({unit})n"),
            },
            is_run: matches!(kind, Kind::Run(_)),
            sequences: tally.sequences,
            share: tally.sequences as f64 / count,
            letter_share: tally.letters as f64 / letters,
            centre_share: tally.in_centre as f64 / count,
            control_share: control
                .zip(input)
                .map(|(control, input)| control.share_as_in(input, kind)),
            bound: bound_kinds.contains(kind),
            example: decode(centre(
                study.letters_of(&study.repeats[tally.longest]),
                EXAMPLE_LETTERS,
            )),
        })
        .collect();
    kinds.sort_by(|a, b| b.bound.cmp(&a.bound).then(b.letter_share.total_cmp(&a.letter_share)));
    RepeatReport {
        set_apart: study.sets_repeats_apart,
        keeps_runs: study.strand.is_given(),
        learnt: false,
        soft_masked: study.soft_masked_share(),
        kinds,
    }
}
