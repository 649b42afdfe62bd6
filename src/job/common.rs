//! The settings that every analysis has, and single ones that several share.

use crate::base::tasks::Backend;
use crate::formats::motifs::Orientation;
use crate::job::input::library::LIBRARIES;
use crate::job::input::settings::{columns, orientation};
use crate::job::settings::{
    Declared, FileKind, Topic, choice, choices, file, number, settings, whole,
};

choices! { Backend { Auto = "auto", Cpu = "cpu", Gpu = "gpu" } }

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figures {
    None,
    Svg,
}

choices! { Figures { None = "none", Svg = "svg" } }

pub const FIGURES: &str = "figures";
/// Loose enough for the weak sites that come in pairs and modules.
pub const SITE_PVALUE: f64 = 5e-4;
/// The largest whole number that JavaScript holds exactly.
const LARGEST_SEED: u64 = (1 << 53) - 1;

settings! {
    pub struct Library {
        library: String = file(LIBRARIES[0].into(), LIBRARIES, "Known motifs",
            "A bundled library of JASPAR or HOCOMOCO, a motif file, factors such as CTCF,GATA1, IUPAC strings such as TGASTCA, or PROSITE patterns").under(Topic::Main)
            .unset("automatic")
            .usual_files(&[FileKind::Motifs, FileKind::Patterns])
            .other_files(&[FileKind::Sequences]),
    }
}

settings! {
    pub struct Common {
        orientation: Orientation = orientation(),
        columns: Option<String> = columns(),
        figures: Figures = choice(Figures::None, "Figures as files",
            "Also write each figure as a file, with its text as text").under(Topic::Computing),
        seed: u64 = whole(1, 0..=LARGEST_SEED, "Random seed",
            "The same input and seed give the same report").under(Topic::Computing),
        workers: Option<u32> = whole(None, 1..=256, "Workers",
            "How many cores to use; the report does not depend on it").under(Topic::Computing),
    }
}

pub fn backend() -> Declared<Backend> {
    choice(Backend::Auto, "Back end", "Where scans run; auto times both and takes the faster")
        .under(Topic::Computing)
}

pub fn search_width() -> Declared<Option<u32>> {
    whole(
        None,
        10..=1_000_000,
        "Searched centre",
        "Search only this many central bp; by default the data choose",
    )
}

pub fn site_pvalue() -> Declared<f64> {
    number(
        SITE_PVALUE,
        1e-12..=0.01,
        "P-value of a site",
        "The loosest match to a matrix that counts",
    )
}
