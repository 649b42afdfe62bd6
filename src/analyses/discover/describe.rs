//! The task that measures a motif of any method: its AUC, its preferences, and its known matches.

use super::stored::{Detail, Discovered};
use crate::base::motif::compare::{Match, Targets};
use crate::base::motif::{Motif, naming};
use crate::base::scan::{best_of, by_sequence};
use crate::base::seq::Sequences;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Task};
use crate::job::input::{Marks, in_repeats};
use crate::motifs::discover::judging::Found;
use crate::motifs::discover::preference::Bins;
use crate::motifs::discover::{Assessment, Corpus, matcher};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// With sites in fewer sequences than this, the histograms get fewer bins, so that none is empty.
const FEW_HOLDERS: f64 = 100.0;
/// The bins of position and of rank. An odd number has one at the summit.
const COARSE_BINS: (usize, usize) = (9, 5);
const FINE_BINS: (usize, usize) = (21, 10);

#[derive(Serialize, Deserialize)]
pub struct SearchedSets {
    /// One for each search, with what the report says of it.
    pub searched: Vec<(Corpus, String)>,
    pub full_length: Sequences,
    pub is_ranked: bool,
    pub marks: Marks,
    pub targets: Arc<Targets>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Described {
    pub found: Discovered,
    pub assessment: Assessment,
    pub scope: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Describe(pub Found, pub Option<Detail>);

impl Task for Describe {
    type Data = SearchedSets;
    /// The motif, turned to face its best match and not yet named, and the matches that may name it.
    type Output = (Described, Vec<Match>);

    async fn run(self, data: &SearchedSets, _: Option<&dyn Device>) -> Self::Output {
        let Self(Found { mut matrix, sites, evalue, scope, started_from }, detail) = self;
        let mut matches = data.targets.compare(&matrix, naming::CANDIDATES);
        // Facing the way of its best match, a motif looks as it does in the literature. One with a
        // posterior keeps the strand of its prior and of its figures.
        if matches.first().is_some_and(|best| best.placement.reverse)
            && !matches!(detail, Some(Detail::Xprime(_)))
        {
            matrix = matrix.reverse_complement();
            matches = data.targets.compare(&matrix, naming::CANDIDATES);
        }
        let (corpus, measured_in) = &data.searched[scope];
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
        let found = Discovered {
            in_repeats: in_repeats(kinds, best, matrix.width()),
            consensus: corpus.strand().spell(&matrix.consensus()),
            motif: Motif::new("", "", matrix, sites.round().max(1.0)),
            evalue,
            significant: evalue.is_significant(),
            assessment: assessment.clone().into(),
            position: position.into(),
            rank: rank.into(),
            matches: Vec::new(),
            detail,
            scope: Some(measured_in.clone()),
            started_from,
            named_for: None,
            part_of: None,
            likely_factor: None,
        };
        (Described { found, assessment, scope }, matches)
    }
}
