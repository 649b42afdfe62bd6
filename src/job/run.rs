//! A job under way: its host and files, and what it adds to a report beside its own result.

use super::stored::Recovery;
use super::{FactorList, Finding};
use crate::base::tasks::{Host, Spool};
use crate::job::input::Inputs;
use crate::job::input::expression::Levels;
use crate::job::input::stored::RepeatReport;
use crate::job::sites::SiteFiles;
use crate::report::view::View;
use crate::{Notice, Result};

/// Is shown the sections of a report that is not finished.
pub type Preview<'a> = &'a dyn Fn(View);

pub struct Run<'a> {
    pub host: &'a dyn Host,
    pub seed: u64,
    pub inputs: Inputs<'a>,
    pub repeats: Option<RepeatReport>,
    pub backend: Option<String>,
    /// The spooled sites, and their number.
    pub sites: Option<(SiteFiles<Box<dyn Spool>>, u64)>,
    pub truth: Vec<Recovery>,
    /// Where it is set, the motifs get their likely proteins once the analysis has ended.
    pub expression: Option<Levels>,
    question: &'static str,
    preview: Option<Preview<'a>>,
}

impl<'a> Run<'a> {
    pub fn new(
        question: &'static str,
        host: &'a dyn Host,
        inputs: Inputs<'a>,
        seed: u64,
        preview: Option<Preview<'a>>,
    ) -> Self {
        let (repeats, backend, sites, truth, expression) = Default::default();
        Self { host, seed, inputs, repeats, backend, sites, truth, expression, question, preview }
    }

    /// Comes before the work, so that a fault in the table is told at once. `genes` is the job's annotation.
    pub fn read_expression(
        &mut self,
        name: Option<&str>,
        conditions: &[String],
        genes: Option<&str>,
    ) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        let levels = Levels::read(&mut self.inputs, name, conditions)?;
        self.expression = Some(levels.with_symbols(&mut self.inputs, name, genes)?);
        Ok(())
    }

    /// Shows a result as far as it has come, where someone is watching.
    pub fn show_partial(&self, found: &impl Finding) {
        let Some(preview) = self.preview else { return };
        let sections = [found.section(), self.repeats.as_ref().and_then(Finding::section)];
        let mut factors = FactorList::default();
        found.add_factors(&mut factors);
        preview(View::new(
            self.question,
            &self.inputs.used(),
            &self.inputs.warnings,
            sections.into_iter().flatten(),
            &factors.0,
            self.inputs.strand,
        ));
    }

    /// Records where a stage's tasks scanned, given whether each did so on the device.
    pub fn note_backend(&mut self, chosen_gpu: bool, on_device: impl IntoIterator<Item = bool>) {
        let on_device: Vec<bool> = on_device.into_iter().collect();
        let backend = match (on_device.contains(&true), on_device.contains(&false)) {
            (true, true) => "gpu+cpu",
            (true, false) => "gpu",
            (false, _) => "cpu",
        };
        if chosen_gpu && on_device.contains(&false) {
            self.inputs.warn(Notice::routine(
                "The GPU failed during the job, so the CPU finished it. The result is the same.",
            ));
        }
        self.backend = Some(backend.into());
    }
}
