//! SEME's rounds: seed, grow, filter, confirm on held-out sequences, mask, and go again.

use super::{
    Run,
    discover::{Found, Presenter},
    host::{Device, Host, Shared, Task},
    report::RepeatKind,
    settings::Repeats,
};
use crate::{
    Error, Result,
    discover::{
        Assessment, Corpus, Split, evidence, held_out_pvalue, loose_matcher, matcher,
        remnant::Remnant,
        seeds::{self, Located, Shape},
        seme,
    },
    formats::quoted,
    motif::{Matrix, similarity},
    scan::{Hit, Matcher},
    seq::{Cover, Sequences},
    stats::{Log10, random},
};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

const SEEDS_PER_ROUND: usize = 8;
/// Below this, a blurred matrix has a better AUC than a rare motif, and the Z-score tells them apart.
const TELLING_AUC: f64 = 0.65;
/// A motif whose sites are not this many times as dense as in the control is no finding at any size.
pub const LEAST_FOLD: f64 = 1.4;
/// Bounds the time of a search that keeps finding the remains of earlier motifs.
const MOST_ROUNDS: usize = 30;
/// A candidate is redundant if more than this share of its sites overlap a better one's.
const MOST_OVERLAP: f64 = 0.1;
/// A candidate this alike to an earlier motif is that motif's weaker sites, left
/// by the masking.
const ECHO_CORRELATION: f64 = 0.75;
/// The most candidates to show that miss significance, unless the user sets the length of the list.
const MOST_WEAK: usize = 3;

/// One part of the sequences to search, with its control.
pub struct Search {
    pub split: Split,
    pub max_width: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Where peaks sit on a repeat, any piece of it is common, and so none may pass for a motif.
    Plain { allows_pieces: bool },
    /// The search of those repeats themselves.
    InRepeats,
}

pub fn is_echo<'a>(matrix: &Matrix, mut earlier: impl Iterator<Item = &'a Matrix>) -> bool {
    earlier.any(|other| similarity::correlation(other, matrix).0 >= ECHO_CORRELATION)
}

#[derive(Serialize, Deserialize)]
pub struct CountWords(Shape);

