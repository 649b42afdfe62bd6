//! Removal of echoes: known motifs that are only enriched because they match the sites of a
//! stronger one.
//!
//! The enriched motifs are taken best first. Each is tested again on the letters that the sites of
//! those which stand on their own have left. If it passes, it stands too, and its sites are hidden.

use super::{Cutoffs, Evidence, Subject, centdist};
use crate::{
    motif::{Matrix, similarity::correlation},
    scan::{Hit, retain_hits},
    seq::Cover,
    stats::Log10,
};
use std::{collections::BTreeSet, ops::Range};

/// A matrix misses some sites of its factor, and those still echo. So a motif stands only if it
/// keeps this share of the logarithm of its p-value.
const LEAST_KEPT: f64 = 0.4;
/// Among thousands of peaks, loose matches to many matrices rise a little toward the summit.
const LEAST_FOLD: f64 = 1.5;
/// Matrices that correlate this well are one motif.
const SAME_MOTIF: f64 = 0.8;
/// A motif that fails with fewer of its sites on another's was weak, and is no echo.
const LEAST_SHARED: f64 = 0.1;
/// The window, in bp each way, of a motif in a repeat that the summits really point at.
const WIDEST_IN_REPEATS: usize = 50;

pub enum Verdict {
    /// The motif stands on its own, with these sites to itself in the bound sequences.
    Stands(Vec<Hit>),
    /// The motif is an echo of the one with this index among those that stand.
    ExplainedBy(usize),
    Weak,
}

pub struct Sieve {
    subject: Subject,
    /// The letters of each set that have been hidden, which is far quicker to ask than the set.
    hidden: Vec<Cover>,
    /// For each bound letter, the number from 1 of the first motif that hid it.
    owners: Vec<u8>,
    standing: Vec<Matrix>,
    /// The size of the library, which the tests are corrected for.
    tests: usize,
    /// Copies of repeats that are hidden whole once a motif that stands has a site in them, and all
    /// together once it has most of its sites there.
    repeats: Vec<Range<usize>>,
}

impl Sieve {
    pub fn new(subject: Subject, tests: usize, mut repeats: Vec<Range<usize>>) -> Self {
        repeats.sort_by_key(|copy| copy.start);
        Self {
            owners: vec![0; subject.bound().codes().len()],
            hidden: subject.sets().iter().map(|set| Cover::new(set.codes().len())).collect(),
            subject,
            standing: Vec::new(),
            tests,
            repeats,
        }
    }

