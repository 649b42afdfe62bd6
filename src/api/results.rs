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

pub use crate::{
    analyses::{Analysis, Report, stored::*},
    base::{notice::NoticeKind, stats::Log10},
    job::{
        input::stored::{InRepeats, RepeatKind, RepeatReport},
        stored::Recovery,
    },
    report::stored::{Factor, Input, Kind as MemberKind, Member},
};
