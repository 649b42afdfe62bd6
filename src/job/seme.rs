//! SEME's rounds: seed, grow, filter, confirm on held-out sequences, mask, and go again.

use super::{
    Run,
    discover::{Found, Presenter},
    host::{Device, Host, Shared, Task},
};
use crate::{
    Error, Result,
    discover::{
        Assessment, Split, held_out_pvalue, matcher,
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

const SEEDS_PER_ROUND: usize = 8;
/// A candidate is redundant if more than this share of its sites overlap a better one's.
const MOST_OVERLAP: f64 = 0.1;
/// A candidate this alike to an earlier motif is that motif's weaker sites, left by the masking.
const ECHO_CORRELATION: f64 = 0.75;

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
}

impl Task for Grow {
    type Data = Split;
    type Output = Option<Candidate>;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Option<Candidate> {
        let random = &mut random(self.random.0, self.random.1);
        let matrix = seme::grow(&self.seed, &split.searched, self.max_width, random)?.matrix;
        let assessment = Assessment::new(&matrix, &split.searched);
        let matcher = matcher(&matrix, assessment.threshold, &split.searched.background);
        Some(Candidate {
            sites: matcher.scan(&split.searched.sets.bound),
            matrix,
            assessment,
            matcher,
        })
    }
}

/// Tests a matrix on the held-out sequences, and only then lets it learn from them.
#[derive(Serialize, Deserialize)]
pub struct Confirm {
    matrix: Matrix,
    random: (u64, u64),
}

impl Task for Confirm {
    type Data = Split;
    type Output = Found;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Found {
        let pvalue = held_out_pvalue(&self.matrix, &split.held_out);
        let fit =
            seme::refit(&self.matrix, &split.whole, &mut random(self.random.0, self.random.1));
        Found { matrix: fit.matrix, sites: fit.sites, pvalue, detail: None }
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

    pub(super) async fn seme(
        &mut self,
        mut split: Split,
        presenter: &mut Presenter<'_>,
    ) -> Result<()> {
        let (job, host, given) = (self.job, self.host, self.given_seeds()?);
        let (wanted, max_width) = (job.motifs as usize, job.max_width as usize);
        let mut accepted: Vec<Matrix> = Vec::new();
        let mut tested = 0;
        // Task numbers start above those that draw the controls.
        let mut randoms = (16..).map(|index| (job.seed, index));

        for round in 1..=2 * wanted {
            let shared = Shared::new(split);
            let searched = &shared.data.searched;
            let seeds = if let Some(given) = &given {
                given.clone()
            } else {
                let shapes = Shape::all(max_width).into_iter().map(CountWords).collect();
                let words =
                    host.stage(&format!("Counting words, round {round}"), &shared, shapes).await?;
                seeds::varied(
                    words.into_iter().flatten().collect(),
                    &searched.sets.bound,
                    SEEDS_PER_ROUND,
                )
            };
            let tasks = seeds.into_iter().zip(&mut randoms).map(|(seed, random)| Grow {
                seed,
                max_width,
                random,
            });
            let grown = host
                .stage(&format!("Growing motifs, round {round}"), &shared, tasks.collect())
                .await?;

            let mut candidates: Vec<Candidate> = grown.into_iter().flatten().collect();
            candidates.sort_by(|a, b| {
                b.assessment.merit(job.rank_by).total_cmp(&a.assessment.merit(job.rank_by))
            });
            keep_distinct(&mut candidates, &searched.sets.bound);
            let tasks = (candidates.iter().zip(&mut randoms))
                .map(|(candidate, random)| Confirm { matrix: candidate.matrix.clone(), random });
            let confirmed = host
                .stage(&format!("Testing motifs, round {round}"), &shared, tasks.collect())
                .await?;
            tested += confirmed.len();
            let tests = tested.max(SEEDS_PER_ROUND);

            let passes = |pvalue: Log10| pvalue.times(tests as f64).is_significant();
            let is_last = given.is_some() || !confirmed.iter().any(|found| passes(found.pvalue));
            let (mut fresh, mut hidden) = (Vec::new(), Vec::new());
            for (Candidate { matrix, matcher, .. }, found) in candidates.into_iter().zip(confirmed)
            {
                // What misses significance is only shown once nothing better is left.
                if !passes(found.pvalue) && !is_last {
                    continue;
                }
                hidden.push(matcher);
                if accepted
                    .iter()
                    .all(|earlier| similarity::correlation(earlier, &matrix).0 < ECHO_CORRELATION)
                {
                    accepted.push(matrix);
                    fresh.push(found);
                }
            }
            self.present(presenter, fresh, tests).await?;
            if is_last || accepted.len() >= wanted {
                break;
            }
            split = self.masked(shared, &hidden).await?;
        }
        Ok(())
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
