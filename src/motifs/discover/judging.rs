//! Handing what a method proposes to the model: workers find the sites, and the selection judges them.

use super::seme::Fit;
use crate::Result;
use crate::base::motif::Matrix;
use crate::base::scan::Matcher;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::motifs::select::{Candidate, Design, Judged, Proposal, Selection};
use serde::{Deserialize, Serialize};

/// What a method hands over.
#[derive(Serialize, Deserialize)]
pub struct Found {
    pub matrix: Matrix,
    pub sites: f64,
    pub evalue: Log10,
    /// The index of the corpus that it is measured in.
    pub scope: usize,
    /// The known motif that it was grown from.
    pub started_from: Option<String>,
}

impl Found {
    pub fn new(matrix: Matrix, sites: f64, evalue: Log10) -> Self {
        Self { matrix, sites, evalue, scope: 0, started_from: None }
    }
}

#[derive(Serialize, Deserialize)]
pub enum Offered {
    /// To the very letters that it is tested on.
    Fitted(Fit),
    /// Before the sequences were seen.
    Fixed(Proposal),
}

impl Task for Offered {
    type Data = Design;
    /// The candidate and the matcher that hides its sites. Nothing if its sites support no column.
    type Output = Option<(Candidate, Matcher)>;

    async fn run(self, design: &Design, _: Option<&dyn Device>) -> Self::Output {
        match self {
            Self::Fitted(Fit { matrix, sites }) => design.scan_fitted(&matrix, sites),
            Self::Fixed(proposal) => Some(design.scan(&proposal)),
        }
    }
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
