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
mod error;

mod thresholds;

mod stats;

mod seq;

mod repeats;

mod motif;

mod scan;

mod enrich;

mod select;

mod discover;

mod composite;

mod differential;

mod variation;

mod hic;

mod simulate;

mod formats;

mod settings;

mod input;

mod runtime;

mod sites;

mod report;

mod map_browser;

mod framework;

mod analyses;

mod draft;

mod scan_trials;

mod teach;

#[cfg(feature = "browser")]
mod requests;

#[warn(missing_docs)]
mod api;

pub use api::{
    contacts,
    job::{Job, Results, run},
    motifs, results, scanner, sequences,
};
pub use error::Error;
use error::Result;

/// What this package's own binaries and tests need. It is no part of the public interface, and
/// changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        analyses::{Analysis, Job, Outcome, Report, roles_of, serve_task},
        formats::{Lengths, ReadAhead, ReadAt, Source, counted, grouped, motifs, project, values},
        framework::RunFiles,
        hic::{Bin, Contacts, Point, distance, superpose::superpose},
        motif::{Matrix, Motif, search::search, similarity::divergence},
        report::{
            answer, escape, factors, file_stem, guide, html, logo, model, rows, site_map::site_map,
            table, terms, view,
        },
        scan::{Hit, Matcher, packed, scalar::scan as scalar_scan, scan as simd_scan},
        seq::{Sequences, Strand, alphabet, shuffled},
        stats::{Random, random, spearman},
    };

    macro_rules! modules {
        ($($module:ident)*) => {$(
            pub mod $module {
                pub use crate::$module::*;
            }
        )*};
    }

    modules!(draft input map_browser runtime scan_trials settings simulate sites teach);
    #[cfg(feature = "browser")]
    modules!(requests);
}
