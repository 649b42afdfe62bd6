//! The peaks, genes and loops along the chromosomes, with the links between them. `targets` and `variants` share it.

mod activity;
mod assembly;
mod locator;
pub mod locus;
mod map;
mod reading;
pub mod stored;

use super::Step;
pub use locator::Locator;
pub use reading::{Reading, Settings, read_peaks};

/// How the links were made, for a methods paragraph.
pub const LINKING: Step = Step {
    sentence: "Peaks were linked to the genes within 2 Mb by activity and contact (Fulco et al. 2019), times each gene's share of the peak's contact with promoters.",
    detail: "",
    reference: Some(
        "Fulco CP et al. (2019). Activity-by-contact model of enhancer-promoter regulation from thousands of CRISPR perturbations. Nature Genetics 51:1664.",
    ),
};
