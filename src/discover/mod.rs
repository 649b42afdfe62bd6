//! De novo motif discovery, and what its methods share.

mod assess;
mod corpus;
pub mod preference;
pub mod seeds;
pub mod seme;

pub use assess::{Assessment, RankBy, matcher};
pub use corpus::{Corpus, Split, focus, shuffles};
