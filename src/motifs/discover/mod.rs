//! De novo motif discovery, and what its methods share.

mod alignment;
mod assess;
mod corpus;
pub mod judging;
pub mod known;
pub mod preference;
pub mod seme;
pub mod words;
pub mod xprime;

pub use assess::{Assessment, RankBy, SMOOTHING_SITES, loose_matcher, matcher, pvalue};
pub use corpus::{Corpus, fitted_part, searched_part, within_repeats};
