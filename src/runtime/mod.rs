//! Running stages of pure tasks on threads or web workers. It knows no analysis.

#[cfg(feature = "browser")]
pub mod connection;
mod device;
mod host;
mod memory;
#[cfg(feature = "browser")]
pub mod messages;
pub mod scheduler;
mod task;
pub mod wire;

pub use device::{Backend, Device, DeviceScan, motifs_per_task, scan_compactly, scan_on};
pub use host::{Host, write_failed};
pub use memory::Memory;
pub(crate) use task::tasks;
pub use task::{DataCache, Listed, Order, Priority, Shared, Task, TaskList, Work};
