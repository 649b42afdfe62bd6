//! The settings on how files are read, which several analyses share.

use crate::base::seq::{Convention, Strand};
use crate::formats::motifs::Orientation;
use crate::job::settings::{
    Declared, FileKind, Settings, Topic, Values, choice, choices, defaults, file, flag, group,
    number, settings, text, whole,
};

pub const GC_MATCHED: &str = "gc-matched";
pub const SHUFFLED: &str = "shuffled";
/// Central enrichment needs flanks to set the summit against.
pub const WIDE_WINDOW: u32 = 500;
/// This holds the sites of nearly all peaks, and little else.
pub const NARROW_WINDOW: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Centre {
    Summit,
    Midpoint,
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PeakOrder {
    Signal,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coordinates {
    Auto,
    ZeroBased,
    OneBased,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repeats {
    Auto,
    Keep,
}

/// A job settles `Auto` before its analysis reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StrandChoice {
    Auto,
    Both,
    Given,
}

impl StrandChoice {
    pub fn settled(self) -> Strand {
        Strand::given_if(self == Self::Given)
    }
}

choices! { StrandChoice { Auto = "auto", Both = "both", Given = "given" } }
choices! { Centre { Summit = "summit", Midpoint = "midpoint", Whole = "whole" } }
choices! { PeakOrder { Signal = "signal", File = "file" } }
choices! { Coordinates { Auto = "auto", ZeroBased = "0-based", OneBased = "1-based", None = "none" } }
choices! { Repeats { Auto = "auto", Keep = "keep" } }
choices! { Orientation { Auto = "auto", LetterRows = "letter-rows", PositionRows = "position-rows" } }

impl Coordinates {
    pub fn convention(self) -> Option<Convention> {
        match self {
            Self::ZeroBased => Some(Convention::ZeroBased),
            Self::OneBased => Some(Convention::OneBased),
            Self::Auto | Self::None => None,
        }
    }
}

pub fn genome() -> Declared<Option<String>> {
    file(None, &[], "Genome", "The genome that peaks or contacts refer to, as 2bit or FASTA")
        .under(Topic::Main)
        .usual_files(&[FileKind::Genome])
        .other_files(&[FileKind::Sequences])
}

pub fn genes(help: &'static str) -> Declared<Option<String>> {
    file(None, &[], "Genes", help).usual_files(&[FileKind::Genes]).other_files(&[FileKind::Peaks])
}

pub fn longest_loop() -> Declared<Option<String>> {
    text("Longest loop", "How far apart two anchors may lie, such as 5Mb; by default 2 Mb")
}

pub fn orientation() -> Declared<Orientation> {
    choice(Orientation::Auto, "4 x 4 matrices", "What the rows of an unlabelled 4 x 4 matrix are")
        .under(Topic::Reading)
}

pub fn columns() -> Declared<Option<String>> {
    text(
        "Columns",
        "Which column of a table is which, by name or number, such as summit=10,value=log2FC; FILE:ROLE=NAME for one file",
    ).under(Topic::Reading)
}

pub fn repeats() -> Declared<Repeats> {
    choice(
        Repeats::Auto,
        "Repeats",
        "Auto sets repeats and simple runs apart, unless the peaks sit on them; keep searches them like any DNA",
    ).under(Topic::Main)
}

pub fn strand() -> Declared<StrandChoice> {
    choice(
        StrandChoice::Auto,
        "Strand",
        "Given reads one strand, for RNA and stranded peaks; auto takes both, unless the motifs are RNA",
    ).under(Topic::Main)
    .per_input()
}

fn coordinates() -> Declared<Coordinates> {
    choice(
        Coordinates::Auto,
        "Coordinates",
        "How a peak file counts its starts; none ignores positions in FASTA headers",
    )
    .under(Topic::Reading)
}

settings! {
    /// How sequences are read, or cut from a genome.
    pub struct Windows {
        genome: Option<String> = genome(),
        genes: Option<String> = genes(
            "An annotation as GTF, GFF3 or BED12, for each peak's nearest gene, or for the promoters of a list of genes").under(Topic::Main),
        width: Option<u32> = whole(None, 10..=100_000, "Window",
            "bp to take around each peak; by default 500, or 200 for discover, the peak for scan, and 1,000 around a gene's start").under(Topic::Main)
            .for_peaks(),
        centre: Centre = choice(Centre::Summit, "Centre on",
            "The summit where the file has one, the peak's midpoint, or take whole peaks").under(Topic::Reading)
            .for_peaks()
            .per_input(),
        order: PeakOrder = choice(PeakOrder::Signal, "Rank peaks by",
            "Falling signal where the file has one, or the order in the file").under(Topic::Reading)
            .for_peaks(),
        coordinates: Coordinates = coordinates(),
        strand: StrandChoice = strand(),
        mask_lowercase: bool = flag("Mask lower case",
            "Treat lower-case letters, which usually mark repeats, as N").under(Topic::Reading),
    }
}

settings! {
    /// For an input that is held in memory, and so may have to be cut short.
    pub struct Sample {
        top: Option<u32> = whole(None, 5..=2_000_000, "Only the top",
            "Take only this many of the input: its first sequences, or its strongest peaks").under(Topic::Main)
            .per_input(),
        windows: Windows = group(),
    }
}

settings! {
    /// For an analysis that tests its input against a control.
    pub struct StudySettings {
        control: Option<String> = file(None, &[GC_MATCHED, SHUFFLED], "Control",
            "Unbound sequences or peaks, gc-matched windows of the genome, or shuffled; by default real DNA \
         where there is a genome or long flanks").under(Topic::Main)
            .unset("automatic")
            .other_files(&[FileKind::Sequences, FileKind::Peaks, FileKind::Protein]),
        repeats: Repeats = repeats(),
        bound: Option<String> = file(None, &[], "Bound list",
            "Ids or gene names of the input's bound sequences; the rest become the control")
            .usual_files(&[FileKind::Names])
            .per_input(),
        sample: Sample = group(),
    }
}

settings! {
    /// The positional prior.
    pub struct Occupancy {
        occupancy: Option<String> = file(None, &["input"], "Occupancy",
            "Nucleosomes as bedGraph, wig, bigWig or FASTQ qualities; input takes the input's own")
            .implying_method()
            .other_files(&[FileKind::Track])
            .usual_beside(&[FileKind::Sequences, FileKind::Peaks]),
        occupancy_strength: f64 = number(3.0, 0.0..=10.0, "Strength of the occupancy",
            "A site is e to this power times likelier in the open than under a nucleosome"),
        invert: bool = flag("Invert the occupancy",
            "High values favour sites, as for accessibility or conservation"),
    }
}

settings! {
    /// Which part of a contact map is read, and the files that come with it.
    pub struct MapPart {
        region: Option<String> = text("Region",
            "A chromosome, chr2:8Mb-48Mb, several with commas, or all; by default the longest to fold, and otherwise all")
            .per_input(),
        resolution: Option<String> = text("Resolution",
            "The size of a bin, such as 50000 or 50kb; by default one that suits the map")
            .per_input(),
        map: Option<String> = text("Map",
            "Which map of a file that holds several, such as a cell of an .scool; by default the first").under(Topic::Reading)
            .per_input(),
        bins: Option<String> = file(None, &[], "Bins",
            "The table of bins of a HiC-Pro matrix or a cooler dump, unless it lies beside it")
            .usual_files(&[FileKind::Bins])
            .other_files(&[FileKind::Track])
            .per_input(),
        weights: Option<String> = file(None, &[], "Weights",
            "The normalisation vector of a Juicer dump, unless it lies beside it")
            .usual_files(&[FileKind::Weights])
            .per_input(),
    }
}

settings! {
    /// All that bears on how one file is understood.
    pub struct Interpretation {
        coordinates: Coordinates = coordinates(),
        orientation: Orientation = orientation(),
        columns: Option<String> = columns(),
        map: MapPart = group(),
    }
}

impl MapPart {
    /// The region as it was given, unless it is of whole chromosomes.
    pub fn stretch_name(&self) -> Option<String> {
        self.region
            .as_deref()
            .filter(|region| region.contains(':'))
            .map(|region| region.trim().into())
    }
}

impl Interpretation {
    /// Takes its own from among any settings.
    pub fn among(given: &Values) -> crate::Result<Self> {
        let declared = Self::declared();
        let mut values = defaults(&declared);
        for setting in declared {
            if let Some(value) = given.get(&setting.name).filter(|value| !value.is_null()) {
                values.insert(setting.name.clone(), setting.check(value)?);
            }
        }
        Ok(Self::read(&values))
    }
}

/// How an analysis reads its sequences: the user's settings, with its own default for the window.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub windows: &'a Windows,
    /// The most records to take.
    pub top: usize,
    /// Nothing where peaks are taken whole, unless the user sets a width.
    pub usual_width: Option<u32>,
    /// Whether a table of results stands for its significant rows, and not for all of them.
    pub only_hits: bool,
}

impl Windows {
    pub fn strand(&self) -> Strand {
        self.strand.settled()
    }
}

impl Sample {
    pub fn reading(&self, usual_width: u32) -> Reading<'_> {
        let top = self.top.map_or(usize::MAX, |top| top as usize);
        Reading { windows: &self.windows, top, usual_width: Some(usual_width), only_hits: true }
    }
}

impl Reading<'_> {
    /// The same for a control, which is never cut short.
    pub fn uncut(self) -> Self {
        Self { top: usize::MAX, ..self.every_row() }
    }

    /// The same for an analysis that uses each row's value.
    pub fn every_row(self) -> Self {
        Self { only_hits: false, ..self }
    }

    /// Whether setting a width would have any effect.
    pub fn can_cut(self) -> bool {
        self.windows.centre != Centre::Whole
    }

    pub fn takes_whole(self) -> bool {
        !self.can_cut() || self.windows.width.or(self.usual_width).is_none()
    }

    /// The width of each window that is cut.
    pub fn width(self) -> u32 {
        self.windows.width.or(self.usual_width).unwrap_or(NARROW_WINDOW)
    }
}
