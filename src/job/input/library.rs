//! Libraries of known motifs: the bundled ones, files, and IUPAC strings.

use super::Files;
use crate::base::motif::{Motif, naming};
use crate::formats::motifs::{self, Motifs, Orientation};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, Source, Text, limits, quoted};
use crate::report::known_name;
use crate::report::stored::Input;
use crate::{Error, Notice, Notices, Result};
use std::collections::BTreeMap;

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
pub const HOCOMOCO: &str = "hocomoco";
const JASPAR_RELEASE: &str = "JASPAR 2026 CORE";
const HOCOMOCO_RELEASE: &str = "HOCOMOCO 13 CORE";
const JASPAR_CREDIT: &str =
    "Known motifs are from JASPAR 2026 CORE (jaspar.elixir.no), under CC BY 4.0.";
const HOCOMOCO_CREDIT: &str = "Known motifs are from HOCOMOCO 13 CORE (hocomoco.autosome.org), under the WTFPL, which its authors allow to be treated as CC BY.";
pub const CREDITS: [&str; 2] = [JASPAR_CREDIT, HOCOMOCO_CREDIT];

/// The name of a bundled library of the release that this input is from, if any.
fn bundled(input: &Input) -> Option<&'static str> {
    let releases = [(JASPAR_RELEASE, LIBRARIES[0]), (HOCOMOCO_RELEASE, HOCOMOCO)];
    releases.into_iter().find(|(release, _)| input.summary.ends_with(release)).map(|found| found.1)
}

/// What the licence of a bundled library asks a report to say, if this input is from one.
pub fn credit(input: &Input) -> Option<&'static str> {
    credit_of_bundled(bundled(input)?)
}

/// What the licence asks for, if a bundled library has this name.
pub fn credit_of_bundled(name: &str) -> Option<&'static str> {
    let credit = if name == HOCOMOCO { HOCOMOCO_CREDIT } else { JASPAR_CREDIT };
    LIBRARIES.contains(&name).then_some(credit)
}

/// The paper to cite, if this input is from a bundled library.
pub fn reference(input: &Input) -> Option<&'static str> {
    reference_of(bundled(input)?)
}

/// The paper to cite for the bundled library with this name.
pub fn reference_of(name: &str) -> Option<&'static str> {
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

/// The part of JASPAR whose factors are the members of a library's families.
pub fn jaspar_beside(library: &str) -> &str {
    if LIBRARIES.contains(&library) && library != HOCOMOCO { library } else { LIBRARIES[0] }
}

async fn open_bundled(files: &dyn Files, name: &str) -> Result<Source> {
    Ok(Source::in_memory(name, files.library(&format!("{name}.transfac.gz")).await?))
}

/// By id, the class of DNA-binding domain of each motif in a part of JASPAR. It is empty where none is known.
pub async fn read_domains(files: &dyn Files, name: &str) -> Result<BTreeMap<String, String>> {
    let mut text = Text::open(&open_bundled(files, name).await?, limits::MOTIF_BYTES)?;
    let mut domains = Vec::<(String, String)>::new();
    while let Some(line) = text.line()? {
        domains.extend(line.strip_prefix("AC ").map(|id| (id.into(), String::new())));
        if let Some((class, last)) = line.strip_prefix("CC tf_class:").zip(domains.last_mut()) {
            last.1 = class.into();
        }
    }
    Ok(domains.into_iter().collect())
}

pub async fn read_bundled(files: &dyn Files, name: &str) -> Result<Motifs> {
    let library = motifs::read(&open_bundled(files, name).await?, Orientation::Auto)?;
    let format = if name == HOCOMOCO { HOCOMOCO_RELEASE } else { JASPAR_RELEASE };
    Ok(Motifs { format, ..library })
}

/// The matrices of an id, with or without its version, or of a factor; or else the dimers that hold the factor.
/// Those with the usual site of the factor's family come first.
fn matrices_of<'a>(word: &str, library: &'a [Motif]) -> Vec<&'a Motif> {
    let is_word = |name: &str| name.eq_ignore_ascii_case(word);
    let is_own = |motif: &&Motif| {
        is_word(&motif.id)
            || motif.id.split('.').next().is_some_and(is_word)
            || is_word(&motif.name)
    };
    let mut found = Vec::from_iter(library.iter().filter(is_own));
    if found.is_empty() {
        found.extend(library.iter().filter(|motif| motif.name.split("::").any(is_word)));
    }
    found.sort_by_key(|motif| naming::family(motif) != naming::family_of(word));
    found
}

/// The first of the matrices that a word stands for, with a notice where that was a choice.
fn first_of(word: &str, found: &[&Motif], warnings: &mut Notices) -> Motif {
    let names: Vec<String> = found.iter().map(|motif| known_name(motif)).collect();
    let others = match &names[1..] {
        [] => String::new(),
        others => format!(" JASPAR also has {}; give an id to choose.", others.join(", ")),
    };
    let is_named = |text: &str| text.eq_ignore_ascii_case(word);
    let is_part = found[0].name.contains("::") && found[0].name.split("::").any(is_named);
    let text = format!("{word} was taken to be {}.{others}", names[0]);
    match is_part {
        true => warnings.push(text),
        false => warnings.extend((found.len() > 1).then(|| Notice::routine(text))),
    }
    found[0].clone()
}

/// A factor that the vertebrates lack, from the one other part of JASPAR that has it.
async fn of_other_taxa(files: &dyn Files, word: &str, warnings: &mut Notices) -> Result<Motif> {
    let mut found = Vec::new();
    for &name in LIBRARIES[1..].iter().filter(|&&name| name != HOCOMOCO) {
        let library = read_bundled(files, name).await.map(|all| all.motifs).unwrap_or_default();
        found.extend(matrices_of(word, &library).first().map(|&motif| (name, motif.clone())));
    }
    let described =
        |(name, motif): &(&str, Motif)| format!("{} of {}", known_name(motif), title(name));
    match &found[..] {
        [] => Err(Error::refused(
            format!("{} is no file, and no factor of JASPAR", quoted(word)),
            "Give a motif file, names or ids such as CTCF,MA0035.5, or IUPAC letters",
        )),
        [only] => {
            let is_id = word.starts_with("MA") && only.1.id.starts_with(word);
            warnings
                .extend((!is_id).then(|| format!("{word} was taken to be {}.", described(only))));
            Ok(only.1.clone())
        }
        all => Err(Error::refused(
            format!(
                "{} could be {}",
                quoted(word),
                Vec::from_iter(all.iter().map(described)).join(" or ")
            ),
            "Give its id",
        )),
    }
}

/// Factors of JASPAR and IUPAC strings, with commas between. `missing` says that there is no such file.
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
        let motif = match (motifs::parse(word, orientation), found.first()) {
            (Ok(mut letters), known) => {
                warnings.extend(known.map(|known| {
                    format!("{word} was read as IUPAC letters. For the factor, give {}.", known.id)
                }));
                letters.motifs.pop()
            }
            (Err(_), Some(_)) => Some(first_of(word, &found, &mut warnings)),
            (Err(_), None) if typed.is_ok() => None,
            (Err(_), None) if word == list && word.contains('.') && !word.starts_with("MA") => {
                return Err(missing);
            }
            (Err(_), None) => Some(of_other_taxa(files, word, &mut warnings).await?),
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
