//! De novo motif discovery, and what its methods share.

mod alignment;
mod assess;
mod corpus;
pub mod preference;
pub mod seeds;
pub mod seme;
pub mod words;
pub mod xprime;

pub use assess::{Assessment, RankBy, SMOOTHING_SITES, held_out_pvalue, matcher};
pub use corpus::{CENTRE, Corpus, LONG, Split, focus, parts, shuffles};
