//! The pairs that `analyze` adds to those of words: of two discovered motifs, and of the main motif
//! with an enriched family or its half-site.

use super::settings::PatternSettings;
use crate::Result;
use crate::analyses::discover::stored::{Discovered, Discovery};
use crate::base::motif::similarity::likeness_to_part;
use crate::base::motif::{Motif, naming};
use crate::base::stats::Log10;
use crate::base::tasks::{Host, Shared};
use crate::base::thresholds::{SAME_MOTIF, SHORTEST_SPACER};
use crate::motifs::pairs::beside::{core, with_half_sites};
use crate::motifs::pairs::chosen::{TestGaps, spaced};
use crate::motifs::pairs::sets::{Candidate, PairSets};
use std::collections::BTreeSet;

/// This many of the discovered motifs are tried with each other.
pub const MOST_DISCOVERED: usize = 10;

/// What a box of such a pair is.
#[derive(Clone)]
pub struct Part {
    /// The id of the discovered motif, if it is one.
    pub motif: Option<String>,
    /// Such as "FOX-like (motif 1)" or "IRF half-site".
    pub title: String,
}

pub struct Partners {
    pub candidate: Candidate,
    /// Empty for a pattern of words.
    pub parts: Vec<Part>,
    /// Its name, where the two form one element.
    pub composite: Option<String>,
}

/// The significant motifs, each with its place in the report.
pub fn discovered(discovery: Option<&Discovery>) -> impl Iterator<Item = (&Discovered, usize)> {
    let all = discovery.into_iter().flat_map(|discovery| &discovery.motifs);
    all.zip(1..).filter(|(found, _)| found.significant)
}

pub fn part_for((found, place): (&Discovered, usize)) -> Part {
    Part { motif: Some(found.motif.id.clone()), title: format!("{} (motif {place})", found.name()) }
}

pub async fn among_discovered(
    host: &dyn Host,
    settings: &PatternSettings,
    discovery: Option<&Discovery>,
    searched: &Shared<PairSets>,
) -> Result<Vec<Partners>> {
    let motifs: Vec<_> = discovered(discovery).take(MOST_DISCOVERED).collect();
    let cores = Vec::from_iter(motifs.iter().map(|(found, _)| core(&found.motif.matrix)));
    let titled = |(two, candidate): ([usize; 2], _)| Partners {
        candidate,
        parts: two.map(|at| part_for(motifs[at])).into(),
        composite: None,
    };
    Ok(spaced(host, (settings.joining(), settings.site_pvalue), searched, &cores)
        .await?
        .into_iter()
        .map(titled)
        .collect())
}

/// The composite element of the main motif, if it has one. `enriched` are the known motifs that stand.
/// Dozens of families share any half-site, so only those that are findings may name one.
pub async fn beside_main(
    host: &dyn Host,
    settings: &PatternSettings,
    discovery: Option<&Discovery>,
    enriched: &[&Motif],
    searched: &Shared<PairSets>,
) -> Result<Option<Partners>> {
    let (strand, mut seen) = (searched.data.sets.strand, BTreeSet::new());
    let Some(main) = discovered(discovery).next().filter(|_| !strand.is_given()) else {
        return Ok(None);
    };
    // The discovered matrix may have a blur of the partner in its tail.
    let site = main.0.best_match().map_or(&main.0.motif, |best| &best.target);
    let (anchor, own) = (core(&site.matrix), main.0.name().trim_end_matches("-like"));
    let found = discovered(discovery).filter_map(|(found, _)| Some(&found.best_match()?.target));
    let mut pieces = Vec::new();
    for known in enriched.iter().copied().chain(found) {
        let family = naming::family(known);
        if family != own && !family.contains("::") && seen.insert(family.clone()) {
            let all = with_half_sites(&known.matrix).into_iter().enumerate();
            let others =
                all.filter(|(_, piece)| likeness_to_part(piece, &anchor, strand) < SAME_MOTIF);
            pieces.extend(others.map(|(at, piece)| (family.clone(), at > 0, piece)));
        }
    }
    if pieces.is_empty() {
        return Ok(None);
    }
    let partners = pieces.iter().map(|piece| piece.2.clone()).collect();
    let task = TestGaps { anchor: anchor.clone(), partners, max_gap: settings.max_gap as usize };
    let tested = host.run_one(searched, task).await?.into_iter().zip(&pieces);
    let best = tested
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(pvalue, piece)| (pvalue.times(pieces.len() as f64), piece));
    let Some((evalue, (family, is_half, piece))) = best.filter(|best| best.0.is_significant())
    else {
        return Ok(None);
    };
    let title = if *is_half { format!("{family} half-site") } else { family.clone() };
    let parts = [part_for(main), Part { motif: None, title }];
    let named = |(two, candidate): ([usize; 2], Candidate)| Partners {
        candidate: Candidate { evalue: Log10(evalue.0.max(candidate.evalue.0)), ..candidate },
        parts: two.map(|at| parts[at].clone()).into(),
        composite: Some(format!("{own}::{family}")),
    };
    let found = spaced(
        host,
        (settings.joining(), settings.site_pvalue),
        searched,
        &[anchor, piece.clone()],
    )
    .await?
    .pop()
    .map(named);
    let keeps_a_gap = |found: &Partners| {
        found
            .candidate
            .description
            .spacing
            .preferred
            .first()
            .is_some_and(|best| best.gap >= SHORTEST_SPACER as usize)
    };
    Ok(found.filter(|found| found.candidate.evalue.is_significant() && keeps_a_gap(found)))
}
