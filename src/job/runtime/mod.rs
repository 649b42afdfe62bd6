//! The hosts' machinery: running a job in memory, and scheduling and talking to web workers.

#[cfg(feature = "browser")]
pub mod connection;
mod memory;
#[cfg(feature = "browser")]
pub mod messages;
pub mod scheduler;

pub use memory::Memory;
