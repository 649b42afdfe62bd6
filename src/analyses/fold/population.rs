//! The stage that fits a population of cells, and measures the consensus against it.

use super::fit::rounded;
use super::map::Map;
use super::stored::{Ensemble, Structure};
use crate::base::stats::Stream;
use crate::base::tasks::{Device, Shared, Task};
use crate::formats::grouped;
use crate::hic::ensemble::Population;
use crate::hic::{Contacts, Point};
use crate::job::Run;
use crate::report::maps;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

const CELLS: Stream = Stream::named("fold cells");
/// A step of the fit takes the cube of this, and the result has a distance for every two.
const MOST_BINS: usize = 1500;
/// The cells times the bins, which the report holds.
const MOST_POINTS: usize = 1_000_000;

#[derive(Serialize, Deserialize)]
pub struct FitPopulation {
    cells: usize,
    seed: u64,
}

impl Task for FitPopulation {
    type Data = (Contacts, Structure);
    type Output = Ensemble;

    async fn run(self, (contacts, consensus): &Self::Data, _: Option<&dyn Device>) -> Ensemble {
        let Structure { bins, points } = consensus;
        let population = Population::fit(contacts, bins);
        let (cells, spread) = population.cells_on(points, self.cells, &mut CELLS.random(self.seed));
        let short = |cell: Vec<Point>| cell.iter().map(|point| point.map(maps::rounded)).collect();
        Ensemble {
            cells: cells.into_iter().map(short).collect(),
            mean_distances: population.mean_distances().map(rounded).collect(),
            spearman: population.correlation(contacts),
            agreement: population.agreement(bins, points).into_iter().map(rounded).collect(),
            spread: spread.into_iter().map(rounded).collect(),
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
