//! Choosing the test of enrichment, and running it on every known motif.

use super::ranking;
use super::stored::{Enrichment, TestKind};
use crate::base::motif::Motif;
use crate::base::seq::{Background, own_shuffles};
use crate::base::tasks::{Backend, Host, Shared, motifs_per_task};
use crate::formats::grouped;
use crate::job::Run;
use crate::job::common::backend;
use crate::job::input::Study;
use crate::job::settings::{choice, choices, settings};
use crate::motifs::discover::SMOOTHING_SITES;
use crate::motifs::enrich::contrast::Contrast;
use crate::motifs::enrich::stages::{Locate, Peaks, Select, TestMotifs};
use crate::motifs::enrich::{EnrichmentTest, Summits};
use crate::motifs::select::{Candidate, Design, Judged, Proposal};
use crate::{Error, Result};

/// A shorter sequence is nearly all centre.
const SHORTEST_FOR_CENTRAL: usize = 30;
/// A small set is shuffled several times over, up to this many letters.
const SHUFFLED_LETTERS: usize = 400_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    Auto,
    Central,
    Control,
}

choices! { Test { Auto = "auto", Central = "central", Control = "control" } }

settings! {
    pub struct TestSettings {
        test: Test = choice(Test::Auto, "Enrichment test",
            "Central needs summits; control suits promoters and reads. Auto takes the control where nothing is central"),
        backend: Backend = backend(),
    }
}

/// What is tested, and a sentence that says so.
fn at_summits(study: &Study, mut design: Design) -> (Peaks, String) {
    let summits =
        Summits::new(study.with_bound_repeats().as_ref().unwrap_or(&study.bound), study.strand);
    design.add_flanks(&summits.sequences, study.bound_repeat_spans(&summits.sequences));
    let summary = format!(
        "CENTDIST tested whether each motif's sites gather at the middle of the sequences, out to {} bp each way.",
        grouped(summits.bins * summits.bin_width)
    );
    (Peaks { test: EnrichmentTest::Central(summits), design }, summary)
}

fn against_control(study: &Study, mut design: Design) -> (Peaks, String) {
    let scope = study.scopes.last().expect("a study has a scope");
    let longest = if study.control.is_some() { usize::MAX } else { scope.longest() };
    let bound = study.bound.centres(longest);
    let sets = match study.control_of(scope) {
        Some(control) => Contrast::with_real(bound, control.clone()),
        None => {
            let control = own_shuffles(&bound, SHUFFLED_LETTERS);
            Contrast::with_shuffles(bound, control)
        }
    };
    design.add_control(0, sets.sets(), study.kind_of_control(scope, &sets.control), false);
    let part = (longest != usize::MAX).then(|| format!(" in their central {longest} bp"));
    let summary = format!(
        "Fisher's exact test compared the share of sequences with a site{} to that in {}.",
        part.unwrap_or_default(),
        scope.control_name()
    );
    (Peaks { test: EnrichmentTest::Control(sets.on(study.strand)), design }, summary)
}

/// A test of enrichment that is ready to run.
pub struct EnrichmentRun {
    /// What to try, in turn, until something stands.
    tests: Vec<TestKind>,
    /// Whether the control is taken unasked, by a job that could have tested the summits.
    is_fallback: bool,
    chosen_gpu: bool,
}

/// The motifs that stand on their own, with the field in which they do.
pub struct Standing {
    peaks: Shared<Peaks>,
    candidates: Vec<Candidate>,
}

pub struct Tested {
    enrichment: Enrichment,
    standing: Standing,
    chosen_gpu: bool,
    on_device: Vec<bool>,
}

impl Tested {
    pub fn into_result(self, run: &mut Run) -> (Enrichment, Standing) {
        run.note_backend(self.chosen_gpu, self.on_device);
        (self.enrichment, self.standing)
    }
}

