//! Libraries of known motifs: the bundled ones, files, and IUPAC strings.

use super::Files;
use crate::base::motif::Motif;
use crate::formats::motifs::{self, Motifs, Orientation};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, Source, quoted};
use crate::report::known_name;
use crate::report::stored::Input;
use crate::{Error, Notice, Notices, Result};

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
const JASPAR_RELEASE: &str = "JASPAR 2026 CORE";
const HOCOMOCO_RELEASE: &str = "HOCOMOCO 13 CORE";
const JASPAR_CREDIT: &str =
    "Known motifs are from JASPAR 2026 CORE (jaspar.elixir.no), under CC BY 4.0.";
const HOCOMOCO_CREDIT: &str = "Known motifs are from HOCOMOCO 13 CORE (hocomoco.autosome.org), under the WTFPL, which its authors allow to be treated as CC BY.";
pub const CREDITS: [&str; 2] = [JASPAR_CREDIT, HOCOMOCO_CREDIT];

/// What the licence of a bundled library asks a report to say, if this input is from one.
pub fn credit(input: &Input) -> Option<&'static str> {
    let credits = [(JASPAR_RELEASE, JASPAR_CREDIT), (HOCOMOCO_RELEASE, HOCOMOCO_CREDIT)];
    credits.into_iter().find(|(release, _)| input.summary.ends_with(release)).map(|found| found.1)
}

/// The paper to cite for the bundled library with this name.
pub fn reference(name: &str) -> Option<&'static str> {
    LIBRARIES.contains(&name).then_some(match name {
        HOCOMOCO => "Vorontsov IE et al. (2024). HOCOMOCO in 2024: a rebuild of the curated collection of binding models for human and mouse transcription factors. Nucleic Acids Research 52:D154-D163.",
        _ => "Ovek Baydar D et al. (2026). JASPAR 2026: expansion of transcription factor binding profiles and integration of deep learning models. Nucleic Acids Research 54:D184-D193.",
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

pub async fn read_bundled(files: &dyn Files, name: &str) -> Result<Motifs> {
    let bytes = files.library(&format!("{name}.transfac.gz")).await?;
    let library = motifs::read(&Source::in_memory(name, bytes), Orientation::Auto)?;
    let format = if name == HOCOMOCO { HOCOMOCO_RELEASE } else { JASPAR_RELEASE };
    Ok(Motifs { format, ..library })
}

/// The matrices of an id, with or without its version, or of a factor; or else the dimers that hold the factor.
fn matrices_of<'a>(word: &str, library: &'a [Motif]) -> Vec<&'a Motif> {
    let is_word = |name: &str| name.eq_ignore_ascii_case(word);
    let is_own = |motif: &&Motif| {
        is_word(&motif.id)
            || motif.id.split('.').next().is_some_and(is_word)
            || is_word(&motif.name)
    };
    match Vec::from_iter(library.iter().filter(is_own)) {
        own if own.is_empty() => {
            library.iter().filter(|motif| motif.name.split("::").any(is_word)).collect()
        }
        own => own,
    }
}

/// Factors of the default library and IUPAC strings, with commas between. `missing` says that there is no such file.
async fn read_named(
    files: &dyn Files,
    list: &str,
    orientation: Orientation,
    missing: Error,
) -> Result<Motifs> {
    /// Names such as MYC and MAX are IUPAC strings too, but none is longer than this.
    const LONGEST_DOUBTFUL: usize = 5;
    let typed = motifs::parse(list, orientation);
    let words = || list.split(',').map(str::trim).filter(|word| !word.is_empty());
    let is_path = typed.is_err() && list.contains(['/', '\\']);
    if is_path || typed.is_ok() && words().all(|word| word.len() > LONGEST_DOUBTFUL) {
        return typed.map_err(|_| missing);
    }
    let library = read_bundled(files, LIBRARIES[0]).await?;
    let (mut chosen, mut warnings) = (Vec::<Motif>::new(), Notices::default());
    for word in words() {
        let found = matrices_of(word, &library.motifs);
        let ids: Vec<String> = found.iter().map(|motif| known_name(motif)).collect();
        let motif = match (motifs::parse(word, orientation), found.first()) {
            (Ok(mut letters), known) => {
                warnings.extend(known.map(|known| {
                    format!("{word} was read as IUPAC letters. For the factor, give {}.", known.id)
                }));
                letters.motifs.pop()
            }
            (Err(_), Some(&first)) => {
                let is_dimer = first
                    .name
                    .split("::")
                    .any(|part| part != first.name && part.eq_ignore_ascii_case(word));
                if ids.len() > 1 || is_dimer {
                    let others =
                        format!(" JASPAR also has {}; give an id to choose.", ids[1..].join(", "));
                    let others = if ids.len() > 1 { others.as_str() } else { "" };
                    warnings.push(Notice::routine(format!(
                        "{word} was taken to be {}.{others}",
                        ids[0]
                    )));
                }
                Some(first.clone())
            }
            (Err(_), None) if typed.is_ok() => None,
            (Err(_), None) if word == list && word.contains('.') && !word.starts_with("MA") => {
                return Err(missing);
            }
            (Err(_), None) => {
                let cause = format!(
                    "{} is no file, and no factor of {}",
                    quoted(word),
                    title(LIBRARIES[0])
                );
                let remedy =
                    "Give a motif file, names or ids such as CTCF,MA0035.5, or IUPAC letters";
                return Err(Error::refused(cause, remedy));
            }
        };
        chosen.extend(motif.filter(|motif| chosen.iter().all(|other| other.id != motif.id)));
    }
    match typed {
        Ok(typed) => Ok(Motifs { warnings: typed.warnings.and(warnings), ..typed }),
        Err(_) if chosen.is_empty() => Err(missing),
        Err(_) => Ok(Motifs { motifs: chosen, warnings, ..library }),
    }
}

/// A bundled library, a file, or else factors and IUPAC strings in place of the name.
pub async fn read_library(
    files: &dyn Files,
    name: &str,
    orientation: Orientation,
) -> Result<Motifs> {
    if LIBRARIES.contains(&name) {
        return read_bundled(files, name).await;
    }
    let source = match files.open(name) {
        Ok(source) => source,
        Err(_) if name.starts_with("jaspar-") && !name.contains('.') => {
            let remedy = format!("Give a file, or one of {}", LIBRARIES.join(", "));
            return Err(Error::refused("there is no such library", remedy).in_file(name));
        }
        Err(missing) => return read_named(files, name, orientation, missing).await,
    };
    match sniff(&source) {
        Ok(kind @ (FileKind::Peaks | FileKind::Genome)) => Err(source
            .refuse(format!("this holds {}, not motifs", kind.noun()), "Give a motif file here")),
        _ => motifs::read(&source, orientation),
    }
}

/// What the licence asks for, if a bundled library has this name.
pub fn credit_of_bundled(name: &str) -> Option<&'static str> {
    let credit = if name == HOCOMOCO { HOCOMOCO_CREDIT } else { JASPAR_CREDIT };
    LIBRARIES.contains(&name).then_some(credit)
}
