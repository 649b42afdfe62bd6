//! The public interface. It wraps the working types, so that those stay free to change.

pub mod contacts;
pub mod job;
pub mod motifs;
pub mod results;
pub mod scanner;
pub mod sequences;
