//! From a `Job`, through stages of tasks, to a `Report`: the one entry point of all three binaries.

pub mod capacity;
mod compare;
mod discover;
mod enrich;
pub mod fold;
pub mod grammar;
pub mod host;
mod input;
mod inspect;
pub mod options;
mod recover;
pub mod report;
pub mod roster;
mod scan;
mod seme;
pub mod settings;
pub mod sites;
pub mod trials;
pub mod truth;
pub mod wire;
mod words;
mod xprime;

pub use input::read_library;
pub use inspect::{ContactFacts, Inspection, inspect};
pub use options::Job;
pub use report::Report;

use crate::{Result, motif::Motif};
use futures::future::{OptionFuture, try_join3};
use host::{Event, Host};
use settings::Analysis;
use sites::SiteFiles;
use std::rc::Rc;

pub struct Outcome<Spool> {
    pub report: Report,
    pub sites: Option<SiteFiles<Spool>>,
}

/// A job under way.
struct Run<'a, H> {
    job: &'a Job,
    host: &'a H,
    report: Report,
    /// Empty until it is needed.
    library: Rc<[Motif]>,
}

impl<H: Host> Run<'_, H> {
    fn show_partial(&self) {
        self.host.listener()(Event::Partial(&self.report));
    }

    fn warn(&mut self, warning: String) {
        if !self.report.warnings.contains(&warning) {
            self.report.warnings.push(warning);
        }
    }

    /// Discovery, enrichment and pairs: the one that the job names, or all three side by side, so
    /// that no worker is idle while a stage of discovery waits for its last task. What needs the
    /// result of another comes after.
    async fn motifs_in_sequences(&mut self) -> Result<Option<SiteFiles<H::Spool>>> {
        let (job, host) = (self.job, self.host);
        let (library, study) = (&self.library().await?, &self.study().await?);
        let wants = |part| [Analysis::Analyze, part].contains(&job.analysis);
        let trial = match wants(Analysis::Enrich) {
            true => Some(self.trial(study, library).await?),
            false => None,
        };
        let chosen = self.chosen_pair().await?;
        let (tested, mut discovering, pairs) = try_join3(
            optional(trial.map(|trial| trial.run(host, study, library))),
            optional(wants(Analysis::Discover).then(|| self.discover(study, library))),
            optional(
                wants(Analysis::Pairs).then(|| grammar::pairs::search(job, host, study, chosen)),
            ),
        )
        .await?;
        if let Some(tested) = tested {
            self.note_backend(tested.chosen_gpu, tested.on_device);
            if let Some(presenter) = &mut discovering {
                self.recover(presenter, &tested.enrichment, study.sits_on_repeats()).await?;
            }
            self.report.enrichment = Some(tested.enrichment);
        }
        if let Some(found) = pairs {
            self.report.pairs = Some(self.pairs(found, study, library).await?);
        }
        optional(discovering.map(|presenter| self.discovered_sites(study, presenter))).await
    }

    /// Records where a stage's tasks scanned, given whether each did so on the device.
    fn note_backend(&mut self, chosen_gpu: bool, on_device: impl IntoIterator<Item = bool>) {
        let on_device: Vec<bool> = on_device.into_iter().collect();
        let backend = match (on_device.contains(&true), on_device.contains(&false)) {
            (true, true) => "gpu+cpu",
            (true, false) => "gpu",
            (false, _) => "cpu",
        };
        if chosen_gpu && on_device.contains(&false) {
            self.warn(
                "The GPU failed during the job, so the CPU finished it. The result is the same."
                    .into(),
            );
        }
        self.report.backend = Some(backend.into());
    }
}

async fn optional<T>(work: Option<impl Future<Output = Result<T>>>) -> Result<Option<T>> {
    OptionFuture::from(work).await.transpose()
}

pub async fn execute<H: Host>(job: &Job, host: &H) -> Result<Outcome<H::Spool>> {
    let report = Report {
        version: env!("CARGO_PKG_VERSION").into(),
        analysis: job.analysis,
        settings: job.stated(),
        inputs: Vec::new(),
        warnings: Vec::new(),
        backend: None,
        site_count: None,
        discovery: None,
        enrichment: None,
        scan: None,
        comparison: None,
        fold: None,
        pairs: None,
        modules: None,
        scores: None,
        repeats: None,
        truth: Vec::new(),
    };
    let mut run = Run { job, host, report, library: Rc::default() };
    // A back end that is not there is refused before any work is done.
    host.choose_gpu(job.backend, 0.0).await?;
    let mut sites = None;
    match job.analysis {
        Analysis::Scan => sites = Some(run.scan().await?),
        Analysis::Fold => run.fold().await?,
        Analysis::Compare => run.compare().await?,
        Analysis::Modules => run.modules().await?,
        Analysis::Score => run.score().await?,
        Analysis::Analyze | Analysis::Discover | Analysis::Enrich | Analysis::Pairs => {
            sites = run.motifs_in_sequences().await?;
        }
    }
    run.score_against_truth()?;
    let place = |input: &report::Input| {
        ["input", "genome", "control"].iter().position(|role| *role == input.role)
    };
    run.report.inputs.sort_by_key(|input| place(input).unwrap_or(usize::MAX));
    Ok(Outcome { report: run.report, sites })
}
