//! Reconstruction of 3D chromosome structure from Hi-C contacts, by ChromSDE (Zhang 2013, chapter
//! V) and as a population of cells; the loops, domains and compartments of a map; and how two maps
//! differ.

pub mod alpha;
pub mod balance;
pub mod changes;
pub mod clustering;
pub mod compartments;
mod contacts;
pub mod ensemble;
pub mod features;
mod lanczos;
mod lbfgs;
mod points;
mod problem;
pub mod refine;
pub mod sdp;
pub mod superpose;
pub mod verdict;

pub use contacts::{Bin, Contacts};
pub use points::{Point, Points, distance};
pub use problem::Problem;
