//! Libraries of known motifs: the bundled ones, files, and IUPAC strings.

use super::Files;
use crate::{
    Error, Result,
    formats::{
        FileKind, Source,
        motifs::{self, Motifs, Orientation},
        sniff::sniff,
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
    HOCOMOCO,
];
const HOCOMOCO: &str = "hocomoco";
const JASPAR_CREDIT: &str =
    "Known motifs are from JASPAR 2026 CORE (jaspar.elixir.no), under CC BY 4.0.";
const HOCOMOCO_CREDIT: &str = "Known motifs are from HOCOMOCO 13 CORE (hocomoco.autosome.org), under the WTFPL, which its authors allow to be treated as CC BY.";
pub const CREDITS: [&str; 2] = [JASPAR_CREDIT, HOCOMOCO_CREDIT];

/// What the licence of the bundled library with this name asks a report to say.
pub fn credit(name: &str) -> Option<&'static str> {
    LIBRARIES.contains(&name).then_some(if name == HOCOMOCO {
        HOCOMOCO_CREDIT
    } else {
        JASPAR_CREDIT
    })
}

/// The bundled library for an organism of the common assemblies.
pub fn suited_to(organism: &str) -> &'static str {
    match organism {
        "Arabidopsis" => "jaspar-plants",
        "Fly" => "jaspar-insects",
        "Yeast" => "jaspar-fungi",
        "Worm" => "jaspar-nematodes",
        _ => LIBRARIES[0],
    }
}

/// What a menu calls a bundled library.
pub fn title(name: &str) -> String {
    if name == HOCOMOCO {
        "HOCOMOCO human and mouse".into()
    } else {
        name.replace("jaspar-", "JASPAR ")
    }
}

/// A bundled library, a file, or else IUPAC strings in place of the name.
pub async fn read_library(
    files: &dyn Files,
    name: &str,
    orientation: Orientation,
) -> Result<Motifs> {
    if LIBRARIES.contains(&name) {
        let bytes = files.library(&format!("{name}.transfac.gz")).await?;
        let library = motifs::read(&Source::in_memory(name, bytes), orientation)?;
        let format = if name == HOCOMOCO { "HOCOMOCO 13 CORE" } else { "JASPAR 2026 CORE" };
        return Ok(Motifs { format, ..library });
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
        Ok(kind @ (FileKind::Peaks | FileKind::Genome)) => Err(source
            .refuse(format!("this holds {}, not motifs", kind.noun()), "Give a motif file here")),
        _ => motifs::read(&source, orientation),
    }
}
