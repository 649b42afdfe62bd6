//! The task that measures a motif of any method: its AUC, its preferences, and its known matches.

use super::{
    masked::Part,
    stored::{Detail, Discovered},
};
use crate::seq::Strand;
use crate::{
    discover::{Assessment, Corpus, loose_matcher, matcher, preference::Bins},
    input::{Marks, in_repeats},
    motif::{
        Matrix, Motif,
        compare::{Match, Targets},
        naming,
        similarity::likeness_to_part,
    },
    runtime::{Device, Task},
    scan::{best_of, by_sequence},
    seq::Sequences,
    stats::Log10,
};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

/// A piece of another motif needs this E-value to be listed too, as Sox is beside Oct::Sox.
pub const SURE_ALONE: f64 = 1e-4;
/// A weak, unnamed motif that is this like a part of a surer one is that part.
const PIECE_LIKENESS: f64 = 0.72;
/// Loose matches cover a few letters in a hundred, so a motif of its own has far fewer sites on them.
const MOST_SHARED: f64 = 0.2;
/// With sites in fewer sequences than this, the histograms get fewer bins, so that none is empty.
const FEW_HOLDERS: f64 = 100.0;
/// The bins of position and of rank. An odd number has one at the summit.
const COARSE_BINS: (usize, usize) = (9, 5);
const FINE_BINS: (usize, usize) = (21, 10);

/// What a method hands over.
#[derive(Serialize, Deserialize)]
pub struct Found {
    pub matrix: Matrix,
    pub sites: f64,
    /// Valid for this one motif, before the correction for how many were tested.
    pub pvalue: Log10,
    pub detail: Option<Detail>,
    /// The index of the search that found it.
    pub search: usize,
    /// The known motif that it was grown from. Its p-value is then corrected already.
    pub started_from: Option<String>,
}

impl Found {
    pub fn new(matrix: Matrix, sites: f64, pvalue: Log10) -> Self {
        Self { matrix, sites, pvalue, detail: None, search: 0, started_from: None }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Unmasked {
    /// One for each search, with what the report says of it.
    pub searched: Vec<(Corpus, String)>,
    pub full_length: Sequences,
    pub is_ranked: bool,
    pub marks: Marks,
    pub targets: Arc<Targets>,
    /// A copy of the first search's corpus, for the tasks that hide the discovered motifs in it.
    #[serde(skip)]
    pub spare: OnceLock<Part>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Described {
    pub found: Discovered,
    pub assessment: Assessment,
    /// Where its best site starts in each of a sample of the sequences, in order, and where its loose
    /// matches do.
    starts: [Vec<u32>; 2],
}

#[derive(Serialize, Deserialize)]
pub struct Describe(pub Found);

impl Task for Describe {
    type Data = Unmasked;
    /// The motif, turned to face its best match and not yet named, and the matches that may name it.
    type Output = (Described, Vec<Match>);

    async fn run(self, data: &Unmasked, _: Option<&dyn Device>) -> Self::Output {
        let Found { mut matrix, sites, pvalue, detail, search, started_from } = self.0;
        let mut matches = data.targets.compare(&matrix, naming::CANDIDATES);
        // Facing the way of its best match, a motif looks as it does in the literature. One with a
        // posterior keeps the strand of its prior and of its figures.
        if matches.first().is_some_and(|best| best.placement.reverse)
            && !matches!(detail, Some(Detail::Xprime(_)))
        {
            matrix = matrix.reverse_complement();
            matches = data.targets.compare(&matrix, naming::CANDIDATES);
        }
        let (corpus, scope) = &data.searched[search];
        let assessment = Assessment::new(&matrix, corpus);
        let matcher = matcher(&matrix, assessment.threshold, &corpus.background, corpus.strand());

        let holders = assessment.share * corpus.sets.bound.count() as f64;
        let (positions, ranks) = if holders < FEW_HOLDERS { COARSE_BINS } else { FINE_BINS };
        let bins = Bins::new(&data.full_length, matrix.width(), positions, ranks);
        let (position, mut rank) = bins.preferences(&matcher.scan(&data.full_length));
        if !data.is_ranked {
            (rank.pvalue, rank.significant) = (Log10::ONE, false);
        }
        let Marks { sequences, kinds } = &data.marks;
        let marked = matcher.scan(sequences);
        let best = by_sequence(&marked, sequences).filter_map(|(_, hits)| best_of(hits).copied());
        let best: Vec<_> = best.collect();
        let loose = loose_matcher(&matrix, &corpus.background, corpus.strand()).scan(sequences);
        let starts = [&best, &loose].map(|sites| sites.iter().map(|site| site.position).collect());
        let found = Discovered {
            in_repeats: in_repeats(kinds, best.into_iter(), matrix.width()),
            consensus: corpus.strand().spell(&matrix.consensus()),
            motif: Motif::new("", "", matrix, sites.round().max(1.0)),
            evalue: pvalue,
            significant: false,
            assessment: assessment.clone().into(),
            position: position.into(),
            rank: rank.into(),
            matches: Vec::new(),
            detail,
            scope: Some(scope.clone()),
            started_from,
        };
        (Described { found, assessment, starts }, matches)
    }
}

impl Described {
    /// Whether it is only a piece or another form of a surer motif. With evidence enough it stays,
    /// as Sox does beside Oct::Sox, unless it has no name and lies on the other's very sites.
    pub fn is_piece_of(&self, surer: &Self, strand: Strand) -> bool {
        let (piece, other) = (&self.found.motif, &surer.found.motif);
        let is_weak = self.found.evalue > Log10::of(SURE_ALONE);
        let is_on_other = |start: &&u32| {
            let middle = **start + piece.matrix.width() as u32 / 2;
            let before = &surer.starts[1][..surer.starts[1].partition_point(|&at| at <= middle)];
            before.last().is_some_and(|&at| middle < at + other.matrix.width() as u32)
        };
        let shared = self.starts[0].iter().filter(is_on_other).count() as f64;
        let is_alike = match piece.name.is_empty() {
            true => {
                shared > MOST_SHARED * self.starts[0].len() as f64
                    || is_weak
                        && likeness_to_part(&piece.matrix, &other.matrix, strand) >= PIECE_LIKENESS
            }
            false => is_weak && piece.name == other.name,
        };
        surer.found.significant && surer.found.evalue < self.found.evalue && is_alike
    }
}
