//! The stage that gives the verdict on a map.

use super::map::Map;
use super::stored::Structure;
use crate::Result;
use crate::base::stats::Stream;
use crate::base::tasks::{Device, Shared, Task};
use crate::hic::verdict::{self, Judgement, Sample};
use crate::job::Run;
use serde::{Deserialize, Serialize};

const STARTS: Stream = Stream::named("fold starts");

#[derive(Serialize, Deserialize)]
pub struct Judge {
    seed: u64,
}

impl Task for Judge {
    type Data = Sample;
    type Output = Judgement;

    async fn run(self, sample: &Sample, _: Option<&dyn Device>) -> Self::Output {
        verdict::judge(sample, &mut STARTS.random(self.seed))
    }
}

pub async fn judge(run: &Run<'_>, map: &Map, structure: &Structure) -> Result<Judgement> {
    let loci = verdict::sampled(map.bins.len());
    let sample = Shared::new(Sample {
        contacts: map.unbalanced(&loci),
        bins: loci.iter().map(|&at| map.bins[at].clone()).collect(),
        points: loci.iter().map(|&at| structure.points[at]).collect(),
        are_counts: map.is_raw,
    });
    let tasks = vec![Judge { seed: run.seed }];
    Ok(run.host.stage("Weighing the structure against noise", &sample, tasks).await?.remove(0))
}
