//! Comparison as a job: each query against the library, and the queries grouped among themselves.

use super::{
    Run,
    host::{Device, Host, Shared, Task},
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

const QUERIES_PER_TASK: usize = 8;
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

    async fn run(self, targets: &Targets, _: Option<&dyn Device>) -> Self::Output {
        self.queries
            .iter()
            .map(|query| targets.compare(query).into_iter().take(self.kept).collect())
            .collect()
    }
}

impl<H: Host> Run<'_, H> {
    pub(super) async fn compare(&mut self) -> Result<()> {
        let (job, library) = (self.job, self.library().await?);
        let motifs = self.motifs("input", &job.input).await?;
        if library.len() < SMALL_LIBRARY {
            self.warn(format!("P-values are rough with a library of under {SMALL_LIBRARY} motifs, whose columns are the null."));
        }
        let task = |motifs: &[Motif]| CompareQueries {
            queries: motifs.iter().map(|motif| motif.matrix.clone()).collect(),
            kept: job.matches as usize,
        };
        let targets = Shared::new(Targets::new(library.iter().map(|motif| &motif.matrix)));
        let tasks = motifs.chunks(QUERIES_PER_TASK).map(task).collect();
        let matches = self.host.stage("Comparing motifs", &targets, tasks).await?;

        let leaders = similarity::leaders(&motifs.iter().collect::<Vec<_>>(), job.similarity);
        let (mut targets, mut places) = (Vec::new(), BTreeMap::new());
        let mut renumber = |found: &Match| {
            found.with_target(*places.entry(found.target).or_insert_with(|| {
                targets.push(library[found.target].clone());
                targets.len() - 1
            }))
        };
        let queries = (motifs.into_iter().zip(leaders).zip(matches.into_iter().flatten()))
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
