//! The stages of ChromSDE: the search for alpha, and the certified solution.

use super::fit;
use super::map::Map;
use super::settings::Settings;
use super::stored::{Fit, Structure};
use crate::Result;
use crate::base::stats::{Stream, TaskSeed};
use crate::base::tasks::{Device, Shared, Task};
use crate::hic::sdp::{Program, Solution};
use crate::hic::superpose::radius_of_gyration;
use crate::hic::{Bin, Contacts, Point, Points, Problem, alpha, refine};
use crate::job::Run;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

const TRIALS: Stream = Stream::named("fold trials");
const ROUNDS: Stream = Stream::named("fold rounds");
/// About how many values of alpha the search tries, for its progress.
const USUAL_TRIALS: f64 = 13.0;
/// A round on more bins than this is slow enough to be a task. Smaller maps take several in one.
const MANY_BINS: usize = 500;
const ROUNDS_OF_A_SMALL_MAP: usize = 10;
/// Rounds of the solver that a trial of alpha gets, and the most that the final solution does.
const TRIAL_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 60;

#[derive(Serialize, Deserialize)]
pub struct TryAlpha {
    alpha: f64,
    start: Option<Points>,
    seed: u64,
}

impl Task for TryAlpha {
    type Data = Contacts;
    /// The solution, the structure and its misfit.
    type Output = (Points, Vec<Point>, f64);

    async fn run(self, contacts: &Contacts, _: Option<&dyn Device>) -> Self::Output {
        let (problem, random) = (Problem::new(contacts, self.alpha), &mut TRIALS.random(self.seed));
        let mut solution = Solution::new(&problem, self.start);
        solution.advance(&problem, Program::Quadratic, TRIAL_ROUNDS, random);
        let structure = refine::for_contacts(&problem, &solution.points);
        let misfit = alpha::misfit(contacts, &structure, self.alpha);
        (solution.points, structure, misfit)
    }
}

/// A map with its alpha. The problem takes as long to lay out as a round to run, so it is kept.
#[derive(Serialize, Deserialize)]
pub struct Posed {
    contacts: Contacts,
    alpha: f64,
    #[serde(skip)]
    problem: OnceLock<Problem>,
}

/// A few rounds of the solver, so that progress shows between them.
#[derive(Serialize, Deserialize)]
pub struct Solve {
    program: Program,
    solution: Option<Solution>,
    rounds: usize,
    /// Whether to finish even without a certificate.
    is_last: bool,
    random: TaskSeed,
}

impl Task for Solve {
    type Data = Posed;
    /// Once finished, with the refined structure and the Consensus Index.
    type Output = (Solution, Option<(Vec<Point>, f64)>);

    async fn run(self, posed: &Posed, _: Option<&dyn Device>) -> Self::Output {
        let problem = posed.problem.get_or_init(|| Problem::new(&posed.contacts, posed.alpha));
        let random = &mut self.random.random();
        let mut solution = self.solution.unwrap_or_else(|| Solution::new(problem, None));
        solution.advance(problem, self.program, self.rounds, random);
        let finish = || {
            (
                refine::for_order(problem, &solution.points, random),
                solution.consensus_index(problem),
            )
        };
        let finished = (solution.certificate.certified || self.is_last).then(finish);
        (solution, finished)
    }
}

/// At a radius of gyration of 1, and with no more digits than mean anything.
fn structure(bins: &[Bin], points: &[Point]) -> Structure {
    let radius = radius_of_gyration(points).max(1e-300);
    Structure {
        bins: bins.to_vec(),
        points: points
            .iter()
            .map(|point| point.map(|value| fit::rounded(value / radius)))
            .collect(),
    }
}

/// Whether structures that are not final are shown. Those of a second map would replace the first.
#[derive(Clone, Copy, PartialEq)]
pub enum Drafts {
    Shown,
    Hidden,
}

/// Each alpha tried with its misfit, the best last.
async fn search_alpha(run: &Run<'_>, map: &Map, drafts: Drafts) -> Result<Vec<(f64, f64)>> {
    let loci = alpha::sample(&map.contacts);
    let (sample, bins): (_, Vec<Bin>) = (
        Shared::new(map.contacts.select(&loci)),
        loci.iter().map(|&at| map.bins[at].clone()).collect(),
    );
    let (mut tried, mut best) = (Vec::<(f64, f64)>::new(), None);
    while let Some(alpha) = alpha::next(&tried) {
        let task = TryAlpha { alpha, start: best.clone(), seed: run.seed };
        run.host.progress()("Searching for alpha", tried.len() as f64 / USUAL_TRIALS);
        let (solution, points, misfit) = run.host.run_one(&sample, task).await?;
        if tried.is_empty() && drafts == Drafts::Shown {
            run.show_partial(&map.draft(structure(&bins, &points)));
        }
        if tried.iter().all(|earlier| misfit < earlier.1) {
            best = Some(solution);
        }
        tried.push((alpha, misfit));
    }
    tried.sort_by(|a, b| b.1.total_cmp(&a.1));
    Ok(tried)
}

pub fn uncertified(fit: &Fit) -> Option<String> {
    let gap = 100.0 * fit.certificate.relative_gap;
    (!fit.certificate.certified).then(|| {
        format!(
            "The solver stopped before it could certify its optimum: it is within {gap:.2}% of it."
        )
    })
}

pub async fn solve(
    run: &Run<'_>,
    settings: &Settings,
    map: &Map,
    drafts: Drafts,
) -> Result<(Structure, Fit)> {
    let mut curve =
        if settings.alpha.is_some() { Vec::new() } else { search_alpha(run, map, drafts).await? };
    let alpha = settings.alpha.or(curve.last().map(|best| fit::rounded(best.0))).unwrap_or(1.0);
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let posed = Posed { contacts: map.contacts.clone(), alpha, problem: OnceLock::new() };
    let (posed, mut solution) = (Shared::new(posed), None);
    let rounds = if map.bins.len() > MANY_BINS { 1 } else { ROUNDS_OF_A_SMALL_MAP };
    for round in (0..).step_by(rounds) {
        let (program, is_last) = (settings.program, round + rounds >= MOST_ROUNDS);
        let task = Solve {
            program,
            solution,
            rounds,
            is_last,
            random: ROUNDS.task(run.seed, round as u64),
        };
        run.host.progress()("Solving the semidefinite program", round as f64 / (round + 3) as f64);
        let (reached, finished) = run.host.run_one(&posed, task).await?;
        if let Some((points, consensus_index)) = finished {
            let structure = structure(&map.bins, &points);
            let fit =
                fit::describe(map, &structure.points, reached, (alpha, curve), consensus_index);
            return Ok((structure, fit));
        }
        if round == 0 && drafts == Drafts::Shown {
            run.show_partial(&map.draft(structure(&map.bins, &reached.points.in_space())));
        }
        solution = Some(reached);
    }
    unreachable!("the last round always finishes")
}
