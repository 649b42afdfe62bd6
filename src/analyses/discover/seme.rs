//! SEME's rounds: seed, grow, filter, confirm on held-out sequences, mask, and go again.

use super::{
    describe::Found,
    masked::Masked,
    presenter::{LEAST_FOLD, Presenter},
    settings::SearchSettings,
};
use crate::seq::Strand;
use crate::{
    Error, Result,
    discover::{
        Assessment, Corpus, Split, evidence, held_out_pvalue, loose_matcher, matcher,
        remnant::Remnant,
        seeds::{self, Located, Shape},
        seme,
    },
    formats::quoted,
    framework::Run,
    input::stored::RepeatKind,
    motif::{Matrix, similarity},
    runtime::{Device, Host, Shared, Task},
    scan::{Hit, Matcher},
    seq::Cover,
    stats::{Log10, Stream, TaskSeed},
};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// It starts above the streams that draw the controls.
const FITS: Stream = Stream::starting_at(16);
/// One for each core of a usual laptop.
const SEEDS_PER_ROUND: usize = 8;
/// Below this, a blurred matrix has a better AUC than a rare motif, and the Z-score tells them apart.
const TELLING_AUC: f64 = 0.65;
/// Bounds the time of a search that keeps finding the remains of earlier motifs.
const MOST_ROUNDS: usize = 30;
/// A candidate is redundant if more than this share of its sites overlap a better one's.
const MOST_OVERLAP: f64 = 0.1;
/// Two sites that share no more letters than this only touch.
const TOUCHING_LETTERS: usize = 3;
/// A starting word needs the bits of three definite letters.
const LEAST_SEED_BITS: f64 = 6.0;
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

pub fn is_echo<'a>(
    matrix: &Matrix,
    mut earlier: impl Iterator<Item = &'a Matrix>,
    strand: Strand,
) -> bool {
    earlier.any(|other| similarity::correlation(other, matrix, strand).0 >= ECHO_CORRELATION)
}

#[derive(Serialize, Deserialize)]
pub struct CountWords {
    shape: Shape,
    hidden: Vec<Matcher>,
}

impl Task for CountWords {
    type Data = Masked;
    type Output = Vec<Located>;

