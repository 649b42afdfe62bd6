//! The typed content of `report.json`. `docs/report.schema.json` describes the same for other languages.
//!
//! ```
//! use motifold::{Job, results::Report};
//!
//! let job = Job::from_json(r#"{"analysis": "discover", "input": "peaks", "top": 150}"#)?;
//! let peaks = std::fs::read("assets/examples/CTCF.fa.gz")?;
//! let results = motifold::run(&job, &[("peaks", &peaks)])?;
//!
//! let best = &results.report().discovery.as_ref().unwrap().motifs[0];
//! assert_eq!(best.best_match().unwrap().target.name, "CTCF");
//! assert!(best.evalue.value() < 1e-5);
//!
//! // A report that was saved, by this release or an earlier one, reads as the same types.
//! assert_eq!(&Report::from_json(results.file("report.json")?)?, results.report());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::analyses::proteins::stored as proteins;
pub use crate::analyses::stored::*;
pub use crate::analyses::{Analysis, Report};
pub use crate::base::notice::NoticeKind;
pub use crate::base::stats::Log10;
pub use crate::job::input::stored::{InRepeats, RepeatKind, RepeatReport};
pub use crate::job::landscape::stored as landscape;
pub use crate::job::stored::Recovery;
pub use crate::report::maps::{Excerpt, Profile};
pub use crate::report::stored::{Factor, Input, Kind as MemberKind, Member};
