//! Folding as a job: the search for alpha, the certified solution, and a second structure.

mod fit;
mod map;
mod paint;
pub mod report;
pub mod selection;

pub use paint::{CountSites, TestClustering};

use super::{
    Run,
    host::{Device, Event, Host, Shared, Task},
};
use crate::{
    Error, Result,
    formats::base_name,
    formats::{
        contacts::is_binary_contacts,
        counted,
        sniff::{Kind, sniff},
        structure,
    },
    hic::{
        Bin, Contacts, Point, Points, Problem, alpha, compartments, refine,
        sdp::{Program, Solution},
        superpose::{self, radius_of_gyration},
    },
    stats::random,
};
use map::Map;
use report::{Fit, Fold, Structure, Versus};
use selection::{MOST_BINS, Selection, size_name};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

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
        let (problem, random) = (Problem::new(contacts, self.alpha), &mut random(self.seed, 0));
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
    random: (u64, u64),
}

impl Task for Solve {
    type Data = Posed;
    /// Once finished, with the refined structure and the Consensus Index.
    type Output = (Solution, Option<(Vec<Point>, f64)>);

    async fn run(self, posed: &Posed, _: Option<&dyn Device>) -> Self::Output {
        let problem = posed.problem.get_or_init(|| Problem::new(&posed.contacts, posed.alpha));
        let random = &mut random(self.random.0, self.random.1);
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

impl<H: Host> Run<'_, H> {
    fn map(&mut self, role: &str, name: &str, resolution: Option<&str>) -> Result<Map> {
        let read = || {
            let file = selection::open(self.host, name, self.job)?;
            let selection =
                Selection::read(&*file, self.job.region.as_deref(), resolution, MOST_BINS)?;
            Ok((file.catalog().format, Map::new(&*file, selection, self.job.balance)?))
        };
        let (format, map) = read().map_err(|error: Error| error.in_file(name))?;
        let gaps = Some(map.places.1 - map.bins.len()).filter(|&gaps| gaps > 0);
        let summary = format!(
            "{} at {} ({format}), {}: {}{}",
            map.region,
            size_name(map.resolution),
            map.balance,
            counted(map.bins.len(), "bin"),
            gaps.map_or(String::new(), |gaps| format!(
                ", and {gaps} empty or poorly covered that are left as gaps"
            )),
        );
        self.note_input(role, name, map.bins.len(), summary, &map.warnings);
        Ok(map)
    }

    /// Shows a structure that is not final yet, unless another is finished.
    fn show_draft(&mut self, map: &Map, draft: Structure) {
        if self.report.fold.as_ref().is_none_or(|fold| fold.fit.is_none()) {
            self.report.fold = Some(Fold::new(map, draft));
            self.show_partial();
        }
    }

    async fn one_task<T: Task>(
        &self,
        stage: &str,
        done: f64,
        data: &Shared<T::Data>,
        task: T,
    ) -> Result<T::Output> {
        self.host.listener()(Event::Progress { stage, done });
        let mut output = None;
        let keep = |found| {
            output = Some(found);
            Ok(())
        };
        self.host.run(data, [Ok(task)].into_iter(), keep).await?;
        Ok(output.expect("a task has an output"))
    }

    /// Each alpha tried with its misfit, the best last.
    async fn search_alpha(&mut self, map: &Map) -> Result<Vec<(f64, f64)>> {
        let loci = alpha::sample(&map.contacts);
        let (sample, bins): (_, Vec<Bin>) = (
            Shared::new(map.contacts.select(&loci)),
            loci.iter().map(|&at| map.bins[at].clone()).collect(),
        );
        let (mut tried, mut best) = (Vec::<(f64, f64)>::new(), None);
        while let Some(alpha) = alpha::next(&tried) {
            let task = TryAlpha { alpha, start: best.clone(), seed: self.job.seed };
            let (solution, points, misfit) = self
                .one_task("Searching for alpha", tried.len() as f64 / 13.0, &sample, task)
                .await?;
            if tried.is_empty() {
                self.show_draft(map, structure(&bins, &points));
            }
            if tried.iter().all(|earlier| misfit < earlier.1) {
                best = Some(solution);
            }
            tried.push((alpha, misfit));
        }
        tried.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(tried)
    }

    async fn solve(&mut self, map: &Map) -> Result<(Structure, Fit)> {
        let mut curve =
            if self.job.alpha.is_some() { Vec::new() } else { self.search_alpha(map).await? };
        let alpha = self.job.alpha.or(curve.last().map(|best| fit::rounded(best.0))).unwrap_or(1.0);
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let posed = Posed { contacts: map.contacts.clone(), alpha, problem: OnceLock::new() };
        let (posed, mut solution) = (Shared::new(posed), None);
        let rounds = if map.bins.len() > 500 { 1 } else { 10 };
        for round in (0..).step_by(rounds) {
            let (program, is_last) = (self.job.program, round + rounds >= MOST_ROUNDS);
            let task =
                Solve { program, solution, rounds, is_last, random: (self.job.seed, round as u64) };
            let done = round as f64 / (round + 3) as f64;
            let (reached, finished) =
                self.one_task("Solving the semidefinite program", done, &posed, task).await?;
            if let Some((points, consensus_index)) = finished {
                if !reached.certificate.certified {
                    let gap = 100.0 * reached.certificate.relative_gap;
                    self.warn(format!("The solver stopped before it could certify its optimum: it is within {gap:.2}% of it."));
                }
                let structure = structure(&map.bins, &points);
                let fit =
                    fit::describe(map, &structure.points, reached, (alpha, curve), consensus_index);
                return Ok((structure, fit));
            }
            if round == 0 {
                self.show_draft(map, structure(&map.bins, &reached.points.in_space()));
            }
            solution = Some(reached);
        }
        unreachable!("the last round always finishes")
    }

    /// The second structure: read from a file, or folded from a second map or resolution.
    async fn versus(&mut self, name: &str, first: &Structure, resolution: u64) -> Result<Versus> {
        let source = self.host.open(name)?;
        let mut second = if sniff(&source) == Ok(Kind::Structure) {
            let (bins, points) = structure::read(&source)?;
            self.note_input("versus", name, bins.len(), counted(bins.len(), "bin"), &[]);
            Structure { bins, points }
        } else {
            let own = self
                .job
                .resolution
                .clone()
                .or(is_binary_contacts(&source)?.then(|| resolution.to_string()));
            let map =
                self.map("versus", name, self.job.versus_resolution.as_deref().or(own.as_deref()))?;
            self.solve(&map).await?.0
        };
        // One chromosome is the same in both, whatever each file calls it.
        let is_single = |structure: &Structure| {
            structure.bins.iter().all(|bin| bin.chrom == structure.bins[0].chrom)
        };
        if is_single(first) && is_single(&second) {
            second.bins.iter_mut().for_each(|bin| bin.chrom.clone_from(&first.bins[0].chrom));
        }
        let pairs =
            superpose::shared_loci((&first.bins, &first.points), (&second.bins, &second.points));
        if pairs.len() < 4 {
            return Err(source.refuse(
                "it shares almost no locus with the input",
                "Give a map or structure of the same region",
            ));
        }
        let found = superpose::superpose(&pairs, &second.points);
        second.points = found.moved.iter().map(|point| point.map(fit::rounded)).collect();
        Ok(Versus {
            name: base_name(name).into(),
            structure: second,
            loci: found.loci,
            rmsd: found.rmsd,
            spearman: found.spearman,
        })
    }

    pub(super) async fn fold(&mut self) -> Result<()> {
        let job = self.job;
        let map = self.map("input", &job.input, job.resolution.as_deref())?;
        // The tracks are read first, so that a fault in one does not cost the wait.
        let (mut tracks, gc) = self.tracks(&map.bins).await?;
        let (structure, fit) = self.solve(&map).await?;
        let mut compartments = compartments::eigenvector(&map.contacts, &map.bins);
        gc.iter().for_each(|gc| compartments::orient(&mut compartments, &map.bins, gc));
        self.test_clustering(&structure, &mut tracks).await?;
        let compartments = compartments.into_iter().map(fit::rounded).collect();
        let mut fold = Fold {
            fit: Some(fit),
            compartments,
            compartments_oriented: gc.is_some(),
            tracks,
            ..Fold::new(&map, structure)
        };

        if let Some(name) =
            job.versus.as_ref().or(job.versus_resolution.as_ref().map(|_| &job.input))
        {
            self.report.fold = Some(fold.clone());
            self.show_partial();
            fold.versus = Some(self.versus(name, &fold.structure, map.resolution).await?);
        }
        self.report.fold = Some(fold);
        Ok(())
    }
}
