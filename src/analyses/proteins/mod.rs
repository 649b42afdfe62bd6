//! With a table of expression: the likely protein of each motif. It is no analysis, but adds to the results of several.

mod figure;
pub mod naming;
mod section;
pub mod stored;
