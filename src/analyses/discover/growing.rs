//! Motifs that the search on its own could not show, and that pass as known ones.
//!
//! A known motif pays only for the size of its library, so it needs far fewer sites than a new one.

use super::{
    describe::{Found, SearchedSets},
    masked::Part,
    presenter::Presenter,
};
use crate::{
    Result,
    base::{
        motif::{Motif, naming, similarity::correlation},
        scan::Matcher,
        stats::Log10,
        tasks::{Device, Host, Shared, Task},
    },
    job::Run,
    motifs::{
        discover::{Corpus, seme},
        select::{Candidate, Design, Judged, Proposal, Selection, Verdict},
        thresholds::SAME_MOTIF,
    },
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// They share the cost of the scanner's index.
const KNOWN_PER_TASK: usize = 40;

/// A known motif that the model has passed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Passed {
    pub known: Motif,
    pub evalue: Log10,
    /// The index of the corpus that it is measured in.
    pub scope: usize,
}

#[derive(Serialize, Deserialize)]
pub struct GrowKnown(Passed, Vec<Matcher>);

impl Task for GrowKnown {
    type Data = SearchedSets;
    type Output = Found;

    async fn run(self, data: &SearchedSets, _: Option<&dyn Device>) -> Found {
        let Self(Passed { known, evalue, scope }, discovered) = self;
        let spare = data.spare.get_or_init(|| {
            let first = &data.searched[0].0;
            Part::new(Corpus {
                sets: first.sets.without_control(),
                local: first.local.clone(),
                ..*first
            })
        });
        let corpus = spare.hiding(&discovered);
        let fit = seme::settle(&known.matrix, &corpus);
        // With few sites, EM may wander off to something that was never tested.
        let is_faithful = correlation(&fit.matrix, &known.matrix, corpus.strand()).0 >= SAME_MOTIF;
        let matrix = if is_faithful { fit.matrix } else { known.matrix };
        Found { started_from: Some(known.id), scope, ..Found::new(matrix, fit.sites, evalue) }
    }
}

/// Fits each to the letters that the listed motifs leave, and lists it under its family's name. A
/// presenter can do this only once.
pub async fn grow(run: &Run<'_>, presenter: &mut Presenter<'_>, passed: Vec<Passed>) -> Result<()> {
    let tasks = passed.iter().map(|one| GrowKnown(one.clone(), presenter.matchers())).collect();
    let grown = run.host.stage("Growing motifs from known ones", &presenter.data, tasks).await?;
    // Two known motifs that differ a little may be fitted to the same sites.
    let mut distinct = Vec::<(Found, Motif)>::new();
    for (found, Passed { known, .. }) in grown.into_iter().zip(passed) {
        let is_alike = |(other, _): &(Found, Motif)| {
            correlation(&other.matrix, &found.matrix, run.inputs.strand).0 >= SAME_MOTIF
        };
        if !distinct.iter().any(is_alike) {
            distinct.push((found, known));
        }
    }
    let names =
        Vec::from_iter(distinct.iter().map(|(found, known)| (found.matrix.clone(), known.clone())));
    presenter.present(run, distinct.into_iter().map(|one| one.0).collect()).await?;
    names.iter().for_each(|(matrix, known)| presenter.name_for(matrix, known));
    Ok(())
}

/// Offers the best known matrix of each family that has several, given what the search has found. This
/// finds the partners that keep to no summit. Each pays for the whole library.
pub async fn known_families(
    host: &dyn Host,
    library: &[Motif],
    design: &Shared<Design>,
    selection: &mut Selection<'_>,
) -> Result<Vec<Passed>> {
    let mut families = BTreeMap::<String, Vec<&Motif>>::new();
    library.iter().for_each(|known| families.entry(naming::family(known)).or_default().push(known));
    families.retain(|name, members| members.len() > 1 && !name.contains("::"));
    let best =
        |members: Vec<_>| members.into_iter().max_by(|a: &&Motif, b| a.sites.total_cmp(&b.sites));
    let known = Vec::from_iter(families.into_values().filter_map(best));
    let propose = |&motif: &&Motif| Proposal::among(motif.clone(), library.len());
    let tasks =
        known.chunks(KNOWN_PER_TASK).map(|part| OfferKnown(part.iter().map(propose).collect()));
    let offered = host.stage("Testing known families", design, tasks.collect()).await?;
    let passed = |one: Judged| {
        let Judged { index, evalue, scope, verdict: Verdict::Finding(_), .. } = one else {
            return None;
        };
        Some(Passed { known: known[index].clone(), evalue, scope })
    };
    // Only what passes alone can pass given more, and the rest need no verdict.
    let all = offered.into_iter().flatten().enumerate();
    let (places, candidates): (Vec<usize>, Vec<_>) =
        all.filter(|one| one.1.evalue().is_significant()).unzip();
    let numbered = |one: Judged| Judged { index: places[one.index], ..one };
    Ok(selection.offer(candidates).map(numbered).filter_map(passed).collect())
}

#[derive(Serialize, Deserialize)]
pub struct OfferKnown(Vec<Proposal>);

impl Task for OfferKnown {
    type Data = Design;
    type Output = Vec<Candidate>;

    async fn run(self, design: &Design, _: Option<&dyn Device>) -> Vec<Candidate> {
        design.scan_all(&self.0)
    }
}
