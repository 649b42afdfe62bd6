//! Motifs as position frequency matrices, and reading and writing them.
//!
//! ```
//! use motifold::motifs::{self, Matrix, Motif, MotifFormat};
//!
//! let known = motifs::bundled("jaspar-vertebrates")?;
//! let ctcf = known.into_iter().find(|motif| motif.name == "CTCF").unwrap();
//! let counts = [[0.0, 0.0, 1.0, 19.0], [0.0, 0.0, 20.0, 0.0], [9.0, 11.0, 0.0, 0.0]];
//! let mine = Motif::new("m1", "mine", Matrix::from_counts(counts), 20.0);
//!
//! let text = MotifFormat::Jaspar.write(&[ctcf, mine]);
//! let file = motifs::read("two.jaspar", text)?;
//! assert_eq!(file.motifs[1].matrix.consensus(), "TGM");
//! # Ok::<(), motifold::Error>(())
//! ```

pub use crate::api::motifs::*;

// The methods, each whole and on typed data. They know no file format and no job.
pub(crate) mod anchors;
pub(crate) mod compare;
pub(crate) mod differential;
pub(crate) mod discover;
pub(crate) mod enrich;
pub(crate) mod modules;
pub(crate) mod pairs;
pub(crate) mod proteins;
pub(crate) mod repeats;
pub(crate) mod select;
pub(crate) mod survey;
pub(crate) mod targets;
pub(crate) mod variants;
pub(crate) mod word_model;
