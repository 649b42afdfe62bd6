//! Motifs that the search on its own could not show, and that pass as known ones.
//!
//! A known motif pays only for the size of its library, so it needs far fewer sites than a new one.

use super::Corpus;
use super::judging::Found;
use super::seme::{self, Fit};
use crate::Result;
use crate::base::motif::similarity::correlation;
use crate::base::motif::{Matrix, Motif, naming};
use crate::base::scan::Matcher;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::base::thresholds::SAME_MOTIF;
use crate::motifs::select::{Candidate, Design, Judged, Proposal, Selection, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// They share the cost of the scanner's index.
const KNOWN_PER_TASK: usize = 40;

/// All the sequences of a scope. As a type of its own, a worker keeps it beside the searched part.
#[derive(Serialize, Deserialize)]
pub struct AllSequences(pub Corpus);

/// Fits a matrix to what these motifs leave of all the sequences.
#[derive(Serialize, Deserialize)]
pub struct Settle(pub Matrix, pub Vec<Matcher>);

impl Task for Settle {
    type Data = AllSequences;
    type Output = Fit;

    async fn run(self, all: &AllSequences, _: Option<&dyn Device>) -> Fit {
        seme::settle(&self.0, &all.0.hiding(&self.1))
    }
}

/// A known motif that the model has passed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Passed {
    pub known: Motif,
    pub evalue: Log10,
    /// The index of the corpus that it is measured in.
    pub scope: usize,
}

/// Fits each to the letters that the `hidden` motifs leave. Those that end up alike are returned once.
pub async fn grow(
    host: &dyn Host,
    corpus: &Corpus,
    passed: Vec<Passed>,
    hidden: &[Matcher],
) -> Result<Vec<(Found, Motif)>> {
    let tasks =
        passed.iter().map(|one| Settle(one.known.matrix.clone(), hidden.to_vec())).collect();
    let all = Shared::new(AllSequences(corpus.without_control()));
    let fits = host.stage("Growing motifs from known ones", &all, tasks).await?;
    let are_alike = |a: &Matrix, b: &Matrix| correlation(a, b, corpus.strand()).0 >= SAME_MOTIF;
    let mut distinct = Vec::<(Found, Motif)>::new();
    for (Fit { matrix, sites }, Passed { known, evalue, scope }) in fits.into_iter().zip(passed) {
        // With few sites, EM may wander off to something that was never tested.
        let matrix = if are_alike(&matrix, &known.matrix) { matrix } else { known.matrix.clone() };
        if !distinct.iter().any(|(other, _)| are_alike(&other.matrix, &matrix)) {
            let started_from = Some(known.id.clone());
            distinct.push((Found { matrix, sites, evalue, scope, started_from }, known));
        }
    }
    Ok(distinct)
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
