//! Forward selection: each candidate is tested on the letters that the stronger ones have left.

use super::artefacts::Artefact;
use super::candidate::{Candidate, Evidence};
use super::design::{Design, Left};
use crate::base::scan::{Hit, retain_hits};
use crate::base::seq::{Cover, Sequences};
use crate::base::stats::Log10;
use crate::base::thresholds::MOST_MISSED;
use serde::{Deserialize, Serialize};
use std::cell::LazyCell;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    /// A factor of its own, with its number among those of this selection.
    Finding(usize),
    /// It adds nothing given the finding with this number, and so is the same factor.
    ExplainedBy(usize),
    Artefact(Artefact),
    Weak,
}

#[derive(Serialize, Deserialize)]
pub struct Judged {
    pub candidate: Candidate,
    /// Its place among the candidates that were offered with it.
    pub index: usize,
    pub verdict: Verdict,
    /// Given the stronger ones. It may be significant for a motif that they all but explain.
    pub evalue: Log10,
    /// The narrowest part of the peaks in which it is significant.
    pub scope: usize,
    /// Whether its sites were hidden from the later candidates.
    pub is_hidden: bool,
    /// The share of the peak rows that have it beyond chance.
    pub excess: f64,
}

impl Judged {
    /// Its E-value as a finding, which is at least 1 where another motif or a repeat accounts for it.
    pub fn own_evalue(&self) -> Log10 {
        match self.verdict {
            Verdict::Finding(_) | Verdict::Weak => self.evalue,
            _ => Log10(self.evalue.0.max(0.0)),
        }
    }
}

/// A candidate that waits for its turn.
struct Open {
    index: usize,
    candidate: Candidate,
    evidence: Option<Evidence>,
    /// How many motifs had been hidden at that test.
    tested_after: usize,
}

impl Open {
    fn evalue(&self) -> Log10 {
        self.candidate.evalue_by(self.evidence)
    }
}

pub struct Selection<'a> {
    design: &'a Design,
    /// The design's letters, with N for those that a motif has taken.
    letters: Sequences,
    /// The same as bits, against which a site is checked in one read.
    taken: Cover,
    /// For each letter, the number from 1 of the hiding that took it.
    takers: Vec<u8>,
    /// For each hiding, the finding or the artefact that it belongs to.
    owners: Vec<Verdict>,
    left: Option<Left>,
    /// The excess of each finding.
    findings: Vec<f64>,
}

impl<'a> Selection<'a> {
    pub fn new(design: &'a Design) -> Self {
        let (letters, takers) = (design.letters.clone(), vec![0; design.letters.codes().len()]);
        let taken = Cover::new(takers.len());
        Self {
            design,
            letters,
            taken,
            takers,
            owners: Vec::new(),
            left: None,
            findings: Vec::new(),
        }
    }

    /// Judges the candidates, the strongest first. Each step is one test or a few.
    pub fn offer(&mut self, candidates: Vec<Candidate>) -> impl Iterator<Item = Judged> {
        let open = |(index, candidate): (usize, Candidate)| Open {
            index,
            evidence: candidate.alone,
            candidate,
            tested_after: 0,
        };
        let mut open: Vec<Open> = candidates.into_iter().enumerate().map(open).collect();
        std::iter::from_fn(move || {
            // Hiding seldom makes a candidate stronger, so only the best needs to be tested again.
            loop {
                let best = (0..open.len())
                    .min_by(|&a, &b| open[a].evalue().total_cmp(&open[b].evalue()))?;
                let is_hopeless = open[best].evidence.is_none();
                if is_hopeless || open[best].tested_after == self.owners.len() {
                    return Some(self.judge(open.remove(best)));
                }
                let sites = self.visible(&open[best].candidate);
                open[best].evidence = self.design.test(&open[best].candidate, &sites, self.left());
                open[best].tested_after = self.owners.len();
            }
        })
    }

    fn left(&mut self) -> &Left {
        self.left.get_or_insert_with(|| self.design.left(&self.letters))
    }

