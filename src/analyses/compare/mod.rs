//! `compare`: each motif against a library, as Tomtom does, and the motifs grouped among themselves.

mod convert;
pub mod section;
pub mod stored;

use crate::base::motif::Matrix;
use crate::base::motif::compare::{Match, Targets};
use crate::base::tasks::{Shared, tasks};
use crate::formats::motifs::is_flat;
use crate::formats::{grouped, limits};
use crate::job::input::capacity::{Excess, Offer};
use crate::job::input::settings::{StrandChoice, strand};
use crate::job::input::{Extent, Extents, INPUT, Inputs};
use crate::job::settings::{FileKind, number, settings, whole};
use crate::job::{About, Definition, FollowUp, Run};
use crate::motifs::compare::{self, Group, closest};
use crate::{Error, Result};
use futures::future::try_join;
use std::collections::BTreeMap;
use stored::{Comparison, Query};

/// With fewer motifs than this, the library's own columns are a poor null.
const SMALL_LIBRARY: usize = 50;

settings! {
    pub struct Settings {
        matches: u32 = whole(10, 1..=50_000, "Matches",
            "The most matches to list for each motif"),
        similarity: f64 = number(0.8, 0.0..=1.0, "Grouping",
            "The correlation at which two of the given motifs count as one"),
        strand: StrandChoice = strand(),
    }
}

pub struct Compare;

tasks! { Compare: compare::CompareQueries, compare::Group }

impl Definition for Compare {
    const ABOUT: About = About {
        question: "What do my motifs look like?",
        method: "Comparison with a library, and grouping",
        inputs: &[FileKind::Motifs],
        prominent: &[],
    };
    const FOLLOW_UPS: &'static [FollowUp] = &[FollowUp::of_motif("Compare", INPUT)];
    type Settings = Settings;
    type Found = Comparison;

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let &Extent::Motifs(queries) = extents.of(inputs.input) else { return Ok(None) };
        let targets = match *extents.of(inputs.library_name) {
            Extent::Motifs(count) => count,
            // A library that is no file is read only where its size could matter.
            _ if too_many_matches(settings, queries, usize::MAX).is_none() => return Ok(None),
            _ => inputs.library().await?.len(),
        };
        Ok(too_many_matches(settings, queries, targets).map(|(cause, most)| Excess {
            cause: format!("This would not fit in memory: {cause}."),
            offers: vec![Offer::new(
                format!("List {} matches of each", grouped(most)),
                "matches",
                most,
            )],
        }))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Comparison> {
        let (input, library) = (run.inputs.input, run.inputs.known_motifs().await?);
        let strand = settings.strand.settled();
        let motifs = run.inputs.motifs(INPUT, input).await?;
        if (1..SMALL_LIBRARY).contains(&library.len()) {
            run.inputs.warn(format!("P-values are rough with a library of under {SMALL_LIBRARY} motifs, whose columns are the null."));
        }
        if let Some((cause, most)) = too_many_matches(settings, motifs.len(), library.len()) {
            return Err(
                Error::refused(cause, format!("Set matches to {most} or less")).in_file(input)
            );
        }
        let kept = library.len().min(settings.matches as usize);
        let queries: Vec<Matrix> = motifs.iter().map(|motif| motif.matrix.clone()).collect();
        let group =
            Group { motifs: motifs.clone(), least_correlation: settings.similarity, strand };
        let (leaders, matches) = try_join(
            run.host.run_one(&Shared::new(()), group),
            closest(
                run.host,
                "Comparing motifs",
                &queries,
                Targets::new(&library, strand).into(),
                kept,
            ),
        )
        .await?;
        let (mut targets, mut places) = (Vec::new(), BTreeMap::new());
        let mut renumber = |found: &Match| {
            found
                .with_target(*places.entry(found.target).or_insert_with(|| {
                    targets.push(library[found.target].clone());
                    targets.len() - 1
                }))
                .into()
        };
        let queries = (motifs.into_iter().zip(leaders).zip(matches))
            .map(|((motif, (leader, placement)), matches)| Query {
                // A flat matrix only finds the flattest columns of the library.
                matches: matches
                    .iter()
                    .filter(|_| !is_flat(&motif.matrix))
                    .map(&mut renumber)
                    .collect(),
                motif,
                leader,
                placement: placement.into(),
            })
            .collect();
        Ok(Comparison { queries, targets, one_strand: strand.is_given() })
    }
}

/// Why the table would be too long, if it would, and the most matches of each query that fit.
fn too_many_matches(settings: &Settings, queries: usize, targets: usize) -> Option<(String, u64)> {
    let (kept, most) =
        (targets.min(settings.matches as usize), limits::MATCHES / queries.max(1) as u64);
    let (each, all) = (grouped(kept), grouped(limits::MATCHES));
    (kept as u64 > most)
        .then(|| (format!("{each} matches of each motif are over the limit of {all} in all"), most))
}
