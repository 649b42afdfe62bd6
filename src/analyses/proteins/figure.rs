//! A family's members with their expression: bars for one sample, and a grid for several.

use super::stored::{ExpressionSample, Protein, ProteinFamily, ProteinFit};
use crate::formats::grouped;
use crate::report::escape;
use crate::report::grid::{headings, patch, shortened};
use crate::report::plot::{BLUE, GREY, svg};
use crate::report::view::Figure;

const ROW: f64 = 18.0;
const LEFT: f64 = 84.0;
const LONGEST_BAR: f64 = 220.0;
/// Room for a level and a remark to the right of the marks.
const RIGHT: f64 = 150.0;
const WIDEST_GRID: f64 = 640.0;
const LETTER: f64 = 6.4;

pub fn level_text(level: f64) -> String {
    if level < 99.95 { format!("{level:.1}") } else { grouped(level.round() as u64) }
}

/// How many times the limit of silence its highest level is.
fn height(member: &Protein, samples: &[ExpressionSample]) -> Option<f64> {
    let heights = member
        .levels
        .iter()
        .zip(samples)
        .filter_map(|(level, sample)| Some((*level)? / sample.silent_below));
    heights.reduce(f64::max)
}

/// The indices of the members that are expressed somewhere, the highest first.
fn expressed(family: &ProteinFamily, samples: &[ExpressionSample]) -> Vec<usize> {
    let height = |at: &usize| height(&family.members[*at], samples).unwrap_or(0.0);
    let mut all = Vec::from_iter((0..family.members.len()).filter(|at| height(at) >= 1.0));
    all.sort_by(|a, b| height(b).total_cmp(&height(a)));
    all
}

fn label(text: &str, y: f64, is_chosen: bool) -> String {
    let weight = if is_chosen { 700 } else { 400 };
    let text = shortened(text, 11);
    format!(
        r#"<text x="{}" y="{}" text-anchor="end" font-weight="{weight}">{}</text>"#,
        LEFT - 6.0,
        y + 12.0,
        escape(&text)
    )
}

fn small(x: f64, y: f64, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{}" font-size="10" fill-opacity=".8">{text}</text>"#, y + 12.0)
}

fn objection(member: &Protein) -> Option<&'static str> {
    match member.fit {
        ProteinFit::Fits => None,
        ProteinFit::OtherSite => Some("prefers another site"),
        ProteinFit::OtherDomain => Some("another kind of domain"),
    }
}

/// Adds the members that have no row, in grey, and makes the figure.
fn finish(
    family: &ProteinFamily,
    samples: &[ExpressionSample],
    mut body: String,
    [width, mut y]: [f64; 2],
) -> Figure {
    for (heading, wanted) in [("Silent", Some(true)), ("Not in table", None)] {
        let own = family
            .members
            .iter()
            .filter(|one| height(one, samples).map(|height| height < 1.0) == wanted);
        let mut lines: Vec<String> = Vec::new();
        for Protein { symbol, .. } in own {
            match lines.last_mut() {
                Some(line) if (line.len() + symbol.len()) as f64 * LETTER < width - LEFT - 12.0 => {
                    *line += &format!(", {symbol}")
                }
                _ => lines.push(symbol.clone()),
            }
        }
        for (at, line) in lines.iter().enumerate() {
            y += if at == 0 { 16.0 } else { 13.0 };
            let heading = if at == 0 { heading } else { "" };
            body += &format!(
                r#"<g class="silent" font-size="10" fill-opacity=".6"><text x="{}" y="{y}" text-anchor="end">{heading}</text><text x="{LEFT}" y="{y}">{}</text></g>"#,
                LEFT - 6.0,
                escape(line)
            );
        }
    }
    let title = format!("Expression of the {} family", family.name);
    Figure { svg: svg(width, y + 6.0, &title, &body), title }
}

