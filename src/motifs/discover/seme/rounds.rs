//! SEME's rounds: seed, grow, let the model judge, hide what it takes, and go again.

use super::Fit;
use super::rivals::best_fits;
use crate::Result;
use crate::base::motif::{Matrix, Motif};
use crate::base::scan::Matcher;
use crate::base::stats::{Stream, TaskSeed};
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::motifs::discover::judging::{Found, Offered, judge};
use crate::motifs::discover::known::{AllSequences, Passed, Settle, known_families};
use crate::motifs::discover::{Corpus, seme};
use crate::motifs::enrich::seeds::{self, Located, Shape};
use crate::motifs::select::{Artefact, Design, Selection, Verdict};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

const FITS: Stream = Stream::SEME_FITS;
/// One for each core of a usual laptop. In a few sequences the best words are chance ones, and
/// growing them is cheap, so a round takes as many as make this many sequences.
const SEEDS_PER_ROUND: RangeInclusive<usize> = 8..=48;
const SEQUENCES_PER_ROUND: usize = 1000;
/// Bounds the time of a search that keeps finding the remains of earlier motifs.
const MOST_ROUNDS: usize = 30;
/// Parts of the sequences to search in turn, and the design in which what they give is judged.
pub struct SemeSearch<'a> {
    /// Each with its number among the scopes of the report.
    pub corpora: Vec<(usize, Corpus)>,
    pub design: Design,
    pub max_width: usize,
    pub most: usize,
    /// The known motifs that are offered once the rounds have ended.
    pub library: &'a [Motif],
}

#[derive(Serialize, Deserialize)]
pub struct CountWords(Shape);

impl Task for CountWords {
    type Data = Corpus;
    type Output = Vec<Located>;

    async fn run(self, searched: &Corpus, _: Option<&dyn Device>) -> Vec<Located> {
        seeds::located(&searched.sets, self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Grow {
    seed: Matrix,
    max_width: usize,
    random: TaskSeed,
}

impl Task for Grow {
    type Data = Corpus;
    type Output = Option<Fit>;

    async fn run(self, searched: &Corpus, _: Option<&dyn Device>) -> Option<Fit> {
        seme::grow(&self.seed, searched, self.max_width, &mut self.random.random())
    }
}

/// What a round has decided.
pub struct Round {
    pub passed: Vec<Found>,
    /// Each with its matrix, and the share of the sequences that hold it beyond chance.
    pub artefacts: Vec<(Artefact, Matrix, f64)>,
    /// The number of sequences and of letters in its scope.
    pub size: (usize, usize),
}

/// What goes on from round to round.
#[derive(Default)]
pub struct Rounds {
    number: usize,
    /// The user's starting words.
    given: Option<Vec<Matrix>>,
    seed: u64,
    fits: u64,
    /// The motifs whose sites the next round does not see.
    pub hidden: Vec<Matcher>,
    /// How many motifs may still be reported.
    pub wanted: usize,
    /// The candidates that the search of the first scope ended with.
    pub weak: Vec<Found>,
}

impl Rounds {
    pub fn new(given: Option<Vec<Matrix>>, wanted: usize, seed: u64) -> Self {
        Self { given, wanted, seed, ..Self::default() }
    }

    /// The next round's proposals.
    async fn propose(
        &mut self,
        host: &dyn Host,
        searched: &Shared<Corpus>,
        max_width: usize,
    ) -> Result<Vec<Fit>> {
        self.number += 1;
        let (round, bound) = (self.number, &searched.data.sets.bound);
        let seeds = if let Some(given) = &self.given {
            given.clone()
        } else {
            let shapes = Shape::all(max_width).into_iter().map(CountWords).collect();
            let words =
                host.stage(&format!("Counting words, round {round}"), searched, shapes).await?;
            let wanted = (SEQUENCES_PER_ROUND / bound.count().max(1))
                .clamp(*SEEDS_PER_ROUND.start(), *SEEDS_PER_ROUND.end());
            seeds::varied(words.into_iter().flatten().collect(), bound.codes().len(), wanted)
        };
        let grow = |seed| {
            self.fits += 1;
            Grow { seed, max_width, random: FITS.task(self.seed, self.fits) }
        };
        let tasks = seeds.into_iter().map(grow).collect();
        let grown = host.stage(&format!("Growing motifs, round {round}"), searched, tasks).await?;
        Ok(grown.into_iter().flatten().collect())
    }

    /// Hands over each round as it ends. It returns the known motifs that pass after them all.
    pub async fn search(
        &mut self,
        host: &dyn Host,
        SemeSearch { corpora, design, max_width, mut most, library }: SemeSearch<'_>,
        mut each: impl AsyncFnMut(Round) -> Result<()>,
    ) -> Result<Vec<Passed>> {
        let design = Shared::new(design);
        let mut selection = Selection::new(&design.data);
        for (scope, whole) in corpora {
            let size = (whole.sets.bound.count(), whole.sets.bound.letters());
            let (mut searched, mut masked) = (Shared::new(whole.searched()), 0);
            let all = Shared::new(AllSequences(whole.without_control()));
            drop(whole);
            while most.min(self.wanted) > 0 {
                let earlier = self.hidden.clone();
                (searched, masked) =
                    (Shared::new(searched.data.hiding(&earlier[masked..])), earlier.len());
                let fits = self.propose(host, &searched, max_width).await?;
                let stage = format!("Testing motifs, round {}", self.number);
                let offered = fits.iter().cloned().map(Offered::Fitted).collect();
                let (mut passed, mut weak, mut artefacts) = (Vec::new(), Vec::new(), Vec::new());
                let judged = judge(host, &stage, &design, &mut selection, offered).await?;
                let verdicts = Vec::from_iter(judged.iter().map(|one| &one.0));
                let best = best_fits(host, &searched, &fits, &verdicts).await?;
                for ((judged, matcher), best) in judged.into_iter().zip(best) {
                    let Fit { matrix, sites } = fits[best].clone();
                    self.hidden.extend(judged.is_hidden.then_some(matcher));
                    let found =
                        Found { scope: judged.scope, ..Found::new(matrix, sites, judged.evalue) };
                    match judged.verdict {
                        Verdict::Finding(_) => passed.push(found),
                        Verdict::Artefact(artefact) if judged.is_hidden => {
                            artefacts.push((artefact, found.matrix, judged.excess))
                        }
                        Verdict::Weak => weak.push(found),
                        _ => {}
                    }
                }
                passed.truncate(most.min(self.wanted));
                (most, self.wanted) = (most - passed.len(), self.wanted - passed.len());
                // Only the first search goes on past a round that found nothing but remains.
                let is_idle =
                    if scope == 0 { earlier.len() == self.hidden.len() } else { passed.is_empty() };
                if scope == 0 {
                    self.weak = weak;
                }
                let tasks =
                    passed.iter().map(|found| Settle(found.matrix.clone(), earlier.clone()));
                let settled =
                    host.stage("Fitting motifs to all sequences", &all, tasks.collect()).await?;
                let refitted = |(found, Fit { matrix, sites })| Found { matrix, sites, ..found };
                let passed = passed.into_iter().zip(settled).map(refitted).collect();
                each(Round { passed, artefacts, size }).await?;
                if is_idle || self.given.is_some() || self.number >= MOST_ROUNDS {
                    break;
                }
            }
        }
        if self.given.is_some() {
            return Ok(Vec::new());
        }
        known_families(host, library, &design, &mut selection).await
    }
}
