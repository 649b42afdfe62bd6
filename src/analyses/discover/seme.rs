//! SEME's rounds: seed, grow, let the model judge, hide what it takes, and go again.

use super::{
    describe::Found,
    growing::known_families,
    judging::{Offered, judge},
    masked::Masked,
    presenter::Presenter,
    settings::SearchSettings,
};
use crate::{
    Error, Result,
    base::{
        motif::Matrix,
        scan::Matcher,
        stats::{Log10, Stream, TaskSeed},
        tasks::{Device, Host, Shared, Task},
    },
    formats::quoted,
    job::{Run, input::stored::RepeatKind},
    motifs::{
        discover::{
            Corpus,
            seeds::{self, Located, Shape},
            seme::{self, Fit},
        },
        select::{Artefact, Design, Selection, Verdict},
    },
};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// It starts above the streams that draw the controls.
const FITS: Stream = Stream::starting_at(16);
/// One for each core of a usual laptop. In a few sequences the best words are chance ones, and
/// growing them is cheap, so a round takes as many as make so many sequences.
const SEEDS_PER_ROUND: RangeInclusive<usize> = 8..=48;
const SEQUENCES_PER_ROUND: usize = 1000;
/// Bounds the time of a search that keeps finding the remains of earlier motifs.
const MOST_ROUNDS: usize = 30;
/// A starting word needs the bits of three definite letters.
const LEAST_SEED_BITS: f64 = 6.0;
/// How many candidates to show that miss significance, unless the user sets the length of the list.
const SHOWN_WEAK: usize = 3;

/// Parts of the sequences to search in turn, and the field in which what they give is judged.
pub struct SemeSearch {
    /// Each with its number among the scopes of the report.
    pub corpora: Vec<(usize, Corpus)>,
    pub design: Design,
    pub max_width: usize,
    pub most: usize,
    pub proposes_known: bool,
}

#[derive(Serialize, Deserialize)]
pub struct CountWords {
    shape: Shape,
    hidden: Vec<Matcher>,
}

impl Task for CountWords {
    type Data = Masked;
    type Output = Vec<Located>;

