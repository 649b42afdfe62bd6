//! Chromosomes and regions on them, as the readers of genomes and of contact maps describe them.

use crate::Result;
use crate::formats::{Source, grouped, limits};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chromosome {
    pub name: String,
    pub length: u64,
}

/// A stretch that lies within the chromosome of this index.
pub type Region = (usize, Range<u64>);

pub(super) fn check_count(source: &Source, count: usize) -> Result<()> {
    if count <= limits::RECORDS {
        return Ok(());
    }
    let cause = format!("there are more than the limit of {} sequences", grouped(limits::RECORDS));
    Err(source.refuse(cause, "Leave out the smallest scaffolds"))
}
