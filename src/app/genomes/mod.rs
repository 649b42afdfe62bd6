//! Genomes by name: those kept in this browser, those of the host, and the common assemblies.

mod hosted;
mod kept;
mod picker;
mod store;

pub use kept::{KeptGenomes, keep_button, prepare, still_kept};
pub use picker::picker;

/// The setting that names a job's genome.
pub const GENOME: &str = "genome";

/// Whether a file is this genome or one of its indexes.
fn is_part_of(genome: &str, file: &str) -> bool {
    file.strip_prefix(genome).is_some_and(|rest| ["", ".fai", ".gzi"].contains(&rest))
}

/// Such as "3.0 MB" or "1.2 GB".
fn size_name(bytes: f64) -> String {
    let (size, unit) = if bytes < 1e9 { (bytes / 1e6, "MB") } else { (bytes / 1e9, "GB") };
    format!("{size:.*} {unit}", usize::from(size < 10.0))
}