    async fn run(self, masked: &Masked, _: Option<&dyn Device>) -> Vec<Located> {
        seeds::located(&masked.searched.hiding(&self.hidden).sets, self.shape)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Grow {
    seed: Matrix,
    max_width: usize,
    hidden: Vec<Matcher>,
    random: TaskSeed,
}

impl Task for Grow {
    type Data = Masked;
    type Output = Option<Fit>;

    async fn run(self, masked: &Masked, _: Option<&dyn Device>) -> Option<Fit> {
        let searched = masked.searched.hiding(&self.hidden);
        seme::grow(&self.seed, &searched, self.max_width, &mut self.random.random())
    }
}

/// Fits a motif that has been judged to all the sequences.
#[derive(Serialize, Deserialize)]
pub struct Settle {
    matrix: Matrix,
    hidden: Vec<Matcher>,
}

impl Task for Settle {
    type Data = Masked;
    type Output = Fit;

    async fn run(self, masked: &Masked, _: Option<&dyn Device>) -> Fit {
        seme::settle(&self.matrix, &masked.whole.hiding(&self.hidden))
    }
}

fn given_seeds(settings: &SearchSettings) -> Result<Option<Vec<Matrix>>> {
    let seed = |word: &str| {
        let fits = |seed: &Matrix| {
            seed.width() <= settings.max_width as usize
                && seed.information().sum::<f64>() >= LEAST_SEED_BITS
        };
        Matrix::from_pattern(word).filter(fits).ok_or_else(|| {
            let remedy =
                "Give IUPAC words with at least 3 definite letters, no wider than max-width";
            Error::refused(format!("{} cannot be a seed", quoted(word)), remedy)
        })
    };
    let words =
        settings.seeds.iter().flat_map(|all| all.split([',', ' '])).filter(|word| !word.is_empty());
    let seeds: Vec<Matrix> = words.map(seed).collect::<Result<_>>()?;
    Ok(Some(seeds).filter(|seeds| !seeds.is_empty()))
}

/// What goes on from round to round.
struct Rounds {
    number: usize,
    /// The user's starting words.
    given: Option<Vec<Matrix>>,
    seed: u64,
    fits: u64,
    hidden: Vec<Matcher>,
    /// How many motifs may still be reported.
    wanted: usize,
    /// The candidates that the search of the first scope ended with.
    weak: Vec<Found>,
}

impl Rounds {
    /// The next round's proposals.
    async fn propose(
        &mut self,
        host: &dyn Host,
        masked: &Shared<Masked>,
        max_width: usize,
    ) -> Result<Vec<Fit>> {
        self.number += 1;
        let (round, hidden) = (self.number, &self.hidden);
        let seeds = if let Some(given) = &self.given {
            given.clone()
        } else {
            let count = |shape| CountWords { shape, hidden: hidden.clone() };
            let shapes = Shape::all(max_width).into_iter().map(count).collect();
            let words =
                host.stage(&format!("Counting words, round {round}"), masked, shapes).await?;
            let wanted = (SEQUENCES_PER_ROUND / masked.data.count.max(1))
                .clamp(*SEEDS_PER_ROUND.start(), *SEEDS_PER_ROUND.end());
            seeds::varied(words.into_iter().flatten().collect(), masked.data.letters, wanted)
        };
        let grow = |seed| {
            self.fits += 1;
            Grow {
                seed,
                max_width,
                hidden: hidden.clone(),
                random: FITS.task(self.seed, self.fits),
            }
        };
        let tasks = seeds.into_iter().map(grow).collect();
        let grown = host.stage(&format!("Growing motifs, round {round}"), masked, tasks).await?;
        Ok(grown.into_iter().flatten().collect())
    }

    async fn search(
        &mut self,
        run: &mut Run<'_>,
        SemeSearch { corpora, design, max_width, mut most, proposes_known }: SemeSearch,
        presenter: &mut Presenter<'_>,
    ) -> Result<()> {
        let (host, design) = (run.host, Shared::new(design));
        let mut selection = Selection::new(&design.data);
        for (scope, whole) in corpora {
            let size = (whole.sets.bound.count(), whole.sets.bound.letters());
            let masked = Shared::new(Masked::new(whole));
            while most.min(self.wanted) > 0 {
                let fits = self.propose(host, &masked, max_width).await?;
                let (stage, earlier) =
                    (format!("Testing motifs, round {}", self.number), self.hidden.clone());
                let offered = fits.iter().cloned().map(Offered::Fitted).collect();
                let (mut passed, mut weak) = (Vec::new(), Vec::new());
                for (judged, matcher) in
                    judge(host, &stage, &design, &mut selection, offered).await?
                {
                    let Fit { matrix, sites } = fits[judged.index].clone();
                    self.hidden.extend(judged.is_hidden.then_some(matcher));
                    let found =
                        Found { scope: judged.scope, ..Found::new(matrix, sites, judged.evalue) };
                    match judged.verdict {
                        Verdict::Finding(_) => passed.push(found),
                        Verdict::Artefact(artefact) if judged.is_hidden => {
                            let kind = as_repeat(artefact, &found.matrix, judged.excess, size);
                            run.repeats
                                .iter_mut()
                                .for_each(|repeats| repeats.kinds.push(kind.clone()));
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
                let settle = |found: &Found| Settle {
                    matrix: found.matrix.clone(),
                    hidden: earlier.clone(),
                };
                let tasks = passed.iter().map(settle).collect();
                let settled = host.stage("Fitting motifs to all sequences", &masked, tasks).await?;
                let refitted = |(found, Fit { matrix, sites })| Found { matrix, sites, ..found };
                presenter
                    .present(run, passed.into_iter().zip(settled).map(refitted).collect())
                    .await?;
                if is_idle || self.given.is_some() || self.number >= MOST_ROUNDS {
                    break;
                }
            }
        }
        if proposes_known && self.given.is_none() {
            presenter.passed =
                known_families(host, presenter.library, &design, &mut selection).await?;
        }
        Ok(())
    }
}

pub async fn search(
    run: &mut Run<'_>,
    searches: Vec<SemeSearch>,
    presenter: &mut Presenter<'_>,
) -> Result<()> {
    let (settings, wanted) = (presenter.settings, presenter.settings.most_motifs());
    let (given, (number, fits, hidden, weak)) = (given_seeds(settings)?, Default::default());
    let mut rounds = Rounds { number, given, seed: run.seed, fits, hidden, wanted, weak };
    for search in searches {
        rounds.search(run, search, presenter).await?;
        // What was set apart may be the bound part of a repeat, which the next search is for.
        rounds.hidden = presenter.matchers();
    }
    // What misses significance is only shown once nothing better is left.
    let Rounds { mut weak, wanted: left, .. } = rounds;
    if settings.motifs.is_none() && left < wanted {
        weak.retain(|found| found.evalue < Log10::ONE);
    }
    let shown = if settings.motifs.is_some() { left } else { SHOWN_WEAK };
    presenter.present_weak(run, weak, shown).await
}

fn as_repeat(
    artefact: Artefact,
    matrix: &Matrix,
    share: f64,
    (count, letters): (usize, usize),
) -> RepeatKind {
    let sequences = share * count as f64;
    RepeatKind {
        name: artefact.name().into(),
        is_run: artefact == Artefact::Tract,
        sequences: sequences.round() as u64,
        share,
        letter_share: sequences * matrix.width() as f64 / letters as f64,
        centre_share: share,
        control_share: None,
        bound: false,
        example: matrix.consensus(),
    }
}
