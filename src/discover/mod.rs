//! De novo motif discovery, and what its methods share.

mod alignment;
mod assess;
mod corpus;
pub mod preference;
pub mod remnant;
pub mod seeds;
pub mod seme;
pub mod window;
pub mod words;
pub mod xprime;

pub use assess::{
    Assessment, RankBy, SMOOTHING_SITES, evidence, held_out_pvalue, loose_matcher, matcher,
};
pub use corpus::{Corpus, Split, parts};
