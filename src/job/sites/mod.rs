//! Sites in three spooled files, so that any number can be exported and browsed in bounded memory.
//!
//! Positions count along all records end to end, with an N after each. Saved runs keep the files,
//! so their layout is part of the project format.

mod browse;
mod choice;
mod export;
mod files;
pub mod map;
mod packed;
pub mod query;
mod store;
mod stored;
mod writer;

pub use browse::{Region, RegionView, SitePage};
pub use choice::SiteFileChoice;
pub use export::SiteFormat;
pub use files::SiteFiles;
pub use packed::PackedSite;
pub use query::{SiteOrder, SiteQuery};
pub use store::{SiteRow, SiteStore, Spread};
pub use writer::{Scanned, SiteWriter, Totals};
