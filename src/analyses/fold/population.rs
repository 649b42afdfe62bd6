//! The stage that fits a population of cells, and measures the consensus against it.

use super::fit::rounded;
use super::map::Map;
use super::stored::{Ensemble, Structure};
use crate::base::stats::{Stream, spearman};
use crate::base::tasks::{Device, Shared, Task};
use crate::formats::grouped;
use crate::hic::ensemble::Population;
use crate::hic::superpose::{radius_of_gyration, superpose_points};
use crate::hic::{Contacts, Point, by_separation, distance};
use crate::job::Run;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

const CELLS: Stream = Stream::named("fold cells");
/// A step of the fit takes the cube of this, and the result has a distance for every two.
const MOST_BINS: usize = 1500;
/// The cells times the bins, which the report holds.
const MOST_POINTS: usize = 1_000_000;
/// The spread is measured on so many cells, however many are asked for.
const MEASURED_CELLS: usize = 200;
/// The correlation of the contacts rests on a sample of so many pairs.
const MOST_RANKED: usize = 100_000;

#[derive(Serialize, Deserialize)]
pub struct FitPopulation {
    cells: usize,
    seed: u64,
}

/// Turned and mirrored to fit the consensus, at its own size.
fn laid_on(consensus: &[Point], cell: &[Point]) -> Vec<Point> {
    let size = radius_of_gyration(cell) / radius_of_gyration(consensus).max(1e-300);
    let moved = superpose_points(consensus, cell);
    let middle =
        [0, 1, 2].map(|axis| moved.iter().map(|p| p[axis]).sum::<f64>() / moved.len() as f64);
    let place =
        |point: &Point| [0, 1, 2].map(|axis| middle[axis] + size * (point[axis] - middle[axis]));
    moved.iter().map(place).collect()
}

fn by_rows(size: usize, mut values: impl Iterator<Item = f64>) -> Contacts {
    Contacts::from_fn(size, |_, _| values.next().unwrap_or(0.0))
}

impl Task for FitPopulation {
    type Data = (Contacts, Structure);
    type Output = Ensemble;

    async fn run(self, (contacts, consensus): &Self::Data, _: Option<&dyn Device>) -> Ensemble {
        let Structure { bins, points } = consensus;
        let (population, size) = (Population::fit(contacts, bins), bins.len());
        let (random, mut cells, mut squares) =
            (&mut CELLS.random(self.seed), Vec::new(), vec![0.0; size]);
        for number in 0..self.cells.max(MEASURED_CELLS) {
            let cell = laid_on(points, &population.cell(random));
            for ((sum, a), b) in
                squares.iter_mut().zip(&cell).zip(points).filter(|_| number < MEASURED_CELLS)
            {
                *sum += distance(a, b).powi(2) / MEASURED_CELLS as f64;
            }
            let short = |point: &Point| point.map(|value| (value * 1e3).round() / 1e3);
            cells.extend((number < self.cells).then(|| cell.iter().map(short).collect()));
        }
        // Without the trend with separation, on which any two models agree.
        let detrended = |values: &Contacts| {
            let usual = by_separation(bins, |i, j| values.get(i, j));
            Contacts::from_fn(size, |i, j| values.get(i, j) / usual(i, j).max(1e-300))
        };
        let means = detrended(&by_rows(size, population.mean_distances()));
        let single = detrended(&Contacts::from_fn(size, |i, j| distance(&points[i], &points[j])));
        let agreement = |i: usize| {
            let row = |all: &Contacts| {
                Vec::from_iter((0..size).filter(|&j| j != i).map(|j| all.get(i, j)))
            };
            rounded(spearman(&row(&means), &row(&single)))
        };
        let (fitted, step) = (
            by_rows(size, population.contacts()),
            contacts.observed().count().div_ceil(MOST_RANKED),
        );
        let pairs = contacts.observed().step_by(step).map(|(i, j, seen)| (fitted.get(i, j), seen));
        let (fitted, observed): (Vec<f64>, Vec<f64>) = pairs.unzip();
        Ensemble {
            cells,
            mean_distances: population.mean_distances().map(rounded).collect(),
            spearman: spearman(&fitted, &observed),
            agreement: (0..size).map(agreement).collect(),
            spread: squares.into_iter().map(|sum| rounded(sum.sqrt())).collect(),
        }
    }
}

/// Refuses an ensemble that is too large, before anything is folded.
pub fn check(map: &Map, cells: Option<u32>) -> Result<()> {
    let (bins, Some(cells)) = (map.bins.len(), cells) else { return Ok(()) };
    if bins > MOST_BINS {
        let cause = format!(
            "an ensemble takes up to {} bins, and there are {}",
            grouped(MOST_BINS),
            grouped(bins)
        );
        Err(Error::refused(cause, "Choose a coarser resolution or a smaller region"))
    } else if cells as usize * bins > MOST_POINTS {
        let cause =
            format!("{} cells of {} bins are too many to keep", grouped(cells), grouped(bins));
        Err(Error::refused(cause, format!("Ask for up to {}", MOST_POINTS / bins)))
    } else {
        Ok(())
    }
}

pub async fn fit(run: &Run<'_>, map: &Map, consensus: &Structure, cells: u32) -> Result<Ensemble> {
    let data = Shared::new((map.contacts.clone(), consensus.clone()));
    let tasks = vec![FitPopulation { cells: cells as usize, seed: run.seed }];
    Ok(run.host.stage("Fitting a population of cells", &data, tasks).await?.remove(0))
}