    fn visible(&self, candidate: &Candidate) -> Vec<Hit> {
        let mut sites = candidate.sites.to_vec();
        let width = candidate.width();
        retain_hits(&mut sites, |site| self.taken.letters_within(site.span(width)) == 0);
        sites
    }

    fn judge(&mut self, open: Open) -> Judged {
        let (design, evalue, candidate) = (self.design, open.evalue(), &open.candidate);
        let passed = open.evidence.filter(|found| found.evalue.is_significant());
        let all = LazyCell::new(|| candidate.sites.to_vec());
        let verdict = match (passed, candidate.alone) {
            (Some(given), _) => {
                let effect = design.effect_as_in(&given, candidate, &all, design.whole());
                let is_shared = 2.0 * given.effect.excess < effect.excess;
                let is_missed = |owner: &Verdict| match owner {
                    Verdict::ExplainedBy(finding) => {
                        given.effect.excess < MOST_MISSED * self.findings[*finding]
                    }
                    _ => true,
                };
                let owner =
                    is_shared.then(|| self.owner(candidate, &all, &Evidence { effect, ..given }));
                (owner.flatten().filter(is_missed).or(given.artefact.map(Verdict::Artefact)))
                    .unwrap_or(Verdict::Finding(self.findings.len()))
            }
            (None, Some(alone)) if !self.owners.is_empty() => {
                let sites = self.visible(candidate);
                let left = design.effect_as_in(&alone, candidate, &sites, self.left()).excess;
                let is_explained =
                    alone.evalue.is_significant() || 2.0 * left < alone.effect.excess;
                is_explained
                    .then(|| self.owner(candidate, &all, &alone))
                    .flatten()
                    .unwrap_or(Verdict::Weak)
            }
            (None, _) => Verdict::Weak,
        };
        if passed.is_some() {
            // What is left to a relative are the sites of the same factor that the first matrix missed.
            self.hide(candidate, verdict);
        }
        self.findings.extend(
            passed
                .filter(|_| matches!(verdict, Verdict::Finding(_)))
                .map(|found| found.effect.excess),
        );
        let share = |found: Evidence| {
            found.effect.excess
                / design.whole().rooms[found.comparison][0].for_width(candidate.width()).windows()
        };
        Judged {
            index: open.index,
            verdict,
            evalue,
            scope: passed.map_or(0, |found| found.scope),
            is_hidden: passed.is_some(),
            excess: open.evidence.map_or(0.0, share),
            candidate: open.candidate,
        }
    }

    /// What has taken the most letters of the candidate's best sites.
    fn owner(&self, candidate: &Candidate, sites: &[Hit], at: &Evidence) -> Option<Verdict> {
        let mut taken = BTreeMap::<u8, usize>::new();
        for site in self.design.best_sites(candidate, sites, at) {
            let takers =
                self.takers[site.span(candidate.width())].iter().filter(|&&taker| taker > 0);
            takers.for_each(|&taker| *taken.entry(taker).or_default() += 1);
        }
        let (taker, _) = taken.into_iter().rev().max_by_key(|taker| taker.1)?;
        Some(match self.owners[usize::from(taker) - 1] {
            Verdict::Finding(number) => Verdict::ExplainedBy(number),
            other => other,
        })
    }

    fn hide(&mut self, candidate: &Candidate, owner: Verdict) {
        self.owners.push(owner);
        let taker = u8::try_from(self.owners.len()).unwrap_or(u8::MAX);
        let all = [(candidate.width(), &candidate.sites)].into_iter();
        let all = all.chain(candidate.fitted.iter().map(|(width, sites)| (*width, sites)));
        let sites = all.flat_map(|(width, sites)| {
            sites.to_vec().into_iter().map(move |site| site.span(width))
        });
        // Every piece of a repeat comes with the one that is bound, so only the best can be told.
        let copies = self.design.copies.iter().filter(|_| candidate.is_in_copies).cloned();
        for span in sites.chain(copies) {
            self.letters.mask(span.clone());
            self.taken.add(span.clone());
            self.takers[span]
                .iter_mut()
                .filter(|first| **first == 0)
                .for_each(|first| *first = taker);
        }
        self.left = None;
    }
}
