//! The stage with which every test begins: preparing a `Study`, with its repeats found by the workers.

use super::Run;
use crate::Result;
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use crate::base::tasks::tasks;
use crate::job::input::{Loaded, Plan, Study, prepare};
use crate::motifs::repeats::hide;
use crate::motifs::repeats::overlaps::Common;
use crate::motifs::repeats::search::{FindRepeats, RepeatSearch};

/// The owner of the tasks that belong to no one analysis.
pub struct SharedTasks;

tasks! { SharedTasks: FindRepeats }

impl Run<'_> {
    /// Turns the repeats and simple runs of a set into N, and returns the share of letters that this hid.
    pub async fn hide_repeats(&self, set: &mut Sequences) -> Result<f64> {
        let search = RepeatSearch::new(self.host, set, self.inputs.strand);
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
        let (study, repeats) =
            prepare(&mut self.inputs, plan, parted, self.seed, self.host).await?;
        self.repeats = Some(repeats);
        Ok(study)
    }
}
