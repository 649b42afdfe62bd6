//! Differential motif activity: regression of many conditions on many motifs' scores at once.
//!
//! Each motif gives each sequence one byte. The test is that of `composite::regression`, arranged so
//! that the covariates are taken out of a motif once for all conditions. Forward selection then runs
//! on inner products alone, in O(sequences x motifs) for each motif that it chooses.

pub mod design;
pub mod occupancy;
pub mod products;
pub mod selection;
pub mod stages;
