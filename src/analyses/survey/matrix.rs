//! The matrix of shared summits, with the tree of its samples.

use super::sharing::{Pair, Relation};
use super::stored::Survey;
use crate::motifs::survey::overlap::Join;
use crate::report::escape;
use crate::report::grid::{
    LETTER, choice, frame, headings, note, patch, row_choice, scale, told_apart,
};
use crate::report::plot::svg;
use crate::report::view::Figure;

/// The cells share this width, within the bounds on each.
const GRID: f64 = 520.0;
const CELL_WIDTHS: (f64, f64) = (12.0, 52.0);
/// Narrower cells have no room for a number, or for a second one.
const NUMBERED: (f64, f64) = (22.0, 34.0);
const TREE: f64 = 70.0;
/// Text must stay legible on a full cell.
const MOST_COLOUR: f64 = 0.8;

/// The leaves lie at `left`, each at its own height.
fn tree(joins: &[Join], left: f64, leaves: Vec<f64>) -> String {
    let (mut nodes, mut path) =
        (Vec::from_iter(leaves.into_iter().map(|y| (left, y))), String::new());
    for Join { clusters, likeness } in joins {
        let [(x1, y1), (x2, y2)] = clusters.map(|at| nodes[at]);
        let x = left + 3.0 + TREE * (1.0 - likeness.max(0.0));
        path += &format!("M{x1:.1} {y1:.1}H{x:.1}V{y2:.1}H{x2:.1}");
        nodes.push((x, y1.midpoint(y2)));
    }
    format!(r#"<path d="{path}" fill="none" stroke="currentColor" stroke-opacity=".55"/>"#)
}

/// `carded` are the pairs that have a card, in the order of those.
pub fn figure(survey: &Survey, carded: &[Pair]) -> Figure {
    let (placed, (joins, order)) = (survey.placed(), survey.tree());
    let names = Vec::from_iter(order.iter().map(|&at| survey.samples[placed[at]].name.as_str()));
    let (labels, side) = (
        told_apart(&names),
        (GRID / names.len() as f64).clamp(CELL_WIDTHS.0, CELL_WIDTHS.1).floor(),
    );
    let left = (LETTER
        * labels.iter().map(|label| label.chars().count()).max().unwrap_or(0) as f64
        + 14.0)
        .round();
    let (mut body, top) = headings(&names, left, side);
    let (mut leaves, mut has_replicates) = (vec![0.0; order.len()], false);
    for (row, &own) in order.iter().enumerate() {
        let (y, middle) = (top + row as f64 * side, top + (row as f64 + 0.5) * side - 0.5);
        leaves[own] = middle;
        let label = escape(&labels[row]);
        body += &format!(
            r#"<text x="{}" y="{}" text-anchor="end" font-weight="600">{label}</text>"#,
            left - 6.0,
            middle + 4.0
        );
        for (column, &other) in order.iter().enumerate().filter(|one| one.0 != row) {
            let (pair, x) = (survey.pair(placed[own], placed[other]), left + column as f64 * side);
            body += &patch(x, y, side - 1.0, side - 1.0, MOST_COLOUR * pair.excess());
            let number = |y: f64, style: &str, share: f64| {
                format!(
                    r#"<text x="{}" y="{y}" text-anchor="middle"{style}>{:.0}</text>"#,
                    x + side / 2.0 - 0.5,
                    100.0 * share
                )
            };
            body += &match pair.chance().filter(|_| side >= NUMBERED.1) {
                _ if side < NUMBERED.0 => String::new(),
                None => number(middle + 4.0, "", pair.share()),
                Some(chance) => {
                    number(middle, r#" font-size="12""#, pair.share())
                        + &number(middle + 11.0, r#" font-size="9" fill-opacity=".7""#, chance)
                }
            };
            let (cell, smaller) = ([x, y, side - 1.0, side - 1.0], pair.smaller_first());
            if pair.relation() == Some(Relation::Replicates) {
                (body, has_replicates) = (body + &frame(cell), true);
            }
            body += &match carded.iter().position(|one| one.places == smaller.places) {
                None => row_choice(smaller.row(&placed), cell, &pair.clause()),
                card => choice(card, cell, &pair.clause()),
            };
        }
    }
    let (right, bottom) = (left + side * names.len() as f64, top + side * names.len() as f64);
    body += &tree(&joins, right + 3.0, leaves);
    let (heading, ends) = match survey.open {
        Some(_) => ("Shared beyond chance", ["fewer", "all"]),
        None => ("Shared", ["none", "all"]),
    };
    let lowest = if survey.open.is_some() { -MOST_COLOUR } else { 0.0 };
    body += &scale((0.0, bottom + 22.0), heading, ends.map(String::from), lowest..MOST_COLOUR);
    let chance = if survey.open.is_some() && side >= NUMBERED.1 {
        "; below it, the % by chance"
    } else {
        ""
    };
    let text =
        format!("A cell is the % of the row's summits that the column's sample has too{chance}.");
    body += &note(bottom + 58.0, &text);
    let bottom = bottom + if has_replicates { 14.0 } else { 0.0 };
    body.extend(has_replicates.then(|| note(bottom + 58.0, "A frame marks replicates.")));
    let title = "Summits that the samples share";
    Figure {
        title: title.into(),
        svg: svg((right + top.max(TREE + 10.0)).max(GRID), bottom + 64.0, title, &body),
    }
}
