//! Libraries of known motifs: the bundled ones, files, and IUPAC strings.

use super::Files;
use crate::{
    Error, Result,
    formats::{
        Source,
        motifs::{self, Motifs, Orientation},
        sniff::{Kind, sniff},
    },
};

pub const LIBRARIES: &[&str] = &[
    "jaspar-vertebrates",
    "jaspar-plants",
    "jaspar-insects",
    "jaspar-fungi",
    "jaspar-nematodes",
    "jaspar-urochordates",
    "jaspar-diatoms",
];
pub const JASPAR_CREDIT: &str =
    "Known motifs are from JASPAR 2026 CORE (jaspar.elixir.no), under CC BY 4.0.";

/// What the licence of the bundled library with this name asks a report to say.
pub fn credit(name: &str) -> Option<&'static str> {
    LIBRARIES.contains(&name).then_some(JASPAR_CREDIT)
}

/// A bundled library, a file, or else IUPAC strings in place of the name.
pub async fn read_library(
    files: &impl Files,
    name: &str,
    orientation: Orientation,
) -> Result<Motifs> {
    if LIBRARIES.contains(&name) {
        let bytes = files.library(&format!("{name}.transfac.gz")).await?;
        let library = motifs::read(&Source::in_memory(name, bytes), orientation)?;
        return Ok(Motifs { format: "JASPAR 2026 CORE", ..library });
    }
    let source = match files.open(name) {
        Ok(source) => source,
        Err(_) if name.starts_with("jaspar-") && !name.contains('.') => {
            let remedy = format!("Give a file, or one of {}", LIBRARIES.join(", "));
            return Err(Error::refused("there is no such library", remedy).in_file(name));
        }
        Err(missing) => return motifs::parse(name, orientation).map_err(|_| missing),
    };
    match sniff(&source) {
        Ok(kind @ (Kind::Peaks | Kind::TwoBit | Kind::FastaGenome)) => Err(source
            .refuse(format!("this holds {}, not motifs", kind.noun()), "Give a motif file here")),
        _ => motifs::read(&source, orientation),
    }
}
