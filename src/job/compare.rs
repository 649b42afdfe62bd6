//! Comparison as a job: each query against the library, and the queries grouped among themselves.

use super::{
    Run, capacity,
    host::{Device, Host, Priority, Shared, Task},
    report::{Comparison, Query},
};
use crate::{
    Result,
    motif::{
        Matrix, Motif,
        compare::{Match, Targets},
        similarity,
    },
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const MOST_PER_TASK: usize = 32;
/// With fewer motifs than this, the library's own columns are a poor null.
const SMALL_LIBRARY: usize = 50;

#[derive(Serialize, Deserialize)]
pub struct CompareQueries {
    queries: Vec<Matrix>,
    kept: usize,
}

impl Task for CompareQueries {
    type Data = Targets;
    type Output = Vec<Vec<Match>>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, targets: &Targets, _: Option<&dyn Device>) -> Self::Output {
        self.queries.iter().map(|query| targets.compare(query, self.kept)).collect()
    }
}

/// Each query's best matches in the library.
pub(super) async fn closest(
    host: &impl Host,
    stage: &str,
    queries: &[Matrix],
    library: &[Motif],
    kept: usize,
) -> Result<Vec<Vec<Match>>> {
    let task = |queries: &[Matrix]| CompareQueries { queries: queries.to_vec(), kept };
    let tasks =
        queries.chunks(queries.len().div_ceil(8).clamp(1, MOST_PER_TASK)).map(task).collect();
    Ok(host.stage(stage, &Shared::new(Targets::new(library)), tasks).await?.concat())
}

impl<H: Host> Run<'_, H> {
    pub(super) async fn compare(&mut self) -> Result<()> {
        let (job, library) = (self.job, self.library().await?);
        let motifs = self.motifs("input", &job.input).await?;
        if library.len() < SMALL_LIBRARY {
            self.warn(format!("P-values are rough with a library of under {SMALL_LIBRARY} motifs, whose columns are the null."));
        }
        capacity::check_matches(job, motifs.len(), library.len())?;
        let kept = library.len().min(job.matches as usize);
        let queries: Vec<Matrix> = motifs.iter().map(|motif| motif.matrix.clone()).collect();
        let matches = closest(self.host, "Comparing motifs", &queries, &library, kept).await?;

        let leaders = similarity::leaders(&motifs.iter().collect::<Vec<_>>(), job.similarity);
        let (mut targets, mut places) = (Vec::new(), BTreeMap::new());
        let mut renumber = |found: &Match| {
            found.with_target(*places.entry(found.target).or_insert_with(|| {
                targets.push(library[found.target].clone());
                targets.len() - 1
            }))
        };
        let queries = (motifs.into_iter().zip(leaders).zip(matches))
            .map(|((motif, (leader, placement)), matches)| Query {
                motif,
                leader,
                placement,
                matches: matches.iter().map(&mut renumber).collect(),
            })
            .collect();
        self.report.comparison = Some(Comparison { queries, targets });
        Ok(())
    }
}
