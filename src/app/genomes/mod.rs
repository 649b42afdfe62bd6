//! Genomes by name: those kept in this browser, those of the host, and the common assemblies.

mod hosted;
mod kept;
mod picker;
mod store;

pub use kept::{KeptGenomes, ask_to_persist, keep_button, prepare, still_kept};
pub use picker::{annotation_offer, picker};

use crate::api::draft::{GENOME, is_part_of};

/// Such as "3.0 MB" or "1.2 GB".
fn size_name(bytes: f64) -> String {
    let (size, unit) = if bytes < 1e9 { (bytes / 1e6, "MB") } else { (bytes / 1e9, "GB") };
    format!("{size:.*} {unit}", usize::from(size < 10.0))
}
