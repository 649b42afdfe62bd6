//! The stage with which every test begins: preparing a `Study`, with its repeats found by the workers.

use super::Run;
use crate::{
    Result,
    base::{
        seq::{Sequences, alphabet::N},
        tasks::{Device, Host, Shared, Task, tasks},
    },
    job::input::{Loaded, Plan, RepeatSearch, Study, prepare},
    motifs::repeats::{Finder, Stretch, hide, overlaps::Common},
};
use serde::{Deserialize, Serialize};

/// Enough work to outweigh the cost of a message.
const LETTERS_PER_TASK: usize = 250_000;

/// The owner of the tasks that belong to no one analysis.
pub struct SharedTasks;

tasks! { SharedTasks: FindRepeats }

#[derive(Serialize, Deserialize)]
pub struct FindRepeats {
    /// The index of the first of the sequences in their whole set.
    first: usize,
    sequences: Sequences,
    /// For each, the sequence of the input whose place it takes.
    places: Vec<usize>,
}

impl Task for FindRepeats {
    type Data = Finder;
    type Output = Vec<Stretch>;

    async fn run(self, finder: &Finder, _: Option<&dyn Device>) -> Vec<Stretch> {
        let numbered = (self.first..).zip(self.places).zip(self.sequences.iter());
        numbered.flat_map(|((index, place), codes)| finder.find(index, place, codes)).collect()
    }
}

struct OnWorkers<'a> {
    host: &'a dyn Host,
    finder: Shared<Finder>,
}

impl RepeatSearch for OnWorkers<'_> {
    async fn find(&self, set: &Sequences, common: &Common) -> Result<Vec<Stretch>> {
        let step = set.count().div_ceil(set.letters().div_ceil(LETTERS_PER_TASK).max(2));
        let progress = self.host.progress();
        let task = |first: usize| {
            progress("Finding repeats", first as f64 / set.count() as f64);
            let indices = first..set.count().min(first + step);
            let place = |index: usize| {
                let twins = common.twins.get(&index).into_iter().flatten().copied();
                self.finder.data.earliest(twins).unwrap_or(index)
            };
            let sequences = indices.clone().map(|index| set.get(index)).collect();
            Ok(FindRepeats { first, sequences, places: indices.map(place).collect() })
        };
        let mut found = Vec::new();
        let keep = |part: Vec<Stretch>| {
            found.extend(part);
            Ok(())
        };
        self.host.run(&self.finder, (0..set.count()).step_by(step.max(1)).map(task), keep).await?;
        Ok(found)
    }
}

impl Run<'_> {
    /// Turns the repeats and simple runs of a set into N, and returns the share of letters that this hid.
    pub async fn hide_repeats(&self, set: &mut Sequences) -> Result<f64> {
        let search = OnWorkers {
            host: self.host,
            finder: Shared::new(Finder::new(set, self.inputs.strand)),
        };
        let open = |set: &Sequences| set.codes().iter().filter(|&&code| code != N).count() as f64;
        let (repeats, before) = (search.find(set, &Common::default()).await?, open(set));
        hide(set, &repeats);
        Ok(1.0 - open(set) / before.max(1.0))
    }

    pub async fn study(&mut self, plan: Plan<'_>) -> Result<Study> {
        self.study_of(plan, None).await
    }

    /// The same for bound and unbound sequences that are already at hand.
    pub async fn study_of(
        &mut self,
        plan: Plan<'_>,
        parted: Option<(Loaded, Loaded)>,
    ) -> Result<Study> {
        let host = self.host;
        let search = |finder| OnWorkers { host, finder: Shared::new(finder) };
        let (study, repeats) = prepare(&mut self.inputs, plan, parted, self.seed, search).await?;
        self.repeats = Some(repeats);
        Ok(study)
    }
}
