//! The record of a job's reading: which files it used and how, and the notices that this raised.

use super::Files;
use super::library::{LIBRARIES, read_library, suited_to, title};
use crate::base::motif::{ASSUMED_SITES, MAX_WIDTH, Matrix, Motif};
use crate::base::seq::Strand;
use crate::formats::genome::{Assembly, Chromosome};
use crate::formats::motifs::{Motifs, Orientation};
use crate::formats::{base_name, counted, distinct_name, quoted};
use crate::report::stored::Input;
use crate::{Error, Notice, Notices, Result};
use std::rc::Rc;

/// The role of the file that is analysed. Any other file's role is the setting that names it.
pub const INPUT: &str = "input";
/// In the page, the role of each further input.
pub const SAMPLE: &str = "sample";
const JASPAR_IS_DNA: &str =
    "One strand is read, as for RNA, but JASPAR holds factors that bind DNA.";
/// The order in which a report lists its files; the rest follow as they were read.
const LEADING_ROLES: [&str; 3] = [INPUT, "genome", "control"];

pub struct Inputs<'a> {
    pub files: &'a dyn Files,
    /// The name of the file that is analysed.
    pub input: &'a str,
    /// The others, for an analysis that takes several.
    pub further: &'a [String],
    pub library_name: &'a str,
    /// Whether the user left the library at its default, which the genome may then replace.
    pub is_library_open: bool,
    pub orientation: Orientation,
    pub strand: Strand,
    pub warnings: Notices,
    used: Vec<Input>,
    /// Empty until it is needed.
    library: Rc<[Motif]>,
}

impl<'a> Inputs<'a> {
    pub fn new(
        files: &'a dyn Files,
        input: &'a str,
        library_name: &'a str,
        orientation: Orientation,
    ) -> Self {
        let (warnings, used, library) = Default::default();
        Self {
            files,
            input,
            further: &[],
            library_name,
            is_library_open: false,
            orientation,
            strand: Strand::Both,
            warnings,
            used,
            library,
        }
    }

    pub fn warn(&mut self, warning: impl Into<Notice>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn used(&self) -> Vec<Input> {
        let place = |input: &Input| LEADING_ROLES.iter().position(|role| *role == input.role);
        let mut used = self.used.clone();
        used.sort_by_key(|input| place(input).unwrap_or(usize::MAX));
        used
    }

    pub fn note(
        &mut self,
        role: &str,
        path: &str,
        records: usize,
        summary: String,
        warnings: &[Notice],
    ) {
        // Two files of one name are told apart by their folders.
        let others = [self.input].into_iter().chain(self.further.iter().map(String::as_str));
        let name = distinct_name(path, others);
        warnings.iter().for_each(|warning| self.warn(warning.in_file(name)));
        self.used.push(Input {
            role: role.into(),
            name: name.into(),
            records: records as u64,
            summary,
        });
    }

    pub async fn motifs(&mut self, role: &str, name: &str) -> Result<Vec<Motif>> {
        let Motifs { format, motifs, warnings, .. } =
            read_library(self.files, name, self.orientation).await?;
        self.note(
            role,
            name,
            motifs.len(),
            format!("{}, {format}", counted(motifs.len(), "motif")),
            &warnings,
        );
        Ok(motifs)
    }

    /// Takes the library of the genome's taxon, or says that the default one does not suit it.
    pub fn suit_library_to(&mut self, genome: &[Chromosome]) {
        let Some(assembly) = Assembly::of(genome) else { return };
        let (suited, label) = (suited_to(assembly.organism), assembly.label());
        if self.library_name != LIBRARIES[0] || suited == self.library_name {
            return;
        }
        if self.is_library_open && self.library.is_empty() {
            self.library_name = suited;
            self.warn(format!(
                "The genome is {label}, so the known motifs are those of {}.",
                title(suited)
            ));
        } else if self.is_library_open {
            self.warn(format!("The genome is {label}, but the known motifs are vertebrates'. Set library to {suited}."));
        }
    }

    pub async fn library(&mut self) -> Result<Rc<[Motif]>> {
        if self.library.is_empty() {
            self.library = self.motifs("library", self.library_name).await?.into();
        }
        if self.has_unsuited_library() {
            self.warn(format!(
                "{JASPAR_IS_DNA} Each was sought only in the direction that JASPAR writes it."
            ));
        }
        Ok(self.library.clone())
    }

    /// The library, if the job has read it.
    pub fn library_at_hand(&self) -> Rc<[Motif]> {
        self.library.clone()
    }

    /// The motifs that findings are compared with, of which JASPAR has none for RNA.
    pub async fn known_motifs(&mut self) -> Result<Rc<[Motif]>> {
        if !self.has_unsuited_library() {
            return self.library().await;
        }
        self.warn(format!("{JASPAR_IS_DNA} Nothing was compared with it. Give a library of RNA motifs to have them named."));
        Ok(Rc::default())
    }

    fn has_unsuited_library(&self) -> bool {
        self.strand.is_given() && LIBRARIES.contains(&self.library_name)
    }

    /// A motif file, or else a list of names or ids from the library and IUPAC strings.
    pub async fn named_motifs(&mut self, role: &str, wanted: &str) -> Result<Vec<Motif>> {
        if self.files.open(wanted).is_ok() {
            return self.motifs(role, wanted).await;
        }
        let library = self.library().await?;
        let named = |word: &str| {
            let known = library.iter().find(|motif| {
                [&motif.id, &motif.name].iter().any(|name| name.eq_ignore_ascii_case(word))
            });
            let typed = || {
                Matrix::from_pattern(word)
                    .filter(|matrix| matrix.width() <= MAX_WIDTH)
                    .map(|matrix| Motif::new(word, "", matrix, ASSUMED_SITES))
            };
            known.cloned().or_else(typed).ok_or_else(|| {
                let cause = format!(
                    "{} is no file, and no motif of {}",
                    quoted(word),
                    base_name(self.library_name)
                );
                Error::refused(
                    cause,
                    "Give a motif file, a name or id from the library, or IUPAC letters",
                )
            })
        };
        wanted.split(',').map(str::trim).map(named).collect()
    }
}
