//! A model of binding that gives each word of ten letters a weight, and a sequence the sum of its
//! words' weights, as deltaSVM does (Lee et al. 2015).
//!
//! It is kernel ridge regression with a gapped k-mer kernel (Ghandi et al. 2014), to which known
//! motifs add a prior. The Walsh–Hadamard transform diagonalises the kernel, so no kernel matrix is
//! formed, and each step of the fit takes time in proportion to the letters.

mod accuracy;
mod alleles;
mod baselines;
pub mod explain;
mod kernel;
mod patterns;
mod prior;
mod ridge;
pub mod validation;
mod weights;

pub use accuracy::Measure;
pub use alleles::AlleleScorer;
pub use ridge::{DECIMALS, Examples};
pub use weights::{LONGEST_WORD, WORD, Weights, index_of, mirror};
