//! DNA motif discovery, enrichment, grammar and scanning, and chromosome structure from Hi-C.
//!
//! The library touches no file system and starts no thread, so it runs anywhere, the browser
//! included. A [`Job`] takes the options of the command line, and [`run`] takes its files as bytes.
//!
//! ```
//! let job = motifold::Job::from_json(
//!     r#"{"analysis": "scan", "input": "x.fa", "library": "TGASTCA", "pvalue": 1e-3}"#,
//! )?;
//! let results = motifold::run(&job, &[("x.fa", b">a\nCCCTGACTCACCC\n")])?;
//! assert!(results.file("sites.bed")?.starts_with("a\t3\t10\tTGASTCA"));
//! # Ok::<(), motifold::Error>(())
//! ```
//!
//! Its parts can also be used on their own:
//!
//! | Module | For |
//! | --- | --- |
//! | [`sequences`] | reading and writing DNA |
//! | [`motifs`] | reading, making and writing motifs |
//! | [`scanner`] | finding their sites |
//! | [`contacts`] | reading Hi-C maps |
//! | [`results`] | a job's report as types |

// A module imports only from those above it. The blank lines keep rustfmt from sorting them.
mod base;

pub mod motifs;

mod hic;

mod formats;

mod report;

mod job;

mod analyses;

mod teach;

mod api;

#[cfg(feature = "app")]
#[doc(hidden)]
pub mod app;

#[cfg(feature = "worker")]
#[doc(hidden)]
pub mod worker;

pub use api::job::{Job, Results, run};
pub use api::{contacts, results, scanner, sequences};
pub use base::error::Error;
use base::error::Result;
use base::notice::{Notice, NoticeKind, Notices};

/// What this package's own binaries and tests need. It is no part of the public interface, and
/// changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::analyses::{Analysis, Job, Outcome, Report, roles_of, serve_task};
    pub use crate::base::motif::search::search;
    pub use crate::base::motif::similarity::divergence;
    pub use crate::base::motif::{Matrix, Motif};
    pub use crate::base::scan::scalar::scan as scalar_scan;
    pub use crate::base::scan::word_table::{SHADER, WordTable};
    pub use crate::base::scan::{Hit, Matcher, scan as simd_scan};
    pub use crate::base::seq::{Sequences, Strand, alphabet, shuffled};
    pub use crate::base::stats::{Random, random, spearman};
    pub use crate::formats::{
        Lengths, ReadAhead, ReadAt, Source, counted, grouped, motifs, project, values,
    };
    pub use crate::hic::superpose::superpose;
    pub use crate::hic::{Bin, Contacts, Point, distance};
    pub use crate::job::RunFiles;
    pub use crate::job::sites::map::site_map;
    pub use crate::report::{
        answer, escape, factors, file_stem, guide, html, logo, model, rows, table, terms, view,
    };

    macro_rules! modules {
        ($($parent:ident::$module:ident),*) => {$(
            pub mod $module {
                pub use crate::$parent::$module::*;
            }
        )*};
    }

    modules!(base::tasks, job::input, job::map_browser, job::runtime, job::settings, job::sites);
    modules!(teach::simulate, api::draft, api::scan_timing);
    #[cfg(feature = "browser")]
    modules!(api::requests);

    pub mod teach {
        pub use crate::teach::*;
    }
}
