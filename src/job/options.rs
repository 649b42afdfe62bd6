//! Every setting of a job, declared once. The command line, the forms and the script API are all
//! built from this table.

use super::settings::{
    Analysis, Analysis::*, Backend, Balance, Centre, Coordinates, Measure, Method, PeakOrder,
    Regression, Repeats, Test,
};
use crate::{
    composite::model::Combine,
    discover::{RankBy, words::Statistic},
    formats::motifs::Orientation,
    hic::sdp::Program,
};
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
    /// The methods of discovery that it bears on; none where it does not depend on the method.
    pub fn methods(&self) -> &'static [&'static str] {
        match self.field {
            "seeds" => &["seme"],
            "rank_by" | "search_width" => &["seme", "xprime", "gibbs"],
            "prior" | "prior_strength" | "occupancy" | "occupancy_strength" | "invert"
            | "motif_width" | "posterior" | "correlation" => &["xprime", "gibbs"],
            "burn_in" | "sweeps" => &["gibbs"],
            "word_width" | "wildcards" | "word_gap" | "statistic" => &["words"],
            _ => &[],
        }
    }

    pub fn bears_on(&self, analysis: Analysis, method: &str) -> bool {
        !DISCOVERING.contains(&analysis)
            || self.methods().is_empty()
            || self.methods().contains(&method)
    }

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
pub const SHUFFLED: &str = "shuffled";

/// The settings that bear on how a file is understood.
pub const READING: [&str; 6] =
    ["orientation", "coordinates", "region", "resolution", "bins", "weights"];

const DISCOVERING: &[Analysis] = &[Analyze, Discover];
const TESTING: &[Analysis] = &[Analyze, Discover, Enrich, Pairs, Modules];
const WITH_OCCUPANCY: &[Analysis] = &[Analyze, Discover, Score];
const ON_SEQUENCES: &[Analysis] = &[Analyze, Discover, Enrich, Scan, Pairs, Modules, Score];

