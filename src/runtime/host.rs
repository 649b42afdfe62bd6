//! What a job needs from where it runs: its files, cores, and a place to spool output.

use super::{Backend, Priority, Shared, Task};
use crate::{
    Error, Result,
    input::{Files, WithColumns},
};
use std::io::{self, Write};

#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Host: Files {
    /// Takes output that may be too large for memory.
    type Spool: Write;

    fn spool(&self) -> Result<Self::Spool>;

    /// Runs the tasks, a bounded number at a time, and hands over their outputs in task order.
    async fn run<T: Task>(
        &self,
        data: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()>;

    /// How many tasks run at once. It may decide how work is cut up, but never what is found.
    fn workers(&self) -> usize {
        1
    }

    /// Tells the user something that cannot wait for the report.
    fn announce(&self, _notice: &str) {}

    /// Whether a stage with more priority is under way.
    fn is_outranked(&self, _: Priority) -> bool {
        false
    }

    /// Decides whether tasks get a device, for scans of so many motifs times letters.
    async fn choose_gpu(&self, wanted: Backend, _motif_letters: f64) -> Result<bool> {
        match wanted {
            Backend::Gpu => Err(Error::refused(
                "the gpu back end needs WebGPU, which only the page has",
                "Set the back end to auto or cpu; the sites are the same",
            )),
            _ => Ok(false),
        }
    }

    /// Lets the stages that run beside this one hand out their tasks, during long work on the leader.
    async fn pause(&self) {}

    async fn run_one<T: Task>(&self, data: &Shared<T::Data>, task: T) -> Result<T::Output> {
        let mut output = None;
        let keep = |found| {
            output = Some(found);
            Ok(())
        };
        self.run(data, [Ok(task)].into_iter(), keep).await?;
        Ok(output.expect("a task has an output"))
    }

    /// Runs a stage of tasks. Its progress is told while no other stage outranks it.
    async fn stage<T: Task>(
        &self,
        stage: &str,
        data: &Shared<T::Data>,
        tasks: Vec<T>,
    ) -> Result<Vec<T::Output>> {
        let mut outputs = Vec::new();
        self.stage_into(stage, data, tasks, |output| outputs.push(output)).await?;
        Ok(outputs)
    }

    /// The same, for outputs that are too large to collect.
    async fn stage_into<T: Task>(
        &self,
        stage: &str,
        data: &Shared<T::Data>,
        tasks: Vec<T>,
        mut each: impl FnMut(T::Output),
    ) -> Result<()> {
        let (progress, count, mut done) = (self.progress(), tasks.len().max(1) as f64, 0.0);
        let tell = |done: f64| {
            if !self.is_outranked(T::PRIORITY) {
                progress(stage, done / count);
            }
        };
        tell(done);
        let take = |output| {
            each(output);
            done += 1.0;
            tell(done);
            Ok(())
        };
        self.run(data, tasks.into_iter().map(Ok), take).await
    }
}

impl<H: Host> Host for WithColumns<'_, H> {
    type Spool = H::Spool;

    fn spool(&self) -> Result<Self::Spool> {
        self.files.spool()
    }

    async fn run<T: Task>(
        &self,
        data: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()> {
        self.files.run(data, tasks, each).await
    }

    fn workers(&self) -> usize {
        self.files.workers()
    }

    fn announce(&self, notice: &str) {
        self.files.announce(notice);
    }

    fn is_outranked(&self, priority: Priority) -> bool {
        self.files.is_outranked(priority)
    }

    async fn pause(&self) {
        self.files.pause().await;
    }

    async fn choose_gpu(&self, wanted: Backend, motif_letters: f64) -> Result<bool> {
        self.files.choose_gpu(wanted, motif_letters).await
    }
}

pub fn write_failed(error: io::Error) -> Error {
    Error::failed(
        format!("the results cannot be written ({error})"),
        "Free some disk space, or ask for fewer sites",
    )
}
