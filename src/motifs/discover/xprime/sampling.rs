//! The Gibbs sampler's stage: a task for each chain.

use super::gibbs::{self, Draws};
use super::pooling::{Pooled, pool};
use super::{Evidence, Mixture};
use crate::Result;
use crate::base::stats::{Stream, TaskSeed};
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};

const CHAINS: Stream = Stream::named("xprime chains");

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
    host: &dyn Host,
    mixture: &mut Mixture,
    evidence: &Shared<Evidence>,
    [burn_in, sweeps, chains]: [u32; 3],
    seed: u64,
) -> Result<Vec<Pooled>> {
    let task = |number: u32| RunChain {
        mixture: mixture.clone(),
        number: number as usize,
        sweeps: (burn_in as usize, sweeps as usize),
        random: CHAINS.task(seed, number.into()),
    };
    let mut drawn = host.stage("Sampling", evidence, (0..chains).map(task).collect()).await?;
    let pooled = mixture.components.iter_mut().map(|component| {
        let draws = drawn.iter_mut().map(|chain| chain.remove(0)).collect();
        pool(component, draws, burn_in as usize)
    });
    Ok(pooled.collect())
}