settings! {
    library: String = LIBRARIES[0].into(), File(LIBRARIES), &Analysis::ALL, "Known motifs",
        "A bundled JASPAR library, a motif file, IUPAC strings such as TGASTCA, or PROSITE patterns";
    genome: Option<String> = None, File(&[]), &[Analyze, Discover, Enrich, Scan, Fold, Pairs, Modules, Score], "Genome",
        "The genome that peaks or contacts refer to, as 2bit or FASTA";
    control: Option<String> = None, File(&[GC_MATCHED, SHUFFLED]), TESTING, "Control",
        "Unbound sequences or peaks, gc-matched windows of the genome, or shuffled; by default real DNA \
         where there is a genome or long flanks";
    repeats: Repeats = Repeats::Auto, Choice(&["auto", "keep"]), TESTING, "Repeats",
        "Auto sets repeats and simple runs apart, unless the peaks sit on them; keep searches them like any DNA";

    bound: Option<String> = None, File(&[]), TESTING, "Bound list",
        "Ids or gene names of the input's bound sequences; the rest become the control";

    method: Method = Method::Seme, Choice(&["seme", "xprime", "gibbs", "words"]), DISCOVERING, "Method",
        "SEME suits peaks. Take xprime if you know part of the answer or the chromatin, gibbs for its \
         error bars, and words for a gene list against all other regions";
    motifs: Option<u32> = None, Whole(1, 50), DISCOVERING, "Motifs",
        "The most motifs to report; by default all that SEME finds significant, or 6 of another method";
    max_width: u32 = 30, Whole(6, 50), DISCOVERING, "Widest motif",
        "The widest that a motif may grow, in bp";
    seeds: Option<String> = None, Text, DISCOVERING, "Starting words",
        "IUPAC words to start from in place of the enriched ones, separated by commas";
    rank_by: RankBy = RankBy::Auc, Choice(&["auc", "zscore"]), DISCOVERING, "Rank motifs by",
        "AUC suits short peaks that mostly hold a site; the Z-score suits rare motifs";
    search_width: Option<u32> = None, Whole(10, 1_000_000), &[Analyze, Discover, Pairs], "Searched centre",
        "Search only this many central bp; by default the data choose";
    prior: Option<String> = None, Text, DISCOVERING, "Prior",
        "Motifs that you expect: names from the library, a motif file, or letters such as NNGGANNN";
    prior_strength: f64 = 10.0, Number(0.0, 1e6), DISCOVERING, "Strength of the prior",
        "How many sites the prior is worth";
    occupancy: Option<String> = None, File(&["input"]), WITH_OCCUPANCY, "Occupancy",
        "Nucleosomes as bedGraph, wig, bigWig or FASTQ qualities; input takes the input's own";
    occupancy_strength: f64 = 3.0, Number(0.0, 10.0), WITH_OCCUPANCY, "Strength of the occupancy",
        "A site is e to this power times likelier in the open than under a nucleosome";
    invert: bool = false, Flag, WITH_OCCUPANCY, "Invert the occupancy",
        "High values favour sites, as for accessibility or conservation";
    motif_width: Option<u32> = None, Whole(4, 50), DISCOVERING, "Width of new motifs",
        "By default each finds its own";
    posterior: Option<f64> = None, Number(0.01, 1.0), DISCOVERING, "Posterior of a site",
        "The least for a site to be listed; by default 0.45, or 0.03 for a motif with a prior";
    correlation: bool = false, Flag, DISCOVERING, "Correlation factor",
        "Let pairs of columns depend on each other";
    burn_in: u32 = 200, Whole(0, 100_000), DISCOVERING, "Burn-in",
        "Sweeps of the Gibbs sampler that are thrown away";
    sweeps: u32 = 800, Whole(10, 100_000), DISCOVERING, "Sweeps",
        "Sweeps that are kept after those";
    word_width: u32 = 7, Whole(4, 10), DISCOVERING, "Word width",
        "The letters in a word";
    wildcards: u32 = 2, Whole(0, 2), DISCOVERING, "Wildcards",
        "The most letters of a word that may stand for two bases or for any";
    word_gap: u32 = 15, Whole(0, 15), DISCOVERING, "Longest gap",
        "Spaced words have two halves of 3 letters, up to this far apart";
    statistic: Statistic = Statistic::Binomial, Choice(&["binomial", "hypergeometric", "sum-of-products"]),
        DISCOVERING, "Test of words",
        "The hypergeometric test alone takes no account of the regions' lengths";
    test: Test = Test::Auto, Choice(&["auto", "central", "control"]), &[Analyze, Enrich], "Enrichment test",
        "Central needs summits; control suits promoters, and shuffles them if there is no control";

    boxes: u32 = 2, Whole(2, 6), &[Pairs], "Boxes",
        "How many words a pattern has";
    max_gap: u32 = 30, Whole(0, 500), &[Analyze, Pairs], "Largest gap",
        "The most bp between two boxes of a pattern";
    patterns: u32 = 10, Whole(1, 60), &[Pairs], "Patterns",
        "The most patterns to report";
    pair: Option<String> = None, Text, &[Pairs], "Two motifs",
        "Only test the spacing of these: names from the library or IUPAC letters, such as GATA1,CTG";
    complete: bool = false, Flag, &[Pairs], "Complete occurrences",
        "Also count the occurrences that hold a shorter one";
    all_maximal: bool = false, Flag, &[Pairs], "All maximal words",
        "Combine every frequent word, not only representatives; much slower";

    components: u32 = 2, Whole(1, 6), &[Modules], "Components",
        "How many single motifs a module has";
    needed: Option<u32> = None, Whole(1, 6), &[Modules], "Components needed",
        "How many of them a sequence must hold; by default all";
    ordered: bool = false, Flag, &[Modules], "Ordered",
        "The components keep their order";
    max_distance: Option<u32> = None, Whole(0, 1_000_000), &[Modules], "Largest distance",
        "The most letters between neighbouring components; by default any";
    window: Option<u32> = None, Whole(1, 1_000_000), &[Modules], "Module window",
        "The most letters that a whole module spans; by default any";
    subfamilies: bool = false, Flag, &[Modules], "Two subfamilies",
        "Add a second module for the sequences that the first leaves out";
    measure: Measure = Measure::Background, Choice(&["background", "parts"]), &[Modules], "Significance against",
        "Random sequence, or what the components' own supports predict";
    min_support: Option<f64> = None, Number(0.0, 1.0), &[Modules], "Least support",
        "As a share of the sequences; by default 0.2 for enumerated patterns and 0.05 for a large library";
    site_pvalue: f64 = 5e-4, Number(1e-12, 0.01), &[Pairs, Modules, Score], "P-value of a site",
        "The loosest match to a matrix that counts";

    models: Option<String> = None, File(&[]), &[Score], "Models",
        "The report.json of discover, pairs or modules; by default the known motifs";
    values: Option<String> = None, File(&[]), &[Score], "Values",
        "A table of each sequence's name and its value, such as expression";
    combine: Combine = Combine::Best, Choice(&["best", "sum"]), &[Score], "Score by",
        "A sequence's best occurrence, or the sum of them";
    regression: Regression = Regression::Auto, Choice(&["auto", "linear", "logistic"]), &[Score], "Regression",
        "Auto takes logistic for values of two classes";

    pvalue: f64 = 1e-4, Number(1e-30, 1.0), &[Scan, Fold], "P-value",
        "The largest p-value of a site";
    background: String = "uniform".into(), File(&["uniform", "input"]), &[Scan], "Background",
        "Letter frequencies: uniform, those of the whole input, or a MEME background file";
    backend: Backend = Backend::Auto, Choice(&["auto", "cpu", "gpu"]), &[Analyze, Enrich, Scan], "Back end",
        "Where scans run; auto times both and takes the faster";
    matches: u32 = 10, Whole(1, 50_000), &[Compare], "Matches",
        "The most matches to list for each motif";
    similarity: f64 = 0.8, Number(0.0, 1.0), &[Compare], "Grouping",
        "The correlation at which two of the given motifs count as one";

    region: Option<String> = None, Text, &[Fold], "Region",
        "A chromosome, chr2:8Mb-48Mb, several with commas, or all; by default the longest";
    resolution: Option<String> = None, Text, &[Fold], "Resolution",
        "The size of a bin, such as 50000 or 50kb; by default one that suits the map";
    balance: Balance = Balance::Auto, Choice(&["auto", "ice", "none"]), &[Fold], "Balancing",
        "Auto takes stored weights, or else ICE for raw counts";
    paint: Option<String> = None, Text, &[Fold], "Paint a motif",
        "A name or id from the library, a motif file or IUPAC letters, to count in the genome";
    track: Option<String> = None, File(&[]), &[Fold], "Track",
        "Peaks, bedGraph, wig or bigWig to paint on the structure";
    alpha: Option<f64> = None, Number(0.1, 3.0), &[Fold], "Alpha",
        "Distance is contacts to the power of minus alpha; by default it is searched for";
    program: Program = Program::Quadratic, Choice(&["quadratic", "linear"]), &[Fold], "Program",
        "The semidefinite program; the linear one resists outliers, and takes longer";
    versus: Option<String> = None, File(&[]), &[Fold], "Second map",
        "Another contact map, or a structure.tsv, to superpose";
    versus_resolution: Option<String> = None, Text, &[Fold], "Second resolution",
        "Superpose the second map, or else the same one, at this resolution";
    bins: Option<String> = None, File(&[]), &[Fold], "Bins",
        "The table of bins of a HiC-Pro matrix, unless it lies beside it";
    weights: Option<String> = None, File(&[]), &[Fold], "Weights",
        "The normalisation vector of a Juicer dump, unless it lies beside it";

    top: Option<u32> = None, Whole(5, 2_000_000), &[Analyze, Discover, Enrich, Pairs, Modules, Score], "Only the top",
        "Take only this many of the input: its first sequences, or its strongest peaks";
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
        &Analysis::ALL, "4 x 4 matrices",
        "What the rows of an unlabelled 4 x 4 matrix are";

    seed: u64 = 1, Whole(0, (1 << 53) - 1), &Analysis::ALL, "Random seed",
        "The same input and seed give the same report";
    workers: Option<u32> = None, Whole(1, 256), &Analysis::ALL, "Workers",
        "How many cores to use; the report does not depend on it";
}
