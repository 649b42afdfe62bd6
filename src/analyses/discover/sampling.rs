//! The Gibbs sampler's stage: a task for each chain.

use super::{settings::GibbsSettings, stored::Chain};
use crate::{
    Result,
    base::{
        stats::{Stream, TaskSeed},
        tasks::{Device, Shared, Task},
    },
    job::Run,
    motifs::discover::xprime::{
        Evidence, Mixture,
        gibbs::{self, Draws},
        pooling::pool,
    },
};
use serde::{Deserialize, Serialize};

const CHAINS: Stream = Stream::starting_at(4);

#[derive(Serialize, Deserialize)]
pub struct RunChain {
    mixture: Mixture,
    number: usize,
    sweeps: (usize, usize),
    random: TaskSeed,
}

impl Task for RunChain {
    type Data = Evidence;
    type Output = Vec<Draws>;

    async fn run(self, evidence: &Evidence, _: Option<&dyn Device>) -> Vec<Draws> {
        gibbs::sample(self.mixture, evidence, self.number, self.sweeps, &mut self.random.random())
    }
}

/// Takes the mixture from EM's fit to its posterior mean, and returns each motif's chains.
pub async fn sample(
    run: &Run<'_>,
    mixture: &mut Mixture,
    evidence: &Shared<Evidence>,
    &GibbsSettings { burn_in, sweeps, chains }: &GibbsSettings,
) -> Result<Vec<Chain>> {
    let task = |number: u32| RunChain {
        mixture: mixture.clone(),
        number: number as usize,
        sweeps: (burn_in as usize, sweeps as usize),
        random: CHAINS.task(run.seed, number.into()),
    };
    let mut drawn = run.host.stage("Sampling", evidence, (0..chains).map(task).collect()).await?;
    let pooled = mixture.components.iter_mut().map(|component| {
        let draws = drawn.iter_mut().map(|chain| chain.remove(0)).collect();
        pool(component, draws, burn_in as usize).into()
    });
    Ok(pooled.collect())
}
