//! The one model that decides what a finding is. Every method only proposes matrices to it.
//!
//! A [`Design`] sets the centres of peaks against a control or against their flanks, given composition,
//! length, repeats and simple sequence. A [`Selection`] takes the candidates forward, the strongest
//! first, and tests each on the letters that the earlier ones have left. Each pays for the search that
//! made it: a known motif for the size of its library, and a fitted one for its spelling.
//!
//! A test takes time linear in the candidate's sites, and a design holds a bounded sample of the input.

mod artefacts;
mod candidate;
mod comparison;
mod design;
mod forward;
pub mod joint;
mod spelling;

pub use artefacts::Artefact;
pub use candidate::{Candidate, Proposal};
pub use comparison::Control;
pub use design::Design;
pub use forward::{Judged, Selection, Verdict};
