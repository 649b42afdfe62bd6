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

mod error;
mod stats;

mod seq;

mod repeats;

mod motif;

mod scan;

mod enrich;

mod discover;

mod composite;

mod hic;

mod simulate;

mod formats;

mod job;

mod report;

mod teach;

mod in_memory;
#[cfg(feature = "browser")]
mod link;

pub use error::Error;
use error::Result;
pub use in_memory::{Job, Results, run};

/// What this package's own binaries and tests need. It is no part of the public interface, and
/// changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        formats::{ReadAt, Source, counted, grouped, motifs, project},
        hic::{Contacts, Point, distance, superpose::superpose},
        in_memory::Memory,
        job::{
            ContactFacts, Inspection, Job, Outcome, Report, capacity, execute, fold, grammar, host,
            inspect, options, read_library, report, roster, settings, sites, trials, wire,
        },
        motif::{Matrix, Motif, search::search, similarity::divergence},
        report::{
            JASPAR_CREDIT, file_names, file_stem, fold::model, logo, site_map::site_map, table,
            view, write_file,
        },
        scan::{Hit, Matcher, packed, scalar::scan as scalar_scan, scan as simd_scan},
        seq::{Sequences, alphabet, shuffled},
        stats::{Random, random, spearman},
    };

    pub mod teach {
        pub use crate::teach::*;
    }

    pub mod simulate {
        pub use crate::simulate::*;
    }

    #[cfg(feature = "browser")]
    pub mod link {
        pub use crate::link::*;
    }
}