pub fn bars(sample: &ExpressionSample, family: &ProteinFamily) -> Figure {
    let samples = std::slice::from_ref(sample);
    let (shown, level) =
        (expressed(family, samples), |at: usize| family.members[at].levels[0].unwrap_or(0.0));
    let mut body = format!(
        r#"<text x="{LEFT}" y="12" font-weight="600">Expression in {}</text>"#,
        escape(&sample.name)
    );
    let mut y = 20.0;
    for &at in &shown {
        let (member, is_likely) = (&family.members[at], family.likely[0] == Some(at));
        let length = (level(at) / level(shown[0]) * LONGEST_BAR).max(1.0);
        let paint = match objection(member) {
            Some(_) => format!(r#"fill="none" stroke="{GREY}""#),
            None => {
                format!(r#"fill="{BLUE}" fill-opacity="{}""#, if is_likely { 1.0 } else { 0.4 })
            }
        };
        let remark = objection(member)
            .or(is_likely.then_some("likely"))
            .map_or(String::new(), |text| format!(" · {text}"));
        body += &label(&member.symbol, y, is_likely);
        body += &format!(
            r#"<rect x="{LEFT}" y="{}" width="{length:.1}" height="12" {paint}/>"#,
            y + 2.0
        );
        body += &small(LEFT + length + 5.0, y, &(level_text(level(at)) + &remark));
        y += ROW;
    }
    finish(family, samples, body, [LEFT + LONGEST_BAR + RIGHT + 10.0, y])
}

/// The likely protein of each sample has a frame.
pub fn grid(samples: &[ExpressionSample], family: &ProteinFamily) -> Figure {
    let (shown, width) =
        (expressed(family, samples), (WIDEST_GRID / samples.len() as f64).clamp(10.0, 66.0));
    let names = Vec::from_iter(samples.iter().map(|sample| sample.name.as_str()));
    let ((mut body, mut y), right) =
        (headings(&names, LEFT, width), LEFT + width * samples.len() as f64);
    let cell = |column: usize, y: f64, strength: f64, text: String| {
        let x = LEFT + width * column as f64;
        let text = format!(
            r#"<text x="{:.1}" y="{}" text-anchor="middle" font-size="10">{text}</text>"#,
            x + width / 2.0,
            y + 12.0
        );
        patch(x, y, width - 2.0, ROW - 2.0, 0.6 * strength) + if width >= 34.0 { &text } else { "" }
    };
    if !family.activity.is_empty() {
        let largest =
            family.activity.iter().fold(f32::MIN_POSITIVE, |most, one| most.max(one.abs()));
        body += &label("Activity", y, true);
        for (column, effect) in family.activity.iter().enumerate() {
            body += &cell(column, y, (effect / largest).into(), format!("{effect:+.2}"));
        }
        y += ROW + 6.0;
    }
    let highest = shown.first().and_then(|&at| height(&family.members[at], samples)).unwrap_or(1.0);
    for at in shown {
        let (member, follows) = (&family.members[at], family.follower == Some(at));
        body += &label(&member.symbol, y, follows);
        for (column, sample) in samples.iter().enumerate() {
            let Some(level) = member.levels[column] else { continue };
            let height = level / sample.silent_below;
            body += &match height >= 1.0 {
                true => {
                    cell(column, y, libm::log1p(height) / libm::log1p(highest), level_text(level))
                }
                false => format!(
                    r#"<g class="silent" opacity=".5">{}</g>"#,
                    cell(column, y, 0.0, level_text(level))
                ),
            };
            if family.likely[column] == Some(at) {
                let x = LEFT + width * column as f64;
                body += &format!(
                    r#"<rect x="{x:.1}" y="{y}" width="{:.1}" height="{}" fill="none" stroke="currentColor"/>"#,
                    width - 2.0,
                    ROW - 2.0
                );
            }
        }
        let trend =
            member.trend.filter(|_| samples.len() > 2).map(|trend| format!("r = {trend:.2}"));
        let remarks = [trend.as_deref(), objection(member), follows.then_some("follows")];
        body += &small(right + 4.0, y, &Vec::from_iter(remarks.into_iter().flatten()).join(" · "));
        y += ROW;
    }
    body += &small(LEFT, y, "A frame marks the likely protein.");
    finish(family, samples, body, [right + RIGHT + 40.0, y + ROW])
}
