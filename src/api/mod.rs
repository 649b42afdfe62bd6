//! The public interface. It wraps the working types, so that those stay free to change.

#[warn(missing_docs)]
pub mod contacts;
pub mod draft;
#[warn(missing_docs)]
pub mod job;
#[warn(missing_docs)]
pub mod motifs;
#[cfg(feature = "browser")]
pub mod requests;
#[warn(missing_docs)]
pub mod results;
pub mod scan_timing;
#[warn(missing_docs)]
pub mod scanner;
#[warn(missing_docs)]
pub mod sequences;
