//! Choosing the test of enrichment, and running it on every known motif.

use super::{
    ranking,
    stored::{Enrichment, TestKind},
    tasks::{Sites, TestMotifs, batches},
};
use crate::{
    Error, Result,
    enrich::{Evidence, Subject, Summits, balance::Balance, contrast::Contrast},
    formats::grouped,
    framework::{Run, common::backend},
    input::Study,
    motif::Motif,
    runtime::{Backend, Host, Shared},
    seq::{Background, shuffles_up_to},
    settings::{choice, choices, settings},
    stats::Stream,
};

const SHUFFLES: Stream = Stream::starting_at(2);
/// A shorter sequence is nearly all centre.
const SHORTEST_FOR_CENTRAL: usize = 30;
/// A small set is shuffled several times over, up to so many letters.
const SHUFFLED_LETTERS: usize = 600_000;
/// The letters, with the sites that are kept for the test of echoes, take up to this much. Motifs
/// whose sites do not fit are scanned again.
const KEPT_BYTES: usize = 400_000_000;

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
            "Central needs summits; control suits promoters, and shuffles them if there is no control"),
        backend: Backend = backend(),
    }
}

/// What becomes of the automatic test where the sequences are too short to have a centre.
#[derive(Clone, Copy, PartialEq)]
pub enum IfShort {
    Refuse,
    UseControl,
}

/// What is tested, and a sentence that says so.
fn subject(
    run: &mut Run<impl Host>,
    study: &Study,
    test: Test,
    if_short: IfShort,
) -> Result<(Subject, String)> {
    let mut is_central = test == Test::Central
        || test == Test::Auto && study.control.is_none() && !study.loaded.are_promoters;
    if is_central && study.bound.median_length() < SHORTEST_FOR_CENTRAL {
        let cause = format!(
            "the sequences are too short to have a centre: most are under {SHORTEST_FOR_CENTRAL} bp"
        );
        if if_short == IfShort::Refuse || test == Test::Central {
            let remedy = "Give 100 bp or more around each summit, or set test to control";
            return Err(Error::refused(cause, remedy).in_file(run.inputs.input));
        }
        run.inputs.warn(format!("Enrichment was not tested at the summit, as {cause}."));
        is_central = false;
    }
    if is_central {
        let summits = Summits::new(
            study.with_repeats_sat_on().as_ref().unwrap_or(&study.bound),
            study.strand,
        );
        let summary = format!(
            "CENTDIST tested whether each motif's sites gather at the middle of the sequences, out to {} bp each way.",
            grouped(summits.bins * summits.bin_width)
        );
        return Ok((Subject::Central(summits), summary));
    }
    let scope = study.scopes.last().expect("a study has a scope");
    let longest = if study.control.is_some() { usize::MAX } else { scope.longest() };
    let bound = study.bound.centres(longest);
    let sets = match study.control_of(scope) {
        Some(control) => {
            let balance = Balance::fit(&bound, control);
            Contrast::with_real(bound, control.clone(), &balance)
        }
        None => {
            let control = shuffles_up_to(&bound, SHUFFLED_LETTERS, &mut SHUFFLES.random(run.seed));
            Contrast::with_shuffles(bound, control)
        }
    };
    let summary = format!(
        "Fisher's exact test compared the share of sequences with a site{} to that in {}.",
        if longest == usize::MAX {
            String::new()
        } else {
            format!(" in their central {longest} bp")
        },
        scope.control_name()
    );
    Ok((Subject::Control(sets.on(study.strand)), summary))
}

/// A test of enrichment that is ready to run.
pub struct Trial {
    subject: Subject,
    summary: String,
    background: Background,
    chosen_gpu: bool,
}

pub struct Tested {
    enrichment: Enrichment,
    chosen_gpu: bool,
    on_device: Vec<bool>,
}

impl Tested {
    pub fn into_result(self, run: &mut Run<impl Host>) -> Enrichment {
        run.note_backend(self.chosen_gpu, self.on_device);
        self.enrichment
    }
}

impl Trial {
    pub async fn new(
        run: &mut Run<'_, impl Host>,
        settings: &TestSettings,
        study: &Study,
        motifs: usize,
        if_short: IfShort,
    ) -> Result<Self> {
        let (subject, summary) = subject(run, study, settings.test, if_short)?;
        let work = subject.letters() as f64 * motifs as f64;
        let chosen_gpu = run.host.choose_gpu(settings.backend, work).await?;
        Ok(Self {
            subject,
            summary,
            background: Background::on(&study.bound, study.strand),
            chosen_gpu,
        })
    }

    pub async fn run(self, host: &impl Host, study: &Study, library: &[Motif]) -> Result<Tested> {
        let Self { subject, summary, background, chosen_gpu } = self;
        let test = if matches!(subject, Subject::Central(_)) {
            TestKind::Central
        } else {
            TestKind::Control
        };
        let tasks = batches(&Vec::from_iter(library), &subject, background, host.workers())
            .into_iter()
            .map(TestMotifs);
        let subject = Shared::new(subject);
        let mut room = KEPT_BYTES.saturating_sub(subject.data.letters());
        let (mut tested, mut on_device) = (Vec::new(), Vec::new());
        let keep = |(batch, was_on_device): (Vec<(Evidence, Option<Sites>)>, bool)| {
            for (evidence, sites) in batch {
                let sites = sites.filter(|sites| sites.bytes() <= room);
                room -= sites.as_ref().map_or(0, Sites::bytes);
                tested.push((evidence, sites));
            }
            on_device.push(was_on_device);
        };
        host.stage_into("Testing known motifs", &subject, tasks.collect(), keep).await?;

        let tested = library.iter().zip(tested);
        let mut ranked = ranking::rank(host, study, &subject, background, tested).await?;
        let (families, standing) =
            (ranking::families(&mut ranked, study.strand), ranking::standing(&mut ranked));
        let motifs = ranked.into_iter().map(|entry| entry.found).collect();
        let enrichment = Enrichment { test, summary, motifs, families, standing: Some(standing) };
        Ok(Tested { enrichment, chosen_gpu, on_device })
    }
}
