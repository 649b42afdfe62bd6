//! The settings of `fold`.

use crate::analyses::scan::pvalue;
use crate::hic::sdp::Program;
use crate::job::input::settings::{MapPart, genes, genome};
use crate::job::settings::{FileKind, choice, choices, file, group, number, settings, text, whole};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Balance {
    Auto,
    Ice,
    None,
}

choices! { Balance { Auto = "auto", Ice = "ice", None = "none" } }
choices! { Program { Quadratic = "quadratic", Linear = "linear" } }

settings! {
    pub struct Settings {
        part: MapPart = group(),
        balance: Balance = choice(Balance::Auto, "Balancing",
            "Auto takes stored weights, or else ICE for raw counts"),
        paint: Option<String> = text("Paint a motif",
            "A name or id from the library, a motif file or IUPAC letters, to count in the genome")
            .other_files(&[FileKind::Motifs])
            .usual_beside(&[FileKind::Contacts]),
        genome: Option<String> = genome(),
        pvalue: f64 = pvalue(),
        track: Option<String> = file(None, &[], "Track",
            "Peaks, bedGraph, wig or bigWig to paint on the structure")
            .usual_files(&[FileKind::Track])
            .other_files(&[FileKind::Peaks])
            .usual_beside(&[FileKind::Contacts]),
        genes: Option<String> = genes(
            "An annotation as GTF, GFF3 or BED12, to show beside the map and to tell compartment A from B"),
        ensemble: Option<u32> = whole(None, 1..=9999, "Single cells",
            "Also fit a population of cells to the map, and draw this many of them; by default none"),
        alpha: Option<f64> = number(None, 0.1..=3.0, "Alpha",
            "Distance is contacts to the power of minus alpha; by default it is searched for"),
        program: Program = choice(Program::Quadratic, "Program",
            "The semidefinite program; the linear one resists outliers, and takes longer"),
        versus: Option<String> = file(None, &[], "Second map",
            "Another contact map, or a structure.tsv, to superpose")
            .usual_files(&[FileKind::Structure])
            .other_files(&[FileKind::Contacts])
            .per_input(),
        versus_resolution: Option<String> = text("Second resolution",
            "Superpose the second map, or else the same one, at this resolution"),
    }
}
