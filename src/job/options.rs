//! Every setting of a job, declared once. The command line, the forms and the script API are all
//! built from this table.

use super::settings::{
    Analysis, Analysis::*, Backend, Centre, Coordinates, Method, PeakOrder, Test,
};
use crate::{discover::RankBy, formats::motifs::Orientation};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accepts {
    /// A file, or one of these words.
    File(&'static [&'static str]),
    Choice(&'static [&'static str]),
    Whole(u64, u64),
    Number(f64, f64),
    Text,
    Flag,
}

#[derive(Debug, PartialEq)]
pub struct Setting {
    field: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub accepts: Accepts,
    pub analyses: &'static [Analysis],
}

impl Setting {
    /// The long option, and the key in the script API.
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }
}

macro_rules! settings {
    ($($field:ident: $type:ty = $default:expr, $accepts:expr, $analyses:expr, $label:literal, $help:literal;)*) => {
        /// An analysis with its input and settings.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub struct Job {
            pub(crate) analysis: Analysis,
            pub(crate) input: String,
            $(pub(crate) $field: $type,)*
        }

        impl Job {
            pub(super) fn with_defaults(analysis: Analysis, input: String) -> Self {
                Self { analysis, input, $($field: $default,)* }
            }
        }

        pub const SETTINGS: &[Setting] = {
            use Accepts::*;
            &[$(Setting {
                field: stringify!($field),
                label: $label,
                help: $help,
                accepts: $accepts,
                analyses: $analyses,
            },)*]
        };
    };
}

pub const LIBRARIES: &[&str] = &[
    "jaspar-vertebrates",
    "jaspar-plants",
    "jaspar-insects",
    "jaspar-fungi",
    "jaspar-nematodes",
    "jaspar-urochordates",
    "jaspar-diatoms",
];
pub const GC_MATCHED: &str = "gc-matched";

const DISCOVERING: &[Analysis] = &[Analyze, Discover];
const TESTING: &[Analysis] = &[Analyze, Discover, Enrich];
const ON_SEQUENCES: &[Analysis] = &[Analyze, Discover, Enrich, Scan];
const WITH_LIBRARY: &[Analysis] = &[Analyze, Discover, Enrich, Scan, Compare];

settings! {
    library: String = LIBRARIES[0].into(), File(LIBRARIES), WITH_LIBRARY, "Known motifs",
        "A bundled JASPAR library, a motif file, or IUPAC strings such as TGASTCA";
    genome: Option<String> = None, File(&[]), ON_SEQUENCES, "Genome",
        "The genome that peaks refer to, as 2bit or FASTA";
    control: Option<String> = None, File(&[GC_MATCHED]), TESTING, "Control",
        "Unbound sequences or peaks, or gc-matched for windows drawn from the genome";

    method: Method = Method::Seme, Choice(&["seme"]), DISCOVERING, "Method",
        "How motifs are discovered";
    motifs: u32 = 6, Whole(1, 50), DISCOVERING, "Motifs",
        "The most motifs to report";
    max_width: u32 = 30, Whole(6, 50), DISCOVERING, "Widest motif",
        "The widest that a motif may grow, in bp";
    seeds: Option<String> = None, Text, DISCOVERING, "Starting words",
        "IUPAC words to start from in place of the enriched ones, separated by commas";
    rank_by: RankBy = RankBy::Auc, Choice(&["auc", "zscore"]), DISCOVERING, "Rank motifs by",
        "AUC suits short peaks that mostly hold a site; the Z-score suits rare motifs";
    search_width: Option<u32> = None, Whole(10, 1_000_000), DISCOVERING, "Searched centre",
        "Search only this many central bp; by default 200 for long, centred windows, else all";
    test: Test = Test::Auto, Choice(&["auto", "central", "control"]), &[Analyze, Enrich], "Enrichment test",
        "Central needs summits; control suits promoters, and shuffles them if there is no control";

    pvalue: f64 = 1e-4, Number(1e-30, 1.0), &[Scan], "P-value",
        "The largest p-value of a site";
    background: String = "uniform".into(), File(&["uniform", "input"]), &[Scan], "Background",
        "Letter frequencies: uniform, those of the whole input, or a MEME background file";
    backend: Backend = Backend::Auto, Choice(&["auto", "cpu", "gpu"]), &[Analyze, Enrich, Scan], "Back end",
        "Where scans run; auto times both and takes the faster";
    matches: u32 = 10, Whole(1, 50_000), &[Compare], "Matches",
        "The most matches to list for each motif";
    similarity: f64 = 0.8, Number(0.0, 1.0), &[Compare], "Grouping",
        "The correlation at which two of the given motifs count as one";

    width: Option<u32> = None, Whole(10, 100_000), ON_SEQUENCES, "Window",
        "bp to take around each peak; by default 500, or 200 for discover, or the peak for scan";
    centre: Centre = Centre::Summit, Choice(&["summit", "midpoint", "whole"]), ON_SEQUENCES, "Centre on",
        "The summit where the file has one, the peak's midpoint, or take whole peaks";
    order: PeakOrder = PeakOrder::Signal, Choice(&["signal", "file"]), ON_SEQUENCES, "Rank peaks by",
        "Falling signal where the file has one, or the order in the file";
    coordinates: Coordinates = Coordinates::Auto, Choice(&["auto", "0-based", "1-based", "none"]),
        ON_SEQUENCES, "Coordinates",
        "How a peak file counts its starts; none ignores positions in FASTA headers";
    mask_lowercase: bool = false, Flag, ON_SEQUENCES, "Mask lower case",
        "Treat lower-case letters, which usually mark repeats, as N";
    orientation: Orientation = Orientation::Auto, Choice(&["auto", "letter-rows", "position-rows"]),
        WITH_LIBRARY, "4 x 4 matrices",
        "What the rows of an unlabelled 4 x 4 matrix are";

    seed: u64 = 1, Whole(0, (1 << 53) - 1), &Analysis::ALL, "Random seed",
        "The same input and seed give the same report";
    workers: Option<u32> = None, Whole(1, 256), &Analysis::ALL, "Workers",
        "How many cores to use; the report does not depend on it";
}
