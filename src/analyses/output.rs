//! A report as people and programs read it: its view, and the files that a job writes.

use super::{Job, Report, archive, figures, provenance};
use crate::base::tasks::write_failed;
use crate::formats::quoted;
use crate::job::input::strand;
use crate::job::sites::{SiteFileChoice, SiteFormat, SiteStore};
use crate::job::{FactorList, Finding, OutputFile, RunFiles, read_report, truth};
use crate::report::html;
use crate::report::rows::Rows;
use crate::report::stored::Factor;
use crate::report::view::{ARCHIVE, Card, Section, View};
use crate::{Error, Notice, NoticeKind, Notices, Result};
use std::io::Write;

impl Report {
    /// Reads the text of a `report.json`, from this release or any earlier one.
    ///
    /// # Errors
    /// Refuses what is no report, one that is damaged, and a report in a newer format.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self> {
        const REMEDY: &str = "Give a report.json as Motifold wrote it";
        let damaged = || {
            Error::refused(
                "the project or report is damaged: its results do not fit each other",
                REMEDY,
            )
        };
        Some(read_report(json.as_ref(), REMEDY)?).filter(Self::is_sound).ok_or_else(damaged)
    }

    /// Has the recorded command name the files of this job with their folders.
    #[doc(hidden)]
    pub fn record_paths(&mut self, job: &Job) {
        self.paths = job.paths();
    }

    pub(crate) fn notices(&self) -> Notices {
        let kinds =
            self.warning_kinds.iter().copied().chain(std::iter::repeat(NoticeKind::Caution));
        self.warnings.iter().cloned().zip(kinds).map(|(text, kind)| Notice { kind, text }).collect()
    }

    fn findings(&self) -> impl Iterator<Item = &dyn Finding> {
        self.results().chain(self.repeats.as_ref().map(|repeats| repeats as &dyn Finding))
    }

    pub(super) fn gather_factors(&self) -> Vec<Factor> {
        let mut factors = FactorList::default();
        self.results().for_each(|found| found.add_factors(&mut factors));
        factors.0
    }

    pub(super) fn sections(&self) -> impl Iterator<Item = Section> {
        let own = self.findings().flat_map(|found| [found.section(), found.further_section()]);
        own.flatten().chain(truth::section(&self.truth))
    }

    #[doc(hidden)]
    pub fn view(&self) -> View {
        let factors = if self.factors.is_empty() { &self.gather_factors() } else { &self.factors };
        View {
            provenance: provenance::facts(self),
            files: self.own_file_names(),
            site_count: self.site_count,
            ..View::new(
                self.analysis.about().question,
                &self.inputs,
                &self.notices(),
                self.sections(),
                factors,
                strand::stated(&self.settings),
            )
        }
    }

    #[doc(hidden)]
    pub fn rows(&self, key: &str) -> Option<Rows<'_>> {
        self.findings().find_map(|found| found.rows(key))
    }

    #[doc(hidden)]
    pub fn card_of_row(&self, key: &str, row: usize, files: &RunFiles) -> Result<Option<Card>> {
        let cards = self.findings().map(|found| found.card_of_row(key, row, files).transpose());
        let cards = cards.flatten().collect::<Result<_>>()?;
        Ok(Section { cards, ..Section::default() }
            .finished(strand::stated(&self.settings))
            .cards
            .pop())
    }

    #[doc(hidden)]
    pub fn edited_card(&self, row: usize, letters: &str, files: &RunFiles) -> Result<Option<Card>> {
        self.findings()
            .find_map(|found| found.edited_card(row, letters, files).transpose())
            .transpose()
    }

    /// The files that follow from the report alone.
    fn files(&self) -> impl Iterator<Item = OutputFile<'_>> {
        let json = || serde_json::to_string(self).expect("a report is plain data") + "\n";
        let whole = [
            OutputFile::new("report.html", || html::document(&self.view())),
            OutputFile::new("report.json", json),
        ];
        whole.into_iter().chain(self.findings().flat_map(|found| found.files(&self.settings)))
    }

    #[doc(hidden)]
    pub fn file_names(&self) -> Vec<String> {
        let figures = self.figure_files().into_iter().map(|(name, _)| name);
        self.own_file_names().into_iter().chain(figures).collect()
    }

    /// Without those of the figures.
    pub(super) fn own_file_names(&self) -> Vec<String> {
        let sites = self.site_count.map(|_| SiteFileChoice::stated(&self.settings).file_names());
        self.files().map(|file| file.name).chain(sites.into_iter().flatten()).collect()
    }

    #[doc(hidden)]
    pub fn write_file(
        &self,
        name: &str,
        sites: Option<&SiteStore>,
        out: &mut impl Write,
    ) -> Result<()> {
        match name {
            ARCHIVE => archive::write(self, sites, out),
            _ => self.write_own_file(name, sites, out),
        }
    }

    pub(super) fn write_own_file(
        &self,
        name: &str,
        sites: Option<&SiteStore>,
        out: &mut impl Write,
    ) -> Result<()> {
        let figure = || {
            let all = name.starts_with(figures::FOLDER).then(|| self.figure_files())?;
            Some(all.into_iter().find(|figure| figure.0 == name)?.1)
        };
        let listed = self.files().find(|file| file.name == name).map(|file| (file.text)());
        let on_request = || self.findings().find_map(|found| found.file_on_request(name));
        if let Some(text) = listed.or_else(figure).or_else(on_request) {
            return out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(write_failed);
        }
        let plain = name.strip_suffix(".gz").unwrap_or(name);
        match sites.zip(SiteFormat::ALL.into_iter().find(|format| format.file_name() == plain)) {
            Some((sites, format)) => sites.export(format, plain != name, out),
            None => Err(Error::refused(
                format!("this job has no file {}", quoted(name)),
                format!("Ask for one of {}", self.own_file_names().join(", ")),
            )),
        }
    }
}
