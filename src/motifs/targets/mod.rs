//! From open peaks to the genes that a factor may control: which peaks it binds, and which genes those reach.

pub mod binding;
pub mod genes;
pub mod links;
mod odds;
pub mod precision;