    async fn run(self, split: &Masked, _: Option<&dyn Device>) -> Vec<Located> {
        seeds::located(&split.searched.hiding(&self.hidden).sets, self.shape)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Grow {
    seed: Matrix,
    max_width: usize,
    hidden: Vec<Matcher>,
    random: TaskSeed,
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
    type Data = Masked;
    type Output = Option<Candidate>;

    async fn run(self, split: &Masked, _: Option<&dyn Device>) -> Option<Candidate> {
        let (searched, random) = (&*split.searched.hiding(&self.hidden), &mut self.random.random());
        let matrix = seme::grow(&self.seed, searched, self.max_width, random)?.matrix;
        let assessment = Assessment::new(&matrix, searched);
        let Corpus { sets, background, .. } = searched;
        let sites =
            matcher(&matrix, assessment.threshold, background, sets.strand).scan(&sets.bound);
        Some(Candidate {
            remnant: (split.context.as_ref())
                .and_then(|context| Remnant::of(&matrix, &assessment, &sites, sets, context)),
            sites,
            matcher: loose_matcher(&matrix, background, sets.strand),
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
    hidden: Vec<Matcher>,
    random: TaskSeed,
}

impl Task for Confirm {
    type Data = Masked;
    type Output = Found;

    async fn run(self, split: &Masked, _: Option<&dyn Device>) -> Found {
        let test = if self.may_gather { evidence } else { held_out_pvalue };
        let pvalue = test(&self.matrix, &split.held_out.hiding(&self.hidden));
        let fit =
            seme::refit(&self.matrix, &split.whole.hiding(&self.hidden), &mut self.random.random());
        Found::new(fit.matrix.trimmed(), fit.sites, pvalue)
    }
}

/// Of candidates given best first, keeps those whose sites lie mostly apart from every better one's.
fn keep_distinct(candidates: &mut Vec<Candidate>, letters: usize) {
    let mut cover = Cover::new(letters);
    candidates.retain(|Candidate { matrix, sites, .. }| {
        let spans = || sites.iter().map(|site| site.span(matrix.width()));
        let overlapping =
            spans().filter(|span| cover.letters_within(span.clone()) > TOUCHING_LETTERS).count();
        let is_new = overlapping as f64 <= MOST_OVERLAP * sites.len() as f64;
        if is_new {
            spans().for_each(|span| cover.add(span));
        }
        is_new
    });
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

struct Round<'a> {
    number: usize,
    /// The user's starting words.
    given: &'a Option<Vec<Matrix>>,
    hidden: &'a [Matcher],
    /// The length of the searched sequences, end to end.
    letters: usize,
    max_width: usize,
    may_gather: bool,
}

/// One round's distinct candidates, best first, each with the result of its test.
async fn round(
    host: &impl Host,
    settings: &SearchSettings,
    split: &Shared<Masked>,
    Round { number: round, given, hidden, letters, max_width, may_gather }: Round<'_>,
    randoms: &mut impl Iterator<Item = TaskSeed>,
) -> Result<Vec<(Candidate, Found)>> {
    let rank_by = settings.rank_by;
    let seeds = if let Some(given) = given {
        given.clone()
    } else {
        let count = |shape| CountWords { shape, hidden: hidden.to_vec() };
        let shapes = Shape::all(max_width).into_iter().map(count).collect();
        let words = host.stage(&format!("Counting words, round {round}"), split, shapes).await?;
        seeds::varied(words.into_iter().flatten().collect(), letters, SEEDS_PER_ROUND)
    };
    let tasks = seeds.into_iter().zip(&mut *randoms).map(|(seed, random)| Grow {
        seed,
        max_width,
        hidden: hidden.to_vec(),
        random,
    });
    let grown =
        host.stage(&format!("Growing motifs, round {round}"), split, tasks.collect()).await?;

    let mut candidates: Vec<Candidate> = grown.into_iter().flatten().collect();
    candidates.retain(|candidate| candidate.assessment.fold() >= LEAST_FOLD);
    let precedence = |Candidate { assessment, .. }: &Candidate| match assessment.auc >= TELLING_AUC
    {
        true => (true, assessment.merit(rank_by)),
        false => (false, assessment.zscore),
    };
    candidates.sort_by(|a, b| precedence(b).partial_cmp(&precedence(a)).unwrap_or(Ordering::Equal));
    keep_distinct(&mut candidates, letters);
    let tasks = (candidates.iter().zip(randoms)).map(|(candidate, random)| Confirm {
        matrix: candidate.matrix.clone(),
        may_gather,
        hidden: hidden.to_vec(),
        random,
    });
    let confirmed =
        host.stage(&format!("Testing motifs, round {round}"), split, tasks.collect()).await?;
    Ok(candidates.into_iter().zip(confirmed).collect())
}

pub async fn search(
    run: &mut Run<'_, impl Host>,
    searches: Vec<Search>,
    sets_repeats_apart: bool,
    presenter: &mut Presenter<'_>,
) -> Result<()> {
    let (host, seed, settings) = (run.host, run.seed, presenter.settings);
    let strand = run.inputs.strand;
    let (given, wanted) = (given_seeds(settings)?, settings.most_motifs());
    let (mut accepted, mut hidden) = (Vec::<Matrix>::new(), Vec::<Matcher>::new());
    let (mut weak, mut tested, mut rounds) = (Vec::<(Candidate, Found)>::new(), 0, 0);
    let mut randoms = (0..).map(|index| FITS.task(seed, index));

    for (search, Search { split, max_width, role }) in searches.into_iter().enumerate() {
        // Every piece of a repeat comes with the one that is bound, so only the best can be told.
        let most = if role == Role::InRepeats { 1 } else { usize::MAX };
        let sets_apart = |remnant: &Remnant| match role {
            _ if !sets_repeats_apart || given.is_some() => false,
            Role::Plain { allows_pieces } => *remnant != Remnant::CommonPiece || !allows_pieces,
            Role::InRepeats => false,
        };
        if role == Role::InRepeats {
            // What was set apart is a part of the repeats, and may be the bound one.
            let background = &split.searched.background;
            hidden =
                accepted.iter().map(|matrix| loose_matcher(matrix, background, strand)).collect();
        }
        let (letters, whole) = (split.searched.sets.bound.codes().len(), &split.whole.sets.bound);
        let (size, split) = ((whole.count(), whole.letters()), Shared::new(Masked::new(split)));
        let enough = accepted.len().saturating_add(most).min(wanted);
        while accepted.len() < enough {
            let masked = hidden.len();
            rounds += 1;
            let next = Round {
                number: rounds,
                given: &given,
                hidden: &hidden,
                letters,
                max_width,
                may_gather: search == 0,
            };
            let candidates = round(host, settings, &split, next, &mut randoms).await?;
            tested += candidates.len();
            let (tests, mut fresh) = (tested.max(SEEDS_PER_ROUND), Vec::new());
            let (passed, failed): (Vec<_>, Vec<_>) = (candidates.into_iter())
                .partition(|(_, found)| found.pvalue.times(tests as f64).is_significant());
            for (candidate, found) in passed.into_iter().take(most) {
                hidden.push(candidate.matcher.clone());
                if let Some(remnant) = candidate.remnant.filter(sets_apart) {
                    let kind = as_repeat(remnant, &candidate, size);
                    run.repeats.iter_mut().for_each(|repeats| repeats.kinds.push(kind.clone()));
                } else if !is_echo(&found.matrix, accepted.iter(), strand) {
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
            presenter.present(run, fresh, tests).await?;
            if is_spent {
                break;
            }
        }
    }
    // What misses significance is only shown once nothing better is left.
    let (mut fresh, has_none) = (Vec::new(), accepted.is_empty());
    for (_, found) in weak.into_iter().filter(|(candidate, _)| candidate.remnant.is_none()) {
        let is_shown = match settings.motifs {
            Some(most) => accepted.len() < most as usize,
            None => {
                fresh.len() < MOST_WEAK
                    && (has_none || found.pvalue.times(tested as f64) < Log10::ONE)
            }
        };
        if is_shown && !is_echo(&found.matrix, accepted.iter(), strand) {
            accepted.push(found.matrix.clone());
            fresh.push(found);
        }
    }
    presenter.present(run, fresh, presenter.tests).await
}

fn as_repeat(
    remnant: Remnant,
    Candidate { matrix, assessment, .. }: &Candidate,
    (count, letters): (usize, usize),
) -> RepeatKind {
    let (share, count) = (assessment.share, count as f64);
    RepeatKind {
        name: remnant.name().into(),
        is_run: remnant == Remnant::Tract,
        sequences: (share * count).round() as u64,
        share,
        letter_share: share * count * matrix.width() as f64 / letters as f64,
        centre_share: share,
        control_share: Some(assessment.control_share),
        bound: false,
        example: matrix.consensus(),
    }
}