impl Standing {
    /// One selection over these motifs, which have passed elsewhere, and those of the standing ones that
    /// are wanted. The standing ones are numbered after them.
    pub async fn beside(
        self,
        host: &dyn Host,
        motifs: &[Motif],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<Judged>> {
        let Self { peaks, candidates } = self;
        let (wanted, candidates): (Vec<usize>, Vec<Candidate>) =
            candidates.into_iter().enumerate().filter(|(at, _)| is_wanted(*at)).unzip();
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let locate = |motif: &Motif| Locate(Motif { sites: SMOOTHING_SITES, ..motif.clone() });
        let tasks = motifs.iter().map(locate).collect();
        let mut all = host.stage("Testing known motifs beside the new ones", &peaks, tasks).await?;
        all.extend(candidates);
        let numbered = |judged: Judged| match judged.index.checked_sub(motifs.len()) {
            Some(at) => Judged { index: motifs.len() + wanted[at], ..judged },
            None => judged,
        };
        Ok(host.run_one(&peaks, Select(all)).await?.into_iter().map(numbered).collect())
    }
}

impl EnrichmentRun {
    pub async fn new(
        run: &mut Run<'_>,
        settings: &TestSettings,
        study: &Study,
        motifs: usize,
    ) -> Result<Self> {
        if settings.test == Test::Central && study.bound.median_length() < SHORTEST_FOR_CENTRAL {
            let cause = format!(
                "the sequences are too short to have a centre: most are under {SHORTEST_FOR_CENTRAL} bp"
            );
            let remedy = "Give 100 bp or more around each summit, or set test to control";
            return Err(Error::refused(cause, remedy).in_file(run.inputs.input));
        }
        let is_open =
            settings.test == Test::Auto && study.control.is_none() && !study.loaded.are_promoters;
        let tests = match settings.test {
            Test::Central => vec![TestKind::Central],
            _ if is_open && study.may_have_centre() => vec![TestKind::Central, TestKind::Control],
            _ => vec![TestKind::Control],
        };
        let work = study.bound.letters() as f64 * motifs as f64;
        let chosen_gpu = run.host.choose_gpu(settings.backend, work).await?;
        Ok(Self { tests, is_fallback: is_open, chosen_gpu })
    }

    pub async fn run(self, host: &dyn Host, study: &Study, library: &[Motif]) -> Result<Tested> {
        let first = self.test(self.tests[0], host, study, library).await?;
        let Some(&next) = self.tests.get(1).filter(|_| first.standing.candidates.is_empty()) else {
            return Ok(first);
        };
        let Tested { enrichment, .. } = first;
        let mut second = self.test(next, host, study, library).await?;
        match second.standing.candidates.is_empty() {
            true => {
                second.enrichment = Enrichment {
                    summary: format!(
                        "{} {}",
                        enrichment.summary,
                        second.enrichment.summary.replace("test compared", "test then compared")
                    ),
                    ..enrichment
                }
            }
            false => second
                .enrichment
                .summary
                .insert_str(0, "No known motif gathers at the middle of the sequences. "),
        }
        Ok(second)
    }

    async fn test(
        &self,
        test: TestKind,
        host: &dyn Host,
        study: &Study,
        library: &[Motif],
    ) -> Result<Tested> {
        let design = Design::new(
            Background::on(&study.bound, study.strand),
            study.strand,
            study.sets_repeats_apart,
        );
        let (peaks, summary) = match test {
            TestKind::Central => at_summits(study, design),
            TestKind::Control => against_control(study, design),
        };
        let propose = |motif: &Motif| Proposal::among(motif.clone(), library.len());
        let batches =
            library.chunks(motifs_per_task(library.len(), peaks.test.letters(), host.workers()));
        let tasks = batches.map(|batch| TestMotifs(batch.iter().map(propose).collect())).collect();
        let peaks = Shared::new(peaks);
        let (tested, on_device): (Vec<_>, Vec<bool>) =
            host.stage("Testing known motifs", &peaks, tasks).await?.into_iter().unzip();

        let tested = library.iter().zip(tested.into_iter().flatten()).collect();
        let mut ranked = ranking::rank(host, study, &peaks, tested).await?;
        let families = ranking::families(&mut ranked, study.strand);
        let (standing, candidates) = ranking::standing(&mut ranked);
        let enrichment = Enrichment {
            test,
            summary,
            motifs: ranked.into_iter().map(|entry| entry.found).collect(),
            families,
            standing: Some(standing),
            is_fallback: self.is_fallback && test == TestKind::Control,
        };
        Ok(Tested {
            enrichment,
            standing: Standing { peaks, candidates },
            chosen_gpu: self.chosen_gpu,
            on_device,
        })
    }
}
