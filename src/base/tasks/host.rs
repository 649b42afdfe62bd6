//! What a job needs from where it runs: cores, a progress bar, and a place to spool output.

use super::{Backend, Output, Pending, Priority, Shared, Stage, Task, wire};
use crate::{Error, Result};
use futures::future::{LocalBoxFuture, ready};
use std::any::{Any, type_name};
use std::io::{self, Write};
use std::rc::Rc;

/// Is told the name of a stage, and the share of it that is done, from 0 to 1.
pub type Progress = Rc<dyn Fn(&str, f64)>;

pub trait ShowsProgress {
    fn progress(&self) -> Progress;
}

/// Takes output that may be too large for memory.
pub trait Spool: Write + Any {}

impl<T: Write + Any> Spool for T {}

impl dyn Spool {
    /// Gives a host back the spool that it made.
    pub fn into_inner<T: Spool>(self: Box<Self>) -> T {
        *(self as Box<dyn Any>).downcast().expect("a host knows the type of its spools")
    }
}

pub trait Host: ShowsProgress {
    fn spool(&self) -> Result<Box<dyn Spool>>;

    /// Runs the tasks, a bounded number at a time.
    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<()>>;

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

    /// Decides whether tasks get a device. The size of their scans is given as motifs times letters.
    fn choose_gpu(&self, wanted: Backend, _motif_letters: f64) -> LocalBoxFuture<'_, Result<bool>> {
        Box::pin(ready(match wanted {
            Backend::Gpu => Err(Error::refused(
                "the gpu back end needs the page's WebGPU, or a command line built with the feature gpu",
                "Set the back end to auto or cpu; the sites are the same",
            )),
            _ => Ok(false),
        }))
    }

    /// Whether tasks now get a device.
    fn is_on_gpu(&self) -> bool {
        false
    }
}

impl dyn Host + '_ {
    /// Runs the tasks, and hands over their outputs in task order.
    pub async fn run<T: Task>(
        &self,
        shared: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        mut each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()> {
        self.run_stage(Stage {
            kind: type_name::<T>(),
            priority: T::PRIORITY,
            data: (type_name::<T::Data>(), shared.id),
            encode_data: &|| wire::encode(&shared.data),
            tasks: &mut tasks
                .map(|task| Ok(Box::new((task?, shared.data.clone())) as Box<dyn Pending>)),
            each: &mut |output: Output| each(output.of::<T>()?),
        })
        .await
    }

    pub async fn run_one<T: Task>(&self, data: &Shared<T::Data>, task: T) -> Result<T::Output> {
        let mut output = None;
        let keep = |found| {
            output = Some(found);
            Ok(())
        };
        self.run(data, [Ok(task)].into_iter(), keep).await?;
        Ok(output.expect("a task has an output"))
    }

    /// Runs a stage of tasks. Its progress is told while no other stage outranks it.
    pub async fn stage<T: Task>(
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
    pub async fn stage_into<T: Task>(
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

pub fn write_failed(error: io::Error) -> Error {
    Error::failed(
        format!("the results cannot be written ({error})"),
        "Free some disk space, or ask for fewer sites",
    )
}