impl Task for CountWords {
    type Data = Split;
    type Output = Vec<Located>;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Vec<Located> {
        seeds::located(&split.searched.sets, self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Grow {
    seed: Matrix,
    max_width: usize,
    random: (u64, u64),
}

#[derive(Serialize, Deserialize)]
pub struct Candidate {
    matrix: Matrix,
    assessment: Assessment,
    matcher: Matcher,
    sites: Vec<Hit>,
    /// Set where it is no motif, but what a repeat has left.
    remnant: Option<Remnant>,
}

impl Task for Grow {
    type Data = Split;
    type Output = Option<Candidate>;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Option<Candidate> {
        let random = &mut random(self.random.0, self.random.1);
        let matrix = seme::grow(&self.seed, &split.searched, self.max_width, random)?.matrix;
        let assessment = Assessment::new(&matrix, &split.searched);
        let Corpus { sets, background, .. } = &split.searched;
        let sites = matcher(&matrix, assessment.threshold, background).scan(&sets.bound);
        Some(Candidate {
            remnant: Remnant::of(&matrix, &assessment, &sites, split),
            sites,
            matcher: loose_matcher(&matrix, background),
            matrix,
            assessment,
        })
    }
}

/// Tests a matrix on the held-out sequences, and only then lets it learn from them.
#[derive(Serialize, Deserialize)]
pub struct Confirm {
    matrix: Matrix,
    /// Whether its sites may be sought at the middle of the sequences alone.
    may_gather: bool,
    random: (u64, u64),
}

impl Task for Confirm {
    type Data = Split;
    type Output = Found;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Found {
        let test = if self.may_gather { evidence } else { held_out_pvalue };
        let pvalue = test(&self.matrix, &split.held_out);
        let fit =
            seme::refit(&self.matrix, &split.whole, &mut random(self.random.0, self.random.1));
        Found::new(fit.matrix.trimmed(), fit.sites, pvalue)
    }
}

/// Finds what is to be masked, in the split's corpus with this index.
#[derive(Serialize, Deserialize)]
pub struct FindSites(Matcher, usize);

impl Task for FindSites {
    type Data = Split;
    type Output = [Vec<Hit>; 2];

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Self::Output {
        split.corpora()[self.1].sites(&self.0)
    }
}

/// Of candidates given best first, keeps those whose sites lie mostly apart from every better one's.
fn keep_distinct(candidates: &mut Vec<Candidate>, sequences: &Sequences) {
    let mut cover = Cover::new(sequences);
    candidates.retain(|Candidate { matrix, sites, .. }| {
        let spans = || sites.iter().map(|site| site.span(matrix.width()));
        let overlapping = spans().filter(|span| cover.letters_within(span.clone()) > 3).count();
        let is_new = overlapping as f64 <= MOST_OVERLAP * sites.len() as f64;
        if is_new {
            spans().for_each(|span| cover.add(span));
        }
        is_new
    });
}

impl<H: Host> Run<'_, H> {
    fn given_seeds(&self) -> Result<Option<Vec<Matrix>>> {
        let seed = |word: &str| {
            let fits = |seed: &Matrix| {
                seed.width() <= self.job.max_width as usize
                    && seed.information().sum::<f64>() >= 6.0
            };
            Matrix::from_pattern(word).filter(fits).ok_or_else(|| {
                let remedy =
                    "Give IUPAC words with at least 3 definite letters, no wider than max-width";
                Error::refused(format!("{} cannot be a seed", quoted(word)), remedy)
            })
        };
        let words = self
            .job
            .seeds
            .iter()
            .flat_map(|all| all.split([',', ' ']))
            .filter(|word| !word.is_empty());
        let seeds: Vec<Matrix> = words.map(seed).collect::<Result<_>>()?;
        Ok(Some(seeds).filter(|seeds| !seeds.is_empty()))
    }

    /// One round's distinct candidates, best first, each with the result of its test.
    async fn round(
        &self,
        split: &Shared<Split>,
        (given, max_width, may_gather): (&Option<Vec<Matrix>>, usize, bool),
        randoms: &mut impl Iterator<Item = (u64, u64)>,
        round: usize,
    ) -> Result<Vec<(Candidate, Found)>> {
        let (host, rank_by, bound) = (self.host, self.job.rank_by, &split.data.searched.sets.bound);
        let seeds = if let Some(given) = given {
            given.clone()
        } else {
            let shapes = Shape::all(max_width).into_iter().map(CountWords).collect();
            let words =
                host.stage(&format!("Counting words, round {round}"), split, shapes).await?;
            seeds::varied(words.into_iter().flatten().collect(), bound, SEEDS_PER_ROUND)
        };
        let tasks = seeds.into_iter().zip(&mut *randoms).map(|(seed, random)| Grow {
            seed,
            max_width,
            random,
        });
        let grown =
            host.stage(&format!("Growing motifs, round {round}"), split, tasks.collect()).await?;

        let mut candidates: Vec<Candidate> = grown.into_iter().flatten().collect();
        candidates.retain(|own| own.assessment.fold() >= LEAST_FOLD);
        let precedence =
            |Candidate { assessment: own, .. }: &Candidate| match own.auc >= TELLING_AUC {
                true => (true, own.merit(rank_by)),
                false => (false, own.zscore),
            };
        candidates
            .sort_by(|a, b| precedence(b).partial_cmp(&precedence(a)).unwrap_or(Ordering::Equal));
        keep_distinct(&mut candidates, bound);
        let tasks = (candidates.iter().zip(randoms)).map(|(candidate, random)| Confirm {
            matrix: candidate.matrix.clone(),
            may_gather,
            random,
        });
        let confirmed =
            host.stage(&format!("Testing motifs, round {round}"), split, tasks.collect()).await?;
        Ok(candidates.into_iter().zip(confirmed).collect())
    }

    pub(super) async fn seme(
        &mut self,
        searches: Vec<Search>,
        presenter: &mut Presenter<'_>,
    ) -> Result<()> {
        let (job, given, wanted) = (self.job, self.given_seeds()?, self.job.most_motifs());
        let (mut accepted, mut hidden) = (Vec::<Matrix>::new(), Vec::<Matcher>::new());
        let (mut weak, mut tested, mut rounds) = (Vec::<(Candidate, Found)>::new(), 0, 0);
        // Task numbers start above those that draw the controls.
        let mut randoms = (16..).map(|index| (job.seed, index));

        for (search, Search { split, max_width, role }) in searches.into_iter().enumerate() {
            // Every piece of a repeat comes with the one that is bound, so only the best can be told.
            let most = if role == Role::InRepeats { 1 } else { usize::MAX };
            let sets_apart = |remnant: &Remnant| match role {
                _ if job.repeats == Repeats::Keep || given.is_some() => false,
                Role::Plain { allows_pieces } => *remnant != Remnant::CommonPiece || !allows_pieces,
                Role::InRepeats => false,
            };
            if role == Role::InRepeats {
                // What was set apart is a part of the repeats, and may be the bound one.
                let background = &split.searched.background;
                hidden = accepted.iter().map(|matrix| loose_matcher(matrix, background)).collect();
            }
            let (mut split, mut masked) = (Shared::new(split), 0);
            let enough = accepted.len().saturating_add(most).min(wanted);
            while accepted.len() < enough {
                if masked < hidden.len() {
                    split = Shared::new(self.masked(split, &hidden[masked..]).await?);
                    masked = hidden.len();
                }
                rounds += 1;
                let candidates = self
                    .round(&split, (&given, max_width, search == 0), &mut randoms, rounds)
                    .await?;
                tested += candidates.len();
                let (tests, mut fresh) = (tested.max(SEEDS_PER_ROUND), Vec::new());
                let (passed, failed): (Vec<_>, Vec<_>) = (candidates.into_iter())
                    .partition(|own| own.1.pvalue.times(tests as f64).is_significant());
                for (candidate, found) in passed.into_iter().take(most) {
                    hidden.push(candidate.matcher.clone());
                    if let Some(remnant) = candidate.remnant.filter(sets_apart) {
                        self.set_apart(remnant, &candidate, &split.data.whole.sets.bound);
                    } else if !is_echo(&found.matrix, accepted.iter()) {
                        accepted.push(found.matrix.clone());
                        fresh.push(Found { search, ..found });
                    }
                }
                if search == 0 {
                    weak = failed;
                }
                // Only the first search goes on past a round that found nothing but remains.
                let is_idle = if search == 0 { masked == hidden.len() } else { fresh.is_empty() };
                let is_spent = is_idle || given.is_some() || rounds >= MOST_ROUNDS;
                self.present(presenter, fresh, tests).await?;
                if is_spent {
                    break;
                }
            }
        }
        // What misses significance is only shown once nothing better is left.
        let (mut fresh, has_none) = (Vec::new(), accepted.is_empty());
        for (_, found) in weak.into_iter().filter(|own| own.0.remnant.is_none()) {
            let is_shown = match job.motifs {
                Some(most) => accepted.len() < most as usize,
                None => {
                    fresh.len() < MOST_WEAK
                        && (has_none || found.pvalue.times(tested as f64) < Log10::ONE)
                }
            };
            if is_shown && !is_echo(&found.matrix, accepted.iter()) {
                accepted.push(found.matrix.clone());
                fresh.push(found);
            }
        }
        self.present(presenter, fresh, presenter.tests).await
    }

    fn set_apart(
        &mut self,
        remnant: Remnant,
        Candidate { matrix, assessment, .. }: &Candidate,
        searched: &Sequences,
    ) {
        let (share, count) = (assessment.share, searched.count() as f64);
        let kind = RepeatKind {
            name: remnant.name().into(),
            is_run: remnant == Remnant::Tract,
            sequences: (share * count).round() as u64,
            share,
            letter_share: share * count * matrix.width() as f64 / searched.letters() as f64,
            centre_share: share,
            control_share: Some(assessment.control_share),
            bound: false,
            example: matrix.consensus(),
        };
        self.report.repeats.iter_mut().for_each(|all| all.kinds.push(kind.clone()));
    }

    async fn masked(&self, split: Shared<Split>, matchers: &[Matcher]) -> Result<Split> {
        let each = || (0..3).flat_map(|part| matchers.iter().map(move |matcher| (matcher, part)));
        let tasks = each().map(|(matcher, part)| FindSites(matcher.clone(), part)).collect();
        let found = self.host.stage("Masking their sites", &split, tasks).await?;
        let mut split = split.data;
        for ((matcher, part), sites) in each().zip(found) {
            split.corpora_mut()[part].mask(sites, matcher.width());
        }
        Ok(split)
    }
}
