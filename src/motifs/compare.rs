//! The tasks that find each query's closest motifs in a library, and group the queries.

use crate::Result;
use crate::base::motif::compare::{Match, Targets};
use crate::base::motif::similarity::{Placement, leaders};
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::base::tasks::{Device, Host, Priority, Shared, Task};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A few queries are spread over about this many tasks, so that every core has one.
const FEWEST_TASKS: usize = 8;
/// Many are sent in batches, which keeps progress smooth.
const MOST_PER_TASK: usize = 32;

#[derive(Serialize, Deserialize)]
pub struct CompareQueries {
    queries: Vec<Matrix>,
    kept: usize,
}

impl Task for CompareQueries {
    type Data = Arc<Targets>;
    type Output = Vec<Vec<Match>>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, targets: &Arc<Targets>, _: Option<&dyn Device>) -> Self::Output {
        self.queries.iter().map(|query| targets.compare(query, self.kept)).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Group {
    pub motifs: Vec<Motif>,
    pub least_correlation: f64,
    pub strand: Strand,
}

impl Task for Group {
    type Data = ();
    type Output = Vec<(usize, Placement)>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Self::Output {
        leaders(&Vec::from_iter(&self.motifs), self.least_correlation, self.strand)
    }
}

/// Each query's best matches in the library.
pub async fn closest(
    host: &dyn Host,
    stage: &str,
    queries: &[Matrix],
    targets: Arc<Targets>,
    kept: usize,
) -> Result<Vec<Vec<Match>>> {
    let task = |queries: &[Matrix]| CompareQueries { queries: queries.to_vec(), kept };
    let tasks = queries
        .chunks(queries.len().div_ceil(FEWEST_TASKS).clamp(1, MOST_PER_TASK))
        .map(task)
        .collect();
    Ok(host.stage(stage, &Shared::new(targets), tasks).await?.concat())
}
