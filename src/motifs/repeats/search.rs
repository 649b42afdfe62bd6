//! The stage that finds the repeats of a set, spread over the workers.

use super::overlaps::Common;
use super::{Finder, Stretch};
use crate::Result;
use crate::base::seq::{Sequences, Strand};
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};

/// Enough work to outweigh the cost of a message.
const LETTERS_PER_TASK: usize = 250_000;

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

pub struct RepeatSearch<'a> {
    host: &'a dyn Host,
    finder: Shared<Finder>,
}

impl<'a> RepeatSearch<'a> {
    /// It seeks the repeats that this input has.
    pub fn new(host: &'a dyn Host, input: &Sequences, strand: Strand) -> Self {
        Self { host, finder: Shared::new(Finder::new(input, strand)) }
    }

    /// In order of sequence. `common` has the windows that the set shares with the input.
    pub async fn find(&self, set: &Sequences, common: &Common) -> Result<Vec<Stretch>> {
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
