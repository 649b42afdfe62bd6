//! Tasks, the data sets that they share, and the lists by which a worker finds a task's code.

use super::{Device, wire};
use crate::Result;
use futures::FutureExt;
use futures::future::LocalBoxFuture;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Where stages run side by side, the order in which their tasks get free workers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    First,
    Second,
    Last,
}

/// A pure task: its output depends on nothing but itself and the data set of its stage.
///
/// It compiles only once `tasks!` has listed it, which implements `Listed`:
///
/// ```
/// # use motifold::internal::tasks::{Device, Listed, Task};
/// # #[derive(serde::Serialize, serde::Deserialize)]
/// struct Known;
/// # impl Listed for Known {}
/// # impl Task for Known {
/// #     type Data = ();
/// #     type Output = ();
/// #     async fn run(self, _: &(), _: Option<&dyn Device>) {}
/// # }
/// ```
///
/// ```compile_fail,E0277
/// # use motifold::internal::tasks::{Device, Task};
/// # #[derive(serde::Serialize, serde::Deserialize)]
/// struct Forgotten;
/// # impl Task for Forgotten {
/// #     type Data = ();
/// #     type Output = ();
/// #     async fn run(self, _: &(), _: Option<&dyn Device>) {}
/// # }
/// ```
#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Task: Listed + Serialize + DeserializeOwned + Send + 'static {
    type Data: Serialize + DeserializeOwned + Send + Sync + 'static;
    type Output: Serialize + DeserializeOwned + Send + 'static;
    const PRIORITY: Priority = Priority::First;

    async fn run(self, data: &Self::Data, device: Option<&dyn Device>) -> Self::Output;
}

/// The one copy of a task's code, whichever way it is reached.
#[inline(never)]
pub(super) fn run_boxed<'a, T: Task>(
    task: T,
    data: &'a T::Data,
    device: Option<&'a dyn Device>,
) -> LocalBoxFuture<'a, T::Output> {
    task.run(data, device).boxed_local()
}

/// A data set with an id, by which a worker knows that it already has it.
pub struct Shared<T> {
    pub id: u64,
    pub data: Arc<T>,
}

impl<T> Shared<T> {
    pub fn new(data: T) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), data: Arc::new(data) }
    }

    /// Takes the data back once its stages have ended.
    pub fn into_data(self) -> T {
        Arc::into_inner(self.data).expect("a task lets go of its data before it gives its output")
    }
}

/// A task that web workers can find. Only `tasks!` implements this.
#[diagnostic::on_unimplemented(
    message = "no web worker could run the task `{Self}`",
    note = "add it to the `tasks!` of its analysis"
)]
pub trait Listed {}

/// Lists the tasks of an analysis, or those that several share.
macro_rules! tasks {
    ($owner:ty: $($task:ty),* $(,)?) => {
        $(impl $crate::base::tasks::Listed for $task {})*

        impl $crate::base::tasks::TaskList for $owner {
            fn find(kind: &str) -> Option<$crate::base::tasks::Work> {
                let all: &[(&str, $crate::base::tasks::Work)] =
                    &[$((std::any::type_name::<$task>(), $crate::base::tasks::DataCache::run::<$task>)),*];
                all.iter().find(|(name, _)| *name == kind).map(|&(_, work)| work)
            }
        }
    };
}

pub(crate) use tasks;

pub trait TaskList {
    /// The code of the task whose type has this name.
    fn find(kind: &str) -> Option<Work>;
}

/// A task as it reaches a web worker.
pub struct Order<'a> {
    pub task: Vec<u8>,
    /// It comes with the first task to need it.
    pub data: Option<Vec<u8>>,
    pub device: Option<&'a dyn Device>,
}

/// Runs an order, and encodes its output. Boxed, each kind stays a function of its own, which a
/// browser is quick to optimise.
pub type Work = for<'a> fn(&'a mut DataCache, Order<'a>) -> LocalBoxFuture<'a, Result<Vec<u8>>>;

/// The data sets that a web worker holds: the latest of each type.
#[derive(Default)]
pub struct DataCache(Vec<Box<dyn Any>>);

impl DataCache {
    pub fn run<'a, T: Task>(&'a mut self, order: Order<'a>) -> LocalBoxFuture<'a, Result<Vec<u8>>> {
        let work = async move {
            let Order { task, data, device } = order;
            if let Some(bytes) = data {
                self.0.retain(|held| !held.is::<T::Data>());
                self.0.push(Box::new(wire::decode::<T::Data>(&bytes)?));
            }
            let data = self.0.iter().find_map(|held| held.downcast_ref());
            let data = data.ok_or_else(|| wire::mismatch("no data"))?;
            Ok(wire::encode(&run_boxed(wire::decode::<T>(&task)?, data, device).await))
        };
        work.boxed_local()
    }
}
