//! Reading motifs for the public interface, which `crate::motifs` presents.

pub use crate::base::motif::{Matrix, Motif};
pub use crate::formats::motifs::{MotifFormat, Orientation};

use crate::formats::{self, Source, quoted};
use crate::job::input::library::{LIBRARIES, read_library};
use crate::job::runtime::Memory;
use crate::{Error, Result};

/// What a file of motifs holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MotifFile {
    /// In the order of the file.
    pub motifs: Vec<Motif>,
    /// Whatever was skipped or assumed in reading it.
    pub warnings: Vec<String>,
}

/// Reads MEME, STREME, DREME, JASPAR, TRANSFAC, HOMER, CIS-BP, HOCOMOCO, UniPROBE or IUPAC strings,
/// plain or gzipped. `name` is for messages.
///
/// # Errors
/// Refuses a malformed file with its line, and a 4 x 4 matrix that could lie either way.
pub fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Result<MotifFile> {
    read_oriented(name, bytes, Orientation::Auto)
}

/// As [`read`], for a file with bare 4 x 4 matrices.
///
/// # Errors
/// Refuses a malformed file with its line.
pub fn read_oriented(
    name: &str,
    bytes: impl Into<Vec<u8>>,
    orientation: Orientation,
) -> Result<MotifFile> {
    let file = formats::motifs::read(&Source::in_memory(name, bytes), orientation)?;
    Ok(MotifFile { motifs: file.motifs, warnings: file.warnings.texts() })
}

/// A part of JASPAR CORE, which is under CC BY 4.0: `jaspar-vertebrates`, `-plants`, `-insects`,
/// `-fungi`, `-nematodes`, `-urochordates` or `-diatoms`. Or `hocomoco`, which is HOCOMOCO 13 CORE.
///
/// # Errors
/// Refuses any other name. It fails on WebAssembly, whose builds do not carry the libraries.
pub fn bundled(name: &str) -> Result<Vec<Motif>> {
    if !LIBRARIES.contains(&name) {
        let remedy = format!("Give one of {}", LIBRARIES.join(", "));
        return Err(Error::refused(format!("{} is no bundled library", quoted(name)), remedy));
    }
    Ok(pollster::block_on(read_library(&Memory::new(&[]), name, Orientation::Auto))?.motifs)
}
