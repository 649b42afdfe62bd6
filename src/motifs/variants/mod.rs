//! What a change of sequence does to the sites of motifs: the change in summed occupancy, its
//! p-value among random variants, its excess over matched ones, and its association with measured effects.

mod alleles;
pub mod changes;
pub mod effects;
pub mod excess;
pub mod null;
pub mod occupancy;
pub mod priority;
pub mod site;

pub use alleles::{Alleles, Class, LONGEST_ALLELE, LONGEST_REPEAT, Variants};
