//! Data parallelism without shared memory: a stage is a list of pure tasks over one data set.
//!
//! A method says what its tasks are, and a [`Host`] decides where they run.

mod device;
pub mod gpu;
mod host;
mod stage;
mod task;
pub mod wire;

pub use device::{
    Backend, Device, DeviceScan, TakeReduced, motifs_per_task, scan_compactly, scan_on,
};
pub use host::{Host, Progress, ShowsProgress, Spool, write_failed};
pub use stage::{Output, Pending, Stage};
pub(crate) use task::tasks;
pub use task::{DataCache, Listed, Order, Priority, Shared, Task, TaskList, Work};
