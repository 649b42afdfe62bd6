//! Motifs that enrichment is sure of and the de novo search missed, grown from their known matrices.
//!
//! A search must hold sequences out, and so needs more sites than the test of a given matrix does.

use crate::{
    Result,
    analyses::{
        discover::{
            describe::{Found, SURE_ALONE, Unmasked},
            masked::Part,
            presenter::Presenter,
            seme::is_echo,
            settings::Method,
        },
        enrich::stored::{Enrichment, Family},
    },
    discover::{evidence, loose_matcher, seme},
    framework::Run,
    motif::{Matrix, Motif, similarity::correlation},
    runtime::{Device, Host, Task},
    scan::Matcher,
    stats::{Log10, Stream, TaskSeed},
};
use serde::{Deserialize, Serialize};

/// The E-value, given the stronger known motifs, at which enrichment is sure.
const SURE: f64 = 0.01;
/// The motif must also be commoner than in the search's control, beside the discovered ones.
const CONFIRMED: f64 = 0.01;
/// A fit that is less like its start has wandered off to something else.
const LEAST_LIKENESS: f64 = 0.8;
/// A weak de novo motif that has a name and is this like a known one is that motif, and stays.
const SAME_MOTIF: f64 = 0.85;
/// Above the random streams of the search's own tasks.
const REFITS: Stream = Stream::starting_at(1 << 32);

#[derive(Serialize, Deserialize)]
pub struct Recover {
    known: Motif,
    evalue: Log10,
    discovered: Vec<Matcher>,
    random: TaskSeed,
}

impl Task for Recover {
    type Data = Unmasked;
    type Output = Option<Found>;

    async fn run(self, data: &Unmasked, _: Option<&dyn Device>) -> Option<Found> {
        let spare = data.spare.get_or_init(|| Part::new(data.searched[0].0.clone()));
        let (corpus, start) = (spare.hiding(&self.discovered), &self.known.matrix);
        let confirmation = evidence(start, &corpus);
        let fit = seme::refit(start, &corpus, &mut self.random.random());
        (confirmation < Log10::of(CONFIRMED)
            && correlation(&fit.matrix, start, corpus.strand()).0 >= LEAST_LIKENESS)
            .then(|| Found {
                started_from: Some(self.known.id.clone()),
                ..Found::new(fit.matrix.trimmed(), fit.sites, self.evalue)
            })
    }
}

pub async fn recover(
    run: &Run<'_, impl Host>,
    presenter: &mut Presenter<'_>,
    enrichment: &Enrichment,
    sits_on_repeats: bool,
) -> Result<()> {
    let Presenter { discovery, settings, .. } = &*presenter;
    if settings.method != Method::Seme || settings.seeds.is_some() {
        return Ok(());
    }
    let strand = run.inputs.strand;
    let significant = || discovery.motifs.iter().filter(|found| found.significant);
    // A weak motif may be a blurred half of the very one that is missing.
    let sure = || significant().filter(|found| found.evalue < Log10::of(SURE_ALONE));
    let mut accepted: Vec<_> = sure().map(|found| found.motif.matrix.clone()).collect();
    let discovered: Vec<Matcher> = sure()
        .map(|found| loose_matcher(&found.motif.matrix, &discovery.background, strand))
        .collect();
    let named: Vec<_> = significant()
        .filter(|found| found.best_match().is_some())
        .map(|found| found.motif.matrix.clone())
        .collect();
    let is_new = |matrix: &Matrix, accepted: &[Matrix]| {
        !is_echo(matrix, accepted.iter(), strand)
            && named.iter().all(|other| correlation(other, matrix, strand).0 < SAME_MOTIF)
    };
    let task = |(Family { motif, members }, place): (&Family, u64)| {
        let found = &enrichment.motifs[members[0]];
        // The repeats that peaks sit on have had their own search.
        let is_in_repeats = sits_on_repeats
            && found.in_repeats.as_ref().is_some_and(|repeats| repeats.mostly.is_some());
        let evalue = found.given_stronger.filter(|_| !is_in_repeats)?;
        (evalue < Log10::of(SURE) && is_new(&motif.matrix, &accepted)).then(|| Recover {
            known: motif.clone(),
            evalue,
            discovered: discovered.clone(),
            random: REFITS.task(run.seed, place),
        })
    };
    let tasks = enrichment.findings().iter().zip(1..).filter_map(task).collect();
    let grown = run.host.stage("Growing motifs from known ones", &presenter.data, tasks).await?;
    let mut fresh = Vec::new();
    for found in grown.into_iter().flatten() {
        if is_new(&found.matrix, &accepted) {
            accepted.push(found.matrix.clone());
            fresh.push(found);
        }
    }
    presenter.present(run, fresh, presenter.tests).await
}
