//! Which sites a table of them shows, and in what order.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum SiteOrder {
    #[default]
    Position,
    Motif,
    Strand,
    Score,
    Pvalue,
    Qvalue,
    Posterior,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SiteQuery {
    /// Words that must each be part of the motif's id or name, or be the sequence's name.
    /// `!ID` leaves out the motif with that id.
    pub filter: String,
    pub order: SiteOrder,
    pub descending: bool,
}

pub struct Selection {
    pub(super) query: SiteQuery,
    pub(super) matching: u64,
    /// Each site's sort key and number.
    pub(super) sites: Vec<(i64, u64)>,
}
