//! Running a job, or one of its tasks: the entry points of the library and all three binaries.

use super::proteins::naming::name_proteins;
use super::{Analysis, Job, Report};
use crate::Result;
use crate::base::tasks::{DataCache, Host, Order, Spool, TaskList, wire};
use crate::job::common::{Common, Library};
use crate::job::input::capacity::Excess;
use crate::job::input::strand::{self, STRAND};
use crate::job::input::{Extents, Files, GENES, Inputs, WithColumns};
use crate::job::settings::{Choice, Settings};
use crate::job::sites::SiteFiles;
use crate::job::{Preview, Run, SharedTasks, truth};
use futures::future::LocalBoxFuture;

pub struct Outcome {
    pub report: Report,
    pub sites: Option<SiteFiles<Box<dyn Spool>>>,
}

impl Job {
    /// It is boxed so that it is compiled with the library, and not again in each caller.
    pub fn execute<'a>(
        &'a self,
        host: &'a dyn Host,
        files: &'a dyn Files,
        preview: Option<Preview<'a>>,
    ) -> LocalBoxFuture<'a, Result<Outcome>> {
        Box::pin(self.run(host, files, preview))
    }

    async fn run(
        &self,
        host: &dyn Host,
        files: &dyn Files,
        preview: Option<Preview<'_>>,
    ) -> Result<Outcome> {
        let (Library { library }, common) =
            (Library::read(&self.values), Common::read(&self.values));
        let files = &WithColumns::new(files, common.columns.as_deref())?;
        let mut inputs = Inputs::new(files, &self.input, &library, common.orientation);
        (inputs.further, inputs.is_library_open) = (&self.further, !self.names_library);
        let preview = preview.map(|show| show as Preview);
        let mut run = Run::new(self.analysis.about().question, host, inputs, common.seed, preview);
        let mut report = Report::new(self.analysis, self.stated());
        let implied = self.analysis.implied(&self.values);
        report.implied_settings = implied.keys().cloned().collect();
        report.settings.extend(implied);

        let mut values = self.values.clone();
        report.settings.remove(STRAND);
        if let Some(settled) = strand::settle(&mut run.inputs, &values).await {
            for all in [&mut values, &mut report.settings] {
                all.insert(STRAND.into(), settled.word().into());
            }
        }
        self.analysis.run(&mut run, &values, &mut report).await?;
        name_proteins(&mut run, &mut report).await?;
        if run.inputs.library_name != library {
            report.settings.insert("library".into(), run.inputs.library_name.into());
        }
        truth::warn_of_simulation(&mut run.inputs)?;
        run.inputs.warnings.extend(files.warning());
        let is_given = self.values.get(GENES).is_some_and(|genes| !genes.is_null());
        if is_given && run.inputs.used().iter().all(|input| input.role != GENES) {
            run.inputs.warn("The genes were not used. They give promoters for a list of genes, nearest genes in analyze and discover, and links in targets and variants.");
        }

        let Run { inputs, repeats, backend, sites, truth, .. } = run;
        let (sites, site_count) = sites.unzip();
        let warning_kinds = inputs.warnings.iter().map(|notice| notice.kind).collect();
        let (inputs, warnings) = (inputs.used(), inputs.warnings.texts());
        let factors = report.gather_factors();
        let report = Report {
            inputs,
            warnings,
            warning_kinds,
            backend,
            site_count,
            factors,
            repeats,
            truth,
            ..report
        };
        Ok(Outcome { report, sites })
    }

    /// Why it would not fit in a worker's memory, if the sizes of its files show that.
    pub async fn excess(&self, files: &dyn Files, extents: &Extents) -> Result<Option<Excess>> {
        let (Library { library }, common) =
            (Library::read(&self.values), Common::read(&self.values));
        let files = &WithColumns::new(files, common.columns.as_deref())?;
        let mut inputs = Inputs::new(files, &self.input, &library, common.orientation);
        inputs.further = &self.further;
        self.analysis.excess(&self.values, &mut inputs, extents).await
    }
}

/// Runs a task whose type has the name `kind`, in a web worker.
pub async fn serve_task(cache: &mut DataCache, kind: &str, order: Order<'_>) -> Result<Vec<u8>> {
    let of_analyses = || Analysis::ALL.iter().find_map(|analysis| analysis.find_task(kind));
    let work = SharedTasks::find(kind).or_else(of_analyses).ok_or_else(|| wire::mismatch(kind))?;
    work(cache, order).await
}