    /// `hits` has the motif's sites in each of the subject's sets, and `alone` its first test.
    /// Returns its q-value given the stronger motifs too.
    pub fn judge(
        &mut self,
        matrix: &Matrix,
        cutoffs: &Cutoffs,
        mut hits: Vec<Vec<Hit>>,
        alone: &Evidence,
    ) -> (Verdict, Log10) {
        let width = matrix.width();
        let twin = self
            .standing
            .iter()
            .position(|other| correlation(other, matrix, self.subject.strand()).0 >= SAME_MOTIF);
        // Most motifs are twins, whose verdict does not rest on these.
        let counted = match twin.is_some() && self.repeats.is_empty() {
            true => Vec::new(),
            false => self.counted(&hits[0], width, cutoffs, alone),
        };
        let is_in_repeats =
            2 * counted.iter().filter(|hit| self.copy_with(hit).is_some()).count() > counted.len();
        // Wherever the summits lie in a repeat, all of its pieces gather loosely around them.
        if is_in_repeats
            && matches!(alone, Evidence::Central(found) if found.window > WIDEST_IN_REPEATS)
        {
            let copies = std::mem::take(&mut self.repeats);
            self.mask(vec![copies]);
        }
        for (hits, hidden) in hits.iter_mut().zip(&self.hidden) {
            retain_hits(hits, |hit| hidden.letters_within(hit.span(width)) == 0);
        }
        let pvalue = match &self.subject {
            Subject::Central(at) => centdist::pvalue(matrix, cutoffs, &hits[0], at, LEAST_FOLD),
            other => other.test(matrix, cutoffs, &hits).pvalue(),
        };
        // Not Benjamini and Hochberg's bar, which hundreds of echoes would lower for all the rest.
        let qvalue = pvalue.corrected_for(self.tests);
        if twin.is_none() && qvalue.is_significant() && pvalue.0 <= LEAST_KEPT * alone.pvalue().0 {
            self.standing.push(matrix.clone());
            let unshared = self.counted(&hits[0], width, cutoffs, alone);
            let held: BTreeSet<usize> =
                unshared.iter().filter_map(|hit| self.copy_with(hit)).collect();
            let copies = std::mem::take(&mut self.repeats).into_iter().enumerate();
            let (hidden, left): (Vec<_>, Vec<_>) =
                copies.partition(|copy| is_in_repeats || held.contains(&copy.0));
            self.repeats = left.into_iter().map(|copy| copy.1).collect();
            self.hide(self.standing.len(), &hits, width, hidden.into_iter().map(|copy| copy.1));
            return (Verdict::Stands(unshared), qvalue);
        }
        if let Some(twin) = twin {
            // What is left to it are the sites of the same factor that the first matrix missed.
            if qvalue.is_significant() {
                self.hide(twin + 1, &hits, width, std::iter::empty());
            }
            return (Verdict::ExplainedBy(twin), qvalue);
        }
        let mut shared = [0; 256];
        for hit in counted.iter().filter(|hit| self.hidden[0].letters_within(hit.span(width)) > 0) {
            self.owners[hit.span(width)].iter().for_each(|&owner| shared[usize::from(owner)] += 1);
        }
        let owner = (1..shared.len()).rev().max_by_key(|&owner| shared[owner]).unwrap_or(1);
        let is_echo = qvalue.is_significant() && !self.standing.is_empty()
            || shared[owner] as f64 > LEAST_SHARED * (counted.len() * width) as f64;
        (if is_echo { Verdict::ExplainedBy(owner - 1) } else { Verdict::Weak }, qvalue)
    }

    /// The sites that the first test found enriched: those within its cut-off and window.
    fn counted(&self, hits: &[Hit], width: usize, cutoffs: &Cutoffs, alone: &Evidence) -> Vec<Hit> {
        let (least, mut counted) = (cutoffs.least_score(alone.site_pvalue()), hits.to_vec());
        retain_hits(&mut counted, |hit| hit.score >= least);
        if let (Subject::Central(at), Evidence::Central(found)) = (&self.subject, alone) {
            retain_hits(&mut counted, |&Hit { position, .. }| {
                at.bin_of(at.sequence_at(position) as usize, position, width) * at.bin_width
                    < found.window
            });
        }
        counted
    }

    /// The index of the copy of a repeat that a site starts in.
    fn copy_with(&self, hit: &Hit) -> Option<usize> {
        let at = hit.position as usize;
        self.repeats
            .partition_point(|copy| copy.start <= at)
            .checked_sub(1)
            .filter(|&index| at < self.repeats[index].end)
    }

    fn hide(
        &mut self,
        owner: usize,
        hits: &[Vec<Hit>],
        width: usize,
        copies: impl Iterator<Item = Range<usize>>,
    ) {
        let of_set = |hits: &Vec<Hit>| hits.iter().map(|hit| hit.span(width)).collect();
        let mut spans: Vec<Vec<Range<usize>>> = hits.iter().map(of_set).collect();
        spans[0].extend(copies);
        for span in &spans[0] {
            for first in &mut self.owners[span.clone()] {
                *first = if *first == 0 { owner.min(255) as u8 } else { *first };
            }
        }
        self.mask(spans);
    }

    fn mask(&mut self, spans: Vec<Vec<Range<usize>>>) {
        for (hidden, spans) in self.hidden.iter_mut().zip(&spans) {
            spans.iter().for_each(|span| hidden.add(span.clone()));
        }
        self.subject.mask(spans);
    }
}
