//! The overview figure: families by samples, under a row of verdicts.

use super::stored::{Row, Sample, Survey, Verdict};
use crate::base::seq::Strand;
use crate::report::dots::{Dot, DotPlot, DotRow, doublings};
use crate::report::grid::RED;
use crate::report::percent;
use crate::report::plot::{GREY, ORANGE};
use crate::report::view::Figure;

const GREEN: &str = "#009e73";
/// Full colour stands for this many doublings.
const MOST_DOUBLINGS: f64 = 3.0;

fn tag(sample: &Sample) -> (&'static str, char, &'static str) {
    match sample.verdict {
        Some(Verdict::Direct) => ("direct", 'D', GREEN),
        Some(Verdict::Indirect) => ("indirect", 'I', ORANGE),
        Some(Verdict::LikeOpenChromatin) => ("like open", 'O', RED),
        Some(Verdict::NoMotif) => ("no motif", 'N', RED),
        Some(Verdict::UnknownFactor) => ("unknown", '?', GREY),
        None => ("not judged", '–', GREY),
    }
}

pub fn figure(survey: &Survey) -> Figure {
    let (samples, placed) = (&survey.samples, survey.placed());
    let unplaced = (0..samples.len()).filter(|at| !placed.contains(at));
    let order = Vec::from_iter(survey.tree().1.into_iter().map(|at| placed[at]).chain(unplaced));
    let baseline = survey.baseline();
    let dot = |row: &Row, at: usize| {
        let ([share, expected], sample) = (row.shares[at]?, &samples[at]);
        let family = sample.families.iter().find(|family| family.name == row.name);
        let [seen, usual] = [share, expected].map(percent);
        Some(Dot {
            share,
            doublings: doublings(share, expected),
            is_finding: family.is_some_and(|family| family.central.is_some()),
            is_framed: family.is_some_and(|family| family.is_own),
            title: format!(
                "{} in {}: {seen} of peaks have a site of {}, against {usual} of {baseline}",
                row.name,
                sample.name,
                family.map_or(&row.motif, |family| &family.motif).label()
            ),
            card: None,
        })
    };
    let mut rows = Vec::from_iter(survey.overview.iter().map(|row| DotRow {
        name: row.name.clone(),
        motif: &row.motif,
        dots: order.iter().map(|&at| dot(row, at)).collect(),
    }));
    // Rows gather under the first sample that they mark, which draws a diagonal.
    let first = |row: &DotRow| {
        row.dots
            .iter()
            .position(|dot| dot.as_ref().is_some_and(|dot| dot.is_finding || dot.is_framed))
    };
    rows.sort_by_key(first);
    DotPlot {
        title: "Motif families by sample",
        columns: order.iter().map(|&at| samples[at].name.as_str()).collect(),
        tags: order.iter().map(|&at| tag(&samples[at])).collect(),
        rows,
        most_doublings: MOST_DOUBLINGS,
        size: "Peaks with a site",
        colour: &format!("Sites against {baseline}"),
        note: "A ring marks a family that passes the tests. A frame marks the family of the sample's own factor.",
        strand: Strand::Both,
    }
    .draw()
}
