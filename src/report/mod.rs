//! The parts that any report is laid out from: logos, plots, tables and cards. It knows no analysis.
//!
//! `View` is what both the page and `report.html` show, so the two cannot drift apart.

pub mod answer;
pub mod dots;
pub mod factors;
pub mod grid;
pub mod guide;
pub mod html;
pub mod locus;
pub mod logo;
pub mod maps;
pub mod model;
pub mod plot;
pub mod raster;
pub mod rows;
mod section;
pub mod stored;
pub mod table;
pub mod terms;
mod text;
pub mod view;

pub use text::{distinct_names, escape, file_stem, known_name, percent};
