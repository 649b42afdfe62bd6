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
        seeds::{self, Seed, Shape},
        seme,
    },
    formats::quoted,
    motif::{Matrix, similarity},
    scan::Matcher,
    seq::Sequences,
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
    type Output = Vec<Seed>;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Vec<Seed> {
        seeds::enriched(&split.searched.sets, self.0)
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
}

impl Task for Grow {
    type Data = Split;
    type Output = Option<Candidate>;

    async fn run(self, split: &Split, _: Option<&dyn Device>) -> Option<Candidate> {
        let random = &mut random(self.random.0, self.random.1);
        let matrix = seme::grow(&self.seed, &split.searched, self.max_width, random)?.matrix;
        Some(Candidate { assessment: Assessment::new(&matrix, &split.searched), matrix })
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

/// Of candidates given best first, those whose sites lie mostly apart from every better one's.
fn non_redundant(
    candidates: Vec<(Matrix, Matcher)>,
    sequences: &Sequences,
) -> Vec<(Matrix, Matcher)> {
    let mut covered = vec![false; sequences.codes().len()];
    let is_new = |(_, matcher): &(Matrix, Matcher)| {
        let hits = matcher.scan(sequences);
        let spans = || {
            hits.iter().map(|hit| hit.position as usize..hit.position as usize + matcher.width())
        };
        let overlapping = spans()
            .filter(|span| covered[span.clone()].iter().filter(|&&is| is).count() > 3)
            .count();
        let is_new = overlapping as f64 <= MOST_OVERLAP * hits.len() as f64;
        if is_new {
            spans().for_each(|span| covered[span].fill(true));
        }
        is_new
    };
    candidates.into_iter().filter(is_new).collect()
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
                seeds::varied(words.concat(), &searched.sets.bound, SEEDS_PER_ROUND)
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
            let with_matcher = |Candidate { matrix, assessment }| {
                let matcher = matcher(&matrix, assessment.threshold, &searched.background);
                (matrix, matcher)
            };
            let candidates = non_redundant(
                candidates.into_iter().map(with_matcher).collect(),
                &searched.sets.bound,
            );
            let tasks = (candidates.iter().zip(&mut randoms))
                .map(|(c, random)| Confirm { matrix: c.0.clone(), random });
            let confirmed = host
                .stage(&format!("Testing motifs, round {round}"), &shared, tasks.collect())
                .await?;
            tested += confirmed.len();
            let tests = tested.max(SEEDS_PER_ROUND);

            split = shared.data;
            let passes = |pvalue: Log10| pvalue.times(tests as f64).is_significant();
            let is_last = given.is_some() || !confirmed.iter().any(|found| passes(found.pvalue));
            let mut fresh = Vec::new();
            for ((matrix, matcher), found) in candidates.into_iter().zip(confirmed) {
                // What misses significance is only shown once nothing better is left.
                if !passes(found.pvalue) && !is_last {
                    continue;
                }
                [&mut split.searched, &mut split.held_out, &mut split.whole]
                    .into_iter()
                    .for_each(|c| c.mask(&matcher));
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
        }
        Ok(())
    }
}
