//! Handing what a method proposes to the model: workers find the sites, and the selection judges them.

use crate::{
    Result,
    base::{
        scan::Matcher,
        tasks::{Device, Host, Shared, Task},
    },
    job::input::Study,
    motifs::{
        discover::{Corpus, seme::Fit},
        select::{Candidate, Design, Judged, Proposal, Selection},
    },
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Offered {
    /// To the very letters that it is tested on.
    Fitted(Fit),
    /// Before the sequences were seen.
    Fixed(Proposal),
}

impl Task for Offered {
    type Data = Design;
    /// With what hides its sites from a search. Nothing if its sites support no column.
    type Output = Option<(Candidate, Matcher)>;

    async fn run(self, design: &Design, _: Option<&dyn Device>) -> Self::Output {
        match self {
            Self::Fitted(Fit { matrix, sites }) => design.scan_fitted(&matrix, sites),
            Self::Fixed(proposal) => Some(design.scan(&proposal)),
        }
    }
}

/// The field of a study, given the corpus of each of its scopes.
pub fn design(study: &Study, corpora: &[Corpus], rejects_artefacts: bool) -> Design {
    let mut design = Design::new(corpora[0].background, study.strand, rejects_artefacts);
    for (number, (scope, Corpus { sets, .. })) in study.scopes.iter().zip(corpora).enumerate() {
        let has_centre = number == 0 && study.may_have_centre();
        design.add_control(
            number,
            sets.sets(),
            study.kind_of_control(scope, &sets.control),
            has_centre,
        );
    }
    design
}

/// The verdicts, the strongest first, each with the index of what was offered.
pub async fn judge(
    host: &dyn Host,
    stage: &str,
    design: &Shared<Design>,
    selection: &mut Selection<'_>,
    offered: Vec<Offered>,
) -> Result<Vec<(Judged, Matcher)>> {
    let scanned = host.stage(stage, design, offered).await?.into_iter().enumerate();
    let (candidates, rest): (Vec<_>, Vec<_>) = scanned
        .filter_map(|(index, found)| {
            found.map(|(candidate, matcher)| (candidate, (index, matcher)))
        })
        .unzip();
    let numbered = |judged: Judged| {
        let (index, matcher) = rest[judged.index].clone();
        (Judged { index, ..judged }, matcher)
    };
    Ok(selection.offer(candidates).map(numbered).collect())
}
